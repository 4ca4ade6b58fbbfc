//! Files as particular programs and people write them.

use super::super::number::{Flaw, Marks, Number};
use super::super::settings::Settings;
use super::super::source::MAX_LINE;
use super::{integers, integers_with, npy, reals};

#[test]
fn ordinary_layouts_give_the_same_points() {
    for file in [
        "X,Y\r\n10,20\r\n30,-4\r\n,\r\n",
        "y,x\n20,10\n-4,30",
        "x,y,\n10,20,\n30,-4,\n",
        "sep=;\nx;y\n10;20\n30;-4\n",
        "Größe;x;y\n1,5;10,0;20,0\n2,5;30,0;-4,0\n",
        "10,0 20,0\n30,0 -4,0\n",
        "Exported,2024\nRows,2\n\nx,y\n10,20\n30,-4\n",
        "2024 survey\nx y\n10 20\n30 -4\n",
        "2024-03-01\n\na,b\n10,20\n30,-4\n",
        "My title\n# y x\n20 10\n-4 30\n",
        "id,x,y,2020\n1,10,20,5\n2,30,-4,6\n",
        "Position,\nx,y\npx,px\n10,20\n30,-4\n",
        "a,b\n[m],[m]\n10,20\n30,-4\n",
        " x   y\n--- ---\n 10  20\n 30  -4\n",
        "| x | y |\n|---|---|\n| 10 | 20 |\n| 30 | -4 |\n",
        "```csv\n10,20\n30,\u{2212}4\n```\n",
        ",a,b\n0,10,20\n1,30,-4\n",
        "    a   b\n0  10  20\n1  30  -4\n",
        "\"x\" \"y\"\n\"1\" 10 20\n\"2\" 30 -4\n",
        " \tArea\tXM\tYM\tX\tY\n1\tNaN\t1\t2\t10.000\t20.000\n2\t5\t1\t2\t30.000\t-4.000\n",
        "id,x_centroid,y_centroid,flux\n1,10.0,20.0,3.5\n2,30.0,-4.0,\n",
        "X [µm],Y [µm],t\n10,20,1\n30,-4,2\n",
        "//X,Y,R\n10,20,255\n30,-4,255\n",
        "% from MATLAB\n1.0D+01 20\n30 -4\n",
        "10 20 # the first\n30 -4\n\u{1a}",
        "HD 123\t10\t20\nHD 124\t30\t-4\n",
        "name,x,y\n5\" dish,10,20\n\"stray,30,-4\n",
        "#   1 NUMBER  Running\n#   2 FLUX_APER  Flux\n#   4 X_IMAGE\n#   5 Y_IMAGE\n#   6 VIGNET\n\
                 1 .5 .5 10 20 1 1\n2 .5 .5 30 -4 1 1\n",
        "# %ECSV 1.0\n# ---\n# delimiter: ','\nid,xcenter,ycenter\n1,10,20\n2,30,-4\n",
        "# %ECSV 1.0\n# ---\nfile xcenter ycenter\n\"a, b\" 10 20\n\"\" 30 -4\n",
    ] {
        assert_eq!(integers(file), Ok(vec![10, 20, 30, -4]), "{file:?}");
    }
}

#[test]
fn molecules_skip_their_two_first_lines() {
    for file in [
        "2\n\nO 1 2 3\nH 4 5 6\n",
        "2\n7 8 9\n8 1 2 3\n1 4 5 6\n",
        "2\nLattice=\"1 0\nO 1 2 3 0.5\nH 4 5 6 0.5",
    ] {
        assert_eq!(integers(file), Ok(vec![1, 2, 3, 4, 5, 6]), "{file:?}");
    }
}

