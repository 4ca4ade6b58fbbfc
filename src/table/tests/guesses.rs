//! Plain tables on which a guess could go wrong: each is read rightly, or with a doubt, or refused.

use super::super::Settings;
use super::{integers, integers_with, open, refused};

/// The coordinates of a file, and all doubts about them.
fn read(file: &str) -> (Vec<i64>, String) {
    let (mut table, columns) = open(file.as_bytes(), Settings::default()).unwrap();
    let doubts = table.coordinates(&[], &[], false).unwrap().doubts;
    table.read::<()>(&columns, &mut |_, _| Ok(())).unwrap();
    (integers(file).unwrap(), [table.doubts().cloned().collect(), doubts].concat().join("\n"))
}

#[track_caller]
fn are_read_without_doubt(files: &[&str]) {
    for file in files {
        assert_eq!(read(file), (vec![10, 20, 30, -4], String::new()), "{file:?}");
    }
}

#[test]
fn a_header_need_not_split_as_its_rows_do() {
    are_read_without_doubt(&[
        "\"x\" \"y\" \"size\" \"hue\" \"age\"\n\"17\" 10 20 1 2 3\n\"4\" 30 -4 1 2 3\n",
        "\"a\",\"b\"\n\"17\",10,20\n\"4\",30,-4\n",
        "     a   b\n17  10  20\n4   30  -4\n",
        " a b\n17 10 20\n4 30 -4\n",
        "id x [px] y [px] v (km / s)\n7 10 20 1\n8 30 -4 1\n",
        "# id x [px] y [px]\n7 10 20\n8 30 -4\n",
        "id Position X Position Y\n7 10 20\n8 30 -4\n",
        "Spot ID   x   y  peak value\n      7  10  20  1\n      8  30  -4  1\n",
        "star name   x   y mag\n--------- --- --- ---\n   HD 123  10  20\n    Véga   30  -4   1\n",
        "\"id,\"\"x [nm]\"\",\"\"y [nm]\"\"\"\n7,10,20\n8,30,-4\n",
        "y,x\n20 10\n-4 30\n",
        "# columns: y x\n20 10\n-4 30\n",
    ]);
}

#[test]
fn a_remark_is_no_header() {
    are_read_without_doubt(&[
        "# Created by Octave\n# name: X\n# type: matrix\n# rows: 2\n# columns: 2\n 10 20\n 30 -4\n",
        "# matrix: X\n10 20\n30 -4\n",
    ]);
    assert_eq!(integers("# x mag\n10 20\n"), Ok(vec![10]));
    let (table, _) = open(b"# t X\n10 20\n", Settings::default()).unwrap();
    assert_eq!(table.column("t"), Ok(0));
}

#[test]
fn attributes_do_not_join_named_axes() {
    are_read_without_doubt(&[
        "index,axis-0,axis-1\n0,10,20\n1,30,-4\n",
        "label,centroid-1,area,centroid-0\n1,20,5,10\n2,-4,5,30\n",
        "id,dec,ra,y,z\n1,20,10,5,5\n2,-4,30,5,5\n",
        "_RAJ2000,_DEJ2000,Vmag\n10,20,5\n30,-4,5\n",
        "intensity,RT,m/z\n5,20,10\n5,-4,30\n",
        "mz,intensity\n10,5\n20,5\n30,5\n-4,5\n",
        "X,x,y\n1,10,20\n2,30,-4\n",
        ",Unnamed: 0,a,b\n0,7,10,20\n1,9,30,-4\n",
    ]);
}

#[test]
fn a_hash_in_a_cell_is_text() {
    are_read_without_doubt(&[
        "name,x,y\nSite 1 #a,10,20\n12 #b,30,-4\n",
        "name,x,y\n#1,10,20\n#2,30,-4\n",
        "name,x,y\n#1,10,20\nVega,30,-4\n",
        "#1,10,20\nVega,30,-4\n",
        "# colours\nhue,x,y\n#ff0000,10,20\n#00ff00,30,-4\n",
        "#,x,y\n1,10,20\n2,30,-4\n",
        "x,y\n10,20 # a, b\n#5,6\n30,-4 #last\n",
    ]);
}

