//! One line of typed text, edited with the keys of a shell.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Position;
use tui_input::{Input, InputRequest};

use super::canvas::Pen;
use super::glyphs;
use super::theme::PLAIN;

#[derive(Clone, Debug, Default)]
pub(crate) struct Field {
    input: Input,
    /// Whether the text is only on offer: typing replaces it, and any other edit keeps it.
    is_offered: bool,
}

impl Field {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { input: Input::new(text.into()), is_offered: false }
    }

    pub(crate) fn offering(text: impl Into<String>) -> Self {
        Self { is_offered: true, ..Self::new(text) }
    }

    pub(crate) fn text(&self) -> &str {
        self.input.value()
    }

    /// Whether nothing has been typed into it.
    pub(crate) fn is_untouched(&self) -> bool {
        self.is_offered
    }

    fn before_cursor(&self) -> &str {
        let cursor = self.text().char_indices().nth(self.input.cursor());
        &self.text()[..cursor.map_or(self.text().len(), |(offset, _)| offset)]
    }

    pub(crate) fn edit(&mut self, key: KeyEvent) {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        let alt = key.modifiers.contains(KeyModifiers::ALT);
        let request = match key.code {
            // Windows reports AltGr, which types characters, as both.
            KeyCode::Char(character) if control == alt => InputRequest::InsertChar(character),
            KeyCode::Backspace if alt => InputRequest::DeletePrevWord,
            KeyCode::Left if control || alt => InputRequest::GoToPrevWord,
            KeyCode::Right if control || alt => InputRequest::GoToNextWord,
            KeyCode::Char(_) if alt => return,
            KeyCode::Backspace | KeyCode::Char('h') => InputRequest::DeletePrevChar,
            KeyCode::Delete | KeyCode::Char('d') => InputRequest::DeleteNextChar,
            KeyCode::Left | KeyCode::Char('b') => InputRequest::GoToPrevChar,
            KeyCode::Right | KeyCode::Char('f') => InputRequest::GoToNextChar,
            KeyCode::Home | KeyCode::Char('a') => InputRequest::GoToStart,
            KeyCode::End | KeyCode::Char('e') => InputRequest::GoToEnd,
            KeyCode::Char('w') => InputRequest::DeletePrevWord,
            KeyCode::Char('u') => InputRequest::DeleteFromStart,
            KeyCode::Char('k') => InputRequest::DeleteTillEnd,
            _ => return,
        };
        if std::mem::take(&mut self.is_offered) && matches!(request, InputRequest::InsertChar(_)) {
            self.input.reset();
        }
        self.input.handle(request);
    }

    /// Inserts pasted text. Terminals send its line ends as CR; the last one is seldom meant.
    pub(crate) fn paste(&mut self, pasted: &str) {
        if std::mem::take(&mut self.is_offered) {
            self.input.reset();
        }
        let pasted = pasted.replace("\r\n", "\n").replace('\r', "\n");
        let before = self.before_cursor();
        let mut text = format!("{before}{}", pasted.trim_end_matches('\n'));
        let cursor = text.chars().count();
        text.push_str(&self.text()[before.len()..]);
        self.input = Input::new(text).with_cursor(cursor);
    }

    /// Draws the text, scrolled to the cursor, and returns where that is.
    pub(crate) fn draw(&self, pen: &mut Pen) -> Option<Position> {
        let before = self.before_cursor();
        let style = if self.is_offered { pen.theme.mark } else { PLAIN };
        pen.put(glyphs::tail(before.as_bytes(), pen.room().saturating_sub(1)), style);
        let cursor = (pen.room() > 0).then(|| pen.position());
        pen.put(&self.text()[before.len()..], PLAIN);
        cursor
    }
}
