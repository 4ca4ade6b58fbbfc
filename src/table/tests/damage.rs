//! Files that are packed, cut or corrupted.

use super::super::Settings;
use super::binary::{fits_points, ply};
use super::declared::{IPAC, MMCIF, PDB};
use super::{doubts, gzip, integers, integers_with, npy, refused};

/// A file of each format that states its own length, or marks its end.
fn delimited_files() -> Vec<Vec<u8>> {
    let formats = ["ascii", "binary_little_endian"];
    let mut files =
        vec![fits_points(), PDB.into(), npy("'|i1'", true, "2, 2", &[1, 2, 3, 4]), gzip(b"1,2\n3,4\n")];
    files.extend(formats.into_iter().flat_map(|format| [ply(format, false), ply(format, true)]));
    files
}

fn all_files() -> Vec<Vec<u8>> {
    [delimited_files(), vec![MMCIF.into(), IPAC.into()]].concat()
}

#[test]
fn gzip_may_hold_any_format_in_any_number_of_members() {
    for file in all_files().into_iter().chain([b"\xff\xfe1\0,\x002\0".to_vec()]) {
        let (first, second) = file.split_at(file.len() / 2);
        assert_eq!(integers([gzip(first), gzip(second)].concat()).unwrap(), integers(&file).unwrap());
    }
    refused((0..5).fold(b"1\n".to_vec(), |file, _| gzip(&file)), &["layers"]);
}

#[test]
fn a_wrong_checksum_is_found_even_if_the_rows_end_before_it() {
    let padding = "REMARK\n".repeat(30_000);
    for file in
        [format!("{PDB}{padding}"), format!("x,y\n{}3,oops\n{}", "1,2\n".repeat(300), "1,2\n".repeat(50_000))]
    {
        let mut packed = gzip(file.as_bytes());
        let checksum = packed.len() - 8;
        packed[checksum] ^= 1;
        refused(packed, &["gzip", "damaged"]);
    }
}

#[test]
fn what_gzip_expands_to_meets_the_memory_limit() {
    let settings = Settings { max_memory: Some(1 << 20), ..Settings::default() };
    let zeros = vec![0; 1 << 21];
    for file in [
        b"0,0\n".repeat(1 << 18),
        npy("'<i8'", true, "131072, 2", &zeros),
        npy("'|S2097152'", false, "1,", &zeros),
    ] {
        let error = integers_with(&gzip(&file), &settings).unwrap_err();
        assert!(error.contains("limit on memory"), "{error}");
    }
}

#[test]
fn a_cut_file_never_gives_fewer_points_silently() {
    /// Any shorter start has lost its signature, and is a text.
    const SIGNATURE: usize = 9;
    for file in delimited_files() {
        let whole = integers(&file).unwrap();
        for length in (SIGNATURE..file.len()).filter(|length| file.len() < 1000 || length % 7 == 0) {
            // A PDB file is told by its first two lines.
            if file.starts_with(b"HEADER") && length < PDB.find("ATOM").unwrap() {
                continue;
            }
            let read = integers(&file[..length]);
            assert!(
                read.is_err()
                    || read.as_ref() == Ok(&whole)
                    || doubts(&file[..length], Settings::new()).contains("cut short"),
                "{length} bytes of {:?}",
                file.escape_ascii().to_string()
            );
        }
    }
}

#[test]
fn a_corrupt_byte_makes_no_panic_and_no_difference_between_the_paths() {
    let mut refusals = 0;
    for file in all_files() {
        for at in (0..file.len()).filter(|at| file.len() < 1000 || !b" \0\x07".contains(&file[*at])) {
            for byte in [0, b'9', b'\n', 0xff] {
                let mut corrupt = file.clone();
                corrupt[at] = byte;
                refusals += usize::from(integers(corrupt).is_err());
            }
        }
    }
    assert!(refusals > 1000, "{refusals}");
}