#[test]
fn thousands_are_read_only_on_evidence() {
    assert_eq!(reals("x,y\n\"1,234\",2.5\n"), Ok(vec![1234.0, 2.5]));
    assert_eq!(reals("x;y\n1.234;2,5\n"), Ok(vec![1234.0, 2.5]));
    assert_eq!(reals("x;y\n1\u{a0}234,5;1.000.000\n"), Ok(vec![1234.5, 1e6]));
    assert_eq!(reals("x;y\n1,234;2,500\n"), Ok(vec![1.234, 2.5]));
    assert_eq!(reals("x y\n1.234 2\n"), Ok(vec![1.234, 2.0]));
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let long_line = format!("1,2\n3,{}\n", "4".repeat(MAX_LINE));
    for (file, words) in [
        ("x,y\n1,2\n\n# note\n7,1O\n", &["line 5", "column 2 \"y\"", "\"1O\"", "--skip-bad-rows"][..]),
        ("x,y\nfoo,bar\n1,2\n", &["line 2", "foo"]),
        ("7\n1,2\n3,4\n", &["line 1", "2 columns"]),
        ("x,y\n1,2,3\n4,5,6\n", &["line 2", "has 3"]),
        ("x y\n1 2 3\n7 5 6\n9 9 9\n", &["line 2", "has 3"]),
        ("n,x,y\n\"a\nb\",1,2\nc,3\n", &["line 4"]),
        ("x,y\n1,2\n#N/A,4\n", &["line 3", "#N/A"]),
        ("n,x,y\na,1,2\nTotal,1,2\n", &["line 3", "totals"]),
        ("x,y\n\"1,234\",2\n", &["ambiguous", "--decimal"]),
        ("x;y\n1.234;2\n17;3\n", &["ambiguous", "--decimal"]),
        ("time\n1,5\n2,25\n", &["--decimal comma"]),
        ("x,x,y\n1,2,3\n", &["twice"]),
        ("1\n9223372036854775808\n", &["line 2", "limit"]),
        ("1\n1e999999999\n", &["line 2", "limit of 100000 digits"]),
        (&long_line, &["line 2", "limit on line length"]),
        ("3\n\nO 1 2 3\nH 4 5 6\n", &["3 atoms", "2 follow"]),
        ("x,y\n1,\u{1b}[2J\n", &["\\u{1b}"]),
        ("PK\x03\x04", &["xlsx", "CSV"]),
        ("[[1, 2], [3, 4]]", &["JSON"]),
    ] {
        let error = integers(file).expect_err(file);
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
}

#[test]
fn each_guess_has_an_override() {
    let auto = Settings::default;
    for (file, settings, points) in [
        ("0,1\n5,6\n", Settings { header: Some(true), ..auto() }, &[5, 6][..]),
        ("9 9\n5 6\n", Settings { skip_lines: 1, ..auto() }, &[5, 6]),
        ("[,1] [,2]\n[1,] 5 6\n", Settings { skip_lines: 1, ..auto() }, &[5, 6]),
        ("5:6\n", Settings { delimiter: Some(b':'), ..auto() }, &[5, 6]),
        ("t\n5,0\n6,0\n", Settings { marks: Some(Marks::COMMA), ..auto() }, &[5, 6]),
        ("1.000\t6\n", Settings { marks: Some(Marks::COMMA), ..auto() }, &[1000, 6]),
        ("#a,5,6\n", Settings { comment: Some(Vec::new()), ..auto() }, &[5, 6]),
        ("! 1 2\n5 6\n", Settings { comment: Some(b"!".to_vec()), ..auto() }, &[5, 6]),
        ("x,y\n1,NaN\n5,6\n7\n", Settings { skip_bad_rows: true, ..auto() }, &[5, 6]),
    ] {
        assert_eq!(integers_with(file.as_bytes(), &settings).as_deref(), Ok(points), "{file:?}");
    }
    assert!(integers_with(b"x,y\n5,6\n", &Settings { header: Some(false), ..auto() }).is_err());
}

#[test]
fn arrays_of_floats_and_of_records() {
    let doubles = |values: &[f64]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>();
    assert_eq!(integers(npy("'>f8'", false, "2,", &doubles(&[-3.0, 2_f64.powi(62)]))), Ok(vec![-3, 1 << 62]));
    assert_eq!(reals(npy("'<f2'", false, "2,", &[0x00, 0xbe, 0x01, 0x00])), Ok(vec![-1.5, 2_f64.powi(-24)]));
    assert_eq!(reals(npy("'<f4'", false, "1, 1", &0.1_f32.to_le_bytes())), Ok(vec![0.1_f32.into()]));
    let fields = "[('name', '<U1'), ('y', '|i1'), ('x', '>u2')]";
    assert_eq!(integers(npy(fields, false, "1,", &[b'a', 0, 0, 0, 0xff, 1, 0])), Ok(vec![256, -1]));
    for (file, word) in [
        (npy("'|O'", false, "1,", b"\x80\x04"), "pickled"),
        (npy("'<c16'", false, "1,", &[0; 16]), "dtype"),
        (npy("'<i8'", false, "1, 1, 1", &[0; 8]), "shape"),
        (npy("'<i8'", false, "2,", &[0; 15]), "cut short"),
        (npy("'<i8'", false, "18446744073709551615, 9", &[]), "cut short"),
        (npy("'>f8'", false, "2,", &doubles(&[1.0, f64::NAN])), "row 2"),
    ] {
        let error = integers(file).unwrap_err();
        assert!(error.contains(word), "{error}");
    }
}

#[test]
fn what_is_no_number() {
    for text in [
        "", "-", ".", "e5", "1e", "1e+", "--1", "1-", "1 2", "0x10", "1_000", "1/0", "1/-2", "1.2.3",
        "12,34.5", "inf", "1D5",
    ] {
        assert_eq!(Number::parse(text.as_bytes(), Marks::POINT).err(), Some(Flaw::NotANumber), "{text}");
    }
}
