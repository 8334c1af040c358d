//! What all views share: the corpus, its indexes and the workers.

use std::path::Path;
use std::sync::Arc;

use super::places::Places;
use super::search::SearchQuery;
use super::steps::next_of;
use super::{Destination, Effect};
use crate::query::{Coverage, Matches, Occurrence, RepeatOptions};
use crate::request::{Choice, Question, ReadingFlags, Request, Session};
use crate::tui::clones::CloneQuery;
use crate::tui::keys::Action;
use crate::tui::opening::Opening;
use crate::tui::screen::history::History;
use crate::tui::screen::passage::{has_lines, line_at};
use crate::tui::screen::settings::Setting;
use crate::tui::system::task::{Answer, Workers};
use crate::{Control, Corpus, Index, Interval, Result, Unit, Within};

/// What must be ready before the first frame.
#[derive(Clone)]
pub(crate) struct Start {
    session: Arc<Session>,
    opening: Opening,
    index: Arc<Index>,
    clones: CloneQuery,
}

impl Start {
    pub(crate) fn new(session: Arc<Session>, opening: Opening, control: &Control) -> Result<Self> {
        let (index, corpus) = (session.serving(opening.reading, control)?, session.corpus());
        // The first question about lines counts them all, which no frame should wait for.
        (0..corpus.document_count()).next_back().map(|last| corpus.line_range(last, 0));
        Ok(Self { clones: CloneQuery::first(&session), session, opening, index })
    }
}

pub(crate) struct Context {
    pub(crate) session: Arc<Session>,
    pub(crate) opening: Opening,
    /// The index that the command line asked for.
    pub(crate) index: Arc<Index>,
    /// The search for clones that the project's settings ask for.
    pub(super) clones: CloneQuery,
    pub(crate) workers: Workers,
    /// The places that were listed last.
    pub(crate) hits: Option<Arc<Matches>>,
    pub(crate) searches: History<SearchQuery>,
    pub(crate) shading: Answer<(), Shading>,
}

/// How long a repeat covers each place. It is large, so the views that show it share it.
pub(crate) struct Shading {
    pub(super) coverage: Coverage,
    /// The length from which repeats count, unless the user says otherwise.
    pub(super) min_length: usize,
}

/// Whether `part` holds several of `unit`, so that keeping within it leaves something to repeat.
fn divides(part: Within, unit: Unit) -> bool {
    part == Within::Paragraph || !matches!(unit, Unit::Line | Unit::Template)
}

impl Context {
    pub(crate) fn new(Start { session, opening, index, clones }: Start, workers: Workers) -> Self {
        let (hits, searches, shading) = Default::default();
        Self { session, opening, index, clones, workers, hits, searches, shading }
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        self.session.corpus()
    }

    /// The fewest flags that ask for `index`.
    pub(super) fn flags_of(&self, index: &Index) -> ReadingFlags {
        let reading = index.text().reading();
        let (ignore_case, both_strands) = (reading.ignore_case, reading.both_strands);
        ReadingFlags {
            unit: self.unit_flag(reading.unit),
            ignore_case,
            both_strands,
            within: reading.within,
        }
    }

    fn unit_flag(&self, unit: Unit) -> Option<Unit> {
        Some(unit).filter(|&unit| unit != self.unit(ReadingFlags::default()))
    }

    pub(super) fn unit(&self, flags: ReadingFlags) -> Unit {
        self.session.reading(flags).map_or(Unit::Byte, |reading| reading.unit)
    }

    /// The unit of `flags` for a row of settings.
    pub(super) fn unit_setting(&self, flags: ReadingFlags) -> Setting {
        Setting::value(Action::Unit, format!("{}s", self.unit(flags).name()))
    }

    /// Moves `flags` on to the next unit that this corpus has, and says whether there is one.
    pub(super) fn next_unit(&self, flags: &mut ReadingFlags) -> bool {
        let units = [Unit::Char, Unit::Word, Unit::Line, Unit::Template, Unit::Byte];
        let current = self.unit(*flags);
        let later = units.into_iter().cycle().skip_while(|&unit| unit != current).skip(1);
        let next = later.take(units.len() - 1).find_map(|unit| {
            let within = flags.within.filter(|&within| divides(within, unit));
            let next = ReadingFlags { unit: self.unit_flag(unit), within, ..*flags };
            let is_there = self.session.reading(next).is_ok_and(|reading| reading.unit == unit);
            (is_there && (unit != Unit::Template || self.is_log())).then_some(next)
        });
        *flags = next.unwrap_or(*flags);
        next.is_some()
    }

