//! The rows that a search within a tolerance prints when it is stopped.

use std::io::{BufRead, BufReader, Read};

use crate::Folder;

/// Some points of a crowd in 4D. The first rows come at once, and the proof takes far too long.
const ENDLESS: &str = "find p q --tolerance 1 --rigid -k 2 --epsilon 0.01";

fn crowd() -> Folder {
    let cloud = |count: u64, seed: u64| -> String {
        let value = |index: u64| ((index + seed).pow(3) * 7919 % 1009) as f64 / 100.0;
        (0..count)
            .map(|row| [0, 1, 2, 3].map(|axis| value(4 * row + axis).to_string()).join(",") + "\n")
            .collect()
    };
    Folder::with(&[("p", &cloud(8, 0)), ("q", &cloud(60, 0))])
}

#[test]
fn the_time_limit_prints_the_rows_so_far() {
    let folder = crowd();
    let run = folder.run(&format!("{ENDLESS} --time-limit 2"));
    assert!(
        run.status == 3 && run.out.lines().count() > 1 && run.err.contains("--time-limit"),
        "{}",
        run.err
    );
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_ends_with_status_130_and_says_what_is_ruled_out() {
    use rustix::process::{Pid, Signal, kill_process};

    let folder = crowd();
    folder.write("p", folder.read("p").replace(['1', '5'], "8").replace('2', "0"));
    let line = "find p q --tolerance 0.8 --rigid --best --epsilon 0.01 --explain";
    let mut child = folder.command(line).spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap());
    assert!(notes.by_ref().lines().any(|line| line.unwrap().contains("indexing")));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let rest = std::io::read_to_string(notes).unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130), "{rest}");
    assert!(rest.contains("ruled out") && rest.contains("interrupted"), "{rest}");
}
