//! Splitting a cut where it runs from the middle of one function into the next, and between the
//! functions of a run of like ones.

use std::sync::OnceLock;

use super::functions::{Function, functions};
use super::place::{Piece, Place};
use crate::dups::tokens::Token;
use crate::dups::{Likeness, Sources};

/// Two functions are alike if they share most of their runs of this many tokens.
const GRAM: usize = 6;

pub(super) struct Units<'a> {
    sources: &'a Sources,
    /// For each file, found when first asked for.
    functions: Vec<OnceLock<Vec<Function>>>,
}

impl<'a> Units<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, functions: vec![OnceLock::new(); sources.files.len()] }
    }

    fn functions(&self, place: Place) -> &[Function] {
        let (sources, file) = (self.sources, place.file as usize);
        self.functions[file].get_or_init(|| {
            functions(&sources.files[file], &sources.tokens, sources.token_range(file))
        })
    }

    /// Adds the parts of `piece` to `pieces`, short ones too.
    pub(super) fn split(&self, piece: Piece, pieces: &mut Vec<Piece>) {
        let ragged = piece.copies.iter().find_map(|&copy| Some((copy, vec![self.seam(copy)?])));
        let Some((like, seams)) = ragged.or_else(|| self.run(&piece)) else {
            return pieces.push(piece);
        };
        let bounds: Vec<u32> = [like.start].into_iter().chain(seams).chain([like.end]).collect();
        for bounds in bounds.windows(2) {
            let within =
                |copy| self.bound(copy, bounds[0], like)..self.bound(copy, bounds[1], like);
            self.split(piece.part(within, self.sources), pieces);
        }
    }

    /// Whether it runs out of the middle of a function into another, or the other way round.
    pub(super) fn is_ragged(&self, place: Place) -> bool {
        self.seam(place).is_some()
    }

    /// The edge of a function that a ragged copy has only a part of.
    fn seam(&self, copy: Place) -> Option<u32> {
        let functions = self.functions(copy);
        let starting_before = |at: u32| functions.partition_point(|function| function.start < at);
        // The last function to start before a token, and those around it.
        let around = |at: u32| {
            let last = starting_before(at).checked_sub(1).map(|index| &functions[index]);
            std::iter::successors(last, |inner| {
                inner.parent.map(|index| &functions[index as usize])
            })
        };
        let left = around(copy.start).find(|function| {
            (function.named..function.end).contains(&copy.start)
                && starting_before(function.end) < starting_before(copy.end)
        });
        let entered = || {
            around(copy.end).find(|function| {
                copy.end < function.closing
                    && around(function.start)
                        .any(|earlier| (copy.start + 1..=function.start).contains(&earlier.end))
            })
        };
        left.map(|function| function.end).or_else(|| entered().map(|function| function.start))
    }

    /// Where `copy` is to be split, if its like is split at `at`.
    fn bound(&self, copy: Place, at: u32, like: Place) -> u32 {
        let guess = copy.counterpart(at, like, self.sources);
        if copy.len() == like.len() || at == like.start || at == like.end {
            return guess;
        }
        let edges = self.outermost(copy).flat_map(|function| [function.start, function.end]);
        let slack = copy.len().abs_diff(like.len()) + self.sources.options.min_tokens as u32 / 2;
        let near = edges.chain(self.seam(copy)).filter(|edge| edge.abs_diff(guess) <= slack);
        near.min_by_key(|edge| edge.abs_diff(guess))
            .map_or(guess, |edge| edge.clamp(copy.start, copy.end))
    }

    /// The functions that `copy` holds whole, without those inside them.
    fn outermost(&self, copy: Place) -> impl Iterator<Item = &Function> {
        let functions = self.functions(copy);
        let first = functions.partition_point(|function| function.named <= copy.start);
        let mut reached = 0;
        functions[first..].iter().take_while(move |function| function.start < copy.end).filter(
            move |function| {
                let is_next = function.start >= reached && function.closing <= copy.end;
                reached = if is_next { function.end } else { reached };
                is_next
            },
        )
    }

    /// If `piece` is of several like functions, its first copy and where the later ones start in it.
    fn run(&self, piece: &Piece) -> Option<(Place, Vec<u32>)> {
        let copy = *piece.copies.first()?;
        let is_whole_file =
            |copy: &Place| self.sources.fills_file(copy.file as usize, copy.len() as usize);
        let min_tokens = self.sources.options.min_tokens;
        if (copy.len() as usize) < 2 * min_tokens || piece.copies.iter().all(is_whole_file) {
            return None;
        }
        let tokens = |function: &Function| {
            &self.sources.tokens[function.start as usize..function.end as usize]
        };
        let long: Vec<&Function> =
            self.outermost(copy).filter(|function| tokens(function).len() >= min_tokens).collect();
        let lengths = || long.iter().map(|function| tokens(function).len());
        if long.len() < 2
            || lengths().sum::<usize>() * 5 < copy.len() as usize * 4
            || lengths().min()? * 3 < lengths().max()? * 2
        {
            return None;
        }
        let first = self.grams(tokens(long[0]));
        let is_alike = |function: &&Function| {
            let grams = self.grams(tokens(function));
            grams.intersection(&first).count() * 5 >= grams.len() * 3
        };
        let later = &long[1..];
        later
            .iter()
            .all(is_alike)
            .then(|| (copy, later.iter().map(|function| function.start).collect()))
    }

    fn grams(&self, tokens: &[Token]) -> foldhash::HashSet<[u32; GRAM]> {
        let is_exact = self.sources.options.likeness == Likeness::Exact;
        let key = |token: Token| if is_exact { token.symbol } else { token.shape() };
        tokens.windows(GRAM).map(|gram| std::array::from_fn(|at| key(gram[at]))).collect()
    }
}
