//! Styles by their purpose. The terminal's background is unknown, so a colour is either a middle
//! tone that reads on light and dark alike, or comes with a background of its own.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier, Style};

/// How many degrees of [`Theme::shades`] there are.
pub(crate) const SHADES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Theme {
    /// Places, labels and rules.
    pub(crate) muted: Style,
    pub(crate) strong: Style,
    /// Titles and keys.
    pub(crate) accent: Style,
    pub(crate) bar: Style,
    /// Text that a row has in common with another.
    pub(crate) shared: Style,
    /// What was searched for or selected, where it stands in the text.
    pub(crate) mark: Style,
    pub(crate) error: Style,
    pub(crate) success: Style,
    /// The current tab, and a switch that is on.
    pub(crate) active: Style,
    /// Unlike any shade.
    pub(crate) cursor: Style,
    /// Ever longer repeats.
    pub(crate) shades: [Style; SHADES],
    /// The background of the selected row; `None` reverses it.
    selection: Option<Color>,
}

pub(crate) const PLAIN: Style = Style::new();
const BOLD: Style = PLAIN.add_modifier(Modifier::BOLD);
const WHITE: u8 = 231;
const BLACK: u8 = 16;

const fn ink(color: u8) -> Style {
    PLAIN.fg(Color::Indexed(color))
}

const fn pair(text: u8, background: u8) -> Style {
    ink(text).bg(Color::Indexed(background))
}

impl Theme {
    pub(crate) const COLORED: Self = Self {
        muted: ink(244),
        strong: BOLD,
        accent: ink(32).add_modifier(Modifier::BOLD),
        bar: ink(31),
        shared: ink(166).add_modifier(Modifier::BOLD),
        mark: pair(BLACK, 221),
        error: ink(196).add_modifier(Modifier::BOLD),
        success: ink(28).add_modifier(Modifier::BOLD),
        active: pair(WHITE, 26).add_modifier(Modifier::BOLD),
        cursor: pair(BLACK, 213),
        shades: [pair(WHITE, 23), pair(WHITE, 58), pair(WHITE, 130), pair(WHITE, 124)],
        selection: Some(Color::Indexed(24)),
    };

    /// No colour at all: under `NO_COLOR`, crossterm clears every attribute where one changes.
    pub(crate) const MONOCHROME: Self = {
        let underlined = PLAIN.add_modifier(Modifier::UNDERLINED);
        let both = underlined.add_modifier(Modifier::BOLD);
        Self {
            muted: PLAIN.add_modifier(Modifier::DIM),
            strong: BOLD,
            accent: BOLD,
            bar: PLAIN,
            shared: both,
            mark: both,
            error: BOLD,
            success: BOLD,
            active: BOLD.add_modifier(Modifier::REVERSED),
            cursor: PLAIN.add_modifier(Modifier::REVERSED),
            shades: [
                PLAIN.add_modifier(Modifier::ITALIC),
                underlined,
                BOLD,
                both.add_modifier(Modifier::ITALIC),
            ],
            selection: None,
        }
    };

    pub(crate) fn from_environment() -> Self {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        // These cannot show 256 colours, and would lose the selection's background.
        let few_colors = std::env::var("TERM")
            .is_ok_and(|name| name.starts_with("vt") || ["linux", "dumb"].contains(&&*name));
        if no_color || few_colors { Self::MONOCHROME } else { Self::COLORED }
    }

    /// Restyles a cell of the selected row.
    pub(crate) fn select(&self, cell: &mut Cell) {
        let Some(background) = self.selection else {
            cell.modifier = (cell.modifier - Modifier::DIM) | Modifier::REVERSED;
            return;
        };
        if cell.bg == Color::Reset {
            let ink = match Some(cell.fg) {
                ink if ink == self.shared.fg => 221,
                ink if ink == self.bar.fg => 45,
                _ => WHITE,
            };
            cell.set_bg(background).set_fg(Color::Indexed(ink));
        }
    }
}
