//! Keys that were typed while the index loaded, kept until they can have their effect.

use std::collections::VecDeque;

use crossterm::event::{Event, KeyCode};

use super::keys::{self, Action, Scope};

#[derive(Default)]
pub(super) struct TypedAhead(VecDeque<Event>);

fn action(scope: Scope, event: &Event) -> Option<Action> {
    keys::action(scope, event.as_key_event()?)
}

impl TypedAhead {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn keep(&mut self, event: Event) {
        self.0.push_back(event);
    }

    pub(super) fn forget(&mut self) {
        self.0.clear();
    }

    /// Whether a line has been begun, so that a `q` may be one of its letters.
    pub(super) fn has_text(&self) -> bool {
        use Action::{AskPath, Export, Filter, Script, Search};
        self.0.iter().any(|event| {
            event.is_paste()
                || matches!(
                    action(Scope::Browsing, event),
                    Some(Search | Script | Export | Filter | AskPath)
                )
        })
    }

    /// The next key. While the view `is_at_work`, one that acts on its rows waits for them.
    pub(super) fn next(&mut self, scope: Scope, is_at_work: bool) -> Option<Event> {
        use Action::{AskPath, Help, Notes, Quit, Script, Search, Show, Turn};
        let needs_no_rows = matches!(
            action(scope, self.0.front()?),
            None | Some(Show(_) | Turn(_) | Search | Script | AskPath | Help | Notes | Quit)
        );
        if needs_no_rows || !is_at_work { self.0.pop_front() } else { None }
    }

    /// The keys as a person would write them down.
    pub(super) fn text(&self) -> String {
        let spelt = |event: &Event| match event {
            Event::Paste(text) => text.clone(),
            Event::Key(key) => match key.code {
                KeyCode::Char(character) => character.into(),
                KeyCode::Enter => "\n".into(),
                code => format!("<{code}>"),
            },
            _ => String::new(),
        };
        self.0.iter().map(spelt).collect()
    }
}
