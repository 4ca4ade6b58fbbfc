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

/// What catalogues write before and after `ra` and `dec`, best first, as [`simplify`] leaves it.
const SKY_SPELLINGS: [(&str, &str); 15] = [
    ("", ""),
    ("", "icrs"),
    ("", "j2000"),
    ("", "2000"),
    ("", "deg"),
    ("", "j2000deg"),
    ("", "icrsdeg"),
    ("", "winj2000"),
    ("", "sky"),
    ("", "mean"),
    ("obj", ""),
    ("coord", ""),
    ("skycoord", ""),
    ("skycentroid", ""),
    ("", "hms"),
];

/// The words for RA, each with a word for Dec.
const SKY_WORDS: [(&str, &str); 4] =
    [("ra", "dec"), ("ra", "de"), ("alpha", "delta"), ("rightascension", "declination")];

/// What is written before the number of an axis, best first: by napari, by scikit-image, and for the
/// elements of a vector.
const NUMBERED_STEMS: [&str; 12] = [
    "axis",
    "centroid",
    "centroidweighted",
    "weightedcentroid",
    "pos",
    "position",
    "positions",
    "coord",
    "coords",
    "coordinates",
    "xy",
    "xyz",
];

/// Names of what describes a point, or numbers it, and does not place it.
const ATTRIBUTES: [&str; 18] = [
    "id",
    "index",
    "idx",
    "number",
    "no",
    "label",
    "name",
    "frame",
    "area",
    "mag",
    "magnitude",
    "flux",
    "intensity",
    "weight",
    "mass",
    "charge",
    "snr",
    "error",
];

/// How pandas names the unnamed row numbers of a table that it reads back.
pub const PANDAS_INDEX: &str = "Unnamed: 0";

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

/// The unit in a name's brackets, or nothing.
pub fn unit_in(name: &str) -> &str {
    name.split(['[', '(', ']', ')']).nth(1).unwrap_or_default()
}

/// The rank of a name's stem and its number, if it names an axis by number, as `centroid-0` does.
pub fn numbered_axis(name: &str) -> Option<(usize, usize)> {
    let name = simplify(name);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((NUMBERED_STEMS.iter().position(|known| *known == stem)?, name[stem.len()..].parse().ok()?))
}

/// The rank of a name's spelling and whether it is the RA, if it is a usual name of RA or of Dec.
pub fn sky_axis(name: &str) -> Option<(usize, bool)> {
    let name = simplify(name).replace("dms", "hms");
    SKY_SPELLINGS.iter().enumerate().find_map(|(rank, (before, after))| {
        let word = name.strip_prefix(before)?.strip_suffix(after)?;
        // Without a suffix, `alpha` and `delta` could be anything.
        let (ra, _) = SKY_WORDS
            .iter()
            .find(|(ra, dec)| [*ra, *dec].contains(&word) && (*ra != "alpha" || !after.is_empty()))?;
        Some((rank, *ra == word))
    })
}

/// Whether two names could be those of RA and Dec, with any prefix or suffix, as in `RA_1` and `DEC_1`.
pub fn could_be_sky(ra: &str, dec: &str) -> bool {
    let is = |name, is_ra| sky_axis(name).is_some_and(|(_, own)| own == is_ra);
    let names = (simplify(ra), simplify(dec));
    let differ_by = |(ra, dec): &(&str, &str)| {
        names.0.strip_prefix(ra).is_some_and(|rest| names.1.strip_prefix(dec) == Some(rest))
            || names.0.strip_suffix(ra).is_some_and(|rest| names.1.strip_suffix(dec) == Some(rest))
    };
    is(ra, true) && is(dec, false) || SKY_WORDS.iter().any(differ_by)
}

/// The place of a name among the coordinates of a mass spectrum: m/z, then retention time.
pub fn spectrum_axis(name: &str) -> Option<usize> {
    match simplify(name).as_str() {
        "mz" => Some(0),
        "rt" | "retentiontime" => Some(1),
        _ => None,
    }
}

/// Whether a name, or its first or last word, is that of an attribute such as `id` or `MAG_AUTO`.
pub fn is_attribute(name: &str) -> bool {
    let bare = name.split(['[', '(']).next().unwrap_or(name).to_lowercase();
    let mut words = bare.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    [words.next(), words.next_back()].into_iter().flatten().any(|word| ATTRIBUTES.contains(&word))
}

/// What a name stands for: the letter of its axis, `ra` or `dec`, or else itself, simplified.
pub fn meaning(name: &str) -> String {
    match (axis(name), sky_axis(name)) {
        (Some((_, letter)), _) => letter.to_string(),
        (_, Some((_, is_ra))) => if is_ra { "ra" } else { "dec" }.to_owned(),
        _ => simplify(name),
    }
}

/// Whether some command looks for this name by default.
pub fn is_well_known(name: &str) -> bool {
    const NAMES: [&str; 11] =
        ["x", "y", "z", "ra", "dec", "mz", "index", "value", "element", "position", "symbol"];
    NAMES.contains(&meaning(name).as_str()) || numbered_axis(name).is_some()
}

/// How many of `names` are well known.
pub fn count_known(names: &[String]) -> usize {
    names.iter().filter(|name| is_well_known(name)).count()
}
