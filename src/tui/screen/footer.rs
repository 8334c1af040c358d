//! What stands at the foot of the screen: hints from the key table, and progress.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Pen, take_left};
use super::glyphs;
use super::theme::PLAIN;
use crate::tui::keys::{self, Action, Binding, Scope};
use crate::tui::system::task::Watch;

const SPINNER: [&str; 10] = ["⠋", "⠙", "⠹", "⠸", "⠼", "⠴", "⠦", "⠧", "⠇", "⠏"];

impl Canvas<'_> {
    /// The hints of `scope` whose actions `apply`. Help and quit are the last to give way.
    pub(crate) fn hints(&mut self, mut area: Rect, scope: Scope, apply: &dyn Fn(Action) -> bool) {
        let action = |binding: &Binding| binding.keys.first().map(|&(_, action)| action);
        // A sheet takes the keys of the views for its own.
        let scopes = if scope == Scope::Sheet { vec![scope] } else { scope.chain() };
        let all = scopes.into_iter().flat_map(keys::bindings);
        let mut hints: Vec<&Binding> =
            all.filter(|hint| !hint.hint.is_empty() && action(hint).is_none_or(apply)).collect();
        let width = |hint: &&Binding| glyphs::width(hint.label) + hint.hint.len() + 3;
        while hints.iter().map(width).sum::<usize>() > usize::from(area.width) + 1
            && let Some(spare) = hints
                .iter()
                .rposition(|hint| !matches!(action(hint), Some(Action::Help | Action::Quit)))
        {
            hints.remove(spare);
        }
        take_left(&mut area, 1);
        for hint in hints {
            let pieces =
                [(hint.label, self.theme.accent), (" ", PLAIN), (hint.hint, self.theme.muted)];
            self.button(&mut area, &pieces, action(hint));
            take_left(&mut area, 2);
        }
    }
}

impl Pen<'_> {
    /// Says what `work` is doing, how far it has come and how long it has taken.
    pub(crate) fn progress(&mut self, work: &Watch) {
        let (theme, elapsed, progress) = (*self.theme, work.elapsed(), work.progress());
        self.put(SPINNER[elapsed.as_millis() as usize / 80 % SPINNER.len()], theme.accent).gap(1);
        self.put(progress.map_or("working", |progress| progress.phase), PLAIN).gap(1);
        if let Some(fraction) = progress.and_then(|progress| progress.fraction) {
            let done = (fraction.clamp(0.0, 1.0) * 16.0) as usize;
            self.repeat("━", done, theme.bar).repeat("─", 16 - done, theme.muted);
            self.put(format!(" {:.0}% ", fraction * 100.0), PLAIN);
        }
        self.put(format!("· {:.1} s", elapsed.as_secs_f64()), theme.muted);
    }
}
