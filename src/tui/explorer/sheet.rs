//! The help and the notes, in a box over the view.

use ratatui::layout::Rect;

use crate::tui::keys::{self, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, fold};
use crate::tui::screen::theme::PLAIN;
use crate::tui::tab::Tab;

const WIDTH: usize = 76;
const KEY_WIDTH: usize = 11;

#[derive(Clone, Copy)]
enum Line<'a> {
    Heading(&'a str),
    Prose(&'a str),
    Key(&'static keys::Binding),
}

pub(super) struct Sheet {
    title: &'static str,
    prose: String,
    /// The scopes whose keys it lists, each under a heading.
    sections: Vec<(&'static str, Vec<Scope>)>,
    top: usize,
    /// How many lines were last on show.
    height: usize,
}

impl Sheet {
    pub(super) fn help(tab: Tab, scope: Scope) -> Self {
        let mut sections =
            vec![("Here", vec![scope]), ("Everywhere", vec![Scope::Browsing, Scope::Always])];
        if scope == Scope::View(Tab::Search) {
            sections.insert(1, ("While typing a pattern", vec![Scope::Pattern]));
        }
        Self { title: tab.name(), prose: tab.about().into(), sections, top: 0, height: 0 }
    }

    pub(super) fn notes(notes: &[String]) -> Self {
        let prose = match notes {
            [] => "Every input was read as it is, and nothing has been exported.".into(),
            _ => notes.join("\n\n"),
        };
        Self { title: "Notes", prose, sections: Vec::new(), top: 0, height: 0 }
    }

    pub(super) fn go(&mut self, motion: Motion) {
        self.top = self.top.saturating_add_signed(motion.rows(self.height));
    }

    pub(super) fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let (theme, width) = (canvas.theme, WIDTH.min(area.width.saturating_sub(4).into()));
        let mut lines: Vec<Line> = fold(&self.prose, width).into_iter().map(Line::Prose).collect();
        for (heading, scopes) in &self.sections {
            lines.extend([Line::Prose(""), Line::Heading(heading)]);
            lines.extend(scopes.iter().copied().flat_map(keys::bindings).map(Line::Key));
        }
        let inside = canvas.dialog(area, width, lines.len(), self.title);
        self.height = inside.height.into();
        self.top = self.top.min(lines.len().saturating_sub(self.height));
        for (row, line) in lines[self.top..].iter().take(self.height).enumerate() {
            let mut pen = canvas.pen(inside, row);
            match *line {
                Line::Heading(heading) => pen.put(heading, theme.strong),
                Line::Prose(prose) => pen.put(prose, PLAIN),
                Line::Key(binding) => {
                    pen.column(KEY_WIDTH).put(binding.label, theme.accent);
                    pen.cut(binding.help, PLAIN)
                }
            };
        }
        if self.top + self.height < lines.len() {
            let border = Rect { y: inside.bottom(), height: 1, ..inside };
            canvas.pen(border, 0).right(" ↓ more ", inside.width.into(), theme.accent);
        }
    }
}
