//! The skew algorithm, DC3: Kärkkäinen and Sanders, "Simple Linear Work Suffix Array
//! Construction" (2003). O(n).
//!
//! Sort the two thirds of the suffixes whose position is not a multiple of 3, by recursion. Their
//! ranks then sort the last third, and decide any comparison between the two after two symbols.

use super::{at, greatest, sort_by_counting};
use crate::Result;
use crate::crew::Crew;
use crate::storage::Position;

pub(in crate::sort) fn sort<P: Position>(text: &[P], crew: Crew) -> Result<Vec<P>> {
    crew.check()?;
    let sample = sort_sample(text, crew)?;
    let mut ranks = vec![P::ZERO; text.len()];
    for (rank, suffix) in sample.iter().enumerate() {
        ranks[suffix.get()] = P::new(rank + 1);
    }

    let rest: Vec<P> = (0..text.len()).step_by(3).map(P::new).collect();
    let rest = sort_by_counting(&rest, sample.len(), |suffix| at(&ranks, suffix + 1));
    let rest = sort_by_counting(&rest, greatest(text), |suffix| at(text, suffix));

    let sampled_is_less = |sampled: usize, other: usize| {
        let after_one = |suffix| (at(text, suffix), at(&ranks, suffix + 1));
        let after_two = |suffix| (at(text, suffix), after_one(suffix + 1));
        if sampled % 3 == 1 {
            after_one(sampled) < after_one(other)
        } else {
            after_two(sampled) < after_two(other)
        }
    };
    let mut merged = Vec::with_capacity(text.len());
    let mut sample = sample.into_iter().peekable();
    for other in rest {
        while let Some(sampled) =
            sample.next_if(|sampled| sampled_is_less(sampled.get(), other.get()))
        {
            merged.push(sampled);
        }
        merged.push(other);
    }
    merged.extend(sample);
    Ok(merged)
}

/// The suffixes whose position is not a multiple of 3, in order.
fn sort_sample<P: Position>(text: &[P], crew: Crew) -> Result<Vec<P>> {
    // The first half takes in the end of the text, so that it always ends on a unique triple.
    let sample: Vec<P> =
        (1..=text.len()).step_by(3).chain((2..text.len()).step_by(3)).map(P::new).collect();
    let triple = |index: usize| [0, 1, 2].map(|offset| at(text, sample[index].get() + offset));
    let mut order: Vec<P> = (0..sample.len()).map(P::new).collect();
    for offset in [2, 1, 0] {
        order = sort_by_counting(&order, greatest(text), |index| {
            at(text, sample[index].get() + offset)
        });
    }

    let mut names = vec![P::ZERO; sample.len()];
    let mut name = 0;
    for equals in order.chunk_by(|a, b| triple(a.get()) == triple(b.get())) {
        name += 1;
        equals.iter().for_each(|index| names[index.get()] = P::new(name));
    }
    if name < sample.len() {
        order = sort(&names, crew)?;
    }
    Ok(order
        .iter()
        .map(|index| sample[index.get()])
        .filter(|suffix| suffix.get() < text.len())
        .collect())
}
