//! `--fit`, the limits on the pose, and what is said when there is no match.

use serde_json::{Value, json};

use super::Folder;

/// Scattered points, and the same under a shear.
fn sheared() -> Folder {
    let points = || (1..60_i64).map(|step| (step.pow(3) % 997, step.pow(5) % 991));
    let pattern = String::from_iter(points().map(|(x, y)| format!("{x},{y}\n")));
    let scene =
        String::from_iter(points().map(|(x, y)| format!("{},{}\n", x as f64 + 0.03 * y as f64, y + 7)));
    Folder::with(&[("p", &pattern), ("q", &scene), ("far", "0,0\n5000,1\n")])
}

fn rounded(value: &Value) -> Value {
    match value {
        Value::Array(parts) => parts.iter().map(rounded).collect(),
        number => json!((number.as_f64().unwrap() * 1e6).round() / 1e6 + 0.0),
    }
}

#[test]
fn a_map_is_printed_drawn_and_said_not_to_be_proved() {
    let folder = sheared();
    let run = folder.run("find p q --tolerance 0.1 --best --fit affine --format jsonl -q --plot fit.svg");
    let row: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(rounded(&row["matrix"]), json!([[1.0, 0.03, 0.0], [0.0, 1.0, 7.0], [0.0, 0.0, 1.0]]));
    assert!(
        run.status == 0 && run.err.contains("59 of 59 points; it is sound, but not proved best"),
        "{}",
        run.err
    );
    assert!(folder.read("fit.svg").contains("class=\"residual\""));
    for (model, last) in
        [("same", "rotation_2_2"), ("projective", "matrix_3_3"), ("polynomial:3", "coefficients_2_10")]
    {
        let out = folder.out(&format!("find p p --tolerance 0.1 --best --fit {model}"));
        let (header, row) = out.split_once('\n').unwrap();
        assert!(header.ends_with(last) && header.split(',').count() == row.split(',').count(), "{out}");
    }
}

#[test]
fn finding_no_patch_is_no_proof() {
    let folder = sheared();
    let run = folder.run("find p far --tolerance 0.1 --best --fit affine");
    assert!(
        run.status == 3 && run.err.contains("does not prove") && !run.err.contains("time-limit"),
        "{}",
        run.err
    );
    folder.refuses("find far p --tolerance 0.1 --best --fit affine", &["at least 5 pairs"]);
    folder.refuses("find p q --tolerance 0.1 --fit polynomial:9", &["--fit", "2 to 5"]);
    folder.refuses("find p q --tolerance 0.1 --max-angle 5", &["--rigid"]);
    folder.refuses("find p q --tolerance 0.1 --max-shift -1", &["--max-shift"]);
}

#[test]
fn no_match_says_what_was_ruled_out() {
    let folder = sheared();
    let run = folder.run("find p far --tolerance 0.1 --best");
    let words = ["no placement pairs 6 or more of the pattern's 59 points", "-k", "--keep", "Swap", "--fit"];
    assert!(run.status == 1 && words.iter().all(|word| run.err.contains(word)), "{}", run.err);
    let status = |limit: &str| folder.run(&format!("find p q --tolerance 20 --max-shift {limit}")).status;
    assert_eq!([status("30"), status("0")], [0, 1]);
}
