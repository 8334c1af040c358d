//! The explorer once its index is built: which view is on show, and what each action does.

mod filtering;
mod frame;
mod job;
mod prompt;
mod reopening;
mod sheet;
mod stage;

use std::sync::Arc;

use crossterm::event::KeyEvent;
use ratatui::layout::Position;

use self::job::{BEFORE_COMMAND, Job, Leaving};
use self::prompt::Prompt;
use self::reopening::Edited;
use self::sheet::Sheet;
use self::stage::Stage;
use super::hits::rows_before;
use super::keys::{Action, Scope};
use super::opening::Opening;
use super::screen::field::Field;
use super::screen::glyphs;
use super::screen::history::History;
use super::screen::words::figure;
use super::system::task::{State, Task, Watch};
use super::tab::Tab;
use super::terminal_action::TerminalAction;
use super::views::{Context, Destination, Effect, Jump, MOST_COPIED, Message, Tone};
use crate::numbers::counted;
use crate::request::Session;

pub(super) struct Explorer {
    context: Context,
    stage: Stage,
    prompt: Option<Prompt>,
    sheet: Option<Sheet>,
    message: Option<Message>,
    /// The last key's work, which the next key drops.
    pending: Option<Task<Effect>>,
    /// The work of the list's filter.
    filtering: Option<Arc<Watch>>,
    /// An export or a script line, which goes on while the user looks around.
    job: Option<Job>,
    /// The prompt of a job that failed, to be taken up where it was left.
    unfinished: Option<Prompt>,
    leaving: Option<Leaving>,
    scripts: History<String>,
    paths: History<String>,
    edited: Vec<Edited>,
    /// Whether one of those has changed since it was read.
    is_stale: bool,
    /// The inputs that are to take the place of these, until the app has taken them on.
    opening: Option<Opening>,
    is_reloading: bool,
    /// What there is to know of the inputs, and then each export.
    notes: Vec<String>,
}

impl Explorer {
    pub(super) fn new(context: Context) -> Self {
        let (failures, remarks) = (context.session.failures(), context.session.notes());
        let notes: Vec<String> =
            failures.iter().map(ToString::to_string).chain(remarks.iter().cloned()).collect();
        let message = notes.first().map(|first| Message {
            tone: if failures.is_empty() { Tone::Remark } else { Tone::Failure },
            text: match notes.len() {
                1 => first.clone(),
                count => format!("{first} (! lists all {})", counted(count, "note")),
            },
        });
        Self {
            stage: Stage::new(&context),
            context,
            prompt: None,
            sheet: None,
            message,
            pending: None,
            job: None,
            unfinished: None,
            filtering: None,
            leaving: None,
            scripts: History::default(),
            paths: History::default(),
            edited: Vec::new(),
            is_stale: false,
            opening: None,
            is_reloading: false,
            notes,
        }
    }

    pub(super) fn session(&self) -> Arc<Session> {
        self.context.session.clone()
    }

    pub(super) fn scope(&self) -> Scope {
        match (&self.prompt, &self.sheet) {
            (Some(prompt), _) => prompt.scope(),
            (None, Some(_)) => Scope::Sheet,
            (None, None) => self.stage.view().scope(),
        }
    }

    pub(super) fn refresh(&mut self) {
        if let Some(task) = self.pending.take_if(|task| task.state().running().is_none()) {
            let failure = task.state().failure().map(|error| Effect::Say(Message::failure(error)));
            if let Some(effect) = task.value().map(|effect| Effect::clone(effect)).or(failure) {
                self.apply(effect);
            }
        }
        self.finish_job();
        self.notice_changes();
        self.pass_on_filter();
        let view = self.stage.view_mut();
        view.refresh(&mut self.context);
        self.context.hits = view.hits().or(self.context.hits.take());
        self.refresh_filter();
        for remark in std::mem::take(&mut self.context.remarks) {
            if !self.notes.contains(&remark) {
                // More than a line would cover what the note is about.
                let start = glyphs::head(remark.as_bytes(), 62).len();
                let more = if start < remark.len() { "… (! has all)" } else { "" };
                let text = remark[..start].to_owned() + more;
                self.message.get_or_insert(Message { tone: Tone::Remark, text });
                self.notes.push(remark);
            }
        }
    }

