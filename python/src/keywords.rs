//! The library's messages name options as the command does. Here they get the names of Python's keywords.

use starshift::job::OPTIONS;

/// `text` with `--one-to-one` as `one_to_one=True`, `--tolerance 2` as `tolerance=2`, and `-k` as `mismatches`.
pub fn respelled(text: &str) -> String {
    let text = text.replace(" -k", " --mismatches");
    let mut pieces = text.split("--");
    let mut respelled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end =
            piece.find(|letter: char| !letter.is_ascii_lowercase() && letter != '-').unwrap_or(piece.len());
        let (name, rest) = piece.split_at(end);
        // Dashes within a word, such as a file's name, are no option.
        if name.is_empty() || !(respelled.is_empty() || respelled.ends_with(' ')) {
            respelled.extend(["--", piece]);
            continue;
        }
        let is_flag =
            name == "skip-bad-rows" || OPTIONS.iter().any(|spec| spec.name == name && spec.value.is_empty());
        respelled += &if name == "weight" { "weights".to_owned() } else { name.replace('-', "_") };
        let value = rest.strip_prefix(' ').unwrap_or_default();
        let word = value.split(' ').next().unwrap_or_default();
        match Some(value).filter(|value| value.starts_with(|letter: char| letter.is_ascii_digit())) {
            _ if name == "fit" && ["same", "affine", "polynomial:3"].contains(&word) => {
                respelled += &format!("={word:?}{}", &value[word.len()..]);
            }
            Some(value) if !is_flag => respelled.extend(["=", value]),
            _ => respelled
                .extend([if is_flag && !rest.starts_with(" cannot be \"") { "=True" } else { "" }, rest]),
        }
    }
    respelled
}
