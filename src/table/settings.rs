//! The options for reading one file.

use encoding_rs::Encoding;

use super::number::Marks;
use super::record::SPACES;
use crate::runtime::{Error, Result};

/// The formats that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Ecsv,
    Sextractor,
    Xyz,
    Npy,
    Fits,
    Pdb,
    Mmcif,
    Ply,
    Ipac,
    Daophot,
}

const FORMATS: [(&str, Format); 10] = [
    ("text", Format::Text),
    ("ecsv", Format::Ecsv),
    ("sextractor", Format::Sextractor),
    ("ipac", Format::Ipac),
    ("fits", Format::Fits),
    ("npy", Format::Npy),
    ("xyz", Format::Xyz),
    ("pdb", Format::Pdb),
    ("mmcif", Format::Mmcif),
    ("ply", Format::Ply),
];

/// How to read one file. Whatever is not set is guessed.
///
/// ```
/// use starshift::table::{Settings, Table};
///
/// let settings = Settings::new().set("header", "yes")?.set("delimiter", "semicolon")?;
/// assert_eq!(Vec::from_iter(Table::from_bytes("frame", "0;1\n5;6\n", settings)?.names()), ["0", "1"]);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(super) format: Option<Format>,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) delimiter: Option<u8>,
    pub(super) marks: Option<Marks>,
    pub(super) header: Option<bool>,
    pub(super) comment: Option<Vec<u8>>,
    /// The FITS table to read, by number or name.
    pub(super) hdu: Option<String>,
    /// The model or frame of a molecule to read, counted from 1.
    pub(super) model: Option<u64>,
    pub(super) skip_lines: u64,
    pub(super) skip_bad_rows: bool,
    /// Whether columns and the rows of an array count from 0, as in Python, and not from 1.
    pub(super) counts_from_zero: bool,
    pub(super) max_memory: Option<u64>,
}

impl Settings {
    /// Leaves everything to the guess, with no limit on memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one of the command's options for reading, by its name without the dashes and its value as text: `input-format`,
    /// `encoding`, `delimiter`, `decimal`, `header`, `comment`, `hdu`, `model`, `skip-lines`, or `skip-bad-rows` with `yes`
    /// or `no`. The value `auto` leaves the option to the guess.
    ///
    /// # Errors
    /// An unknown option, or a value that the option does not take.
    pub fn set(mut self, option: &str, value: &str) -> Result<Self> {
        let refusal =
            |expected: String| Error::invalid(format!("--{option} cannot be {value:?}: {expected}"));
        let given = Some(value).filter(|value| *value != "auto");
        let yes_or_no = |text| one_of(text, &[("yes", true), ("no", false)]);
        let count = |least: u64| {
            let parse = |text: &str| text.parse().ok().filter(|count| *count >= least);
            given.map(|text| parse(text).ok_or(format!("expected a whole number from {least}"))).transpose()
        };
        let mut assign = || {
            match option {
                "input-format" => self.format = given.map(|text| one_of(text, &FORMATS)).transpose()?,
                "encoding" => self.encoding = given.map(encoding).transpose()?,
                "delimiter" => self.delimiter = given.map(delimiter).transpose()?,
                "decimal" => self.marks = given.map(decimal).transpose()?,
                "header" => self.header = given.map(yes_or_no).transpose()?,
                "comment" => self.comment = given.map(comment).transpose()?,
                "hdu" => self.hdu = given.filter(|key| !key.is_empty()).map(String::from),
                "model" => self.model = count(1)?,
                "skip-lines" => self.skip_lines = count(0)?.unwrap_or(0),
                "skip-bad-rows" => self.skip_bad_rows = given.map(yes_or_no).transpose()?.unwrap_or(false),
                _ => return Err("there is no such option for reading".to_owned()),
            }
            Ok(())
        };
        assign().map_err(refusal).map(|()| self)
    }

    /// Refuses a file whose header or values need more than this many bytes.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Numbers the columns, and the rows of an array, from 0.
    #[doc(hidden)]
    #[must_use]
    pub fn counting_from_zero(self) -> Self {
        Self { counts_from_zero: true, ..self }
    }

    pub(super) fn memory(&self) -> u64 {
        self.max_memory.unwrap_or(u64::MAX)
    }
}

/// The cause and the remedy, for a file that needs more than `max_memory` bytes.
pub fn over_memory(max_memory: u64) -> String {
    format!("its contents are over the limit on memory, {max_memory} bytes. Raise --max-memory")
}

/// A value, or else the words for what was expected.
type Parsed<T> = std::result::Result<T, String>;

fn one_of<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, value)| *value);
    chosen.ok_or_else(|| {
        choices.iter().fold("choose from auto".to_owned(), |list, (name, _)| list + ", " + name)
    })
}

fn encoding(text: &str) -> Parsed<&'static Encoding> {
    Encoding::for_label_no_replacement(text.as_bytes())
        .ok_or_else(|| "name an encoding such as utf-8, utf-16le, windows-1252 or gbk".to_owned())
}

fn delimiter(text: &str) -> Parsed<u8> {
    match *text.as_bytes() {
        [mark] if !mark.is_ascii_alphanumeric() && !b"\"+-.\r\n".contains(&mark) => Ok(mark),
        [b'\\', b't'] => Ok(b'\t'),
        _ => one_of(text, &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", SPACES)]),
    }
}

fn decimal(text: &str) -> Parsed<Marks> {
    match text {
        "." => Ok(Marks::POINT),
        "," => Ok(Marks::COMMA),
        _ => one_of(text, &[("point", Marks::POINT), ("comma", Marks::COMMA)]),
    }
}

fn comment(text: &str) -> Parsed<Vec<u8>> {
    match text {
        "none" => Ok(Vec::new()),
        _ if text.contains(char::is_whitespace) => Err("a marker holds no spaces".to_owned()),
        _ => Ok(text.into()),
    }
}
