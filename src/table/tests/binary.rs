//! FITS, PLY and NumPy's records, built byte by byte from their specifications.

use super::super::Settings;
use super::{cells, cells_with, integers, npy, open, refused};

/// An HDU with these cards, which are parted by semicolons.
fn hdu(cards: &str, data: &[u8]) -> Vec<u8> {
    let card = |card: &str| {
        let (keyword, value) = card.trim().split_once('=').unwrap();
        format!("{keyword:8}= {value:70}")
    };
    let mut bytes = (cards.split(';').map(card).collect::<String>() + "END").into_bytes();
    bytes.resize(bytes.len().next_multiple_of(2880), b' ');
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(2880), 0);
    bytes
}

fn table(kind: &str, rows: usize, cards: &str, data: &[u8]) -> Vec<u8> {
    let (width, fields) = (data.len() / rows, cards.matches("TFORM").count());
    hdu(
        &format!("XTENSION='{kind}';BITPIX=8;NAXIS=2;NAXIS1={width};NAXIS2={rows};TFIELDS={fields};{cards}"),
        data,
    )
}

fn fits(extensions: &[Vec<u8>]) -> Vec<u8> {
    [hdu("SIMPLE=T;BITPIX=16;NAXIS=2;NAXIS1=3;NAXIS2=500", &[7; 3000]), extensions.concat()].concat()
}

/// The points (10, 20) and (30, -4).
pub fn fits_points() -> Vec<u8> {
    let row = |x: f32, y: i16| [&x.to_be_bytes()[..], &y.to_be_bytes()].concat();
    let cards = "TTYPE1='X';TFORM1='E';TTYPE2='Y   ' / it's y;TFORM2='1I'";
    fits(&[table("BINTABLE", 2, cards, &[row(10.0, 20), row(30.0, -4)].concat())])
}

#[test]
fn binary_fits_obeys_scaling_nulls_and_vectors() {
    assert_eq!(integers(fits_points()), Ok(vec![10, 20, 30, -4]));
    let cards = "TTYPE1='u';TFORM1='K';TZERO1=9223372036854775808;\
                 TTYPE2='s';TFORM2='2I';TSCAL2=1.0D-1;TZERO2=5;TNULL2=-1;\
                 TTYPE3='bits';TFORM3='9X';TTYPE4='it''s';TFORM4='4A';TTYPE5='none';TFORM5='0D';\
                 TTYPE6='list';TFORM6='1PJ(3)';TTYPE7='f';TFORM7='D';TSCAL7=2;TTYPE8='ok';TFORM8='L'";
    let row = [
        &i64::MAX.to_be_bytes()[..],
        &[0, 33, 255, 255],
        &[1, 1],
        b"a b ",
        &[0; 8],
        &0.75_f64.to_be_bytes(),
        b"T",
    ];
    let file = fits(&[table("BINTABLE", 1, cards, &row.concat())]);
    assert_eq!(
        cells(&file),
        Ok("u,s_1,s_2,bits,it's,none,list,f,ok\n18446744073709551615,8.3,,,a b,,,1.5,T".into())
    );
    let error = open(&file, Settings::default()).unwrap().0.column("list").unwrap_err().to_string();
    assert!(error.contains("1PJ(3)"), "{error}");
}

#[test]
fn ascii_fits_reads_numbers_as_fortran_does() {
    let cards = "TTYPE1='a';TFORM1='F7.2';TBCOL1=5;TTYPE2='b';TFORM2='I3';TBCOL2=1;TNULL2='*';TSCAL2=2";
    let file = fits(&[table("TABLE", 4, cards, b" 12   12345 *    1.5D3 -1  1.5-1   7        ")]);
    assert_eq!(cells(file), Ok("a,b\n123.45,24\n1500.0,\n0.15,-2\n,14".into()));
}

#[test]
fn the_first_table_is_read_unless_another_is_chosen() {
    let named =
        |name, value| table("BINTABLE", 1, &format!("EXTNAME='{name}';TTYPE1='x';TFORM1='B'"), &[value]);
    let image = table("BINTABLE", 1, "ZIMAGE=T;TFORM1='B'", &[9]);
    let file = fits(&[image, named("LDAC_IMHEAD", 0), named("ONE", 1), named("TWO", 2)]);
    let choose = |key: &str| cells_with(&file, Settings { hdu: Some(key.into()), ..Settings::default() });
    assert_eq!([cells(&file), choose("4"), choose("two")].map(Result::unwrap), ["x\n1", "x\n2", "x\n2"]);
    assert!(super::doubts(&file, Settings::new()).contains("HDU 4 \"TWO\" is another"));
    assert_eq!(super::doubts(&file, Settings::new().set("hdu", "3").unwrap()), "");
    assert!(choose("0").unwrap_err().contains("3 \"ONE\", 4 \"TWO\""));
    refused(fits(&[]), &["no table", "image"]);
}

