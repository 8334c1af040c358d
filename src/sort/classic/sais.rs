//! SA-IS as in the paper: Nong, Zhang and Chan, "Two Efficient Algorithms for Linear Time Suffix
//! Array Construction" (2011). O(n).
//!
//! A suffix is S-type if it is smaller than the next, and L-type if not. It is LMS if it is S-type
//! and follows an L-type one. Given the LMS suffixes in order, two scans *induce* the order of all.
//! Given them in any order, the same scans sort the substrings from each LMS position to the next.
//! Naming those gives a text half as long at most, whose suffixes sort as the LMS suffixes do.

use super::{at, greatest};
use crate::Result;
use crate::crew::Crew;
use crate::storage::Position;

pub(in crate::sort) fn sort<P: Position>(text: &[P], crew: Crew) -> Result<Vec<P>> {
    crew.check()?;
    // The end of the text is the smallest suffix, and so is S-type and LMS.
    let mut is_s = vec![true; text.len() + 1];
    for suffix in (0..text.len()).rev() {
        let (first, second) = (at(text, suffix), at(text, suffix + 1));
        is_s[suffix] = first < second || (first == second && is_s[suffix + 1]);
    }
    let is_lms = |suffix: usize| suffix > 0 && is_s[suffix] && !is_s[suffix - 1];
    let lms: Vec<P> = (0..text.len()).filter(|&suffix| is_lms(suffix)).map(P::new).collect();

    let mut order = induce(text, &is_s, &lms);
    order.retain(|suffix| is_lms(suffix.get()));
    order.shrink_to_fit();

    // The last substring takes in the end of the text, and so is like no other.
    let substring = |start: &P| {
        let end = (start.get() + 1..).find(|&suffix| is_lms(suffix)).unwrap_or(text.len());
        (start.get()..=end).map(|position| at(text, position))
    };
    // No two LMS positions are neighbours, so each has a slot of its own at half its position.
    let mut names = vec![P::ZERO; text.len() / 2 + 1];
    let mut name = 0;
    for equals in order.chunk_by(|a, b| substring(a).eq(substring(b))) {
        name += 1;
        equals.iter().for_each(|suffix| names[suffix.get() / 2] = P::new(name));
    }
    names.retain(|&name| name != P::ZERO);
    if name < lms.len() {
        order = sort(&names, crew)?.into_iter().map(|number| lms[number.get()]).collect();
    }
    Ok(induce(text, &is_s, &order))
}

/// Suffixes that start alike sort as their rests do. So whoever meets the rests in order can put
/// the suffixes before them in order, each in the *bucket* of its first symbol.
fn induce<P: Position>(text: &[P], is_s: &[bool], lms: &[P]) -> Vec<P> {
    let mut bucket_ends = vec![0; greatest(text) + 1];
    text.iter().for_each(|symbol| bucket_ends[symbol.get()] += 1);
    for symbol in 1..bucket_ends.len() {
        bucket_ends[symbol] += bucket_ends[symbol - 1];
    }
    // An empty slot holds 0, which like suffix 0 has nothing before it to place.
    let mut slots = vec![P::ZERO; text.len()];
    let put_last = |slots: &mut [P], tails: &mut [usize], suffix: usize| {
        tails[at(text, suffix)] -= 1;
        slots[tails[at(text, suffix)]] = P::new(suffix);
    };
    let mut cursors = bucket_ends.clone();
    lms.iter().rev().for_each(|suffix| put_last(&mut slots, &mut cursors, suffix.get()));

    // An L-type suffix is greater than its rest, so a scan from the left meets the rest first.
    // The end of the text comes before the first slot. A bucket starts where the last one ends.
    cursors.copy_from_slice(&bucket_ends);
    for step in 0..=text.len() {
        let rest = step.checked_sub(1).map_or(text.len(), |slot| slots[slot].get());
        if rest > 0 && !is_s[rest - 1] {
            let head = &mut cursors[at(text, rest - 1) - 1];
            slots[*head] = P::new(rest - 1);
            *head += 1;
        }
    }

    // An S-type suffix is smaller than its rest: the same from the right, over the LMS suffixes.
    cursors.copy_from_slice(&bucket_ends);
    for slot in (0..text.len()).rev() {
        let rest = slots[slot].get();
        if rest > 0 && is_s[rest - 1] {
            put_last(&mut slots, &mut cursors, rest - 1);
        }
    }
    slots
}
