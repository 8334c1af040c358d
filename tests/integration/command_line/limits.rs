//! Memory limits, `ulimit`, many threads, and files that change while they are open.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{BINARY, Folder, Ran};

/// How far the peak may pass `--max-memory`.
const TOLERANCE: u64 = 24_000_000;
const LENGTH: usize = 3_000_000;

fn letters(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| random.lowercase() as u8).collect()
}

/// Too varied at first to be named by hashing, and then one huge bucket of long LCP values.
fn periodic() -> Vec<u8> {
    [letters(LENGTH / 10), b"ab".repeat(LENGTH * 9 / 20)].concat()
}

impl Folder {
    /// Runs a command whose rows are thrown away, and returns its peak as last seen.
    fn watch(&self, arguments: &str) -> (Ran, u64) {
        let mut child = self.command(arguments).stdout(Stdio::null()).spawn().unwrap();
        let mut peak = 0;
        while child.try_wait().unwrap().is_none() {
            let status = fs::read_to_string(format!("/proc/{}/status", child.id()));
            let status = status.unwrap_or_default();
            let after = status.split_once("VmHWM:").map_or("", |(_, after)| after);
            peak = after.split_whitespace().next().map_or(peak, |kib| kib.parse().unwrap());
            std::thread::sleep(Duration::from_millis(1));
        }
        (Ran::of(arguments, child.wait_with_output().unwrap()), peak << 10)
    }

    fn run_within(&self, arguments: &str, limit: u64) -> Ran {
        let (ran, peak) = self.watch(&format!("{arguments} --max-memory {limit}"));
        assert!(peak <= limit + TOLERANCE, "a peak of {peak}: {ran:?}");
        ran
    }

    /// Checks that `limit` is refused with a figure that is enough, and returns the figure.
    fn true_figure(&self, arguments: &str, limit: u64) -> u64 {
        let ran = self.run_within(arguments, limit);
        let figure =
            ran.stderr.split_once("needs about ").and_then(|(_, rest)| rest.split_once(" MiB"));
        let figure: f64 = figure.unwrap_or_else(|| panic!("{ran:?}")).0.parse().unwrap();
        let figure = (figure * f64::from(1 << 20)) as u64;
        ran.refused("--max-memory");
        self.run_within(arguments, figure).ended(0);
        figure
    }

    /// A shell line, in which `$0` is `sufflex`.
    fn shell(&self, line: &str) -> Ran {
        let mut shell = Command::new("sh");
        Ran::of(line, shell.args(["-c", line, BINARY]).current_dir(&self.0).output().unwrap())
    }
}

impl Ran {
    fn of(arguments: &str, output: std::process::Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { arguments: arguments.to_owned(), status: output.status.code(), stdout, stderr }
    }
}

#[test]
fn a_refused_build_names_a_figure_that_is_enough() {
    let folder = Folder::new();
    let length = LENGTH as u64;
    for (text, most) in
        [(periodic(), 12), (letters(LENGTH / 2).repeat(2), 12), (letters(LENGTH), 7)]
    {
        folder.write("text", text);
        let figure = folder.true_figure("stats text --input-format raw", 4 * length);
        assert!(figure <= most * length, "{figure}");
    }
    // There is room to sort, but not for the long values.
    folder.write("text", periodic());
    folder.true_figure("stats text --input-format raw", 7 * length);
}

#[test]
fn a_periodic_text_takes_no_more_with_no_limit() {
    let folder = Folder::new();
    folder.write("text", periodic());
    let base = folder.watch("stats prose.txt").1;
    let (ran, peak) = folder.watch("stats text --input-format raw --threads 1");
    ran.ended(0);
    assert!(peak <= 14 * LENGTH as u64 + base + 8_000_000, "{peak} and {base}");
}

