//! Telling a file's format from its content, and handing it to that format's reader.

use super::binary::npy;
use super::contents::{Contents, Rows};
use super::molecule::{mmcif, pdb};
use super::settings::{Format, Settings};
use super::source::Source;
use super::text::{self, Text};
use super::{fits, foreign, ipac, ply};

/// Reads the header of a file, and returns the source at its first row.
pub fn open(source: Source, settings: &Settings) -> Result<(Source, Contents), String> {
    let mut source = source.unpacked()?;
    let mut format = settings.format.or_else(|| format_of_bytes(source.bytes()));
    if format.is_none() {
        foreign::refuse_by_signature(source.bytes())?;
    }
    if !matches!(format, Some(Format::Npy | Format::Fits | Format::Ply)) {
        source = source.decoded(settings.encoding)?;
        while source.lines < settings.skip_lines && source.line()?.is_some() {}
        source.fill_sample()?;
        format = format.or_else(|| format_of_text(source.bytes()));
    }
    // Whoever skips lines has found a table among whatever else the file holds.
    if format.is_none() && settings.skip_lines == 0 {
        foreign::refuse_by_content(source.bytes())?;
    }
    let contents = match format {
        Some(Format::Npy) => npy::open(&mut source, settings)?,
        Some(Format::Fits) => fits::open(&mut source, settings)?,
        Some(Format::Ply) => ply::open(&mut source, settings)?,
        Some(Format::Pdb) => pdb::open(source.bytes(), settings),
        Some(Format::Mmcif) => mmcif::open(&mut source, settings)?,
        Some(Format::Ipac) => ipac::open(&mut source)?,
        _ => {
            if format == Some(Format::Xyz) || format.is_none() && text::is_xyz(source.bytes()) {
                text::skip_frames(&mut source, settings.model.unwrap_or(1))?;
            }
            let text = Text::open(&mut source, settings)?;
            let (format, columns) = (text.layout.describe(), text.layout.columns.clone());
            Contents { format, columns, rows: Rows::Text(Box::new(text)) }
        }
    };
    Ok((source, contents))
}

/// The formats that may hold binary data, which must not be decoded as text.
fn format_of_bytes(head: &[u8]) -> Option<Format> {
    let signatures = [
        (npy::SIGNATURE, Format::Npy),
        (b"SIMPLE  =", Format::Fits),
        (b"ply\n", Format::Ply),
        (b"ply\r", Format::Ply),
    ];
    signatures.into_iter().find(|(signature, _)| head.starts_with(signature)).map(|(_, format)| format)
}

/// The text formats that have a reader of their own.
fn format_of_text(head: &[u8]) -> Option<Format> {
    if ply::starts(head) {
        Some(Format::Ply)
    } else if mmcif::starts(head) {
        Some(Format::Mmcif)
    } else if pdb::starts(head) {
        Some(Format::Pdb)
    } else {
        ipac::starts(head).then_some(Format::Ipac)
    }
}
