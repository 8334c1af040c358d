//! Reading the inputs again or opening others, and noticing that an edited file has changed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Explorer;
use crate::Error;
use crate::tui::opening::Opening;
use crate::tui::views::{Context, Effect, Message, Tone};

/// A file that was handed to an editor, which may save it long after its command has returned.
pub(super) struct Edited {
    path: PathBuf,
    stamp: Option<(u64, SystemTime)>,
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.modified().ok()?))
}

impl Explorer {
    pub(super) fn watch_file(&mut self, path: &Path) {
        if self.edited.iter().all(|file| file.path != path) {
            self.edited.push(Edited { path: path.into(), stamp: stamp(path) });
        }
    }

    pub(super) fn notice_changes(&mut self) {
        let has_changed = |file: &&Edited| !self.is_stale && stamp(&file.path) != file.stamp;
        if let Some(file) = self.edited.iter().find(has_changed) {
            let note = format!("{} has changed; Ctrl-R reads it again", file.path.display());
            self.is_stale = true;
            self.notes.push(note.clone());
            self.apply(Effect::remark(note));
        }
    }

    pub(super) fn reload(&mut self) {
        if self.is_held_by_job() {
            return;
        }
        match self.context.opening.unstored_path() {
            Some(path) if path.exists() || path == Path::new("-") => {
                self.say(Message::failure("A pipe cannot be read a second time"));
            }
            _ => {
                let kind = self.context.chosen_kind();
                (self.opening, self.is_reloading) =
                    (Some(Opening { kind, ..self.context.opening.clone() }), true);
            }
        }
    }

    /// What the user has asked to explore next.
    pub(crate) fn take_opening(&mut self) -> Option<Opening> {
        self.opening.take()
    }

    /// Goes on as before, since the next inputs could not be opened or were given up.
    pub(crate) fn stay(&mut self, failure: Option<&Error>) {
        self.is_reloading = false;
        self.apply(
            failure
                .map_or(Effect::remark("Cancelled"), |error| Effect::Say(Message::failure(error))),
        );
    }

    /// The explorer of the next inputs. It recalls what was typed here, and after a reload it has
    /// the same view and settings.
    pub(crate) fn followed_by(mut self, mut context: Context) -> Self {
        context.searches = std::mem::take(&mut self.context.searches);
        let mut next = Self::new(context);
        (next.scripts, next.paths) = (self.scripts, self.paths);
        if self.is_reloading {
            next.stage = self.stage.reloaded(&self.context, &next.context);
            let text = format!("Read {} again", next.context.opening.name());
            next.message.get_or_insert(Message { tone: Tone::Success, text });
        }
        // To free large indexes takes longer than a frame.
        drop(self.stage);
        next.context.workers.start(move |_| {
            drop(self.context);
            Ok(())
        });
        next
    }
}
