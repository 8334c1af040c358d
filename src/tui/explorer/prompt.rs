//! The line at which a number, a filter, a path or a script line is typed, and what comes of it.

use std::path::Path;

use super::Explorer;
use crate::Corpus;
use crate::numbers::counted;
use crate::tui::export::{self, Export};
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::opening::complete_path;
use crate::tui::screen::field::Field;
use crate::tui::terminal_action::TerminalAction;
use crate::tui::views::{Context, Effect, Entry, Message};

#[derive(Clone)]
enum Purpose {
    /// A number that the view asked for with this action.
    Number(Action),
    Export(Export),
    Script,
    /// With how it will be read.
    Filter(&'static str),
    Path,
}

#[derive(Clone)]
pub(super) struct Prompt {
    purpose: Purpose,
    pub(super) label: String,
    pub(super) field: Field,
    /// The file that would be replaced, while the user is asked about it.
    pub(super) at_risk: Option<String>,
}

impl Prompt {
    fn new(purpose: Purpose, label: String, field: Field) -> Self {
        Self { purpose, label, field, at_risk: None }
    }

    pub(super) fn for_number(action: Action, label: String) -> Self {
        Self::new(Purpose::Number(action), label + ": ", Field::default())
    }

    pub(super) fn for_filter(typed: &str, advice: &'static str) -> Self {
        Self::new(Purpose::Filter(advice), "Filter: ".into(), Field::offering(typed))
    }

    /// What has been typed, if it is a filter.
    pub(super) fn filter(&self) -> Option<&str> {
        matches!(self.purpose, Purpose::Filter(_)).then(|| self.field.text())
    }

    pub(super) fn scope(&self) -> Scope {
        match self.purpose {
            _ if self.at_risk.is_some() => Scope::Confirm,
            Purpose::Filter(_) => Scope::Filter,
            _ => Scope::Prompt,
        }
    }

    pub(super) fn field(&mut self) -> Option<&mut Field> {
        self.at_risk.is_none().then_some(&mut self.field)
    }

    /// What to show above the line while it is typed.
    pub(super) fn advice(&self, context: &Context) -> Option<String> {
        match &self.purpose {
            Purpose::Number(_) => None,
            Purpose::Filter(advice) => self.field.text().is_empty().then(|| (*advice).to_owned()),
            Purpose::Path => {
                Some("Paths, and flags such as --field text. Tab completes a path.".into())
            }
            Purpose::Script => Some(
                "A command without its paths, such as: repeats --min-count 10 -o often.csv".into(),
            ),
            Purpose::Export(export) => {
                let command =
                    export.command_line(&context.session, &export::output_named(self.field.text()));
                command.map(|command| format!("$ {command}"))
            }
        }
    }
}

/// Reads `1,200`, `name:1200` or `name@1200`.
fn read_entry(action: Action, text: &str, corpus: &Corpus) -> Result<Entry, String> {
    let (name, digits) = text
        .trim()
        .rsplit_once([':', '@'])
        .filter(|_| action == Action::AskPlace)
        .unwrap_or(("", text));
    let number = digits.replace([',', '_', ' '], "").parse().map_err(|_| "Give a whole number")?;
    let find = |matches: &dyn Fn(&str) -> bool| {
        (0..corpus.document_count()).find(|&at| matches(corpus.document_name(at)))
    };
    let document = match name {
        "" => None,
        _ => {
            let found = find(&|whole| whole == name)
                .or_else(|| find(&|whole| Path::new(whole).ends_with(name)));
            Some(found.ok_or_else(|| format!("No document is called {name}"))?)
        }
    };
    Ok(Entry { action, document, number })
}

impl Explorer {
    /// Opens the prompt for an export, a script line or a path.
    pub(super) fn begin(&mut self, action: Action) {
        if self.is_held_by_job() {
            return;
        }
        let is_restricted =
            self.stage.view_mut().list().is_some_and(|list| !list.restrictions().is_empty());
        let view = self.stage.view();
        let mut prompt = match action {
            Action::AskPath => Prompt::new(Purpose::Path, "Open: ".into(), Field::default()),
            Action::Script => Prompt::new(Purpose::Script, ":".into(), Field::default()),
            _ => {
                let Some(export) = view.export(&self.context) else {
                    return self.say(Message::failure("There is nothing here to export"));
                };
                let rows =
                    export.row_count().map(|count| counted(count, "row") + " ").unwrap_or_default();
                let field = Field::offering(export.file_name());
                let also = if is_restricted { "(unfiltered, none hidden) " } else { "" };
                Prompt::new(Purpose::Export(export), format!("Export {rows}{also}to: "), field)
            }
        };
        let is_alike = |earlier: &mut Prompt| {
            std::mem::discriminant(&earlier.purpose) == std::mem::discriminant(&prompt.purpose)
        };
        if let Some(earlier) = self.unfinished.take_if(is_alike) {
            prompt.field = Field::offering(earlier.field.text());
        }
        self.prompt = Some(prompt);
    }

    /// Acts on a key at `prompt`, which is put back unless it has served.
    pub(super) fn answer(&mut self, mut prompt: Prompt, action: Action) -> Option<TerminalAction> {
        let was_asked = prompt.at_risk.is_some();
        match (action, &prompt.purpose) {
            (Action::Back, _) if was_asked => prompt.at_risk = None,
            (Action::Back, Purpose::Filter(_)) => {
                self.clear_filter();
                return None;
            }
            (Action::Back, _) => return None,
            (Action::Move(motion), Purpose::Filter(_)) => {
                self.stage.view_mut().go(motion, &self.context)
            }
            (Action::Move(Motion::Rows(direction)), Purpose::Script | Purpose::Path) => {
                let history = if matches!(prompt.purpose, Purpose::Path) {
                    &self.paths
                } else {
                    &self.scripts
                };
                if let Some(line) = history.beside(&prompt.field.text().to_owned(), direction) {
                    prompt.field = Field::new(line);
                }
            }
            (Action::Extend, Purpose::Path | Purpose::Export(_)) => {
                let (line, names) = complete_path(prompt.field.text());
                prompt.field = Field::new(line);
                if names.len() > 1 {
                    self.apply(Effect::remark(names[..names.len().min(100)].join("  ")));
                }
            }
            (Action::Open, Purpose::Script)
                if matches!(prompt.field.text().trim(), "q" | "q!" | "quit") =>
            {
                return Some(TerminalAction::Quit);
            }
            (Action::Open | Action::Yes, _) => match self.submit(&mut prompt) {
                Ok(()) if prompt.at_risk.is_none() => return None,
                Ok(()) => {}
                Err(cause) => self.say(Message::failure(cause)),
            },
            _ => {}
        }
        self.prompt = Some(prompt);
        None
    }

    fn submit(&mut self, prompt: &mut Prompt) -> Result<(), String> {
        let text = prompt.field.text().to_owned();
        let outcome = match prompt.purpose.clone() {
            Purpose::Number(_) if text.is_empty() => Ok(()),
            Purpose::Number(action) => {
                let entry = read_entry(action, &text, self.context.corpus())?;
                let effect = self.stage.view_mut().accept(entry, &self.context)?;
                self.apply(effect);
                Ok(())
            }
            Purpose::Export(export) => {
                self.start_export(prompt, export, export::output_named(&text))
            }
            Purpose::Script => self.start_script(prompt, text),
            Purpose::Filter(_) => Ok(()),
            Purpose::Path => self.context.opening.followed_by(&text).map(|opening| {
                self.paths.remember(&text);
                self.opening = Some(opening);
            }),
        };
        outcome.map_err(|error| error.to_string())
    }
}
