//! Testing the text of repeats against a regex.
//!
//! Long repeats overlap each other, so that reading each by itself can take quadratic time. They
//! are instead tested together, in one sweep of the text: each starts a run of the regex's
//! automaton, and runs that reach the same state go on as one.

use std::ops::Range;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::start;

use super::RepeatOptions;
use super::selection::Group;
use crate::query::best::PIECE;
use crate::query::search::Expression;
use crate::{Control, Index, Result};

/// Repeats of up to this many bytes are tested one by one.
const SHORT: usize = if cfg!(test) { 3 } else { 512 };

pub(super) struct TextFilter<'a> {
    index: &'a Index,
    expression: Expression,
}

impl<'a> TextFilter<'a> {
    pub(super) fn new(index: &'a Index, options: &RepeatOptions) -> Result<Option<Self>> {
        let Some(pattern) = &options.matching else { return Ok(None) };
        let ignore_case = index.text().reading().ignore_case;
        let expression = Expression::new(index.corpus(), pattern.as_bytes(), ignore_case)?;
        Ok(Some(Self { index, expression }))
    }

    /// Whether the `length` units from `position` pass.
    pub(super) fn test(&self, position: usize, length: usize) -> bool {
        self.test_bytes(self.offsets(position, length))
    }

    /// Whether a group passes; `None` if it is long, and better left to [`Self::passing`].
    pub(super) fn quick_test(&self, group: &Group) -> Option<bool> {
        let offsets = self.offsets(group.first.get(), group.length.get());
        (offsets.len() <= SHORT).then(|| self.test_bytes(offsets))
    }

    /// The groups that pass.
    pub(super) fn passing(&self, mut groups: Vec<Group>, control: &Control) -> Result<Vec<Group>> {
        groups.sort_unstable_by_key(|group| group.first.get());
        let offsets = |group: &Group| self.offsets(group.first.get(), group.length.get());
        let stretches: Vec<Range<usize>> = groups.iter().map(offsets).collect();
        let verdicts = match Sweep::new(&self.expression) {
            Some(sweep) => sweep.run(self.index.corpus().joined(), &stretches, control)?,
            None => vec![None; groups.len()],
        };
        let mut passing = Vec::new();
        for ((group, stretch), verdict) in groups.into_iter().zip(stretches).zip(verdicts) {
            control.check()?;
            if verdict.unwrap_or_else(|| self.test_bytes(stretch)) {
                passing.push(group);
            }
        }
        Ok(passing)
    }

    fn offsets(&self, position: usize, length: usize) -> Range<usize> {
        let occurrence = self.index.locate(position, length);
        let base = self.index.corpus().document_range(occurrence.document).start;
        base + occurrence.start..base + occurrence.end
    }

    fn test_bytes(&self, offsets: Range<usize>) -> bool {
        self.expression.regex.is_match(&self.index.corpus().joined()[offsets])
    }
}

/// What has become of the run that a stretch started.
#[derive(Clone, Copy)]
enum Run {
    At(LazyStateID),
    /// It goes on as the run of this other stretch.
    Joined(usize),
    /// Whether it matched; `None` if the automaton cannot tell, as at a Unicode word boundary.
    Ended(Option<bool>),
}

impl Run {
    fn reaching(state: Option<LazyStateID>) -> Self {
        match state {
            Some(state) if state.is_match() => Self::Ended(Some(true)),
            Some(state) if state.is_dead() => Self::Ended(Some(false)),
            Some(state) if !state.is_quit() => Self::At(state),
            _ => Self::Ended(None),
        }
    }
}

struct Sweep {
    automaton: DFA,
    cache: Cache,
    runs: Vec<Run>,
    /// The runs that are at some state.
    live: Vec<(LazyStateID, usize)>,
}

impl Sweep {
    fn new(expression: &Expression) -> Option<Self> {
        let steps =
            thompson::Config::new().utf8(false).which_captures(thompson::WhichCaptures::None);
        let steps =
            thompson::Compiler::new().configure(steps).build_from_hir(&expression.syntax).ok()?;
        // Clearing the cache would void the states that are held here, so a full one is an error.
        let config = DFA::config()
            .unicode_word_boundary(true)
            .cache_capacity(32 << 20)
            .minimum_cache_clear_count(Some(0));
        let automaton = DFA::builder().configure(config).build_from_nfa(steps).ok()?;
        Some(Self {
            cache: automaton.create_cache(),
            automaton,
            runs: Vec::new(),
            live: Vec::new(),
        })
    }

    /// The verdict on each of `stretches`, which are in order of their starts.
    fn run(
        mut self,
        text: &[u8],
        stretches: &[Range<usize>],
        control: &Control,
    ) -> Result<Vec<Option<bool>>> {
        let mut by_end: Vec<usize> = (0..stretches.len()).collect();
        by_end.sort_unstable_by_key(|&number| stretches[number].end);
        let mut verdicts = vec![None; stretches.len()];
        let mut offset = 0;
        for (ended, &number) in by_end.iter().enumerate() {
            if ended == self.runs.len() {
                self.live.clear();
                offset = stretches[ended].start;
            }
            while offset < stretches[number].end {
                while stretches.get(self.runs.len()).is_some_and(|next| next.start == offset) {
                    self.start();
                }
                self.read(text[offset]);
                offset += 1;
                if offset % PIECE == 0 {
                    control.check()?;
                }
            }
            verdicts[number] = self.verdict(number);
        }
        Ok(verdicts)
    }

    fn start(&mut self) {
        let run =
            Run::reaching(self.automaton.start_state(&mut self.cache, &start::Config::new()).ok());
        if let Run::At(state) = run {
            self.live.push((state, self.runs.len()));
        }
        self.runs.push(run);
    }

    fn read(&mut self, byte: u8) {
        let Self { automaton, cache, runs, live } = self;
        live.retain_mut(|(state, number)| {
            runs[*number] = Run::reaching(automaton.next_state(cache, *state, byte).ok());
            let Run::At(next) = runs[*number] else { return false };
            *state = next;
            true
        });
        live.sort_unstable();
        live.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                runs[later.1] = Run::Joined(earlier.1);
            }
            is_same
        });
    }

    /// Whether the stretch of this number, which ends here, holds a match.
    fn verdict(&mut self, mut number: usize) -> Option<bool> {
        loop {
            match *self.runs.get(number)? {
                Run::Joined(other) => {
                    // Skipping a link on the way keeps the chains short.
                    if let Run::Joined(further) = self.runs[other] {
                        self.runs[number] = Run::Joined(further);
                    }
                    number = other;
                }
                Run::Ended(verdict) => return verdict,
                Run::At(state) => {
                    let last = self.automaton.next_eoi_state(&mut self.cache, state).ok()?;
                    return Some(last.is_match());
                }
            }
        }
    }
}