#[test]
fn units_and_types_are_passed_over() {
    are_read_without_doubt(&[
        "x,y,flux\npix,pix,erg/s\n10,20,1\n30,-4,1\n",
        "x\ty\nell\tfoot\n---\t---\n10\t20\n30\t-4\n",
        "| x | y |\n| ell | |\n| float64 | int32 |\n| 10 | 20 |\n| 30 | -4 |\n",
        ",0,1\n0,10,20\n1,30,-4\n",
        "    0   1\n0  10  20\n1  30  -4\n",
        "ATOM     X     Y\nC       10    20\nN       30    -4\n",
        "MODEL     X   Y\nfirst 10 20\nlast 30 -4\n",
    ]);
}

#[test]
fn a_guess_with_a_rival_raises_a_doubt() {
    for (file, points, words) in [
        ("0,1\n10.0,20.0\n", &[0, 1, 10, 20][..], &["pandas", "--header"][..]),
        ("0\n10.0\n", &[0, 10], &["pandas"]),
        ("left edge top edge\n10 20\n", &[10, 20], &["left edge", "--columns"]),
        ("# x y\n10 20 5\n", &[10, 20, 5], &["\"x y\"", "--columns"]),
        (
            "\"\",\"X\",\"a\",\"b\"\n\"1\",3,10,20\n\"2\",8,30,-4\n",
            &[10, 20, 30, -4],
            &["\"X\"", "row numbers"],
        ),
        ("x,height\n10,20\n", &[10], &["only coordinate", "height"]),
        ("row,col,area\n10,20,5\n", &[10, 20, 5], &["3 \"area\""]),
        ("1 0 0\n2 0 0\n3 0 0\n4 0 0\n5 0 0\n", &[1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0, 5, 0, 0], &["even 1"]),
        ("# dataset X\n10 20\n", &[10, 20], &["dataset X", "--columns"]),
        ("# X data\n10 20\n", &[10, 20], &["X data", "--columns"]),
        ("name,x,y\nDeneb,10,20\n#Vega,30,-4\n", &[10, 20], &["line 3", "--comment none"]),
        ("x,y\nfurlong,furlong\n10,20\n", &[10, 20], &["furlong", "units"]),
    ] {
        let (read, doubts) = read(file);
        assert!(
            read == points && words.iter().all(|word| doubts.contains(word)),
            "{file:?}: {read:?}, {doubts}"
        );
    }
}

#[test]
fn a_small_pattern_that_starts_at_the_origin_raises_no_doubt() {
    assert_eq!(read("0,0,0\n1,0,2\n2,1,1\n").1, "");
}

#[test]
fn statistics_under_a_table_are_bad_rows() {
    let imagej =
        " ,Label,X,Y\n1,a.tif,10,20\n2,Max,30,-4\n3,Mean,20,8\n4,SD,14,17\n5,Min,10,-4\n6,Max,30,20\n";
    refused(imagej, &["line 4", "\"Mean\"", "statistics"]);
    let skipping = Settings { skip_bad_rows: true, ..Settings::default() };
    assert_eq!(integers_with(imagej.as_bytes(), &skipping), Ok(vec![10, 20, 30, -4]));
}

#[test]
fn a_misjudged_layout_cannot_be_skipped_away() {
    let skipping = Settings { skip_bad_rows: true, ..Settings::default() };
    for (file, word) in [("x y\n7 10 20\n4 30 -4\n", "fits none"), ("x,y\n1,?\n2,?\n", "every row is bad")] {
        let error = integers_with(file.as_bytes(), &skipping).unwrap_err();
        assert!(error.contains(word), "{error}");
    }
}

#[test]
fn each_header_line_of_trackmate_names_the_columns() {
    let file = b"LABEL,POSITION_X,POSITION_Y\nLabel,X,Y\nLabel,X,Y\n,(micron),(micron)\nID1,10,20\n";
    let (table, _) = open(file, Settings::default()).unwrap();
    assert_eq!([table.column("POSITION_Y"), table.column("Y")], [Ok(2), Ok(2)]);
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (file, name) in [
        ("COM=run 7\nBEGIN IONS\nPEPMASS=301.1\n10 20\nEND IONS\n", "MGF"),
        ("#K IRAF = 2\n#N ID XCENTER \\\n#F %d %f\n#N MAG\n1 10 \\\n 5\n", "DAOPHOT"),
        ("<?xml version=\"1.0\"?>\n<VOTABLE version=\"1.4\">\n", "VOTable"),
        ("Title: Stars\n=====\nByte-by-byte Description of file: table1.dat\n-----\n10 20\n", "CDS"),
        (&format!("points.csv{}ustar\0", "\0".repeat(247)), "tar archive"),
    ] {
        assert!(!refused(file, &[name]).contains("--skip-bad-rows"));
    }
}
