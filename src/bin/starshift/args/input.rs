//! The options that override the reader's guesses.

use clap::Args;
use starshift::table::Settings;

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Reading (give a value once for all files, or once per file; auto guesses)")]
pub struct Input {
    /// text, ecsv, sextractor, ipac, fits, npy, xyz, pdb, mmcif or ply
    #[arg(long, value_name = "FORMAT")]
    input_format: Vec<String>,
    /// Encoding of a file with no byte-order mark, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Vec<String>,
    /// comma, semicolon, tab, space, or one punctuation mark
    #[arg(long, value_name = "MARK")]
    delimiter: Vec<String>,
    /// point or comma; the other may part thousands
    #[arg(long, value_name = "MARK")]
    decimal: Vec<String>,
    /// yes or no: whether the first row names the columns
    #[arg(long, value_name = "YES|NO")]
    header: Vec<String>,
    /// What starts a comment, or none
    #[arg(long, value_name = "MARK")]
    comment: Vec<String>,
    /// The table of a FITS file, by the number or name of its HDU [default: the first]
    #[arg(long, value_name = "N|NAME")]
    hdu: Vec<String>,
    /// The model of a PDB or mmCIF file, or the frame of an XYZ file, counted from 1 [default: the first]
    #[arg(long, value_name = "N")]
    model: Vec<String>,
    /// Lines to pass over at the top
    #[arg(long, value_name = "N")]
    skip_lines: Vec<String>,
    /// Skip and report bad rows, NaN included, instead of stopping
    #[arg(long)]
    skip_bad_rows: bool,
}

/// The position of one file among a command's `files`, counted from 0.
#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub files: usize,
}

impl Place {
    /// This file's value of an option that is given once for all files or once for each.
    pub fn pick<'a>(self, option: &str, values: &'a [String]) -> Result<&'a str, Failure> {
        match values {
            [] => Ok("auto"),
            [value] => Ok(value),
            _ if values.len() == self.files => Ok(&values[self.index]),
            _ => Err(Failure::refused(format!(
                "--{option} is given {} times. Give it once, or once for each of the {} files",
                values.len(),
                self.files
            ))),
        }
    }
}

impl Input {
    pub fn settings(&self, place: Place, max_memory: u64) -> Result<Settings, Failure> {
        let options = [
            ("input-format", &self.input_format),
            ("encoding", &self.encoding),
            ("delimiter", &self.delimiter),
            ("decimal", &self.decimal),
            ("header", &self.header),
            ("comment", &self.comment),
            ("hdu", &self.hdu),
            ("model", &self.model),
            ("skip-lines", &self.skip_lines),
        ];
        let settings = Settings::new()
            .max_memory(max_memory)
            .set("skip-bad-rows", if self.skip_bad_rows { "yes" } else { "no" })?;
        options.into_iter().try_fold(settings, |settings, (option, values)| {
            Ok(settings.set(option, place.pick(option, values)?)?)
        })
    }
}
