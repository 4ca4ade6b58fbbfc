//! The options for reading one file.

use encoding_rs::Encoding;

use super::number::Marks;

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

/// What the user said about a file. What is `None` is guessed.
#[derive(Clone, Debug)]
pub struct Settings {
    pub format: Option<Format>,
    pub encoding: Option<&'static Encoding>,
    pub delimiter: Option<u8>,
    pub marks: Option<Marks>,
    pub header: Option<bool>,
    pub comment: Option<Vec<u8>>,
    /// The FITS table to read, by number or name.
    pub hdu: Option<String>,
    pub skip_lines: u64,
    pub skip_bad_rows: bool,
    pub max_memory: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: None,
            encoding: None,
            delimiter: None,
            marks: None,
            header: None,
            comment: None,
            hdu: None,
            skip_lines: 0,
            skip_bad_rows: false,
            max_memory: u64::MAX,
        }
    }
}
