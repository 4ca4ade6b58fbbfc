//! What people see when standard output is a terminal.

use std::fs::File;
use std::io::Read;
use std::process::Command;

use rustix::pty::{self, OpenptFlags};

use crate::Folder;

/// What a command shows on a terminal that is its standard output, and what it writes to standard error.
pub fn shown_by(mut command: Command) -> (String, String) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = pty::openpt(flags).unwrap();
    pty::unlockpt(&screen).unwrap();
    let notes = command.stdout(pty::ioctl_tiocgptpeer(&screen, flags).unwrap()).output().unwrap().stderr;
    drop(command);
    let mut shown = Vec::new();
    // A terminal whose other end is closed ends with an error, after all that was written.
    File::from(screen).read_to_end(&mut shown).ok();
    (String::from_utf8(shown).unwrap().replace('\r', ""), String::from_utf8(notes).unwrap())
}

fn on_terminal(folder: &Folder, line: &str) -> String {
    shown_by(folder.command(line)).0
}

#[test]
fn the_table_is_rounded_to_the_tolerance() {
    let folder = Folder::with(&[("p", "0,0\n"), ("q", "1.23456789,-0.00000001\n")]);
    for (tolerance, expected) in
        [("0.05", ["1.2346", "0.0000"]), ("2", ["1.23", "0.00"]), ("500", ["1", "0"])]
    {
        let shown = on_terminal(&folder, &format!("find p q --tolerance {tolerance}"));
        assert_eq!(shown.lines().nth(1).unwrap().split_whitespace().take(2).collect::<Vec<_>>(), expected);
    }
    assert!(on_terminal(&folder, "find p q --tolerance 2 --format csv").contains("1.23456789"));
    assert!(folder.out("find p q --tolerance 2 --format table").contains("1.23456789"));
}

#[test]
fn no_match_is_said_in_words() {
    let folder = Folder::with(&[("p", "0\n1\n"), ("q", "5\n")]);
    for line in ["find p q", "find p q q --tolerance 0.1", "wildcard --dense p q"] {
        assert_eq!(on_terminal(&folder, line), "no match\n");
    }
    assert_eq!(on_terminal(&folder, "find p q --count"), "0\n");
    assert_eq!(folder.run("find p q").out, "shift_1,missing\n");
}

#[test]
fn cells_cannot_control_the_terminal() {
    let folder = Folder::with(&[("p", "x,a\u{1b}[2J\n0,b\u{9b}2J\n")]);
    for format in ["table", "csv", "jsonl"] {
        let shown = on_terminal(&folder, &format!("find p p --pairs --format {format}"));
        assert!(shown.matches("2J").count() == 4 && !shown.contains(['\u{1b}', '\u{9b}']), "{shown}");
    }
}
