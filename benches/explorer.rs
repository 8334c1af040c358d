//! The time from a key to the frame that shows its effect: the real binary in a pseudo-terminal.
//!
//! The time runs until a terminal emulator has taken in the whole frame, so it includes that work.

mod support;
#[path = "../tests/integration/explorer/terminal.rs"]
mod terminal;

use std::time::{Duration, Instant};

use terminal::{SUFFLEX, Terminal, command};

const COLUMNS: u16 = 160;
const ROWS: u16 = 50;
const TARGET_MILLISECONDS: f64 = 16.0;

/// About the rate at which a held key repeats. Work that a key starts goes on during the next.
const KEY_INTERVAL: Duration = Duration::from_millis(30);

const DOWN: &str = "\x1b[B";
const UP: &str = "\x1b[A";
const RIGHT: &str = "\x1b[C";
const PAGE_DOWN: &str = "\x1b[6~";
const PAGE_UP: &str = "\x1b[5~";
const BACKSPACE: &str = "\x7f";

/// What a key is sure to change: the rows at the top while searching or setting, the line of a
/// prompt, or else the whole view.
#[derive(Clone, Copy)]
enum Effect {
    Header,
    SearchSettings,
    View,
    Prompt,
}

struct Explorer {
    terminal: Terminal,
    all: Vec<f64>,
}

impl Explorer {
    /// Leaves out the status line, where progress moves by itself, unless a prompt stands there.
    fn look(terminal: &Terminal, effect: Effect) -> Vec<String> {
        let rows = match effect {
            Effect::Header => 0..2,
            Effect::SearchSettings => 2..3,
            Effect::View => 0..usize::from(ROWS) - 2,
            Effect::Prompt => usize::from(ROWS) - 2..usize::from(ROWS) - 1,
        };
        terminal.screen().rows_formatted(0, COLUMNS).take(rows.end).skip(rows.start).collect()
    }

    fn milliseconds(&mut self, key: &str, effect: Effect) -> f64 {
        let before = Self::look(&self.terminal, effect);
        let pressed = Instant::now();
        self.terminal.press(key);
        let taken = loop {
            assert!(self.terminal.receive(Duration::from_secs(30)), "{key:?} changed nothing");
            let taken = pressed.elapsed();
            if self.terminal.is_between_frames() && Self::look(&self.terminal, effect) != before {
                break taken;
            }
        };
        while self.terminal.receive(KEY_INTERVAL.saturating_sub(pressed.elapsed()))
            || !self.terminal.is_between_frames()
        {}
        taken.as_secs_f64() * 1e3
    }

    /// Presses `keys`, and waits for `sight` and for the end of all work.
    fn prepare(&mut self, keys: &str, sight: &str) {
        self.terminal.press(keys);
        self.terminal.wait_for(sight);
        while self.terminal.receive(Duration::from_millis(500)) {}
    }

    fn measure(&mut self, name: &str, keys: &[&str], effect: Effect) {
        let presses = keys.iter().cycle().take(100_usize.next_multiple_of(keys.len()));
        let mut times: Vec<f64> = presses.map(|key| self.milliseconds(key, effect)).collect();
        self.all.extend(&times);
        report(name, &mut times);
    }
}

/// Prints a row, and returns its 99th percentile.
fn report(name: &str, times: &mut [f64]) -> f64 {
    times.sort_by(f64::total_cmp);
    let percentile = |share: usize| times[(times.len() * share).div_ceil(100) - 1];
    let figures = [50, 99, 100].map(|share| format!("{:.1}", percentile(share)));
    support::row(&[&[name.to_owned(), times.len().to_string()][..], &figures].concat());
    percentile(99)
}

/// The processor time that a process has had, in clock ticks, where the system tells.
fn ticks(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    status
        .rsplit_once(") ")?
        .1
        .split(' ')
        .skip(11)
        .take(2)
        .map(|field| field.parse::<u64>().ok())
        .sum()
}

