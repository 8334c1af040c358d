//! The line at which a number, a file name or a script line is typed, and what comes of it.

use std::path::Path;

use super::Explorer;
use crate::numbers::counted;
use crate::request::{OutputFlags, ScriptLine};
use crate::tui::app::TerminalAction;
use crate::tui::export::{self, Export};
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::field::Field;
use crate::tui::system::task::{State, Task};
use crate::tui::views::{Context, Effect, Entry, Message, Rows, Tone};
use crate::{Corpus, Result};

/// Stands between the news of an export and its command line.
pub(super) const BEFORE_COMMAND: &str = ". This gives the same (y copies it):\n$ ";

#[derive(Clone)]
enum Purpose {
    /// A number that the view asked for with this action.
    Number(Action),
    Export(Export),
    Script,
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

    pub(super) fn scope(&self) -> Scope {
        if self.at_risk.is_some() { Scope::Confirm } else { Scope::Prompt }
    }

    pub(super) fn field(&mut self) -> Option<&mut Field> {
        self.at_risk.is_none().then_some(&mut self.field)
    }

    /// What to show above the line while it is typed.
    pub(super) fn advice(&self, context: &Context) -> Option<String> {
        match &self.purpose {
            Purpose::Number(_) => None,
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

pub(super) struct Job {
    /// What stands before its progress.
    pub(super) name: &'static str,
    pub(super) task: Task<Effect>,
    prompt: Prompt,
    /// Whether the user has done nothing else since.
    pub(super) is_awaited: bool,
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
    /// Opens the prompt for an export or a script line.
    pub(super) fn begin(&mut self, action: Action) {
        let view = self.stage.view();
        let mut prompt = match action {
            _ if self.job.is_some() => {
                return self.say(Message::failure(
                    "The last export or script line is still at work; Esc cancels it",
                ));
            }
            Action::Script => Prompt::new(Purpose::Script, ":".into(), Field::default()),
            _ => {
                let Some(export) = view.export(&self.context) else {
                    return self.say(Message::failure("There is nothing here to export"));
                };
                let rows =
                    export.row_count().map(|count| counted(count, "row") + " ").unwrap_or_default();
                let field = Field::offering(export.file_name());
                Prompt::new(Purpose::Export(export), format!("Export {rows}to: "), field)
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
            (Action::Back, _) => return None,
            (Action::Move(Motion::Rows(_)), Purpose::Script) => {
                prompt.field = Field::new(&self.last_script)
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
        };
        outcome.map_err(|error| error.to_string())
    }

    fn start_script(&mut self, prompt: &mut Prompt, text: String) -> Result<()> {
        let line = ScriptLine::parse(&text);
        self.last_script = text;
        let Some(ScriptLine { request, mut output }) = line? else { return Ok(()) };
        if request
            .pattern_file()
            .is_some_and(|file| file == Path::new("-") || file.exists() && !file.is_file())
        {
            return Err(crate::Error::invalid("Here the patterns must come from a file"));
        }
        if let Some(file) = output.file() {
            output.output = Some(export::with_home(file));
            return self.start_export(prompt, Export::rows(request, None), output);
        }
        let session = self.context.session.clone();
        let task = (self.context.workers)
            .start(move |control| Rows::answering(request, &session, control).map(Effect::cover));
        self.job =
            Some(Job { name: "Script line ", task, prompt: prompt.clone(), is_awaited: true });
        Ok(())
    }

    fn start_export(
        &mut self,
        prompt: &mut Prompt,
        export: Export,
        output: OutputFlags,
    ) -> Result<()> {
        let may_replace = prompt.at_risk.take().is_some();
        if export::check(&output, &self.context.session)? && !may_replace {
            prompt.at_risk = output.file().map(|file| file.display().to_string());
            return Ok(());
        }
        let session = self.context.session.clone();
        let task = self.context.workers.start(move |control| {
            let mut text = export.write(&session, &output, control)?;
            text.extend(
                export.command_line(&session, &output).map(|line| [BEFORE_COMMAND, &line].concat()),
            );
            Ok(Effect::Say(Message { tone: Tone::Success, text }))
        });
        self.job = Some(Job { name: "Export ", task, prompt: prompt.clone(), is_awaited: true });
        Ok(())
    }

    /// Takes in the job if it has ended. If it came to nothing, what was typed is kept.
    pub(super) fn finish_job(&mut self) {
        let Some(job) = self.job.take_if(|job| job.task.state().running().is_none()) else {
            return;
        };
        match (job.task.value(), job.task.state()) {
            (Some(effect), _) => {
                if let Effect::Say(message) = &**effect {
                    self.notes.push(message.text.replace(BEFORE_COMMAND, "\n$ "));
                }
                self.apply(Effect::clone(effect));
            }
            (None, State::Failed(error)) => {
                self.say(Message::failure(error));
                let is_free = job.is_awaited && self.prompt.is_none();
                *(if is_free { &mut self.prompt } else { &mut self.unfinished }) = Some(job.prompt);
            }
            (None, _) => {
                self.apply(Effect::remark("Cancelled"));
                self.unfinished = Some(job.prompt);
            }
        }
    }
}
