use std::io::{Read, Write};
use std::process::Stdio;

use crate::{Folder, Run, numbers};

/// A command that prints 2^63 rows, unless something stops it.
const ENDLESS: &str = "wildcard empty empty --pattern-length 1 --text-length 9223372036854775808 -q";

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with(&[("p", "0\n2\n")]);
    let mut child = folder.command("find p -").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"3\n5\n7\n11\n").unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).out, "shift_1,missing\n3,0\n5,0\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("empty", ""), ("p", "0\n"), ("q", &numbers(100_000))]);
    for line in [ENDLESS, "find p q -q"] {
        let mut child = folder.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("empty", ""), ("p", "0\n")]);
    for line in [ENDLESS, "find p p", "completions bash"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let run = Run::from(folder.command(line).stdout(full).output().unwrap());
        assert!(run.status == 2 && run.err.contains("cannot write the results"), "{line}: {}", run.err);
    }
}

#[test]
fn the_time_limit_leaves_whole_true_rows() {
    let run = Folder::with(&[("empty", "")]).run(&format!("{ENDLESS} --time-limit 50ms"));
    assert!(run.status == 3 && run.err.contains("--time-limit"), "{}", run.err);
    let rows = run.out.strip_prefix("position\n").unwrap_or(&run.out);
    assert!(rows == numbers(rows.lines().count() as u64));
}

#[test]
fn the_time_limit_ends_a_read_that_never_returns() {
    let folder = Folder::with(&[("p", "0\n")]);
    let mut child =
        folder.command("find p - --count --time-limit 50ms").stdin(Stdio::piped()).spawn().unwrap();
    let _held_open = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.out.as_str()), (3, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn one_thread_means_one() {
    let folder = Folder::with(&[("p", "0\n"), ("q", &numbers(100_000))]);
    let mut child = folder.command("find p q --threads 1").spawn().unwrap();
    // The rows overfill the pipe, so the process is still there when the first arrive.
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
    assert_eq!(std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count(), 1);
    assert!(child.wait_with_output().unwrap().status.success());
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_follows_the_resource_limit() {
    let folder = Folder::with(&[("p", "0\n")]);
    let script = "ulimit -d 262144 && exec \"$0\" find p p --explain --threads 1";
    let mut shell = std::process::Command::new("sh");
    let run = Run::from(
        shell
            .current_dir(folder.0.path())
            .args(["-c", script, env!("CARGO_BIN_EXE_starshift")])
            .output()
            .unwrap(),
    );
    let limit = run.err.split_once("memory limit of ").unwrap().1.split(' ').next().unwrap();
    assert!((240 << 20..256 << 20).contains(&limit.parse::<u64>().unwrap()), "{}", run.err);
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let folder = Folder::with(&[]);
    for command in ["", "find", "convolve", "sumset", "three-sum", "wildcard", "completions"] {
        assert!(folder.out(&format!("{command} --help")).contains("Example"), "{command}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.out(&format!("completions {shell}")).contains("tolerance"), "{shell}");
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_names_are_spelled_out() {
    let folder = Folder::with(&[("p", "0\n"), ("a\u{1b}[2J", "1\nx\n")]);
    for line in ["find p a\u{1b}[2J", "find p p --plot b\u{1b}[2J"] {
        let err = folder.run(line).err;
        assert!(err.contains("\\u{1b}[2J") && !err.contains('\u{1b}'), "{err}");
    }
}
