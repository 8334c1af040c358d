//! A view's settings in a row, each with the key that changes it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, take_left, take_top};
use super::glyphs;
use super::theme::PLAIN;
use crate::tui::keys::{self, Action, Scope};

pub(crate) struct Setting {
    action: Action,
    text: String,
    is_on: bool,
}

impl Setting {
    pub(crate) fn value(action: Action, text: impl Into<String>) -> Self {
        Self { action, text: text.into(), is_on: false }
    }

    pub(crate) fn switch(action: Action, name: &str, is_on: bool) -> Self {
        Self { action, text: name.into(), is_on }
    }
}

impl Canvas<'_> {
    /// Takes a row off the top of `area`, or more if they do not fit in one and it has many.
    pub(crate) fn settings(&mut self, area: &mut Rect, scope: Scope, settings: &[Setting]) {
        let key = |setting: &Setting| keys::label(scope, setting.action).replace(' ', "");
        let width = |setting| glyphs::width(key(setting)) + glyphs::width(&setting.text) + 1;
        let spare = usize::from(area.width).saturating_sub(settings.iter().map(width).sum());
        let gap = (spare / settings.len().max(1)).clamp(1, 3) as u16;
        let mut row = take_top(area, 1);
        take_left(&mut row, 1);
        for setting in settings {
            if width(setting) > row.width.into() && area.height > 12 {
                row = take_top(area, 1);
                take_left(&mut row, 1);
            }
            let style = if setting.is_on { self.theme.active } else { PLAIN };
            let pieces =
                [(&*key(setting), self.theme.accent), (" ", PLAIN), (&setting.text, style)];
            self.button(&mut row, &pieces, Some(setting.action));
            take_left(&mut row, gap);
        }
    }
}
