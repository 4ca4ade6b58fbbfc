//! The options that override the reader's guesses.

use clap::Args;
use encoding_rs::Encoding;

use crate::failure::Failure;
use crate::read::number::Marks;
use crate::read::{Format, SPACES, Settings};

/// A value of an option, or `None` for `auto`. The alias keeps clap from giving `Option` its own meaning.
type OrAuto<T> = Option<T>;

#[derive(Args)]
#[command(next_help_heading = "Reading (give a value once for all files, or once per file; auto guesses)")]
pub struct Input {
    /// text, ecsv, sextractor, ipac, fits, npy, xyz, pdb, mmcif or ply
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    input_format: Vec<OrAuto<Format>>,
    /// Encoding of a file with no byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Vec<OrAuto<&'static Encoding>>,
    /// comma, semicolon, tab, space, or one punctuation mark
    #[arg(long, value_name = "MARK", value_parser = delimiter)]
    delimiter: Vec<OrAuto<u8>>,
    /// point or comma; the other may part thousands
    #[arg(long, value_name = "MARK", value_parser = decimal)]
    decimal: Vec<OrAuto<Marks>>,
    /// yes or no: whether the first row names the columns
    #[arg(long, value_name = "YES|NO", value_parser = header)]
    header: Vec<OrAuto<bool>>,
    /// What starts a comment, or none
    #[arg(long, value_name = "MARK", value_parser = comment)]
    comment: Vec<OrAuto<Vec<u8>>>,
    /// The table of a FITS file, by the number or name of its HDU [default: the first]
    #[arg(long, value_name = "N|NAME")]
    hdu: Vec<String>,
    /// Lines to pass over at the top
    #[arg(long, value_name = "N")]
    skip_lines: Vec<u64>,
    /// Skip and report bad rows, NaN included, instead of stopping
    #[arg(long)]
    pub skip_bad_rows: bool,
}

/// The position of one file among a command's `files`, counted from 0.
#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub files: usize,
}

impl Place {
    /// This file's value of an option that is given once for all files or once for each.
    pub fn pick<T: Clone + Default>(self, option: &str, values: &[T]) -> Result<T, Failure> {
        match values {
            [] => Ok(T::default()),
            [value] => Ok(value.clone()),
            _ if values.len() == self.files => Ok(values[self.index].clone()),
            _ => Err(Failure::refused(format!(
                "{option} is given {} times. Give it once, or once for each of the {} files",
                values.len(),
                self.files
            ))),
        }
    }
}

impl Input {
    pub fn settings(&self, place: Place, max_memory: u64) -> Result<Settings, Failure> {
        Ok(Settings {
            format: place.pick("--input-format", &self.input_format)?,
            encoding: place.pick("--encoding", &self.encoding)?,
            delimiter: place.pick("--delimiter", &self.delimiter)?,
            marks: place.pick("--decimal", &self.decimal)?,
            header: place.pick("--header", &self.header)?,
            comment: place.pick("--comment", &self.comment)?,
            hdu: Some(place.pick("--hdu", &self.hdu)?).filter(|key| !["", "auto"].contains(&key.as_str())),
            skip_lines: place.pick("--skip-lines", &self.skip_lines)?,
            skip_bad_rows: self.skip_bad_rows,
            max_memory,
        })
    }
}

fn one_of<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<OrAuto<T>, String> {
    match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        Some((_, value)) => Ok(Some(*value)),
        None if text == "auto" => Ok(None),
        None => Err(choices.iter().fold("choose from auto".to_owned(), |list, (name, _)| list + ", " + name)),
    }
}

fn format(text: &str) -> Result<OrAuto<Format>, String> {
    let formats = [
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
    one_of(text, &formats)
}

fn encoding(text: &str) -> Result<OrAuto<&'static Encoding>, String> {
    match Encoding::for_label_no_replacement(text.as_bytes()) {
        None if text != "auto" => {
            Err("name an encoding such as utf-8, utf-16le, windows-1252 or gbk".to_owned())
        }
        found => Ok(found),
    }
}

fn delimiter(text: &str) -> Result<OrAuto<u8>, String> {
    match *text.as_bytes() {
        [mark] if !mark.is_ascii_alphanumeric() && !b"\"+-.\r\n".contains(&mark) => Ok(Some(mark)),
        [b'\\', b't'] => Ok(Some(b'\t')),
        _ => one_of(text, &[("comma", b','), ("semicolon", b';'), ("tab", b'\t'), ("space", SPACES)]),
    }
}

fn decimal(text: &str) -> Result<OrAuto<Marks>, String> {
    match text {
        "." => Ok(Some(Marks::POINT)),
        "," => Ok(Some(Marks::COMMA)),
        _ => one_of(text, &[("point", Marks::POINT), ("comma", Marks::COMMA)]),
    }
}

fn header(text: &str) -> Result<OrAuto<bool>, String> {
    one_of(text, &[("yes", true), ("no", false)])
}

fn comment(text: &str) -> Result<OrAuto<Vec<u8>>, String> {
    match text {
        "auto" => Ok(None),
        "none" => Ok(Some(Vec::new())),
        _ if text.contains(char::is_whitespace) => Err("a marker holds no spaces".to_owned()),
        _ => Ok(Some(text.into())),
    }
}
