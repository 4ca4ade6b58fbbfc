//! The `starshift` command, run as a user runs it.

#![cfg(feature = "cli")]

mod algebra;
mod cases;
mod find;
mod fits;
mod manners;
mod matching;
mod plot;
#[cfg(target_os = "linux")]
mod recipes;
mod rows;
mod scenes;
mod sky;
mod stops;
#[cfg(target_os = "linux")]
mod terminal;

use std::fs;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A scratch folder in which the command runs.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, content) in files {
            folder.write(name, content);
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_starshift"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    /// The output of a run that must succeed.
    #[track_caller]
    fn out(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        run.out
    }

    /// Checks that a run prints no result, exits with 2, and says `words`.
    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let run = self.run(line);
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{line}: {}", run.err);
        assert!(words.iter().all(|word| run.err.contains(word)), "{line}: {}", run.err);
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// A column of the numbers below `count`.
fn numbers(count: u64) -> String {
    (0..count).map(|number| format!("{number}\n")).collect()
}
