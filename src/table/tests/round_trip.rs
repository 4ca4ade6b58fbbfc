//! Tables are written in every way that the reader knows, and must read back unchanged.

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::super::number::{Marks, Number};
use super::{integers, npy, reals};

const TOPS: &[&str] =
    &["", "\n", "# made by a script in 2024\n", "Survey of the north field seen on day 7\n\n"];
const LABELS: &[&str] = &["Vega", "é", "\"a, b; c\"", "\"two\nlines\"", "\"5\"\" dish\""];

#[derive(Clone, Debug)]
struct Style {
    delimiter: &'static str,
    line_end: &'static str,
    top: &'static str,
    header: &'static str,
    between_rows: &'static str,
    encoding: &'static str,
    label: Option<&'static str>,
    quoted: bool,
    decimal_comma: bool,
    ends_last_line: bool,
}

prop_compose! {
    fn style()(
        delimiter in select(&[",", ", ", ";", "\t", " ", "   ", "|"][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        top in select(TOPS),
        header in select(&["none", "lower", "upper", "commented"][..]),
        between_rows in select(&["", "\n", "  \n", "# 1,2\n"][..]),
        encoding in select(&["utf-8", "bom", "utf-16le", "utf-16be", "unmarked", "cp1252"][..]),
        label in proptest::option::of(select(LABELS)),
        (quoted, decimal_comma, ends_last_line) in any::<(bool, bool, bool)>(),
    ) -> Style {
        let decimal_comma = decimal_comma && [";", "\t"].contains(&delimiter);
        Style {
            delimiter, line_end, top, header, between_rows, encoding, label, quoted, decimal_comma,
            ends_last_line,
        }
    }
}

impl Style {
    fn write(&self, cells: &[String], width: usize) -> Vec<u8> {
        let names =
            [self.label.map(|_| "name").as_slice(), &["x", "y", "z"][..width]].concat().join(self.delimiter);
        let mut text = self.top.to_owned()
            + &match self.header {
                "lower" => format!("{names}\n"),
                "upper" => format!("{}\n", names.to_uppercase()),
                "commented" => format!("# {names}\n"),
                _ => String::new(),
            };
        let spell = |cell: &String| {
            let cell = if self.decimal_comma { cell.replace('.', ",") } else { cell.clone() };
            if self.quoted { format!("\"{cell}\"") } else { cell }
        };
        let line = |row: &[String]| {
            self.label
                .map(String::from)
                .into_iter()
                .chain(row.iter().map(spell))
                .collect::<Vec<_>>()
                .join(self.delimiter)
        };
        text += &cells.chunks(width).map(line).collect::<Vec<_>>().join(&format!("\n{}", self.between_rows));
        let text = (text + if self.ends_last_line { "\n" } else { "" }).replace('\n', self.line_end);
        let marked = format!("\u{feff}{text}");
        match self.encoding {
            "bom" => marked.into_bytes(),
            "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "unmarked" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "cp1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        }
    }
}

/// Integers of every length.
fn integer() -> impl Strategy<Value = i64> {
    let shortened = (any::<i64>(), 0..64).prop_map(|(value, shift)| value >> shift);
    prop_oneof![9 => shortened, 1 => select(&[i64::MIN, i64::MAX][..])]
}

fn spelled_integer() -> impl Strategy<Value = (i64, String)> {
    (integer(), 0..8).prop_map(|(value, spelling)| {
        let text = match spelling {
            0 => format!("{value:+}"),
            1 => format!("{value}.0"),
            2 => format!("{value:.18e}"),
            3 => format!("{}/3", 3 * i128::from(value)),
            4 => format!("{value}00E-02"),
            _ => value.to_string(),
        };
        (value, text)
    })
}

/// The width of a table and its cells.
fn table<T: std::fmt::Debug>(cell: impl Strategy<Value = T>) -> impl Strategy<Value = (usize, Vec<T>)> {
    (1..=3_usize, proptest::collection::vec(cell, 3..24)).prop_map(|(width, mut cells)| {
        cells.truncate(cells.len() / width * width);
        (width, cells)
    })
}

fn real() -> impl Strategy<Value = f64> {
    prop_oneof![proptest::num::f64::NORMAL, -1e4..1e4]
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn integers_read_back(mut style in style(), (width, cells) in table(spelled_integer())) {
        // A lone column with decimal commas is the same text as two columns.
        style.decimal_comma &= width > 1;
        let (values, cells): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let file = style.write(&cells, width);
        prop_assert_eq!(integers(&file), Ok(values), "{:?}", String::from_utf8_lossy(&file));
    }

    #[test]
    fn reals_read_back(mut style in style(), (width, values) in table(real())) {
        style.decimal_comma &= width > 1;
        let file = style.write(&values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>(), width);
        prop_assert_eq!(reals(&file), Ok(values), "{:?}", String::from_utf8_lossy(&file));
    }

    #[test]
    fn a_damaged_cell_is_never_passed_over(
        mut style in style(),
        (width, values) in table(-999..999_i64),
        damage in select(&["1O", "NaN", "#N/A", "3..1", "1e", "7/0"][..]),
        place in any::<proptest::sample::Index>(),
    ) {
        prop_assume!(values.len() > width);
        style.decimal_comma = false;
        let mut cells: Vec<_> = values.iter().map(i64::to_string).collect();
        *place.get_mut(&mut cells) = damage.to_owned();
        let file = style.write(&cells, width);
        let read = integers(&file);
        let is_named = read.as_ref().is_err_and(|error| error.contains(damage));
        prop_assert!(is_named, "{:?}: {:?}", String::from_utf8_lossy(&file), read);
    }

    #[test]
    fn arrays_read_back(
        (width, values) in table(integer()),
        size in select(&[1, 2, 4, 8][..]),
        big_endian: bool,
        fortran: bool,
    ) {
        let values: Vec<_> = values.iter().map(|value| value >> (64 - 8 * size)).collect();
        let rows = values.len() / width;
        let stored = |at| values[if fortran { at % rows * width + at / rows } else { at }];
        let bytes = |value: i64| match big_endian {
            true => value.to_be_bytes()[8 - size..].to_vec(),
            false => value.to_le_bytes()[..size].to_vec(),
        };
        let data: Vec<_> = (0..values.len()).map(stored).flat_map(bytes).collect();
        let descr = format!("'{}i{size}'", if big_endian { '>' } else { '<' });
        let file = npy(&descr, fortran, &format!("{rows}, {width}"), &data);
        prop_assert_eq!(integers(file), Ok(values));
    }

    #[test]
    fn long_decimals_are_exact_and_snap_to_the_nearest_step(
        digits in "-?[0-9]{1,45}",
        exponent in -50..10_i32,
        step in (1..50_i128, 1..50_i128),
    ) {
        let ratio = |top: i128, bottom: i128| BigRational::new(top.into(), bottom.into());
        let value = ratio(10, 1).pow(exponent) * digits.parse::<BigInt>().unwrap();
        let number = Number::parse(format!("{digits}e{exponent}").as_bytes(), Marks::POINT).unwrap();
        prop_assert_eq!(number.to_rational(), value.clone());
        let nearest = (value / ratio(step.0, step.1) + ratio(1, 2)).floor().to_integer();
        let snapped = number.snap(&Number::Short(step.0, step.1));
        prop_assert_eq!(snapped.ok().map(|snap| snap.0), i64::try_from(nearest).ok());
    }
}

#[test]
fn long_files_read_back_across_chunks_and_threads() {
    let values: Vec<_> =
        (0..120_000_i64).map(|row| row.wrapping_mul(0x1e37_79b9_7f4a_7c15) >> (row % 40)).collect();
    // The quoted label holds what looks like rows, and is longer than the part that one thread reads, so
    // some thread starts inside it.
    let trap = format!("\"{}\"", "\nfake,1,2".repeat(40_000));
    for line_end in ["\n", "\r\n", "\r"] {
        let line = |(row, pair): (usize, &[i64])| {
            format!("{},{},{}{line_end}", if row == 30_000 { &trap } else { "s" }, pair[1], pair[0])
        };
        let text =
            format!("name,y,x{line_end}") + &values.chunks(2).enumerate().map(line).collect::<String>();
        assert!(integers(&text) == Ok(values.clone()));
        assert!(integers(text + "s,1,oops").unwrap_err().contains("line 100002,"));
    }
}
