//! A view's settings in one row, each with the key that changes it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, take_left};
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
    pub(crate) fn settings(&mut self, mut area: Rect, scope: Scope, settings: &[Setting]) {
        let key = |setting: &Setting| keys::label(scope, setting.action).replace(' ', "");
        let width = |setting| glyphs::width(key(setting)) + glyphs::width(&setting.text) + 4;
        let is_roomy = settings.iter().map(width).sum::<usize>() <= area.width.into();
        take_left(&mut area, 1);
        for setting in settings {
            let style = if setting.is_on { self.theme.active } else { PLAIN };
            let pieces =
                [(&*key(setting), self.theme.accent), (" ", PLAIN), (&setting.text, style)];
            self.button(&mut area, &pieces, Some(setting.action));
            take_left(&mut area, if is_roomy { 3 } else { 1 });
        }
    }
}