    /// The work that the status line tells of.
    pub(super) fn work(&self) -> Option<&Watch> {
        self.work_to_cancel().or(self.filtering.as_deref())
    }

    fn work_to_cancel(&self) -> Option<&Watch> {
        let tasks = self.pending.iter().chain(self.job.iter().map(|job| &job.task));
        let mut states = tasks.map(Task::state).chain([self.stage.view().state(&self.context)]);
        states.find_map(State::running)
    }

    pub(super) fn say(&mut self, message: Message) {
        self.message = Some(message);
    }

    fn field(&mut self) -> Option<&mut Field> {
        match (&mut self.prompt, &self.sheet) {
            (Some(prompt), _) => prompt.field(),
            (None, Some(_)) => None,
            (None, None) => self.stage.view_mut().field(),
        }
    }

    pub(super) fn type_key(&mut self, key: KeyEvent) {
        if let Some(field) = self.field() {
            field.edit(key);
            self.message = None;
        }
    }

    /// A paste is always text. With nothing being typed, it is searched for.
    pub(super) fn paste(&mut self, text: &str) {
        if self.prompt.is_none() && self.sheet.is_none() && self.field().is_none() {
            self.act(Action::Search);
        }
        if let Some(field) = self.field() {
            field.paste(text);
        }
    }

    /// Selects what is at `point`. A click on what is selected already opens it.
    pub(super) fn click(&mut self, point: Position) -> Option<Action> {
        if self.prompt.is_some() || self.sheet.take().is_some() {
            return None;
        }
        (self.message, self.pending) = (None, None);
        self.stage.view_mut().click(point, &self.context).then_some(Action::Open)
    }

    pub(super) fn act(&mut self, action: Action) -> Option<TerminalAction> {
        let message = self.message.take();
        if self.leaving.take().is_some() && action == Action::Back {
            return None;
        }
        if let Some(prompt) = self.prompt.take() {
            return self.answer(prompt, action);
        }
        if let Some(mut sheet) = self.sheet.take() {
            // Any other key closes it and does its work, so that a key can be tried as it is read.
            match action {
                Action::Back => return None,
                Action::Move(motion) => {
                    sheet.go(motion);
                    self.sheet = Some(sheet);
                    return None;
                }
                _ => {}
            }
        }
        if action == Action::Back {
            self.go_back();
            return None;
        }
        self.pending = None;
        self.job.iter_mut().for_each(|job| job.is_awaited = false);
        match action {
            Action::Show(tab) => self.show(tab),
            Action::Turn(step) => {
                let next = (self.stage.tab as usize + Tab::ALL.len()).saturating_add_signed(step);
                self.show(Tab::ALL[next % Tab::ALL.len()]);
            }
            Action::Move(motion) => self.stage.view_mut().go(motion, &self.context),
            Action::Retry => self.retry(),
            Action::Help => self.sheet = Some(Sheet::help(self.stage.tab, self.scope())),
            Action::Notes => self.sheet = Some(Sheet::notes(&self.notes)),
            Action::Search if self.scope() == Scope::View(Tab::Search) => {
                return self.apply(Effect::Move(Destination::Pattern));
            }
            Action::Search => return self.apply(Effect::jump(Destination::Pattern)),
            Action::Hit(step) => self.step_to_hit(step),
            Action::Script | Action::Export | Action::AskPath => self.begin(action),
            Action::Reload => self.reload(),
            Action::Filter | Action::Hide | Action::Unhide => {
                let effect = self.restrict(action);
                return self.apply(effect);
            }
            Action::Copy => return self.copy(message),
            _ => {
                let effect = self.stage.view_mut().act(action, &self.context);
                return self.apply(effect);
            }
        }
        None
    }

