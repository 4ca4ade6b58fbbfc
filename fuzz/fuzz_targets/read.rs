//! Feeds any bytes to the reader. It must not panic, and its fast path must agree with its general
//! path on every value, error and report. The seeds have a file of each format.

#![no_main]

use std::fmt::Debug;
use std::io::Write;
use std::sync::Once;

use starshift::Error;
use starshift::table::number::{Marks, Number};
use starshift::table::plain::{self, Integers, Plain, Reals};
use starshift::table::{Convert, Fault, Row, Settings, Table};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    static ONE_THREAD: Once = Once::new();
    ONE_THREAD.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap()
    });

    if let Some((number, length)) = plain::decimal(data, true) {
        assert_eq!(Number::parse(&data[..length], Marks::POINT).unwrap().to_rational(), number.to_rational());
    }
    // The last byte chooses the settings. A text file then serves as a seed unchanged, since it loses only
    // its final line end. The binary seeds have a line end added.
    let Some((&choice, file)) = data.split_last() else { return };
    if choice & 1 == 0 {
        compare(file, choice, &Integers, |row, column| row.integer(column, i64::MIN..=i64::MAX));
    } else {
        compare(file, choice, &Reals, |row, column| row.real(column));
    }
    // Changes to packed bytes hardly ever pass the checksum, so the file is packed here.
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    packed.write_all(file).unwrap();
    assert_eq!(cells(file).ok(), cells(&packed.finish().unwrap()).ok());
    if let Ok(number) = Number::parse(file, Marks::UNSURE) {
        let snapped = number.snap(&Number::Short(1, 24)).map(|(count, _)| count);
        let slowly = Number::Long(number.to_rational()).snap(&Number::Short(1, 24));
        assert_eq!(snapped, slowly.map(|(count, _)| count));
    }
});

fn open(file: &[u8], settings: Settings) -> Result<Table, Error> {
    Table::from_bytes("file", file, settings.max_memory(1 << 28))
}

/// Every cell of the file, and each row's first two as a position on the sky.
fn cells(file: &[u8]) -> Result<Vec<Vec<u8>>, Error> {
    let mut table = open(file, Settings::default())?;
    let all: Vec<_> = (0..table.columns().len()).collect();
    let sky = (all.len() > 1).then(|| table.sky_axes([0, 1]));
    table.read(&all, &mut |row, cells| {
        cells.extend(all.iter().map(|column| row.text(*column).to_vec()));
        let angles = sky.iter().flatten().filter_map(|axis| axis.degrees(row).ok());
        cells.extend(angles.map(|degrees| degrees.to_le_bytes().to_vec()));
        Ok(())
    })
}

fn compare<T: Debug + Default + PartialEq + Send + 'static>(
    file: &[u8],
    choice: u8,
    plain: &impl Plain<T>,
    cell: fn(&Row, usize) -> Result<T, Fault>,
) {
    let read = |fast| -> Result<_, Error> {
        let options = [
            ("skip-bad-rows", "yes"),
            ("decimal", "comma"),
            ("model", "2"),
            ("header", if choice & 16 == 0 { "yes" } else { "no" }),
            ("skip-lines", "1"),
            ("comment", "none"),
        ];
        let is_chosen = [2, 4, 8 | 4 | 2, 32, 64, 128].map(|bits| choice & bits == bits);
        let mut chosen = options.into_iter().zip(is_chosen).filter(|(_, is_chosen)| *is_chosen);
        let settings =
            chosen.try_fold(Settings::new(), |settings, ((name, value), _)| settings.set(name, value))?;
        let mut table = open(file, settings)?;
        let columns = match choice & 8 {
            0 => table.roles(&[], ["index", "value"])?.to_vec(),
            _ => table.coordinates(&[], &[], false)?.columns,
        };
        let convert: Convert<T> = &mut |row, values| {
            columns.iter().try_for_each(|column| cell(row, *column).map(|value| values.push(value)))
        };
        let values =
            if fast { table.read_fast(&columns, plain, convert)? } else { table.read(&columns, convert)? };
        Ok((values, table.summary(&columns, &[]), Vec::from_iter(table.doubts().cloned())))
    };
    assert_eq!(read(true), read(false));
}
