//! Pipes, signals, terminals and timings.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::{BINARY, Folder};

#[test]
fn a_closed_pipe_ends_any_format_quietly() {
    let folder = Folder::new();
    folder.write("script", "suffixes\n");
    for format in ["table", "csv", "tsv", "json", "jsonl", "html"] {
        for command in ["suffixes", "run script"] {
            let command = format!("{command} lambda.fa --format {format}");
            let mut child = folder.command(&command).spawn().unwrap();
            child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
            let ended = child.wait_with_output().unwrap();
            assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]), "{command}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let ended = Folder::new().command("stats prose.txt").stdout(full).output().unwrap();
    assert_eq!(ended.status.code(), Some(2));
    assert!(ended.stderr.starts_with(b"sufflex: standard output: No space left"));
}

#[test]
fn a_signal_leaves_no_file_behind() {
    let folder = Folder::new();
    folder.write("out.tsv", "old");
    let before = folder.names();
    for (name, number) in [("-INT", 2), ("-TERM", 15)] {
        let mut child = folder.command("run - prose.txt -o out.tsv").spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // The complaint about the second line shows that the first has been written.
        input.write_all(b"suffixes\nnonsense\n").unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        let kill = format!("kill {name} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((folder.names(), folder.read("out.tsv")), (before.clone(), "old".into()));
    }
}

#[test]
fn timings_keep_the_build_apart_from_the_answer() {
    let folder = Folder::new();
    let ran = folder.run("repeats lambda.fa --timings").ended(0);
    assert_eq!(ran.stdout, folder.output("repeats lambda.fa"));
    let lines = ran.stderr.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let (phases, seconds): (Vec<_>, Vec<f64>) =
        lines.map(|words| (words[0], words[1].parse::<f64>().unwrap())).unzip();
    assert_eq!(phases, ["read", "sort", "lcp", "build", "query", "print", "answer"]);
    assert!((seconds[..3].iter().sum::<f64>() - seconds[3]).abs() < 1e-5);
    assert!((seconds[4] + seconds[5] - seconds[6]).abs() < 1e-5);
}

/// A shell line running in a terminal of 80 by 24, in which `$0` is `sufflex`.
struct Terminal {
    output: mpsc::Receiver<Vec<u8>>,
    input: Box<dyn Write + Send>,
    screen: vt100::Parser,
}

impl Terminal {
    fn start(folder: &Folder, line: &str) -> Self {
        let size = PtySize { rows: 24, cols: 80, ..PtySize::default() };
        let pair = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", line, BINARY]);
        command.cwd(folder.0.path());
        command.env("TERM", "xterm");
        pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) =
            (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Self { output, input: pair.master.take_writer().unwrap(), screen: vt100::Parser::default() }
    }

    /// The screen once it passes `is_awaited`, or once the program has ended or hangs.
    fn screen_when(&mut self, is_awaited: impl Fn(&str) -> bool) -> String {
        while !is_awaited(&self.screen.screen().contents()) {
            let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(60)) else { break };
            self.screen.process(&bytes);
        }
        self.screen.screen().contents()
    }

    fn last_screen(mut self) -> String {
        self.screen_when(|_| false)
    }
}

#[test]
fn a_terminal_gets_one_screenful_of_a_table() {
    let screen = Terminal::start(&Folder::new(), "$0 suffixes lambda.fa").last_screen();
    assert!(screen.starts_with("Sorted suffixes\nrank "), "{screen}");
    assert!(screen.contains("18 of 48,502 rows"), "{screen}");
    assert!(screen.lines().all(|line| line.chars().count() <= 80), "{screen}");
}

#[test]
fn a_terminal_gets_a_spectrum_as_bars() {
    let screen =
        Terminal::start(&Folder::new(), "$0 kmers -k 9 --spectrum lambda.fa").last_screen();
    assert!(screen.lines().nth(2).unwrap().contains("████"), "{screen}");
}

#[test]
fn a_terminal_is_told_how_to_start_and_is_not_read_as_input() {
    let folder = Folder::new();
    assert!(Terminal::start(&folder, "$0").last_screen().contains("sufflex repeats FILE"));
    assert!(Terminal::start(&folder, "$0 repeats").last_screen().contains("no input"));
}

#[test]
fn slow_work_shows_progress_and_then_clears_it() {
    let folder = Folder::new();
    let line = "(echo banana; read enter </dev/tty) | $0 count ana --format csv";
    let mut terminal = Terminal::start(&folder, &format!("stty -echo; {line}"));
    assert!(terminal.screen_when(|screen| screen.contains("reading")).contains("reading"));
    terminal.input.write_all(b"\n").unwrap();
    assert_eq!(terminal.last_screen().trim(), "pattern,count,documents\nana,2,1");
}
