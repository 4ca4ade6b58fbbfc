//! `--best`, `--scale`, labels, distinct partners, a tolerance per axis, and the advice that leads to them.

use serde_json::{Value, json};

use crate::Folder;

fn first_row(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(folder.out(&format!("{line} --format jsonl")).lines().next().unwrap()).unwrap()
}

#[test]
fn best_lists_every_exact_placement_with_the_least_missing() {
    let folder = Folder::with(&[("p", "0\n2\n4\n6\n8\n"), ("q", "2\n3\n5\n7\n11\n13\n17\n19\n")]);
    assert_eq!(folder.out("find p q --best"), "shift_1,missing\n3,1\n5,1\n11,1\n");
    assert_eq!(folder.out("find p q q --best --count"), "6\n");
    assert_eq!(folder.out("find p q --best --limit 1"), "shift_1,missing\n3,1\n");
    let [plain, capped] = ["find p q", "find p q --best -k 0"].map(|line| folder.run(line));
    assert!(plain.status == 1 && plain.err.contains("pass --best"), "{}", plain.err);
    assert!(capped.status == 1 && !capped.err.contains("--best"), "{}", capped.err);
}

#[test]
fn best_with_a_scale_is_one_row_beside_what_chance_gives() {
    let folder = Folder::with(&[("p", "0\n10\n25\n47\n90\n"), ("q", "400\n500\n520\n550\n594\n700\n")]);
    let run = folder.run("find p q --tolerance 0.1 --scale 1:3 --best");
    assert!(
        run.out.starts_with("shift_1,missing,rms,max_residual,angle,scale,") && run.out.lines().count() == 2
    );
    assert!(run.err.contains("pairs 4 of 5 points; chance alone would pair about"), "{}", run.err);
    let row = first_row(&folder, "find p q --tolerance 0.1 --scale 1:3 --best");
    assert!((row["scale"].as_f64().unwrap() - 2.0).abs() < 1e-9 && row["pairs"] == json!([2, 3, 4, 5, null]));
    assert!(first_row(&folder, "find q q --tolerance 0.1").get("scale").is_none());
    let pairs = folder.out("find p q --tolerance 0.1 --scale 1:3 --best --pairs");
    assert!(pairs.lines().skip(1).all(|line| line.split(',').nth(1).unwrap().parse::<f64>().unwrap() < 1e-9));
    folder.refuses("find p q --tolerance 1 --scale 2:1", &["--scale", "0.5:2"]);
    folder.refuses("find p q --scale 1:2", &["--tolerance"]);
    folder.refuses("find p q --tolerance 1 --best --cover", &["--best", "--cover"]);
}

#[test]
fn labels_must_agree_in_both_kinds_of_matching() {
    let folder =
        Folder::with(&[("q", "x,kind\n0,C\n2,O\n2,N\n10,C\n12,O\n20,S\n22,N\n30,N\n32,C\n"), ("empty", "")]);
    for mode in ["", "--tolerance 0.1"] {
        for (kinds, expected) in
            [(["C", "N"], [1, 3].as_slice()), (["C", "S | O"], &[1, 2, 4, 5]), (["*", "N"], &[1, 3, 6, 7])]
        {
            folder.write("p", format!("x,type\n0,{}\n2,{}\n", kinds[0], kinds[1]));
            let out = folder.out(&format!("find p q --pattern-label type --scene-label kind --pairs {mode}"));
            let mut rows: Vec<u64> =
                out.lines().skip(1).map(|line| line.split(',').nth(3).unwrap().parse().unwrap()).collect();
            rows.sort_unstable();
            assert_eq!(rows, expected, "{kinds:?} {mode}");
        }
        assert_eq!(folder.run(&format!("find q empty --label kind {mode}")).status, 1);
    }
    folder.refuses("find p q --pattern-label type", &["1 columns of labels", "--scene-label"]);
    folder.refuses("find p q --label type", &["type"]);
}

#[test]
fn numeric_labels_are_no_coordinates_and_may_end_in_a_zero_decimal() {
    let folder =
        Folder::with(&[("p", "time,voice\n0,1\n4,2\n"), ("q", "time,voice\n7,1.0\n11,2.0\n15,3.0\n")]);
    assert_eq!(folder.out("find p q --label voice"), "shift_1,missing\n7,0\n");
}

#[test]
fn points_that_differ_only_in_their_labels_are_distinct() {
    let folder = Folder::with(&[("p", "x,kind\n0,C\n0,*\n"), ("q", "x,kind\n5,C\n9,N\n")]);
    let count = |options: &str| folder.run(&format!("find p q --label kind --count {options}")).out;
    assert_eq!(["", "-k 1", "--tolerance 1", "--tolerance 1 -k 1"].map(count), ["1\n", "2\n", "1\n", "2\n"]);
    assert_eq!(count("--tolerance 1 --one-to-one"), "0\n");
    folder.refuses("find p q --label kind --one-to-one", &["one position", "--tolerance"]);
}

#[test]
fn each_axis_may_have_its_own_tolerance() {
    let folder = Folder::with(&[("p", "100,30\n200,500\n"), ("q", "100,50\n200,526\n")]);
    let row = first_row(&folder, "find p q --tolerance 0.005,6");
    let is_near = |value: &Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-9;
    assert!(is_near(&row["shift"][1], 23.0) && is_near(&row["max_residual"], 0.5), "{row}");
    assert_eq!(folder.run("find p q --tolerance 6,0.005").status, 1);
    assert!(folder.run("find p q --tolerance 1,5 --quiet").err.contains("write 1.5"));
    assert_eq!(folder.out("find p p --tolerance 0,5 --count"), "1\n");
    folder.refuses("find p q --tolerance 0.1,6 --rigid", &["one tolerance for all"]);
    folder.refuses("find p q --tolerance 0.1,6,1", &["3 tolerances", "2 axes"]);
}

#[test]
fn real_numbers_get_a_tolerance_from_the_spacing() {
    let folder = Folder::with(&[("real", "0.5\n31.5\n62.5\n"), ("whole", "0\n200\n400\n")]);
    folder.refuses("find real whole", &["about 200 apart", "--tolerance 20 --best"]);
    folder.refuses("find whole real", &["about 31 apart", "--tolerance 3 --best"]);
}

#[test]
fn shifts_only_prints_the_shifts_ascending_and_nothing_else() {
    let folder = Folder::with(&[("p", "0,0\n10,0\n"), ("q", "25,1\n5,1\n15,1\n40,1\n")]);
    let line = "find p q --tolerance 0.5 --shifts-only";
    assert_eq!(folder.out(line), "shift_1,shift_2\n5.0,1.0\n15.0,1.0\n");
    assert_eq!(first_row(&folder, line), json!({"shift": [5.0, 1.0]}));
    assert_eq!(folder.out(&format!("{line} -k 1 --count --plot p.svg")), "6\n");
    assert!(folder.read("p.svg").contains("6 matches"));
    for other in ["--rigid", "--best", "--cover", "--pairs", "--scale 1:2"] {
        folder.refuses(&format!("{line} {other}"), &["--shifts-only"]);
    }
    folder.refuses("find p q --shifts-only", &["--tolerance"]);
}

#[test]
fn a_pattern_that_shrinks_onto_one_point_is_warned_of() {
    let folder = Folder::with(&[("p", "0\n10\n25\n47\n90\n"), ("q", "400\n500\n")]);
    let run = folder.run("find p q --tolerance 1 --scale 0.001:1 --best -q");
    assert!(run.err.contains("share one partner") && run.err.contains("--one-to-one"), "{}", run.err);
}
