use crate::Folder;

/// How many symbols or strokes the last path of a class draws. That path is in the close-up.
fn drawn(svg: &str, class: &str) -> usize {
    let path = svg.rsplit_once(&format!("class=\"{class}\" d=\"")).unwrap().1;
    path.split_once('"').unwrap().0.matches('M').count()
}

#[test]
fn orion_is_found_and_its_false_star_marked() {
    let folder = Folder::with(&[
        ("orion.csv", include_str!("../../examples/data/orion.csv")),
        ("sky.csv", include_str!("../../examples/data/sky.csv")),
    ]);
    let out =
        folder.out("find orion.csv sky.csv --tolerance 0.05 --rigid -k 1 --plot orion.svg --format jsonl");
    let row: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!((row["angle"].as_f64().unwrap() + 40.0).abs() < 0.05 && row["pairs"][7].is_null(), "{row}");
    let svg = folder.read("orion.svg");
    assert_eq!((drawn(&svg, "found"), drawn(&svg, "missing")), (7, 1));
}

#[test]
fn exact_matches_are_drawn_and_labels_stay_text() {
    let header = "<script>alert(1)</script>,a&b\u{1}\n";
    let folder = Folder::with(&[("p", "0,0\n1,2\n5,5\n"), ("q", &format!("{header}10,20\n11,22\n"))]);
    folder.out("find p q -k 1 --plot out.svg");
    let svg = folder.read("out.svg");
    assert_eq!((drawn(&svg, "scene"), drawn(&svg, "found"), drawn(&svg, "missing")), (2, 2, 1));
    assert!(
        svg.contains("&lt;script&gt;")
            && svg.contains("a&amp;b")
            && !svg.contains("<script")
            && !svg.contains('\u{1}')
    );
}

#[test]
fn a_large_scene_makes_a_small_plot() {
    let scene: String =
        (0..60_000_u64).map(|row| format!("{},{}\n", row * row % 100_003, row * 7919 % 99_991)).collect();
    let folder = Folder::with(&[("p", "0,0\n"), ("q", &scene)]);
    folder.out("find p q --count --plot out.svg");
    let svg = folder.read("out.svg");
    assert!(svg.len() < 250_000 && svg.contains("60000 matches, the first 200 drawn"), "{} bytes", svg.len());
}

#[test]
fn a_plot_is_written_whole_or_not_at_all() {
    let folder = Folder::with(&[("p.svg", "0\n"), ("bad", "1\nx\n"), ("old.svg", "before")]);
    folder.refuses("find p.svg bad --plot old.svg", &["bad, line 2"]);
    folder.refuses("find p.svg p.svg --plot absent/new.svg", &["cannot write the plot"]);
    folder.refuses("find p.svg p.svg --plot p.svg", &["an input"]);
    folder.refuses("find p.svg p.svg --plot new.png", &[".svg"]);
    assert_eq!(folder.read("old.svg"), "before");
    folder.out("find p.svg p.svg --plot old.svg");
    assert!(folder.read("old.svg").trim_end().ends_with("</svg>"));
    assert_eq!(std::fs::read_dir(folder.0.path()).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn a_plot_keeps_the_mode_of_the_file_that_it_replaces() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with(&[("p", "0\n"), ("old.svg", "before")]);
    let path = folder.0.path().join("old.svg");
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o640)).unwrap();
    folder.out("find p p --plot old.svg");
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
