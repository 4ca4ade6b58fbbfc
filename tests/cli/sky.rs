//! `--sky`, `--centre` and `--radius`.

use serde_json::{Value, json};

use crate::Folder;

/// Arcseconds east and north.
const STARS: [[f64; 2]; 5] = [[0.0, 0.0], [300.0, 40.0], [-120.0, 250.0], [-200.0, -310.0], [90.0, -170.0]];

/// A table of the stars about a centre, turned by `roll` degrees. It inverts the projection by the formulas
/// of spherical trigonometry.
fn catalogue([ra, dec]: [f64; 2], roll: f64) -> String {
    let ((sin, cos), (sin_dec, cos_dec)) = (roll.to_radians().sin_cos(), dec.to_radians().sin_cos());
    let row = |[x, y]: [f64; 2]| {
        let [east, north] =
            [cos * x - sin * y, sin * x + cos * y].map(|seconds| (seconds / 3600.0).to_radians());
        let across = cos_dec - north * sin_dec;
        let own_dec = (sin_dec + north * cos_dec).atan2(east.hypot(across)).to_degrees();
        format!("{own_dec},{}\n", (ra + east.atan2(across).to_degrees()).rem_euclid(360.0))
    };
    "dec,ra\n".to_owned() + &STARS.map(row).concat()
}

fn only_row(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.out(&format!("{line} --format jsonl"))).unwrap()
}

#[test]
fn a_roll_is_measured_truly_anywhere_on_the_sky() {
    for centre in [[150.0, 60.0], [0.0, 2.0], [180.0, -89.97]] {
        let folder = Folder::with(&[("a", &catalogue(centre, 0.0)), ("b", &catalogue(centre, 0.5))]);
        let row = only_row(&folder, "find a b --sky --rigid --tolerance 0.05arcsec");
        assert!((row["angle"].as_f64().unwrap() - 0.5).abs() < 1e-4, "{row}");
        assert!(folder.run("find a b -q --tolerance 0.001").err.contains("pass --sky"));
    }
}

#[test]
fn a_file_without_ra_and_dec_stays_flat() {
    let flat = "x,y\n".to_owned() + &STARS.map(|[x, y]| format!("{},{y}\n", x - 7.0)).concat();
    let folder = Folder::with(&[("flat", &flat), ("sky", &catalogue([10.0, -40.0], 0.0))]);
    let row = only_row(&folder, "find flat sky --sky --centre 10,-40 --tolerance 0.01");
    assert!((row["shift"][0].as_f64().unwrap() - 7.0).abs() < 1e-6, "{row}");
    folder.refuses("find flat flat --sky --tolerance 1", &["no pair of RA and Dec"]);
    folder.refuses("find flat flat --tolerance 1arcsec", &["needs --sky"]);
    folder.refuses("find flat sky --sky", &["--tolerance"]);
}

#[test]
fn every_spelling_gives_the_same_position() {
    let folder = Folder::with(&[("p", "ra,dec\n83.75,-0.505\n")]);
    for (scene, options) in [
        ("ra,dec\n05:35:00,-00:30:18\n", ""),
        ("RAJ2000,DEJ2000\n05 35 00.0,-00 30 18\n", ""),
        ("name x y ra dec\nM 1 2 5h35m00s −0d30m18s\n", ""),
        ("ALPHA_J2000;DELTA_J2000\n83°45′;-0°30′18″\n", ""),
        ("ra [h],dec [arcmin]\n67/12,-30.3\n", ""),
        ("RA_1,DEC_1\n83.75,-0.505\n", "--scene-columns DEC_1,RA_1"),
        ("83.75,-0.505\n", "--columns 1,2"),
    ] {
        folder.write("q", scene);
        let row = only_row(&folder, &format!("find p q --sky --centre 83,0 --tolerance 1 {options}"));
        assert!((0..2).all(|axis| row["shift"][axis].as_f64().unwrap().abs() < 1e-6), "{scene}: {row}");
    }
    for (row, word) in [("25:00:00,0", "360"), ("1,91", "90"), ("05:61:00,0", "05:61:00")] {
        folder.write("q", format!("ra,dec\n1,1\n{row}\n"));
        folder.refuses("find p q --sky --tolerance 1", &["line 3", word]);
    }
}

#[test]
fn the_radius_applies_before_keep_and_far_points_are_an_error() {
    let folder = Folder::with(&[
        ("p", "ra,dec\n10,0\n"),
        ("q", "ra,dec,mag\n200,0,1\n10.02,0,2\n10.01,0,3\n10,0,4\n"),
    ]);
    let line = "find p q --sky --centre 10,0";
    for options in
        ["--tolerance 1 --radius 60", "--tolerance 1 --radius 1arcmin", "--tolerance 0.02arcmin --radius 1"]
    {
        assert_eq!(only_row(&folder, &format!("{line} --scene-keep 1:mag {options}"))["pairs"], json!([3]));
    }
    assert_eq!(only_row(&folder, &format!("{line} --tolerance 1 --radius 1"))["pairs"], json!([4]));
    folder.refuses(&format!("{line} --tolerance 1"), &["q: RA 200", "60°", "--radius"]);
    folder.refuses("find p q --sky --centre 200,0 --radius 1 --tolerance 1", &["p: the pattern is empty"]);
}
