//! The explorer without a terminal: keys in, and frames out once all work is done.

mod behaviour;
mod compare;
mod findings;
mod lists;
mod random;
mod reopening;
mod shards;
mod snapshots;

use std::sync::mpsc::{self, Receiver};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::{Buffer, CellWidth};
use ratatui::layout::Rect;

use super::app::App;
use super::opening::Opening;
use super::screen::theme::Theme;
use super::system::events::Wake;
use super::system::task::Workers;
use super::terminal_action::TerminalAction;
use crate::request::{InputFlags, ReadingFlags};

const PROSE: &str = "corpora/prose.txt";
const GENOME: &str = "corpora/lambda.fa";
const LOG: &str = "corpora/server.log";
const CODE: &str = "corpora/shop";

struct User {
    app: App,
    workers: Workers,
    woken: Receiver<Wake>,
    screen: Buffer,
    /// What the last event asked of the terminal.
    asked: Option<TerminalAction>,
}

impl User {
    fn new(source: InputFlags, flags: ReadingFlags, theme: Theme) -> Self {
        let mut user = Self::arriving(source, flags, theme);
        user.wait();
        user
    }

    /// One who has not waited for the index.
    fn arriving(source: InputFlags, reading: ReadingFlags, theme: Theme) -> Self {
        let (wake, woken) = mpsc::channel();
        let workers = Workers::new(wake);
        let app = App::new(Opening { source, reading, kind: None }, workers.clone(), theme);
        let screen = Buffer::empty(Rect::new(0, 0, 80, 24));
        Self { app, workers, woken, screen, asked: None }
    }

    fn opening(path: impl Into<std::path::PathBuf>) -> Self {
        Self::new(
            InputFlags { paths: vec![path.into()], ..InputFlags::default() },
            ReadingFlags::default(),
            Theme::COLORED,
        )
    }

    fn reading(text: &str) -> Self {
        Self::new(
            InputFlags { texts: vec![text.into()], ..InputFlags::default() },
            ReadingFlags::default(),
            Theme::COLORED,
        )
    }

    fn draw(&mut self) {
        self.app.refresh();
        self.asked = self.app.catch_up().or(self.asked.take());
        self.screen.reset();
        self.app.draw(&mut self.screen);
        self.app.refresh();
    }

    /// Draws until no work is left.
    fn wait(&mut self) {
        let mut quiet_frames = 0;
        while quiet_frames < 2 {
            self.draw();
            let is_busy = self.workers.are_busy();
            let wakes: Vec<Wake> = self.woken.try_iter().collect();
            let wakes =
                if is_busy && wakes.is_empty() { vec![self.woken.recv().unwrap()] } else { wakes };
            assert!(!wakes.iter().any(|wake| matches!(wake, Wake::Panicked)), "a worker panicked");
            quiet_frames = if wakes.is_empty() { quiet_frames + 1 } else { 0 };
        }
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.asked = self.app.handle(event);
        self.wait();
        self
    }

    /// Presses a key for each character. Arrows, `\n`, `\t`, `⎋` and `↻` (F5) stand for their keys.
    fn press(&mut self, keys: &str) -> &mut Self {
        events(keys).for_each(|event| _ = self.send(event));
        self
    }

    /// As [`press`](Self::press), but takes in no answer meanwhile.
    fn hurry(&mut self, keys: &str) -> &mut Self {
        events(keys).for_each(|event| self.asked = self.app.handle(event));
        self
    }

    fn paste(&mut self, text: impl Into<String>) -> &mut Self {
        self.send(Event::Paste(text.into()))
    }

    /// Clicks where `text` first stands on the screen, in a row without wide characters.
    fn click(&mut self, text: &str) -> &mut Self {
        let screen = self.text();
        let place = screen
            .lines()
            .zip(0..)
            .find_map(|(line, row)| Some((line[..line.find(text)?].chars().count(), row)));
        let (column, row) = place.unwrap_or_else(|| panic!("no {text} in\n{screen}"));
        self.send(mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row))
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.screen = Buffer::empty(Rect::new(0, 0, width, height));
        self.send(Event::Resize(width, height))
    }

    fn text(&self) -> String {
        let rows = self.screen.content.chunks(self.screen.area.width.into()).map(|cells| {
            let (mut line, mut column) = (String::new(), 0);
            while let Some(cell) = cells.get(column) {
                line += cell.symbol();
                column += usize::from(cell.cell_width());
            }
            assert_eq!(column, cells.len(), "a wide character hangs over the edge: {line}");
            line.trim_end().to_owned() + "\n"
        });
        rows.collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        assert!(self.text().contains(text), "no {text} in\n{}", self.text());
        self
    }

    #[track_caller]
    fn misses(&mut self, text: &str) -> &mut Self {
        assert!(!self.text().contains(text), "{text} in\n{}", self.text());
        self
    }

    /// The selected row of the list.
    fn selected(&self) -> String {
        let screen = self.text();
        let row = screen.lines().find_map(|line| line.strip_prefix('▸'));
        let row = row.unwrap_or_else(|| panic!("no selection in\n{screen}"));
        // The scroll bar and what stands beside the list are no part of it.
        let end = row.find('▐').or_else(|| row.rfind('│').filter(|_| screen.contains('┬')));
        row[..end.unwrap_or(row.len())].trim_end().into()
    }
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

fn events(keys: &str) -> impl Iterator<Item = Event> {
    keys.chars().map(|character| {
        let code = match character {
            '↻' => KeyCode::F(5),
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '⎋' => KeyCode::Esc,
            '⌫' => KeyCode::Backspace,
            '←' => KeyCode::Left,
            '→' => KeyCode::Right,
            '↑' => KeyCode::Up,
            '↓' => KeyCode::Down,
            _ => KeyCode::Char(character),
        };
        Event::Key(KeyEvent::from(code))
    })
}
