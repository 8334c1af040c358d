//! An export or a script line, which goes on while the user looks around.

use std::path::Path;

use super::Explorer;
use super::prompt::Prompt;
use crate::Result;
use crate::request::{OutputFlags, ScriptLine};
use crate::tui::export::{self, Export};
use crate::tui::system::task::{State, Task};
use crate::tui::terminal_action::TerminalAction;
use crate::tui::views::{Effect, Message, Rows, Tone};

/// Stands between the news of an export and its command line.
pub(super) const BEFORE_COMMAND: &str = ". This gives the same (y copies it):\n$ ";

pub(super) struct Job {
    pub(super) task: Task<Effect>,
    /// The file that it writes, if it is an export.
    file: Option<String>,
    prompt: Prompt,
    /// Whether the user has done nothing else since.
    pub(super) is_awaited: bool,
}

impl Job {
    /// What stands before its progress.
    pub(super) fn name(&self) -> &'static str {
        if self.file.is_some() { "Export " } else { "Script line " }
    }
}

/// How far the user is on the way out, having quit during an export.
pub(super) enum Leaving {
    Waiting,
    /// With what to say on the shell's screen.
    Now(String),
}

impl Explorer {
    /// Quits, but first lets an export end, unless the user insists.
    pub(crate) fn quit(&mut self, is_forced: bool) -> Option<TerminalAction> {
        let is_insisting = is_forced || self.leaving.is_some();
        if self.job.as_ref().is_none_or(|job| job.file.is_none()) {
            return Some(TerminalAction::Quit);
        }
        self.leaving = Some(Leaving::Waiting);
        self.finish_job();
        let Some(file) = self.job.as_ref().and_then(|job| job.file.clone()) else {
            return (is_insisting || self.has_finished()).then_some(TerminalAction::Quit);
        };
        if is_insisting {
            self.leaving = Some(Leaving::Now(format!("the export to {file} was dropped")));
            return Some(TerminalAction::Quit);
        }
        (self.sheet, self.prompt) = (None, None);
        self.apply(Effect::remark(format!(
            "Quitting as soon as {file} is written. q again drops the export; Esc stays."
        )))
    }

    /// Whether the export that kept it from quitting is written.
    pub(crate) fn has_finished(&self) -> bool {
        matches!(self.leaving, Some(Leaving::Now(_)))
    }

    pub(crate) fn last_words(&self) -> Option<String> {
        if let Some(Leaving::Now(words)) = &self.leaving { Some(words.clone()) } else { None }
    }

    /// Whether a job keeps another from starting, which the user is then told.
    pub(super) fn is_held_by_job(&mut self) -> bool {
        if self.job.is_some() {
            let text = "The last export or script line is still at work; Esc cancels it";
            self.say(Message::failure(text));
        }
        self.job.is_some()
    }

    pub(super) fn start_script(&mut self, prompt: &mut Prompt, text: String) -> Result<()> {
        let line = ScriptLine::parse(&text);
        self.scripts.remember(&text);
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
        self.job = Some(Job { file: None, task, prompt: prompt.clone(), is_awaited: true });
        Ok(())
    }

    pub(super) fn start_export(
        &mut self,
        prompt: &mut Prompt,
        export: Export,
        output: OutputFlags,
    ) -> Result<()> {
        let may_replace = prompt.at_risk.take().is_some();
        let file = output.file().map(|file| file.display().to_string());
        if export::check(&output, &self.context.session)? && !may_replace {
            prompt.at_risk = file;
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
        self.job = Some(Job { file, task, prompt: prompt.clone(), is_awaited: true });
        Ok(())
    }

    /// Takes in the job if it has ended. If it came to nothing, what was typed is kept.
    pub(super) fn finish_job(&mut self) {
        let Some(job) = self.job.take_if(|job| job.task.state().running().is_none()) else {
            return;
        };
        // After a failure the user stays, to read of it.
        let is_leaving = self.leaving.take().is_some();
        match (job.task.value(), job.task.state()) {
            (Some(effect), _) => {
                if let Effect::Say(message) = &**effect {
                    self.notes.push(message.text.replace(BEFORE_COMMAND, "\n$ "));
                    let news = message.text.split(BEFORE_COMMAND).next().unwrap_or_default();
                    self.leaving =
                        is_leaving.then(|| Leaving::Now(news.replacen("Wrote", "wrote", 1)));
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