fn main() {
    let path = support::corpus("sources");
    let start = command(".", &[SUFFLEX, path.to_str().expect("a UTF-8 path")]);
    let mut explorer =
        Explorer { terminal: Terminal::start(start, COLUMNS, ROWS), all: Vec::new() };
    let size = explorer.terminal.master.get_size().expect("the terminal's size");
    let title = format!("Key to frame on `sources`, {}×{}, in milliseconds", size.cols, size.rows);
    support::table(&title, &["Doing", "Keys", "Median", "99th percentile", "Slowest"]);
    let scrolling = [PAGE_DOWN, DOWN, DOWN, PAGE_DOWN, UP, PAGE_UP];

    // The first keys come while the findings are still being looked for.
    explorer.terminal.wait_for("guessed: ");
    explorer.measure(
        "Findings: turning to the search and back meanwhile",
        &["2", "0"],
        Effect::Header,
    );
    explorer.prepare("", "Sorted suffixes, with LCP");
    explorer.measure("Findings: moving", &[DOWN, DOWN, RIGHT, DOWN, UP, UP, UP], Effect::View);

    explorer.prepare("1", "longest repeat");
    explorer.measure(
        "Suffixes: scrolling and peaks",
        &[&scrolling[..], &["]"]].concat(),
        Effect::View,
    );

    explorer.prepare("/", "regex");
    let typing = [&["e", "r", "r", "o", "r", "("][..], &[BACKSPACE; 6]].concat();
    explorer.measure("Search: typing", &typing, Effect::Header);
    let hits =
        std::fs::read(&path).expect("the corpus").iter().filter(|&&byte| byte == b'e').count();
    explorer.prepare("e\r", " hits");
    let screen = explorer.terminal.screen().contents().replace(',', "");
    assert!(screen.contains(&format!(" {hits} hits")), "a scan finds {hits} hits, but:\n{screen}");
    explorer.measure(
        &format!("Search: scrolling {:.1} million hits", hits as f64 / 1e6),
        &scrolling,
        Effect::View,
    );

    explorer.prepare("F", "Filter: ");
    explorer.measure("Search: typing a filter", &typing, Effect::Prompt);
    explorer.prepare("\r/unsigned long flags\r++", "edits ≤ 2");
    explorer.measure("Search: changing the edits", &["-", "+"], Effect::SearchSettings);

    explorer.prepare("3", "distinct maximal repeats");
    explorer.measure("Repeats: scrolling", &scrolling, Effect::View);
    explorer.measure("Repeats: hiding rows", &["x"], Effect::View);
    explorer.measure("Repeats: changing the length", &["+", "+", "-", "-"], Effect::Header);
    explorer.prepare("4", "different 4-mers");
    explorer.measure("K-mers: scrolling", &scrolling, Effect::View);
    explorer.prepare("5s", "suffix link");
    explorer.measure(
        "Tree: opening and closing",
        &[DOWN, "\r", DOWN, "\r", "\r", UP, "\r", DOWN, UP, UP],
        Effect::View,
    );
    explorer.prepare("6", "this place");
    explorer.measure("Text: scrolling and hits", &[&scrolling[..], &["n"]].concat(), Effect::View);
    explorer.prepare("7", "removable line");
    explorer.measure("Duplicates: scrolling", &scrolling, Effect::View);
    explorer.prepare("9", "matched, ");
    explorer.measure("Compare: stepping through passages", &scrolling, Effect::View);
    explorer.prepare("8", "chosen stretch");
    explorer.prepare("3", "maximal repeats");
    explorer.measure("Changing views", &["\t"], Effect::Header);

    let slow = report("All", &mut explorer.all);
    let verdict = if slow < TARGET_MILLISECONDS { "under" } else { "NOT under" };
    println!("\nThe 99th percentile is {verdict} {TARGET_MILLISECONDS} ms.");

    explorer.prepare("1", "Sorted suffixes");
    let process = explorer.terminal.child.process_id().expect("a process number");
    let before = ticks(process);
    std::thread::sleep(Duration::from_secs(3));
    if let Some((before, after)) = before.zip(ticks(process)) {
        println!("Idle for 3 s, it used {} clock ticks of processor time.", after - before);
    }
}
