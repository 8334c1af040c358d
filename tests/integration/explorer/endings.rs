//! However the explorer ends or stops, the terminal is left as it was found.

use std::process::Command;
use std::time::{Duration, Instant};

use portable_pty::{PtySize, native_pty_system};

use super::terminal::{SUFFLEX, Terminal, command};
use super::{ROOT, explore, shell};

fn signal(terminal: &Terminal, name: &str) {
    let process = terminal.child.process_id().unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

fn wait_until_restored(terminal: &mut Terminal) {
    terminal.wait_until("the terminal to be restored", |terminal| {
        let screen = terminal.screen();
        !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    });
}

fn assert_line_mode(terminal: &Terminal) {
    let fresh = native_pty_system().openpty(PtySize::default()).unwrap();
    assert_eq!(terminal.master.get_termios(), fresh.master.get_termios());
}

#[test]
fn quitting_restores_the_terminal() {
    for keys in ["q", "/typing\x03", ":q\r"] {
        let mut terminal = explore(&["--text", "banana"]);
        terminal.press(keys);
        wait_until_restored(&mut terminal);
        assert!(terminal.child.wait().unwrap().success());
        assert_line_mode(&terminal);
    }
}

#[test]
fn a_signal_restores_the_terminal_and_then_has_its_effect() {
    for name in ["TERM", "INT", "HUP"] {
        let mut terminal = explore(&["--text", "banana"]);
        signal(&terminal, name);
        wait_until_restored(&mut terminal);
        assert!(terminal.child.wait().unwrap().signal().is_some(), "{name}");
        assert_line_mode(&terminal);
    }
}

#[test]
fn control_z_gives_the_shell_its_terminal_until_fg() {
    // The shell goes on only when the whole pipeline has stopped.
    let mut terminal =
        shell(ROOT, r#"sleep 600 | "$0" --text banana; echo "in the shell"; read line; fg"#);
    terminal.wait_for("longest repeat");
    terminal.press("\x1a");
    terminal.wait_for("in the shell");
    wait_until_restored(&mut terminal);
    assert_line_mode(&terminal);
    terminal.press("\r");
    terminal.wait_for("longest repeat");
    terminal.press("/an");
    terminal.wait_for("2 hits");
    terminal.press("\x03");
    wait_until_restored(&mut terminal);
}

#[test]
fn control_z_with_no_shell_to_go_back_to_does_not_hang() {
    let mut terminal = explore(&["--text", "banana"]);
    terminal.press("\x1a/an");
    terminal.wait_for("2 hits");
}

#[test]
fn an_input_that_cannot_be_read_is_named_on_the_shell_s_screen() {
    let mut terminal = shell(ROOT, r#""$0" corpora/missing.txt; echo "status $?""#);
    terminal.wait_for("status 2");
    terminal.wait_for("corpora/missing.txt: ");
    wait_until_restored(&mut terminal);
}

#[test]
fn it_exits_when_the_terminal_closes() {
    // Only the controlling terminal sends SIGHUP.
    for is_controlling in [true, false] {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut start = command(ROOT, &[SUFFLEX, "--text", "banana"]);
        start.set_controlling_tty(is_controlling);
        let mut child = pair.slave.spawn_command(start).unwrap();
        let (mut reader, mut seen) = (pair.master.try_clone_reader().unwrap(), Vec::new());
        while !seen.ends_with(b"Sorted") {
            let mut byte = [0];
            reader.read_exact(&mut byte).unwrap();
            seen.extend(byte);
        }
        drop((reader, pair));
        let started = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if started.elapsed() > Duration::from_secs(120) {
                child.kill().unwrap();
                panic!("it outlived its terminal");
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn an_index_that_is_cut_short_while_open_gets_one_line_on_a_restored_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("lambda.sfx");
    let mut index = Command::new(SUFFLEX);
    assert!(
        index
            .args(["index", "corpora/lambda.fa", "-o"])
            .arg(&saved)
            .output()
            .unwrap()
            .status
            .success()
    );
    let mut terminal = explore(&[saved.to_str().unwrap()]);
    std::fs::File::options().write(true).open(&saved).unwrap().set_len(0).unwrap();
    terminal.press("G");
    terminal.wait_for("sufflex: ");
    terminal.wait_for("cut short");
    wait_until_restored(&mut terminal);
    assert_eq!(terminal.child.wait().unwrap().exit_code(), 2);
    assert_line_mode(&terminal);
}
