//! What all views share: the corpus, its indexes and the workers.

use std::path::Path;
use std::sync::Arc;

use super::places::Places;
use super::search::SearchQuery;
use super::steps::next_of;
use super::{Destination, Effect};
use crate::query::findings::InputKind;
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

/// An input of up to this many bytes has too little to find, and few enough suffixes to read.
const TINY: usize = 500;

/// What must be ready before the first frame.
#[derive(Clone)]
pub(crate) struct Start {
    session: Arc<Session>,
    opening: Opening,
    index: Arc<Index>,
    clones: CloneQuery,
    guess: (InputKind, String),
}

impl Start {
    pub(crate) fn new(session: Arc<Session>, opening: Opening, control: &Control) -> Result<Self> {
        let (index, corpus) = (session.serving(opening.reading, control)?, session.corpus());
        // The first question about lines counts them all, which no frame should wait for.
        (0..corpus.document_count()).next_back().map(|last| corpus.line_range(last, 0));
        Ok(Self {
            clones: CloneQuery::first(&session),
            guess: session.guess_kind(),
            session,
            opening,
            index,
        })
    }
}

pub(crate) struct Context {
    pub(crate) session: Arc<Session>,
    pub(crate) opening: Opening,
    /// The index that the command line asked for.
    pub(crate) index: Arc<Index>,
    /// The search for clones that the project's settings ask for.
    pub(super) clones: CloneQuery,
    /// The kind that the input seems to be, and why.
    pub(super) guess: (InputKind, String),
    /// The kind that it is taken as.
    pub(super) kind: InputKind,
    /// What views have to add to the notes.
    pub(crate) remarks: Vec<String>,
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
/// A log has no paragraphs.
fn divides(part: Within, unit: Unit) -> bool {
    unit != Unit::Template && (part == Within::Paragraph || unit != Unit::Line)
}

impl Context {
    pub(crate) fn new(start: Start, workers: Workers) -> Self {
        let Start { session, opening, index, clones, guess } = start;
        let (kind, (remarks, hits, searches, shading)) =
            (opening.kind.unwrap_or(guess.0), Default::default());
        Self {
            session,
            opening,
            index,
            clones,
            guess,
            kind,
            remarks,
            workers,
            hits,
            searches,
            shading,
        }
    }

    /// The kind that the user has chosen, if it is not the guess.
    pub(crate) fn chosen_kind(&self) -> Option<InputKind> {
        Some(self.kind).filter(|&kind| kind != self.guess.0)
    }

    /// Whether the input is there to show how the arrays work, rather than to be searched.
    pub(crate) fn is_example(&self) -> bool {
        let source = &self.opening.source;
        let is_tiny = source.paths.is_empty() || self.corpus().joined().len() <= TINY;
        is_tiny && self.opening.kind.is_none()
    }

    /// The symbols that suit the input, unless the user or a saved index has settled them.
    pub(super) fn suited_flags(&self) -> ReadingFlags {
        let is_settled =
            self.opening.reading != ReadingFlags::default() || self.session.saved().is_some();
        if is_settled || self.is_example() {
            return self.flags_of(&self.index);
        }
        self.session.reading_for(self.kind)
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        self.session.corpus()
    }

    /// The document that has the name which `document` had `before` a reload.
    pub(super) fn document_of(&self, before: &Self, document: usize) -> Option<usize> {
        let (before, corpus) = (before.corpus(), self.corpus());
        let name = (document < before.document_count()).then(|| before.document_name(document))?;
        (0..corpus.document_count()).find(|&at| corpus.document_name(at) == name)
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
            (is_there && (unit != Unit::Template || self.kind == InputKind::Log)).then_some(next)
        });
        *flags = next.unwrap_or(*flags);
        next.is_some()
    }

    /// Whether its line ends mean something, as those of wrapped prose do not.
    pub(super) fn is_in_lines(&self) -> bool {
        matches!(self.kind, InputKind::Log | InputKind::Code)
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