#[test]
fn a_refused_question_names_a_figure_that_is_enough() {
    let folder = Folder::new();
    folder.write("periodic", b"ab".repeat(LENGTH / 2));
    folder.write("letters", letters(LENGTH));
    folder.output("index periodic -o periodic.sfx");
    // The index is mapped, so all that counts is the walk's stack.
    let (ran, _) = folder.watch("repeats periodic.sfx --limit 1 --max-memory 8M");
    ran.refused("finding repeats needs about");
    let length = LENGTH as u64;
    folder.true_figure("repeats periodic --limit 1", 12 * length);
    for question in ["unique", "repeats --rows ranges --min-length 4", "repeats --kind tandem"] {
        folder.true_figure(&format!("{question} letters --limit 5"), 4 * length);
    }
    folder.true_figure(
        "repeats letters --kind all --min-length 1 --limit 1000000 --format bed",
        7 * length,
    );
}

#[test]
fn memory_that_no_work_claimed_is_limited_too() {
    let folder = Folder::new();
    // The path down this tree is as long as the text, and is kept as the rows are written.
    folder.write("run", b"a".repeat(LENGTH));
    folder.output("index run -o run.sfx");
    let before = folder.names();
    let (ran, _) = folder.watch("tree run.sfx --text-width 1 -o out.tsv --max-memory 14M");
    ran.refused("needs more memory than the 14.0 MiB of --max-memory");
    assert_eq!(folder.names(), before);
}

#[test]
fn any_ulimit_gives_an_answer_or_one_line() {
    let folder = Folder::new();
    folder.write("numbers", String::from_iter((0..60_000).map(|number| format!("{number}\n"))));
    let (before, command) = (folder.names(), "repeats numbers --min-length 6 -o out.tsv");
    folder.output(command);
    let expected = folder.read("out.tsv");
    for kind in ["-v", "-d"] {
        let under = |kib: u64, arguments: &str| {
            let _ = fs::remove_file(folder.path("out.tsv"));
            folder.shell(&format!("ulimit {kind} {kib}; exec $0 {arguments}"))
        };
        let starts = |&kib: &u64| matches!(under(kib, "--version").status, Some(0 | 2));
        let least = (1..).map(|step| step * 500).find(starts).unwrap();
        let mut statuses = Vec::new();
        for kib in (least..least + 16_000).step_by(700).chain([least + 60_000]) {
            let ran = under(kib, command);
            statuses.push(ran.status);
            if ran.status == Some(0) {
                assert_eq!(folder.read("out.tsv"), expected);
            } else {
                ran.refused("");
                assert_eq!(folder.names(), before);
            }
        }
        assert_eq!((statuses[0], statuses[statuses.len() - 1]), (Some(2), Some(0)));
    }
}

#[test]
fn no_more_threads_are_started_than_can_run() {
    let folder = Folder::new();
    let mut child = folder.command("run - lambda.fa --threads 1024").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"stats\nnonsense\n").unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
    assert!(threads <= std::thread::available_parallelism().unwrap().get() + 3, "{threads}");
    child.wait_with_output().unwrap();
    let on =
        |threads| folder.output(&format!("repeats lambda.fa --min-length 12 --threads {threads}"));
    assert_eq!(on(1024), on(1));
}

#[test]
fn an_index_that_is_cut_short_while_open_gives_one_line() {
    let folder = Folder::new();
    folder.output("index lambda.fa -o lambda.sfx");
    let before = folder.names();
    let mut child = folder.command("run - lambda.sfx -o out.tsv").spawn().unwrap();
    // The complaint shows that the index is open.
    child.stdin.as_mut().unwrap().write_all(b"count A\nnonsense\n").unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    File::options().write(true).open(folder.path("lambda.sfx")).unwrap().set_len(0).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"repeats\n").unwrap();
    Ran::of("run", child.wait_with_output().unwrap()).refused("lambda.sfx: the file was cut short");
    assert_eq!(folder.names(), before);
}

#[test]
fn output_to_standard_error_shares_its_place_in_the_file() {
    let folder = Folder::new();
    let rows = folder.output("longest --text banana");
    for name in ["/dev/stderr", "/dev/fd/2"] {
        folder
            .shell(&format!("($0 longest --text banana -o {name}; echo done >&2) 2> log"))
            .ended(0);
        assert_eq!(folder.read("log"), format!("{rows}done\n"));
    }
}