    fn apply(&mut self, effect: Effect) -> Option<TerminalAction> {
        match effect {
            Effect::Nothing => {}
            Effect::Say(message) => self.say(message),
            Effect::Jump(jump) => {
                self.stage.jump(jump, &self.context);
                self.retry();
            }
            Effect::Move(destination) => self.stage.view_mut().arrive(destination, &self.context),
            Effect::Ask(action, label) => self.prompt = Some(Prompt::for_number(action, label)),
            Effect::Edit(path, line) => {
                self.watch_file(&path);
                return Some(TerminalAction::Edit(path, line));
            }
            Effect::Later(task) => self.pending = Some(task),
        }
        None
    }

    fn show(&mut self, tab: Tab) {
        if self.stage.view_mut().field().is_some() {
            self.stage.view_mut().act(Action::Back, &self.context);
        }
        self.stage.show(tab);
        self.retry();
    }

    fn retry(&mut self) {
        self.stage.view_mut().retry();
        self.context.shading.retry();
    }

    /// Whether `Esc` has better things to do than to cancel work that nobody is waiting for.
    fn is_work_in_background(&self) -> bool {
        self.pending.is_none()
            && self.job.is_none()
            && self.stage.view().is_usable_meanwhile()
            && (self.scope() == Scope::Pattern || self.stage.can_go_back())
    }

    /// Cancels the work that is on show; else stops the typing; else clears the filter; else undoes a jump.
    fn go_back(&mut self) {
        let is_typing = self.field().is_some();
        let work =
            self.work_to_cancel().filter(|work| work.is_slow() && !self.is_work_in_background());
        let has_cancelled = work.inspect(|work| work.cancel()).is_some();
        self.pending = None;
        if is_typing {
            self.stage.view_mut().act(Action::Back, &self.context);
        }
        if is_typing || has_cancelled || self.clear_filter() {
            return;
        }
        if self.stage.go_back() {
            self.retry();
        } else {
            self.apply(Effect::remark("There is nothing to go back to; q quits"));
        }
    }

    /// Goes to the next or the previous of the places that were listed last, round the ends.
    fn step_to_hit(&mut self, step: isize) {
        let view = self.stage.view_mut();
        if view.hits().is_some() {
            return view.list().into_iter().for_each(|list| list.cycle(step));
        }
        let Some(hits) = self.context.hits.clone().filter(|hits| !hits.is_empty()) else {
            self.apply(Effect::remark("There are no hits to step through; / searches"));
            return;
        };
        let row = match view.selection(&self.context) {
            Some(here) if step > 0 => rows_before(&hits, here.document, here.start + 1),
            Some(here) => rows_before(&hits, here.document, here.start) + hits.len() - 1,
            None => 0,
        } % hits.len();
        if let Some(destination) = hits.get(row).map(Destination::Text) {
            let is_there = self.scope() == Scope::View(Tab::Text);
            self.apply(if is_there {
                Effect::Move(destination)
            } else {
                Effect::Jump(Jump::To(destination))
            });
            self.apply(Effect::remark(format!(
                "Hit {} of {}",
                figure(row + 1),
                figure(hits.len())
            )));
        }
    }

    /// Copies the command line in the `message` that was on show, or else the selection.
    fn copy(&mut self, message: Option<Message>) -> Option<TerminalAction> {
        let command =
            message.and_then(|message| Some(message.text.split_once(BEFORE_COMMAND)?.1.into()));
        let text = command.or_else(|| self.stage.view().copy(&self.context));
        let Some(mut text) = text.filter(|text| !text.is_empty()) else {
            return self.apply(Effect::remark("No text is selected"));
        };
        let part = if text.len() > MOST_COPIED { "only the first " } else { "" };
        text.truncate(glyphs::character_start(&text, text.len().min(MOST_COPIED)));
        let said =
            format!("Copied {part}{}: {}", counted(text.len(), "byte"), glyphs::quoted(&text, 32));
        self.say(Message { tone: Tone::Success, text: said });
        Some(TerminalAction::Copy(text))
    }
}
