use serde_json::{Value, json};

use crate::{Folder, numbers};

const FOUND: &str = "shift_1,shift_2,missing\n10,20,0\n1010,-5,0\n";

fn folder() -> Folder {
    Folder::with(&[("p", "x,y\n0,0\n1,2\n"), ("q", "x,y\n1010,-5\n1011,-3\n10,20\n11,22\n10,20\n")])
}

#[test]
fn each_format_lists_the_shifts_in_order() {
    let folder = folder();
    assert_eq!(folder.out("find p q"), FOUND);
    assert_eq!(
        folder.out("find p q --format jsonl"),
        "{\"shift\":[10,20],\"missing\":0}\n{\"shift\":[1010,-5],\"missing\":0}\n"
    );
    assert_eq!(
        folder.out("find p q --format table"),
        "shift_1  shift_2  missing\n     10       20        0\n   1010       -5        0\n"
    );
    assert_eq!(folder.out("find p q --count"), "2\n");
    assert_eq!(folder.out("find p q --limit 0"), "shift_1,shift_2,missing\n");
    assert_eq!(folder.out("find p q --limit 1"), "shift_1,shift_2,missing\n10,20,0\n");
}

#[test]
fn engines_fields_and_threads_print_the_same() {
    for options in [
        "--engine direct",
        "--engine folded",
        "--engine scaling --field cheng",
        "--engine scaling --field ark",
        "--threads 1",
        "--threads 3",
    ] {
        assert_eq!(folder().out(&format!("find p q {options}")), FOUND, "{options}");
    }
}

#[test]
fn standard_error_says_what_was_read() {
    let folder = folder();
    assert!(folder.run("find p q").err.contains("q: 5 rows read, 1 repeated; columns 1 \"x\", 2 \"y\""));
    assert_eq!(folder.run("find p q --quiet").err, "");
    assert!(folder.run("find p q --explain --engine direct").err.contains(" ms  direct"));
}

#[test]
fn an_empty_scene_has_no_match_and_an_empty_pattern_is_an_error() {
    let folder = folder();
    for empty in ["", "x,y\n"] {
        folder.write("e", empty);
        for options in ["", "--tolerance 1", "--columns x,y --keep 5:x"] {
            let run = folder.run(&format!("find p e --count {options}"));
            assert_eq!((run.status, run.out.as_str()), (1, "0\n"), "{}", run.err);
            folder.refuses(&format!("find e p {options}"), &["e: the pattern is empty"]);
        }
    }
}

#[test]
fn shifts_can_need_65_bits() {
    let folder = Folder::with(&[("p", "-9223372036854775808\n"), ("q", "9223372036854775807\n")]);
    assert_eq!(folder.out("find p q"), "shift_1,missing\n18446744073709551615,0\n");
}

#[test]
fn weights_add_up_and_shares_round_down() {
    let folder = Folder::with(&[("p", "t,w\n0,4\n0,4\n5,2\n"), ("q", "t,w\n100,1\n")]);
    assert_eq!(folder.out("find p q --weight w -k 20%"), "shift_1,missing\n100,2\n");
    assert_eq!(folder.run("find p q --weight w -k 19.9%").status, 1);
    folder.refuses("find p q --weight w -k 10", &["--mismatches", "10"]);
    folder.refuses("find p q --weight t", &["line 2", "\"0\""]);
}

#[test]
fn a_grid_gives_shifts_in_the_units_of_the_data() {
    let folder = Folder::with(&[("p", "0,60\n1/3,62\n"), ("q", "10.25,65\n10.583,67\n")]);
    let run = folder.run("find p q --grid 1/24,1");
    assert_eq!(run.out, "shift_1,shift_2,missing\n10.25,5,0\n");
    assert!(run.err.contains("largest snap 0.000333 and 0"), "{}", run.err);
    folder.refuses("find p q --skip-bad-rows", &["line 2", "--grid", "--tolerance"]);
    folder.refuses("find p q --grid 1,1,1", &["3 steps"]);
}

#[test]
fn columns_correspond_by_meaning() {
    let folder = Folder::with(&[("p", "onset,pitch\n0,0\n1,2\n"), ("q", "Pitch,Onset\n20,10\n22,11\n")]);
    assert_eq!(folder.out("find p q"), "shift_1,shift_2,missing\n10,20,0\n");
    assert_eq!(folder.out("find p q --scene-columns 1,2"), "shift_1,shift_2,missing\n20,10,0\n");
    assert_eq!(folder.run("find p q --columns 1,2").status, 1);
    folder.refuses("find p q --columns onset,w", &["no column \"w\"", "pitch"]);
    for (pattern, scene, word) in [
        ("x,y\n0,0\n", "x,z\n0,0\n", "meaning"),
        ("a,b\n0,0\n", "b,c\n0,0\n", "meaning"),
        ("0,0\n", "1,2,3\n", "number"),
    ] {
        Folder::with(&[("p", pattern), ("q", scene)]).refuses("find p q", &[word, "--columns"]);
    }
}

#[test]
fn a_point_cloud_is_its_first_three_columns() {
    let folder = Folder::with(&[("p", "0 0 0\n"), ("q.xyz", "1 2 3 255 0 0\n")]);
    assert_eq!(folder.out("find p q.xyz"), "shift_1,shift_2,shift_3,missing\n1,2,3,0\n");
}