#[test]
fn a_fits_header_that_contradicts_itself_is_refused() {
    for (cards, word) in [
        ("TFORM1='D'", "within a row"),
        ("TFORM1='I'", "NAXIS1"),
        ("TFORM1='Z'", "TFORM1"),
        ("TFORM1='J';TSCAL1='a'", "TSCAL1"),
    ] {
        refused(fits(&[table("BINTABLE", 1, cards, &[0; 4])]), &["HDU 1", word]);
    }
}

/// The points (10, 20) and (30, -4), between a camera and a face.
pub fn ply(format: &str, has_list: bool) -> Vec<u8> {
    let list = if has_list { "property list uchar int links\n" } else { "" };
    let mut file = format!(
        "ply\nformat {format} 1.0\ncomment a test\nelement camera 1\nproperty short zoom\n\
         element vertex 2\nproperty short y\n{list}property short x\n\
         element face 1\nproperty list uchar short corners\nend_header\n"
    )
    .into_bytes();
    let (short, length) = (|value: i16| (value, 2), |value: i16| (value, 1));
    let vertex =
        |x, y| [Some(short(y)), has_list.then(|| length(0)), Some(short(x))].into_iter().flatten().collect();
    for item in [vec![short(9)], vertex(10, 20), vertex(30, -4), vec![length(2), short(0), short(1)]] {
        for (value, size) in item {
            match format {
                "ascii" => file.extend(format!("{value} ").bytes()),
                "binary_big_endian" => file.extend(&value.to_be_bytes()[2 - size..]),
                _ => file.extend(&value.to_le_bytes()[..size]),
            }
        }
        file.extend((format == "ascii").then_some(b'\n'));
    }
    file
}

#[test]
fn ply_gives_its_vertices_in_every_encoding() {
    for format in ["ascii", "binary_big_endian", "binary_little_endian"] {
        for has_list in [false, true] {
            let file = ply(format, has_list);
            assert_eq!(integers(&file), Ok(vec![10, 20, 30, -4]), "{format}");
            refused([&file[..], b"1 2\n"].concat(), &["goes on past"]);
        }
    }
    refused("ply\nformat ascii 1.0\nelement vertex 1\nproperty real x\nend_header\n", &["line 4", "real"]);
    assert_eq!(integers([b"\xef\xbb\xbf", &ply("ascii", false)[..]].concat()), Ok(vec![10, 20, 30, -4]));
    refused("ply\nformat ascii 1.0\nend_header\n", &["no vertices"]);
}

#[test]
fn records_may_have_any_names_and_unused_fields_of_any_type() {
    let dtype = "[('shape_r', '<c8'), ('t', '<M8[ns]'), (('a title', 'y'), '|i1'), \
                 ('in', [('descr', '|u1', (2,))]), ('stamp', '|u1', (10, 10)), (\"x\", '|i1')]";
    let file = npy(dtype, false, "1,", &[&[0; 16][..], &[20, 1, 2], &[0; 100], &[10]].concat());
    assert_eq!(integers(&file), Ok(vec![10, 20]));
    assert_eq!(cells(&file), Ok("shape_r,t,y,in.descr_1,in.descr_2,stamp,x\n,,20,1,2,,10".into()));
}

#[test]
fn a_header_may_be_longer_than_a_chunk() {
    let header = format!("{{'descr': '|i1', 'fortran_order': False, {} 'shape': (1,)}}", " ".repeat(70_000));
    let file =
        [b"\x93NUMPY\x02\0", &(header.len() as u32).to_le_bytes()[..], header.as_bytes(), &[7]].concat();
    assert_eq!(integers(file), Ok(vec![7]));
}

#[test]
fn long_arrays_read_back_across_chunks() {
    let stored: Vec<_> = (0..90_000_i64).flat_map(i64::to_le_bytes).collect();
    assert!(integers(npy("'<i8'", false, "30000, 3", &stored)) == Ok((0..90_000).collect()));
    let transposed = (0..90_000).map(|at| at % 3 * 30_000 + at / 3).collect();
    assert!(integers(npy("'<i8'", true, "30000, 3", &stored)) == Ok(transposed));
}
