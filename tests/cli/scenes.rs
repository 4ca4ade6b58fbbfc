//! Several scenes in one run.

use std::io::Write;
use std::process::Stdio;

use crate::{Folder, Run, numbers};

fn folder() -> Folder {
    Folder::with(&[
        ("p", "x,y\n0,0\n1,2\n"),
        ("a", "x,y\n5,5\n6,7\n7,9\n"),
        ("b", "y,x,name\n20,10,one\n22,11,two\n"),
        ("none", "x,y\n5,5\n"),
        ("bad", "x,y\n5,5\n6,?\n"),
    ])
}

#[test]
fn rows_name_their_scene_and_come_in_its_order() {
    let folder = folder();
    assert_eq!(
        folder.out("find p b none ./a"),
        "scene,shift_1,shift_2,missing\nb,10,20,0\n./a,5,5,0\n./a,6,7,0\n"
    );
    assert_eq!(
        folder.out("find p none b --format jsonl"),
        "{\"scene\":\"b\",\"shift\":[10,20],\"missing\":0}\n"
    );
    assert_eq!(folder.run("find p none none").status, 1);
    folder.refuses("find p a b --plot both.svg", &["one scene"]);
}

#[test]
fn limit_and_count_are_of_the_whole_answer() {
    let folder = folder();
    for method in ["", "--tolerance 0.1"] {
        assert_eq!(folder.out(&format!("find p b a b --count {method}")), "4\n");
        assert_eq!(folder.out(&format!("find p b a b --count --limit 2 {method}")), "2\n");
        let out = folder.out(&format!("find p b a b --limit 2 {method}"));
        assert_eq!(
            out.lines().map(|row| row.split(',').next().unwrap()).collect::<Vec<_>>(),
            ["scene", "b", "a"]
        );
    }
}

#[test]
fn a_bad_scene_does_not_stop_the_others() {
    let run = folder().run("find p absent bad b -q");
    assert_eq!((run.status, run.out.as_str()), (2, "scene,shift_1,shift_2,missing\nb,10,20,0\n"));
    let errors: Vec<_> = run.err.lines().collect();
    assert!(
        errors[0].starts_with("error: absent: ") && errors[1].starts_with("error: bad, line 3"),
        "{}",
        run.err
    );
    assert!(errors[2].contains("2 of the 3 scenes"), "{}", run.err);
}

#[test]
fn pairs_have_the_columns_of_any_scene_even_of_a_pipe() {
    let folder = folder();
    let mut child = folder.command("find p - b --pairs").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"x,y,mag\n3,3,8\n4,5,9\n").unwrap();
    let expected = "\
scene,match,residual,pattern_row,scene_row,pattern_x,pattern_y,scene_x,scene_y,scene_mag,scene_name
-,1,0,1,1,0,0,3,3,8,
-,1,0,2,2,1,2,4,5,9,
b,2,0,1,1,0,0,10,20,,one
b,2,0,2,2,1,2,11,22,,two
";
    assert_eq!(Run::from(child.wait_with_output().unwrap()).out, expected);
}

#[test]
fn a_scene_cannot_reorder_the_axes_that_an_earlier_one_has_settled() {
    let run = folder().run("find p a b --scene-columns 1,2");
    assert!(run.status == 2 && run.err.contains("b: the coordinates differ in order"), "{}", run.err);
}

#[test]
fn neither_threads_nor_memory_change_what_is_printed() {
    let folder = Folder::with(&[("p", "0\n")]);
    let mut line = "find p".to_owned();
    for scene in 0..70 {
        folder.write(&scene.to_string(), numbers(scene * scene % 61 * 20));
        line += &format!(" {scene}");
    }
    let first = folder.run(&format!("{line} --threads 1"));
    assert_eq!(
        first.out.lines().count() as u64,
        1 + (0..70).map(|scene| scene * scene % 61 * 20).sum::<u64>()
    );
    // Under this limit the larger scenes do not fit their share, and wait for their turn.
    for options in ["--threads 3", "--threads 3 --max-memory 4M"] {
        let run = folder.run(&format!("{line} {options}"));
        assert!(run.status == 0 && run.out == first.out && run.err == first.err, "{options}: {}", run.err);
    }
}
