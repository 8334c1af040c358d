//! Filtering and hiding the rows of whichever list is on show.

use super::Explorer;
use super::prompt::Prompt;
use crate::numbers::counted;
use crate::tui::keys::Action;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::views::Effect;

impl Explorer {
    fn rows(&mut self) -> Option<(&mut List, RowTexts)> {
        let view = self.stage.view_mut();
        let texts = view.row_texts(&self.context)?;
        Some((view.list()?, texts))
    }

    /// Gives the list what is being typed for it. The list starts again at its top.
    pub(super) fn pass_on_filter(&mut self) {
        let typed = self.prompt.as_ref().and_then(Prompt::filter);
        if let Some((typed, list)) = typed.zip(self.stage.view_mut().list())
            && typed != list.filter.typed()
        {
            list.filter.set_typed(typed);
            list.select(0);
        }
    }

    pub(super) fn refresh_filter(&mut self) {
        let workers = self.context.workers.clone();
        self.filtering = self.rows().and_then(|(list, texts)| list.filter.refresh(texts, &workers));
    }

    /// Clears the filter, keeping the selection, and says whether there was one.
    pub(super) fn clear_filter(&mut self) -> bool {
        let list = self.stage.view_mut().list().filter(|list| !list.filter.typed().is_empty());
        let Some(list) = list else { return false };
        list.selected().into_iter().for_each(|row| list.select(row));
        list.filter.set_typed("");
        true
    }

    /// Acts on the keys for filtering, hiding and bringing back.
    pub(super) fn restrict(&mut self, action: Action) -> Effect {
        let is_list = self.stage.view_mut().list().is_some();
        let Some((list, texts)) = self.rows() else {
            // A list whose rows are still to come can be typed for already.
            if is_list && action == Action::Filter {
                self.prompt = Some(Prompt::for_filter("", ""));
                return Effect::Nothing;
            }
            return Effect::remark("There are no rows here to filter or to hide");
        };
        match action {
            Action::Hide if list.selected().is_some_and(|row| list.filter.hide(row, &texts)) => {
                let hidden = counted(list.filter.hidden_count(), "row");
                Effect::remark(format!("{hidden} hidden; X brings all back"))
            }
            Action::Hide => Effect::remark("No row is selected"),
            Action::Unhide => Effect::remark(match list.filter.unhide() {
                0 => "No row is hidden here; x hides one".into(),
                count => format!("Brought back {}", counted(count, "row")),
            }),
            _ => {
                self.prompt = Some(Prompt::for_filter(list.filter.typed(), texts.advice()));
                Effect::Nothing
            }
        }
    }
}