    fn is_log(&self) -> bool {
        true
    }

    /// The parts of the text that the repeats of `flags` could be kept within.
    fn parts(&self, flags: ReadingFlags) -> impl Iterator<Item = Within> {
        [Within::Sentence, Within::Line, Within::Paragraph].into_iter().filter(move |&part| {
            let reading = self.session.reading(ReadingFlags { within: Some(part), ..flags });
            divides(part, self.unit(flags)) && reading.is_ok()
        })
    }

    /// What `flags` keep within, for a row of settings, if there is a choice.
    pub(super) fn within_setting(&self, flags: ReadingFlags) -> Option<Setting> {
        let name =
            flags.within.map_or("within".into(), |part| format!("in a {}", part.flag_value()));
        self.parts(flags)
            .next()
            .map(|_| Setting::switch(Action::Within, &name, flags.within.is_some()))
    }

    /// Moves `flags` on to the next part to keep within, or to none. Says whether they changed.
    pub(super) fn next_within(&self, flags: &mut ReadingFlags) -> bool {
        let choices: Vec<_> = [None].into_iter().chain(self.parts(*flags).map(Some)).collect();
        let next = next_of(&choices, flags.within);
        std::mem::replace(&mut flags.within, next) != next
    }

    /// `question`, as it is asked of `index`.
    pub(super) fn request(&self, index: &Index, question: Question) -> Request {
        Request { reading: self.flags_of(index), ..Request::new(question) }
    }

    /// Work that gets the index for `flags`, which it builds first if it must.
    pub(super) fn on_index<Asked, T, Work>(
        &self,
        flags: ReadingFlags,
        work: Work,
    ) -> impl FnOnce(&Asked, &Control) -> Result<T> + Send + use<Asked, T, Work>
    where
        Work: FnOnce(&Asked, Arc<Index>, &Control) -> Result<T> + Send,
    {
        let session = self.session.clone();
        move |asked, control| work(asked, session.index(session.reading(flags)?, control)?, control)
    }

    pub(super) fn want_shading(&mut self) {
        let index = self.index.clone();
        self.shading.want(&self.workers, &(), move |(), control| {
            let min_length = index.min_length_for(&RepeatOptions::default())?;
            index.array().prepare_tree();
            Ok(Shading { coverage: index.coverage(control)?, min_length })
        });
    }

    pub(super) fn later(
        &self,
        work: impl FnOnce(&Control) -> Result<Effect> + Send + 'static,
    ) -> Effect {
        Effect::Later(self.workers.start(work))
    }

    /// Lists the places of an interval's text, with `chosen` selected.
    pub(super) fn list_places(
        &self,
        index: &Arc<Index>,
        interval: Interval,
        chosen: Option<Occurrence>,
    ) -> Effect {
        if interval.length == 0 {
            return Effect::remark("No text is shared here, so there are no copies to list");
        }
        let index = index.clone();
        self.later(move |control| {
            control.report("listing the places", None)?;
            let matches = index.occurrences_of(interval);
            Ok(Effect::cover(Places::new(index, matches, chosen)))
        })
    }

    /// Goes to the suffix that starts at a byte, or next after it.
    pub(super) fn show_suffix(&self, index: &Arc<Index>, document: usize, start: usize) -> Effect {
        let index = index.clone();
        self.later(move |control| {
            control.report("finding the suffix", None)?;
            Ok(match index.rank_of(document, start) {
                Some(rank) => Effect::jump(Destination::Suffix { index, rank, marked: None }),
                None => Effect::remark("No suffix starts at this place or after it"),
            })
        })
    }

    /// Opens the file of `span` in the user's editor.
    pub(super) fn edit(&self, span: Occurrence) -> Effect {
        let (corpus, session) = (self.corpus(), &self.session);
        let path = Path::new(corpus.document_name(span.document));
        let was_read =
            session.saved().is_some() || session.files().iter().any(|file| file.ends_with(path));
        if !(was_read && path.is_file() && has_lines(corpus, span.document)) {
            return Effect::remark("This document is not a text file that an editor could open");
        }
        Effect::Edit(path.to_owned(), line_at(corpus, span.document, span.start))
    }
}
