//! Finding the rarest text that every match of a regex must hold.
//!
//! Parts of the expression are followed down the sorted suffixes, so spellings that the corpus
//! lacks drop out at once, and what is rare is known rather than guessed.

use std::ops::Range;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::descent::Branch;
use super::has_hidden_wildcards;
use super::reach::Reach;
use crate::{Index, SearchMethod, Unit};

/// So few places are not worth narrowing further.
const RARE: usize = if cfg!(test) { 1 } else { 16 };

/// A class with more members than this is not followed.
const CLASS_SIZE: usize = 12;

/// Suffixes that start at one point of an expression.
pub(super) struct Anchor {
    pub(super) ranks: Vec<Range<usize>>,
    /// The parts of the expression before that point, the nearest first.
    pub(super) before: Vec<Reach>,
    /// The parts from there on.
    pub(super) after: Vec<Reach>,
}

/// Anchors, one of whose suffixes starts inside every match.
pub(super) struct Anchors(pub(super) Vec<Anchor>);

impl Anchors {
    /// The rarest that a short search finds; `None` if the index cannot tell of any.
    pub(super) fn of(index: &Index, syntax: &Hir) -> Option<Self> {
        let text = index.text();
        if text.reading().unit.is_token() || has_hidden_wildcards(text) {
            return None;
        }
        // A step costs about as much as scanning some thousands of bytes.
        Planner { index, steps: 64 + (index.suffix_count() >> 17) }.within(syntax)
    }

    /// How many suffixes they have.
    pub(super) fn count(&self) -> usize {
        self.0.iter().flat_map(|anchor| &anchor.ranks).map(Range::len).sum()
    }

    /// The same anchors, in a larger expression.
    fn between(mut self, before: &[Hir], after: &[Hir]) -> Self {
        for anchor in &mut self.0 {
            anchor.before.extend(before.iter().rev().map(Reach::of));
            anchor.after.extend(after.iter().map(Reach::of));
        }
        self
    }
}

/// The suffixes that a match of some parts can start with.
#[derive(Clone, Default)]
struct Frontier {
    /// Those that have matched all the parts so far.
    open: Vec<Branch>,
    /// Those that could be followed only some of the way.
    closed: Vec<Branch>,
}

impl Frontier {
    fn close(&mut self) {
        self.closed.append(&mut self.open);
    }
}

struct Planner<'a> {
    index: &'a Index,
    steps: usize,
}

