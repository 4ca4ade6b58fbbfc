//! The reader's tests, and what they share.

mod binary;
mod damage;
mod declared;
mod examples;
mod guesses;
mod round_trip;
mod unread;

use std::io::Write;

use super::plain::{Integers, Reals};
use super::{Convert, Settings, Table, to_text};
use crate::Error;

fn open(bytes: &[u8], settings: Settings) -> Result<(Table, Vec<usize>), Error> {
    let table = Table::from_bytes("t", bytes, settings)?;
    let columns = table.coordinates(&[], &[], false)?.columns;
    Ok((table, columns))
}

/// The integer coordinates, on which the fast and the general path must agree.
fn integers_with(bytes: &[u8], settings: &Settings) -> Result<Vec<i64>, String> {
    let [fast, general] = [true, false].map(|fast| {
        let (mut table, columns) = open(bytes, settings.clone())?;
        let convert: Convert<i64> = &mut |row, values| {
            columns.iter().try_for_each(|&column| {
                row.integer(column, i64::MIN..=i64::MAX).map(|value| values.push(value))
            })
        };
        if fast { table.read_fast(&columns, &Integers, convert) } else { table.read(&columns, convert) }
    });
    assert_eq!(fast, general);
    fast.map_err(|error| error.to_string())
}

fn integers(bytes: impl AsRef<[u8]>) -> Result<Vec<i64>, String> {
    integers_with(bytes.as_ref(), &Settings::default())
}

fn reals(bytes: impl AsRef<[u8]>) -> Result<Vec<f64>, Error> {
    let (mut table, columns) = open(bytes.as_ref(), Settings::default())?;
    table.read_fast(&columns, &Reals, &mut |row, values| {
        columns.iter().try_for_each(|&column| row.real(column).map(|value| values.push(value)))
    })
}

/// Every cell of a file: a line of names, then a line per row.
fn cells_with(bytes: impl AsRef<[u8]>, settings: Settings) -> Result<String, String> {
    let bytes = bytes.as_ref();
    let mut table = Table::from_bytes("t", bytes, settings).map_err(|error| error.to_string())?;
    let names: Vec<_> = table.columns().iter().map(|column| column.name.clone()).collect();
    let all: Vec<_> = (0..names.len()).collect();
    let rows = table.read(&all, &mut |row, rows| {
        rows.push(all.iter().map(|column| to_text(row.text(*column))).collect::<Vec<_>>().join(","));
        Ok(())
    });
    Ok([vec![names.join(",")], rows.map_err(|error| error.to_string())?].concat().join("\n"))
}

fn cells(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    cells_with(bytes, Settings::default())
}

/// The doubts about a file once it has been read.
fn doubts(bytes: impl AsRef<[u8]>, settings: Settings) -> String {
    let (mut table, columns) = open(bytes.as_ref(), settings).unwrap();
    table.read::<()>(&columns, &mut |_, _| Ok(())).unwrap();
    table.doubts().chain(&table.coordinates(&[], &[], false).unwrap().doubts).cloned().collect()
}

/// Checks that a file is refused with all of `words`.
#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, words: &[&str]) -> String {
    let error = integers(bytes).unwrap_err();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
    error
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn npy(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}
