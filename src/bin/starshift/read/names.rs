//! What the names of columns mean.

use unicode_normalization::UnicodeNormalization;

/// What programs write before and after the letter of an axis, best first, as [`simplify`] leaves it.
const AXIS_SPELLINGS: [(&str, &str); 21] = [
    ("", ""),
    ("", "image"),
    ("", "winimage"),
    ("", "centroid"),
    ("", "center"),
    ("", "centre"),
    ("", "fit"),
    ("", "peak"),
    ("", "pos"),
    ("", "position"),
    ("", "coord"),
    ("", "coordinate"),
    ("", "pix"),
    ("", "m"),
    ("pos", ""),
    ("position", ""),
    ("center", ""),
    ("centroid", ""),
    ("coord", ""),
    ("cartn", ""),
    ("locationcenter", ""),
];

/// A name without its case, punctuation and unit: `X_IMAGE [px]` becomes `ximage`.
pub fn simplify(name: &str) -> String {
    let bare = name.split(['[', '(']).next().unwrap_or(name);
    bare.nfc().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The rank of a name's spelling and its axis, if it names one.
pub fn axis(name: &str) -> Option<(usize, char)> {
    let name = simplify(name);
    AXIS_SPELLINGS.iter().enumerate().find_map(|(rank, (before, after))| {
        let letter = name.strip_prefix(before)?.strip_suffix(after)?.parse().ok()?;
        ('x'..='z').contains(&letter).then_some((rank, letter))
    })
}

/// What a name stands for: the letter of its axis, or else itself, simplified.
pub fn meaning(name: &str) -> String {
    axis(name).map_or_else(|| simplify(name), |(_, letter)| letter.to_string())
}

/// Whether some command looks for this name by default.
pub fn is_well_known(name: &str) -> bool {
    ["x", "y", "z", "index", "value", "element", "position", "symbol"].contains(&meaning(name).as_str())
}
