//! The explorer in a real pseudo-terminal.
#![cfg(unix)]

mod endings;
mod terminal;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use self::terminal::{SUFFLEX, Terminal, command};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The explorer, started in the project's folder, with its first view on show.
fn explore(arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::start(command(ROOT, &[&[SUFFLEX], arguments].concat()), 80, 24);
    terminal.wait_for("Sorted suffixes");
    terminal
}

/// `script` in a shell with job control, in which `$0` is the program.
fn shell(folder: impl AsRef<Path>, script: &str) -> Terminal {
    Terminal::start(command(folder, &["sh", "-mc", script, SUFFLEX]), 80, 24)
}

#[test]
fn it_starts_searches_and_copies() {
    let mut terminal = explore(&["--text", "mississippi"]);
    terminal.wait_for("“issi” (4 characters) occurs twice");
    terminal.press("/ss");
    terminal.wait_for("2 hits");
    terminal.press("\ry");
    terminal.wait_for("Copied 2 bytes");
    assert!(String::from_utf8_lossy(&terminal.received).contains("\x1b]52;c;c3M="));
}

#[test]
fn bare_sufflex_explains_how_to_start() {
    Terminal::start(command(ROOT, &[SUFFLEX]), 100, 24).wait_for("sufflex FILE...");
}

#[test]
fn text_comes_from_a_pipe_and_keys_from_the_terminal() {
    let mut terminal = shell(ROOT, r#"printf abracadabra | "$0"; echo "status $?""#);
    terminal.wait_for("“abra” (4 characters)");
    terminal.press("/a");
    terminal.wait_for("5 hits");
    terminal.press("\rq");
    terminal.wait_for("status 0");
}

#[test]
fn a_pipe_that_never_ends_shows_progress_and_can_be_left() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = shell(&folder, r#"mkfifo pipe; "$0" 0<>pipe; echo "status $?""#);
    terminal.wait_for("standard input");
    terminal.press("\x1b");
    terminal.wait_for("Stopped");
    terminal.press("q");
    terminal.wait_for("status 0");
}

#[test]
fn a_paste_is_not_obeyed() {
    let mut terminal = explore(&["--text", "qq\nqq"]);
    terminal.press("\x1b[200~q\rq\x1b[201~");
    terminal.wait_for("1 hit");
}

#[test]
fn the_mouse_works_unless_it_is_turned_off() {
    let mut terminal = explore(&["corpora/prose.txt"]);
    terminal.press("\x1b[<0;32;1M");
    terminal.wait_for("maximal repeats");
    assert_ne!(terminal.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    let terminal = explore(&["corpora/prose.txt", "--no-mouse"]);
    assert_eq!(terminal.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn idle_it_draws_nothing() {
    let mut terminal = explore(&["corpora/prose.txt"]);
    // A frame for each answer that was on its way may follow, but a timer's frames would not end.
    let frames = (0..20).take_while(|_| terminal.receive(Duration::from_millis(500))).count();
    assert!(frames < 20);
}

#[test]
fn each_export_is_what_its_command_line_gives() {
    let views: [(&str, &[(&str, &str)]); 13] = [
        ("prose.txt", &[]),
        ("prose.txt", &[("t", "the guess was")]),
        ("articles.jsonl", &[]),
        ("prose.txt", &[("1", "longest repeat ")]),
        ("prose.txt", &[("9m8\r", "matched, ")]),
        ("lambda.fa", &[("/gattaca\rb", "hits")]),
        ("prose.txt", &[("3ws", "by count")]),
        ("prose.txt", &[("3", "distinct maximal repeats"), ("\r", "Places of")]),
        ("lambda.fa", &[("4-", "different 7-mers")]),
        ("prose.txt", &[("5", "suffix link")]),
        ("server.log", &[("6", "this place")]),
        ("shop", &[("7tt", "68 near  ")]),
        ("prose.txt", &[("8", "Alphabet")]),
    ];
    for (input, steps) in views {
        let (folder, input) = (tempfile::tempdir().unwrap(), format!("{ROOT}/corpora/{input}"));
        let mut terminal = Terminal::start(command(&folder, &[SUFFLEX, &input]), 600, 24);
        for (keys, sight) in [&[("", "Sorted suffixes")], steps, &[("eout\r", "Wrote")]].concat() {
            terminal.press(keys);
            terminal.wait_for(sight);
        }
        let screen = terminal.screen().rows(0, 600).collect::<Vec<_>>();
        let line = screen.iter().find_map(|row| row.strip_prefix(" $ sufflex ")).unwrap();
        let exported = fs::read(folder.path().join("out")).unwrap();
        fs::remove_file(folder.path().join("out")).unwrap();
        let again = Command::new("bash")
            .args(["-c", &format!(r#""$0" {line}"#), SUFFLEX])
            .current_dir(&folder)
            .output();
        assert!(again.unwrap().status.success(), "{line}");
        assert!(exported.iter().filter(|&&byte| byte == b'\n').count() > 1, "{line}");
        assert!(exported == fs::read(folder.path().join("out")).unwrap(), "{line}");
    }
}

#[test]
fn the_editor_gets_the_terminal_and_gives_it_back() {
    let mut start = command(ROOT, &[SUFFLEX, "corpora/prose.txt"]);
    start.env("EDITOR", r#"sh -c 'echo "editing $*"; read line' editor"#);
    let mut terminal = Terminal::start(start, 80, 24);
    terminal.wait_for("Sorted suffixes");
    terminal.press("6p3\ro");
    terminal.wait_for("editing +3 ./corpora/prose.txt");
    assert!(!terminal.screen().alternate_screen());
    terminal.press("done\r");
    terminal.wait_for("line 3");
}

#[test]
fn keys_that_come_before_the_text_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut terminal = shell(&folder, r#"cat pipe | "$0""#);
    terminal.wait_for("standard input");
    terminal.press("/qu");
    terminal.wait_for("Typed ahead: /qu");
    fs::write(pipe, "quick, quiet").unwrap();
    terminal.wait_for("2 hits");
    terminal.press("\r\x12");
    terminal.wait_for("A pipe cannot be read a second time");
}

#[test]
fn quitting_during_an_export_finishes_it() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(r#""$0" '{ROOT}/corpora/lambda.fa'; echo "status $?""#);
    let mut terminal = shell(&folder, &script);
    terminal.wait_for("? help");
    terminal.press("1eall.csv\rq");
    terminal.wait_for("status 0");
    assert_eq!(fs::read_to_string(folder.path().join("all.csv")).unwrap().lines().count(), 48_503);
}

#[test]
fn a_flag_says_what_the_input_is() {
    explore(&["corpora/server.log", "--as", "prose"]).wait_for("the guess was log");
}
