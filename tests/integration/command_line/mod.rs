//! The questions, formats and scripts of the command line, and the examples that describe them.

mod answers;
mod dedup;
mod dups;
#[cfg(unix)]
mod examples;
#[cfg(unix)]
mod files;
mod findings;
mod flags;
mod formats;
mod limits;
mod mistakes;
mod overlap;
mod passages;
mod places;
#[cfg(unix)]
mod process;
mod reading;
mod rows;
mod scale;
mod scripts;
mod search;
mod shards;
mod templates;
mod words;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_sufflex");

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// A scratch folder that holds the samples, and in which commands run.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&repository().join("corpora"), folder.path());
        Self(folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<PathBuf> {
        let mut names: Vec<_> =
            fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path()).collect();
        names.sort();
        names
    }

    /// `sufflex` with `arguments`, split as a shell would, and a pipe on each stream.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(shlex::split(arguments).unwrap()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.run_with(arguments, "")
    }

    fn run_with(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that fails early never reads it.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let output = child.wait_with_output().unwrap();
        Ran {
            arguments: arguments.to_owned(),
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn output(&self, arguments: &str) -> String {
        self.run(arguments).ended(0).stdout
    }

    /// The named columns of a command's rows, with a space between cells and `|` between rows.
    #[track_caller]
    fn columns(&self, arguments: &str, names: &str) -> String {
        let output = self.output(arguments);
        let mut lines = output.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let header = lines.next().unwrap();
        let index = |name| header.iter().position(|column| *column == name).expect(name);
        let indexes: Vec<usize> = names.split(',').map(index).collect();
        let row =
            |cells: Vec<&str>| indexes.iter().map(|&at| cells[at]).collect::<Vec<_>>().join(" ");
        lines.map(row).collect::<Vec<_>>().join("|")
    }
}

#[derive(Debug)]
struct Ran {
    arguments: String,
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Ran {
    #[track_caller]
    fn ended(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}: {}", self.arguments, self.stderr);
        self
    }

    /// Checks that it wrote no answer, and failed with one line that holds `words`.
    #[track_caller]
    fn refused(self, words: &str) {
        let is_one_line = self.stderr.starts_with("sufflex: ") && self.stderr.lines().count() == 1;
        assert!(is_one_line && self.stderr.contains(words) && self.stdout.is_empty(), "{self:?}");
        self.ended(2);
    }
}