impl Planner<'_> {
    fn within(&mut self, syntax: &Hir) -> Option<Anchors> {
        let whole = std::slice::from_ref(syntax);
        let inner = match syntax.kind() {
            HirKind::Capture(capture) => return self.within(&capture.sub),
            HirKind::Concat(parts) => return self.within_sequence(parts),
            // The first copy has an anchor, and other copies may follow it.
            HirKind::Repetition(repetition) if repetition.min > 0 => {
                self.within(&repetition.sub).map(|inner| inner.between(&[], whole))
            }
            HirKind::Alternation(branches) => {
                let each = branches.iter().map(|branch| self.within(branch));
                let each: Vec<Anchors> = each.collect::<Option<_>>()?;
                return Some(Anchors(each.into_iter().flat_map(|anchors| anchors.0).collect()));
            }
            _ => None,
        };
        self.at_start(whole, 0).into_iter().chain(inner).min_by_key(Anchors::count)
    }

    fn within_sequence(&mut self, parts: &[Hir]) -> Option<Anchors> {
        // Each try looks at every part, which a very long expression has to pay for.
        let cost = 1 + parts.len() / 16;
        // Long literals come first, as they are the likeliest to end the search.
        let mut order: Vec<usize> = (0..parts.len()).collect();
        order.sort_by_key(|&number| match parts[number].kind() {
            HirKind::Literal(literal) => !literal.0.len(),
            _ => usize::MAX,
        });
        let mut best: Option<Anchors> = None;
        for number in order {
            if self.steps < cost || best.as_ref().is_some_and(|best| best.count() <= RARE) {
                break;
            }
            self.steps -= cost;
            let start = self.at_start(parts, number);
            let is_nested = !parts[number].kind().subs().is_empty();
            let inner = is_nested.then(|| self.within(&parts[number])).flatten();
            let inner = inner.map(|inner| inner.between(&parts[..number], &parts[number + 1..]));
            best = best.into_iter().chain(start).chain(inner).min_by_key(Anchors::count);
        }
        best
    }

    /// The places where the parts from `first` on can start.
    fn at_start(&mut self, parts: &[Hir], first: usize) -> Option<Anchors> {
        let root = Branch::root(self.index.array());
        let mut frontier = Frontier { open: vec![root], closed: Vec::new() };
        self.follow_all(&parts[first..], &mut frontier);
        frontier.close();
        // Such a branch stands for matches that are empty, or that start with anything.
        if frontier.closed.iter().any(Branch::is_root) {
            return None;
        }
        let ranks = frontier.closed.into_iter().map(|branch| branch.ranks).collect();
        let anchor = Anchor { ranks, before: Vec::new(), after: Vec::new() };
        Some(Anchors(vec![anchor]).between(&parts[..first], &parts[first..]))
    }

    fn follow_all<'h>(
        &mut self,
        parts: impl IntoIterator<Item = &'h Hir>,
        frontier: &mut Frontier,
    ) {
        for part in parts {
            if frontier.open.is_empty() {
                return;
            }
            self.follow(part, frontier);
        }
    }

    fn follow(&mut self, part: &Hir, frontier: &mut Frontier) {
        match part.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => match self.symbols(&literal.0) {
                Some(symbols) => {
                    symbols.iter().for_each(|symbol| self.step(symbol.as_slice(), frontier))
                }
                None => frontier.close(),
            },
            HirKind::Class(class) => match self.class_symbols(class) {
                Some(symbols) => self.step(&symbols, frontier),
                None => frontier.close(),
            },
            HirKind::Capture(_) | HirKind::Concat(_) => {
                self.follow_all(part.kind().subs(), frontier)
            }
            HirKind::Alternation(branches) => {
                let open = std::mem::take(&mut frontier.open);
                for branch in branches {
                    let mut one = Frontier { open: open.clone(), closed: Vec::new() };
                    self.follow(branch, &mut one);
                    frontier.open.append(&mut one.open);
                    frontier.closed.append(&mut one.closed);
                }
            }
            HirKind::Repetition(repetition) => {
                let copies = repetition.min.min(32);
                self.follow_all(std::iter::repeat_n(&*repetition.sub, copies as usize), frontier);
                if repetition.max != Some(copies) {
                    frontier.close();
                }
            }
        }
        // Even a part that takes no step is paid for, so that no expression can take long here.
        match self.steps.checked_sub(1) {
            Some(left) if frontier.open.len() <= left => self.steps = left,
            _ => frontier.close(),
        }
    }

    /// Goes on with any one of `symbols`.
    fn step(&mut self, symbols: &[u32], frontier: &mut Frontier) {
        let cost = frontier.open.len() * symbols.len();
        let is_rare = |branch: &Branch| branch.ranks.len() * 8 <= RARE && !branch.is_root();
        if cost > self.steps || frontier.open.iter().all(is_rare) {
            return frontier.close();
        }
        self.steps -= cost;
        let array = self.index.array();
        frontier.open =
            frontier.open.drain(..).flat_map(|open| open.following(array, symbols)).collect();
    }

    /// The symbol of each unit, or `None` for one that the corpus lacks. There is no answer for
    /// bytes that can match where the index does not see them: in a character, or as wildcards.
    fn symbols(&self, bytes: &[u8]) -> Option<Vec<Option<u32>>> {
        let text = self.index.text();
        let symbols = text.encode_units(bytes);
        let is_hidden = text.reading().unit == Unit::Char && str::from_utf8(bytes).is_err()
            || text.corpus().is_nucleotides() && symbols.contains(&None);
        (!is_hidden).then_some(symbols)
    }

    fn lacks(&self, bytes: &[u8]) -> bool {
        let symbols = self.index.text().encode(bytes);
        symbols.is_none_or(|symbols| {
            self.index.array().search(&symbols, SearchMethod::Simple).is_empty()
        })
    }

    /// The symbols of a small class whose members are one unit each, in ascending order.
    fn class_symbols(&self, class: &Class) -> Option<Vec<u32>> {
        let members: Vec<Vec<u8>> = match class {
            Class::Unicode(class) => {
                let letters = class.iter().flat_map(|range| range.start()..=range.end());
                letters.take(CLASS_SIZE + 1).map(|letter| letter.to_string().into()).collect()
            }
            Class::Bytes(class) => {
                let bytes = class.iter().flat_map(|range| range.start()..=range.end());
                bytes.take(CLASS_SIZE + 1).map(|byte| vec![byte]).collect()
            }
        };
        if members.len() > CLASS_SIZE {
            return None;
        }
        let mut symbols = Vec::new();
        for member in members {
            match *self.symbols(&member)? {
                [symbol] => symbols.extend(symbol),
                // A character of several bytes, which is no matter if the corpus lacks it.
                _ if self.lacks(&member) => {}
                _ => return None,
            }
        }
        symbols.sort_unstable();
        symbols.dedup();
        Some(symbols)
    }
}
