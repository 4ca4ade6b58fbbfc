//! The reader's tests, and what they share.

mod examples;
mod round_trip;

use std::io::Cursor;

use super::plain::{Integers, Reals};
use super::{Convert, ReadError, Settings, Table};

fn open(bytes: &[u8], settings: Settings) -> Result<(Table, Vec<usize>), ReadError> {
    let table =
        Table::from_stream("t".into(), Box::new(Cursor::new(bytes.to_vec())), bytes.len() as u64, settings)?;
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
    fast.map_err(|error| error.0)
}

fn integers(bytes: impl AsRef<[u8]>) -> Result<Vec<i64>, String> {
    integers_with(bytes.as_ref(), &Settings::default())
}

fn reals(bytes: impl AsRef<[u8]>) -> Result<Vec<f64>, ReadError> {
    let (mut table, columns) = open(bytes.as_ref(), Settings::default())?;
    table.read_fast(&columns, &Reals, &mut |row, values| {
        columns.iter().try_for_each(|&column| row.real(column).map(|value| values.push(value)))
    })
}

fn npy(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}
