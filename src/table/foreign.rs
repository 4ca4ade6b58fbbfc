//! Formats that are recognised but not read, each with a way to convert it.

use super::record::lines;

const UNPACK: &str = "Unpack it, or pipe it in and give - as its name";
const IMAGE: &str = "Extract its points first, with SExtractor, photutils or ImageJ";
const SHEET: &str = "Save the sheet as CSV";
const CLOUD: &str = "Export its points as XYZ, with MeshLab or CloudCompare";

/// The first bytes of a format, its name, and the remedy.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"LASF", "a LAS point cloud", CLOUD),
    (b"# .PCD", "a PCD point cloud", CLOUD),
    (b"PK\x03\x04", "a zip archive, such as xlsx, ods or npz", "Save the sheet as CSV, or unzip the arrays"),
    (b"\xd0\xcf\x11\xe0", "an xls workbook", SHEET),
    (b"BZh91AY", "compressed with bzip2", UNPACK),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"\x89PNG", "a PNG image", IMAGE),
    (b"\xff\xd8\xff", "a JPEG image", IMAGE),
    (b"II*\0", "a TIFF image", IMAGE),
    (b"MM\0*", "a TIFF image", IMAGE),
    (b"%PDF-", "a PDF document", "Copy the table into a text file"),
    (b"\x89HDF", "an HDF5 file", "Read the array with h5py and write it with numpy.save"),
    (b"PAR1\x15", "a Parquet file", "Convert it with pandas: read_parquet(FILE).to_csv('points.csv')"),
    (b"MThd\0", "a MIDI file", "List its notes as a table of onset and pitch"),
    (b"\x80\x03", "a Python pickle", "Write the array with numpy.save"),
    (b"\x80\x04", "a Python pickle", "Write the array with numpy.save"),
    (b"\x80\x05", "a Python pickle", "Write the array with numpy.save"),
    (b"\xff\xfe\0\0", "UTF-32 text", "Save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "Save it as UTF-8"),
];

fn refusal(name: &str, remedy: &str) -> String {
    format!("this is {name}, which starshift does not read. {remedy}")
}

/// Refuses a file by its first bytes, before they are decoded.
pub fn refuse_by_signature(head: &[u8]) -> Result<(), String> {
    // A tar archive opens with the name of its first file, and has its signature further on.
    if head.get(257..).is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0")) {
        return Err(refusal("a tar archive", "Extract its files"));
    }
    match SIGNATURES.iter().find(|(signature, ..)| head.starts_with(signature)) {
        Some((_, name, remedy)) => Err(refusal(name, remedy)),
        None => Ok(()),
    }
}

/// Refuses decoded text that is not a table.
pub fn refuse_by_content(head: &[u8]) -> Result<(), String> {
    let head = head.trim_ascii_start();
    let has_line = |start: &[u8]| lines(head).any(|line| line.trim_ascii_start().starts_with(start));
    let opening = &head[..head.len().min(4096)];
    let controls = opening.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    let after_first = head.get(1..).unwrap_or_default().trim_ascii_start();
    let (name, remedy) = match (head.first(), after_first.first()) {
        _ if has_line(b"BEGIN IONS") => {
            ("an MGF file of spectra", "Copy the peaks of one spectrum into a table")
        }
        _ if has_line(b"Byte-by-byte Description") => (
            "a CDS table or its ReadMe",
            "Convert it with astropy: Table.read(FILE, format='ascii.cds').write('points.ecsv')",
        ),
        _ if head.starts_with(b"#") && has_line(b"#N ") && has_continued_rows(head) => (
            "a DAOPHOT table with several lines per star",
            "Convert it with astropy: Table.read(FILE, format='ascii.daophot').write('points.ecsv')",
        ),
        (Some(b'<'), _) if opening.windows(7).any(|word| word == b"VOTABLE") => {
            ("a VOTable", "Convert it with astropy: Table.read(FILE).write('points.ecsv')")
        }
        (Some(b'<'), Some(b'?' | b'!')) => ("XML or HTML", "Export the table as CSV"),
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'[' | b'{' | b'-' | b'0'..=b'9')) => {
            ("JSON", "Convert it to CSV, as in: jq -r '.[] | [.x, .y] | @csv' FILE")
        }
        // Exports of fixed width leave a stray NUL or two in a text file.
        _ if controls > 2 + opening.len() / 16 => ("binary data", "Give a text table or a NumPy .npy file"),
        _ => return Ok(()),
    };
    Err(refusal(name, remedy))
}

/// Whether some row ends in a backslash, and so goes on in the next line.
fn has_continued_rows(head: &[u8]) -> bool {
    lines(head).any(|line| !line.starts_with(b"#") && line.trim_ascii_end().ends_with(b"\\"))
}