#[test]
fn overrides_go_to_all_files_or_one_each() {
    let folder = Folder::with(&[("p", "5\n"), ("q", "0\n7\n")]);
    assert_eq!(folder.out("find p q --header auto --header yes"), "shift_1,missing\n2,0\n");
    folder.refuses("find p q --header no --header no --header no", &["--header", "2 files"]);
}

#[test]
fn kept_rows_do_not_depend_on_their_order() {
    for scene in ["x,mag\n1,9\n2,3\n3,3\n4,1\n", "x,mag\n4,1\n3,3\n2,3\n1,9\n"] {
        let folder = Folder::with(&[("p", "0\n"), ("q", scene)]);
        assert_eq!(folder.out("find p q --scene-keep 2:mag"), "shift_1,missing\n2,0\n4,0\n");
        assert_eq!(folder.out("find p q --scene-keep 1:-mag"), "shift_1,missing\n1,0\n");
    }
}

#[test]
fn pairs_are_data_rows_of_the_file() {
    let folder = Folder::with(&[
        ("p", "x,y\n0,0\nNaN,1\n3,0\n0,4\n50,50\n"),
        ("q", "x,y,mag\n# a comment\n99,0,9\n1,?,1\n6,10,1\n\n10,13,2\n10,10,3\n"),
    ]);
    let run = folder
        .run("find p q --tolerance 0.1 --rigid -k 25% --skip-bad-rows --scene-keep 3:mag --format jsonl -q");
    let row: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((&row["pairs"], &row["pattern_rows"]), (&json!([5, 4, 3, null]), &json!([1, 3, 4, 5])));
    assert_eq!((&row["missing"], &row["mirrored"]), (&json!(1), &json!(false)));
    for (value, expected) in
        [(&row["angle"], 90.0), (&row["shift"][0], 10.0), (&row["rotation"][0][1], -1.0), (&row["rms"], 0.0)]
    {
        assert!((value.as_f64().unwrap() - expected).abs() < 1e-9, "{row}");
    }
    assert!(run.err.contains("skipped q, line 4, column 2 \"y\": \"?\""), "{}", run.err);
}

#[test]
fn every_column_of_a_tolerant_row_has_a_name() {
    for point in ["0", "0,0", "0,0,0", "0,0,0,0"] {
        for options in ["--format csv", "--format table", "--format table --rigid"] {
            let out = Folder::with(&[("p", point)]).out(&format!("find p p --tolerance 1 {options}"));
            let widths: Vec<_> = out
                .lines()
                .map(|line| line.replace(",,", ",-,").replace(',', " ").split_whitespace().count())
                .collect();
            assert!(matches!(widths[..], [names, cells] if names == cells), "{out}");
        }
    }
}

#[test]
fn impossible_requests_name_the_option() {
    let folder = folder();
    folder.write("wide", numbers(65).replace('\n', " "));
    for (options, word) in [
        ("--rigid", "--tolerance"),
        ("--tolerance 1 --mirror only", "--rigid"),
        ("--tolerance 1 --grid 1", "--grid"),
        ("--tolerance 1 --epsilon 0.5", "epsilon"),
        ("--tolerance NaN", "--tolerance"),
        ("--grid -1", "--grid"),
        ("-k 100%", "--mismatches"),
        ("--max-memory 16", "--max-memory"),
    ] {
        folder.refuses(&format!("find p q {options}"), &[word]);
    }
    folder.refuses("find wide wide", &["limit on dimensions", "--columns"]);
    folder.refuses("find p absent", &["absent"]);
    folder.refuses("find - -", &["standard input"]);
}

#[test]
fn doubts_are_voiced_even_when_quiet_until_an_option_settles_them() {
    for (scene, word, option) in [
        ("0,1\n5,5\n6,7\n", "--header", "--header auto --header no"),
        ("left edge top edge\n5 5\n6 7\n", "left edge", "--scene-columns 1,2"),
        ("n,x,y\na,5,5\nb,6,7\n#c,1,1\n", "--comment", "--comment #"),
        ("axis-0,axis-1\n5,5\n6,7\n", "image", "--columns 1,2"),
    ] {
        let folder = Folder::with(&[("p", "x,y\n0,0\n1,2\n"), ("q", scene)]);
        let run = folder.run("find p q -q");
        assert!(run.out.ends_with("\n5,5,0\n") && run.err.starts_with("warning: q: "), "{}", run.err);
        assert!(run.err.contains(word), "{}", run.err);
        assert_eq!(folder.run(&format!("find p q -q {option}")).err, "");
    }
}

#[test]
fn no_match_names_the_columns_if_they_were_guessed() {
    let folder = Folder::with(&[("p", "a,b\n0,0\n1,2\n"), ("q", "a,b\n5,5\n")]);
    let run = folder.run("find p q -q");
    assert!(
        run.status == 1 && run.err.contains("1 \"a\", 2 \"b\" of q. Choose others with --columns"),
        "{}",
        run.err
    );
    assert_eq!(folder.run("find p q -q --columns a,b").err, "");
}

#[test]
fn a_wide_table_is_refused_before_the_scene_is_opened() {
    let folder = Folder::with(&[("wide", &"0,".repeat(100_000))]);
    folder.refuses("find wide absent", &["100000 coordinates", "limit on dimensions"]);
}
