//! The views, the one that is on show, and the way back along the jumps.

use std::collections::VecDeque;

use crate::tui::tab::Tab;
use crate::tui::views::{self, Context, Jump, View};

/// Each step back keeps its view's answer in memory.
const STEPS_BACK: usize = 64;

/// A view as it was left.
struct Step {
    tab: Tab,
    view: Box<dyn View>,
    was_cover: bool,
}

pub(super) struct Stage {
    pub(super) tab: Tab,
    views: [Box<dyn View>; Tab::ALL.len()],
    /// A view that stands in front of the tab's own.
    cover: Option<Box<dyn View>>,
    history: VecDeque<Step>,
}

impl Stage {
    pub(super) fn new(context: &Context) -> Self {
        let views = Tab::ALL.map(|tab| views::of_tab(tab, context));
        let tab = match context.session.shards() {
            Some(_) => Tab::Search,
            None if context.is_example() => Tab::Suffixes,
            None => Tab::Findings,
        };
        Self { tab, views, cover: None, history: VecDeque::new() }
    }

    /// The same tab and settings, for inputs that have been read again. The way back is lost.
    pub(super) fn reloaded(&self, before: &Context, now: &Context) -> Self {
        let views = Tab::ALL.map(|tab| {
            let view = self.views[tab as usize].reloaded(before, now);
            let view = view.filter(|_| now.session.shards().is_none());
            view.unwrap_or_else(|| views::of_tab(tab, now))
        });
        Self { tab: self.tab, views, cover: None, history: VecDeque::new() }
    }

    pub(super) fn view(&self) -> &dyn View {
        &**self.cover.as_ref().unwrap_or(&self.views[self.tab as usize])
    }

    pub(super) fn view_mut(&mut self) -> &mut dyn View {
        &mut **self.cover.as_mut().unwrap_or(&mut self.views[self.tab as usize])
    }

    /// Turns to a tab, which is no jump.
    pub(super) fn show(&mut self, tab: Tab) {
        // The step that uncovers the view would later lead back to a state that has been left.
        if self.cover.take().is_some() {
            self.history.pop_back();
        }
        self.tab = tab;
    }

    pub(super) fn jump(&mut self, jump: Jump, context: &Context) {
        if self.history.len() == STEPS_BACK {
            self.history.pop_front();
        }
        self.history.push_back(Step {
            tab: self.tab,
            view: self.view().snapshot(),
            was_cover: self.cover.is_some(),
        });
        match jump {
            Jump::Cover(view) => self.cover = Some(view.snapshot()),
            Jump::To(destination) => {
                (self.tab, self.cover) = (destination.tab(), None);
                self.view_mut().arrive(destination, context);
            }
        }
    }

    pub(super) fn can_go_back(&self) -> bool {
        !self.history.is_empty()
    }

    /// Undoes the last jump, and says whether there was one.
    pub(super) fn go_back(&mut self) -> bool {
        let Some(Step { tab, view, was_cover }) = self.history.pop_back() else {
            return self.cover.take().is_some();
        };
        (self.tab, self.cover) = (tab, None);
        if was_cover {
            self.cover = Some(view)
        } else {
            self.views[tab as usize] = view
        }
        true
    }
}
