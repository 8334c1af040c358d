//! From seeds to groups of near copies.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::ground::Ground;
use super::growth::Growth;
use super::seeds::Gap;
use super::{Match, Search};
use crate::Result;
use crate::dups::tokens::Token;

/// Seeds that start in the same stretch of this many tokens are grown in order, on one thread.
const STRETCH: u32 = 1 << 14;

/// How often, on average, a seed's copies are grown again as parts of it. Long lists of like
/// statements would otherwise take quadratic time.
const REGROWTHS: usize = 16;

/// Up to this many copies that are no clone together are tried again without each one.
const FEW: usize = 4;

impl Search<'_> {
    pub(super) fn near_matches(&self) -> Result<Vec<Match>> {
        let seeds = self.seeds()?;
        self.control.report("chaining matches", None)?;
        // A definition that is longer than a stretch is not split, so that its ground is kept.
        let has_edge = |tokens: &[Token]| {
            self.options.first_rules || tokens.iter().any(|token| token.is_edge())
        };
        let tasks = self.tokens.chunks(STRETCH as usize).scan(0, |task, tokens| {
            *task += usize::from(has_edge(tokens));
            Some(*task)
        });
        let tasks: Vec<usize> = tasks.collect();
        let task = |seed: &[Gap]| tasks[(seed[0].start / STRETCH) as usize];
        let stretches = seeds.par_chunk_by(|a, b| task(a) == task(b));
        let matches = stretches.flat_map_iter(|seeds| {
            let mut matches = Vec::new();
            // One gap gives many seeds, and one clone many gaps. These are the recent results.
            let mut grown: Vec<Vec<Range<usize>>> = Vec::new();
            let mut ground = Ground::default();
            for seed in seeds.iter().take_while(|_| !self.control.is_cancelled()) {
                grown.retain(|copies| copies[0].end > seed[0].start as usize);
                self.add_near_matches(seed, &mut grown, &mut ground, &mut matches);
            }
            matches
        });
        let matches = matches.collect();
        self.control.check()?;
        Ok(matches)
    }

    /// Grows `seed`, and then each part of it that goes on further than the whole. So a copy that
    /// is only a little like the others does not hide how much they are like each other.
    fn add_near_matches(
        &self,
        seed: &[Gap],
        grown: &mut Vec<Vec<Range<usize>>>,
        ground: &mut Ground,
        matches: &mut Vec<Match>,
    ) {
        let min_tokens = self.options.min_tokens;
        let mut allowance = seed.len() * REGROWTHS;
        let mut tried = foldhash::HashSet::default();
        let mut waiting = vec![seed.to_vec()];
        while let Some(seed) = waiting.pop().filter(|seed| seed.len() <= allowance) {
            if grown.iter().any(|copies| holds(copies, &seed)) {
                continue;
            }
            if self.control.is_cancelled() || ground.is_worn(&seed) {
                self.is_thinned.store(true, Relaxed);
                continue;
            }
            allowance -= seed.len();
            let growth = self.grow(&seed);
            let found = self.near_match(&growth);
            let is_remembered = growth.matched >= min_tokens;
            if seed.len() > self.options.min_copies {
                // To be long enough, a part has to make up half of what is lacking on one side.
                let lacking = min_tokens.checked_sub(growth.matched).filter(|&tokens| tokens > 0);
                let worthwhile = (growth.matched / 6).min(min_tokens).max(self.step());
                let stride = lacking.map_or(worthwhile, |tokens| tokens.div_ceil(2));
                let mut parts = self.parts(&seed, &growth, stride);
                if seed.len() <= FEW
                    && found.as_ref().is_none_or(|found| found.copies.len() < seed.len())
                {
                    let without = |index: usize| [&seed[..index], &seed[index + 1..]].concat();
                    parts.extend((0..seed.len()).map(without));
                }
                // Copies that are alike at this gap have other seeds, unless those will be skipped.
                let differs = |part: &[Gap]| part.iter().any(|gap| gap.content != part[0].content);
                let parts = parts.into_iter().filter(|part| is_remembered || differs(part));
                waiting.extend(parts.filter(|part| tried.insert(part.clone())));
            }
            matches.extend(found);
            if is_remembered {
                if !self.options.first_rules {
                    ground.tread(&growth.copies);
                }
                grown.push(growth.copies);
            }
        }
    }

    /// The parts of `seed` whose copies go on in the same way from where the whole has stopped.
    fn parts(&self, seed: &[Gap], growth: &Growth, stride: usize) -> Vec<Vec<Gap>> {
        let mut parts = Vec::new();
        for front in &growth.fronts {
            let mut ways = self.ways_on(front, stride);
            ways.sort_unstable();
            let alike = ways.chunk_by(|a, b| a.0 == b.0);
            let alike =
                alike.filter(|alike| (self.options.min_copies..seed.len()).contains(&alike.len()));
            parts.extend(alike.map(|alike| alike.iter().map(|&(_, index)| seed[index]).collect()));
        }
        parts
    }

    /// The copies of which enough is shared, if there are enough of those.
    fn near_match(&self, growth: &Growth) -> Option<Match> {
        let min_tokens = self.options.min_tokens;
        if growth.matched < min_tokens {
            return None;
        }
        let trimmed = |copy: &Range<usize>| {
            let kept = self.trimmed(copy.clone());
            let tokens = growth.matched.saturating_sub(copy.len() - kept.len());
            (tokens >= min_tokens && tokens * 3 >= kept.len() * 2).then_some((tokens, kept))
        };
        let kept: Vec<_> = growth.copies.iter().filter_map(trimmed).collect();
        let tokens = kept.iter().map(|&(tokens, _)| tokens).min()?;
        let is_enough = kept.len() >= self.options.min_copies
            && kept.iter().any(|(_, copy)| self.is_likely_copied(copy.clone(), true));
        let copies = kept.iter().map(|(_, copy)| copy.start as u32..copy.end as u32);
        is_enough.then(|| Match { tokens, has_gaps: true, unlisted: 0, copies: copies.collect() })
    }
}

/// Whether `copies` are the copies that `seed` would grow into.
fn holds(copies: &[Range<usize>], seed: &[Gap]) -> bool {
    copies.len() == seed.len()
        && copies
            .iter()
            .zip(seed)
            .all(|(copy, gap)| copy.start < gap.start as usize && copy.end > gap.end as usize)
}
