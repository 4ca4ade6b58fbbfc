//! Finding the table among the HDUs.

use super::fields;
use super::header::{BLOCK, Header};
use crate::read::binary::array::Array;
use crate::read::contents::{Contents, Rows};
use crate::read::settings::Settings;
use crate::read::source::{Source, quote};

/// Tables that an error lists.
const TABLES_SHOWN: usize = 24;

pub fn open(source: &mut Source, settings: &Settings) -> Result<Contents, String> {
    let mut tables = Vec::new();
    for number in 0.. {
        let header = Header::read(source, number)?;
        let name = header.text("EXTNAME");
        let title =
            if name.is_empty() { number.to_string() } else { format!("{number} {}", quote(name.as_bytes())) };
        // A compressed image is stored as a table of its tiles.
        if ["BINTABLE", "A3DTABLE", "TABLE"].contains(&header.text("XTENSION"))
            && header.text("ZIMAGE") != "T"
        {
            let is_chosen = match &settings.hdu {
                Some(key) => key.parse() == Ok(number) || key.eq_ignore_ascii_case(name),
                // SExtractor's FITS_LDAC puts the header of the image into a table before the catalogue.
                None => name != "LDAC_IMHEAD",
            };
            if is_chosen {
                return table(&header, &title, settings.max_memory);
            }
            tables.extend((tables.len() < TABLES_SHOWN).then_some(title));
        }
        let size = header.data_size()?;
        finish_unit(source, number, size, size)?;
        if !source.has(1)? || source.bytes()[0] == 0 {
            break;
        }
    }
    Err(match &settings.hdu {
        Some(key) if !tables.is_empty() => {
            format!("HDU {key:?} is not a table of this FITS file. Give --hdu one of {}", tables.join(", "))
        }
        _ => "this FITS file has no table of points, or is cut short before it. \
              From an image, extract the points first, with SExtractor or photutils"
            .to_owned(),
    })
}

/// Passes over the last `left` bytes of data that has `size` bytes in all, and over its padding. Some
/// programs do not pad the last HDU, but a file that ends within the padding has been cut.
fn finish_unit(source: &mut Source, number: usize, left: u64, size: u64) -> Result<(), String> {
    let padding = (BLOCK as u64 - size % BLOCK as u64) % BLOCK as u64;
    if source.skip(left)? < left || ![0, padding].contains(&source.skip(padding)?) {
        return Err(format!("the FITS file is cut short in HDU {number}. Fetch or save it again"));
    }
    Ok(())
}

fn table(header: &Header, title: &str, max_memory: u64) -> Result<Contents, String> {
    if header.text("ZTABLE") == "T" {
        return Err(
            "this FITS table is compressed in tiles, which is not read. Unpack it with funpack".into()
        );
    }
    let (row_size, rows): (usize, u64) = (header.required("NAXIS1")?, header.required("NAXIS2")?);
    let (columns, fields) = fields::declared(header, row_size)?.into_iter().unzip();
    // The heap after the rows holds the arrays of variable length.
    let (number, heap, size) = (header.number, header.optional("PCOUNT")?.unwrap_or(0), header.data_size()?);
    let tail = Box::new(move |source: &mut Source| finish_unit(source, number, heap, size));
    let array = Array::new(fields, rows, row_size, tail, max_memory)?;
    Ok(Contents { format: format!("FITS table in HDU {title}"), columns, rows: Rows::Array(array) })
}
