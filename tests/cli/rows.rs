//! `--where` and `--pairs`.

use serde_json::{Value, json};

use crate::Folder;

const METHODS: [&str; 2] = ["", "--tolerance 0.1"];

#[test]
fn conditions_all_hold_and_apply_before_keep() {
    let scene = "x,kind,frame,mag\n1,C,1.0,9\n2,N,1.0,8\n?,O,1.0,1\n4,C,2.0,1\n5,C,1.0,7\n";
    let folder = Folder::with(&[("p", "x,kind\n0,C\n50,O\n"), ("q", scene)]);
    let shifts = |options| folder.out(&format!("find p q --where kind=C,N {options}")).replace(",0\n", " ");
    assert_eq!(shifts(""), "shift_1,missing\n1 2 4 5 ");
    assert_eq!(shifts("--scene-where frame=1"), "shift_1,missing\n1 2 5 ");
    assert_eq!(shifts("--scene-where frame=1 --scene-keep 2:mag"), "shift_1,missing\n2 5 ");

    let run = folder.run("find p q -q --scene-where kind=c");
    assert!(run.status == 1 && run.err.contains("q: --where keeps none"), "{}", run.err);
    folder.refuses("find p q --pattern-where kind=S", &["p: the pattern is empty", "--where"]);
    folder.refuses("find p q --where frame=1", &["p: there is no column \"frame\""]);
    folder.refuses("find p q --where kind", &["atom=CA,CB"]);
}

#[test]
fn rows_keep_their_numbers_when_others_are_left_out() {
    let scene = "# %ECSV 1.0\nkind x\n\"\" \"\"\nO 10\nC NaN\nC 10\nC 12\n";
    let folder = Folder::with(&[("p", "kind,x\nO,7\nC,0\nC,2\n"), ("q", scene)]);
    let out = folder.out("find p q --where kind=C --tolerance 0.1 --skip-bad-rows --format jsonl");
    let row: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((&row["pattern_rows"], &row["pairs"]), (&json!([2, 3]), &json!([4, 5])));
}

#[test]
fn pairs_have_every_column_of_both_files() {
    let folder = Folder::with(&[
        ("p", "name,x\n\"a, \"\"b\"\"\",0\nlost,77\nc,2\n"),
        ("q", "x,row,,row\n12,=1+1,-5,@a\n10,-05:23,+2.5,\n10,again,0,\n14,\"two\nlines\",-,é\n"),
    ]);
    let expected = "\
match,residual,pattern_row,scene_row,pattern_name,pattern_x,scene_x,scene_row_2,scene_3,scene_row_4
1,0,1,2,\"a, \"\"b\"\"\",0,10,'-05:23,+2.5,
1,0,3,1,c,2,12,'=1+1,-5,'@a
2,0,1,1,\"a, \"\"b\"\"\",0,12,'=1+1,-5,'@a
2,0,3,4,c,2,14,\"two\nlines\",-,é
";
    assert_eq!(folder.out("find p q -k 1 --pairs"), expected);
    assert_eq!(folder.out("find p q -k 1 --pairs --limit 1").lines().count(), 3);
    let table = folder.out("find p q -k 1 --pairs --format table");
    let widths: Vec<_> = table.lines().map(|line| line.chars().count()).collect();
    assert!(widths == [widths[0]; 5] && table.contains("two\\nlines"), "{table}");
}

#[test]
fn pairs_in_json_keep_numbers_and_text_apart() {
    let folder = Folder::with(&[("p", "x\n0\n"), ("q", "x,id,\"a\"\"\",b\n9,1,,\n5,007,=\u{1b}\\,2.50\n")]);
    for method in METHODS {
        let out = folder.out(&format!("find p q --pairs --scene-keep 1:x --format jsonl {method}"));
        let mut row: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(row["residual"].take().as_f64(), Some(0.0));
        let expected = json!({
            "match": 1, "residual": null, "pattern_row": 1, "scene_row": 2, "pattern_x": 0,
            "scene_x": 5, "scene_id": "007", "scene_a\"": "=\u{1b}\\", "scene_b": 2.5,
        });
        assert_eq!(row, expected);
    }
}

#[test]
fn a_residual_is_measured_after_the_motion() {
    let folder = Folder::with(&[("p", "0,0\n4,0\n"), ("q", "10,9.9\n10,14.1\n")]);
    let out = folder.out("find p q --tolerance 0.5 --rigid --pairs");
    let residuals: Vec<f64> =
        out.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect();
    assert!(residuals.len() == 2 && residuals.iter().all(|residual| (residual - 0.1).abs() < 1e-9), "{out}");
}
