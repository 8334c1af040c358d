//! The ledger's drafts as groups, in the order of the lines that each adds.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::ledger::{Draft, Ledger};
use super::place::Place;
use crate::dups::folders::{CopiedFolder, find_copied_folders};
use crate::dups::search::likeness;
use crate::dups::worth::Rank;
use crate::dups::{CloneCopy, CloneGroup, Likeness, Sources};

pub(super) fn ranked(
    sources: &Sources,
    ledger: &Ledger<'_>,
) -> (Vec<CloneGroup>, Vec<CopiedFolder>) {
    let drafts =
        ledger.drafts.par_iter().enumerate().filter(|(_, draft)| !draft.members.is_empty());
    let (numbers, mut groups): (Vec<usize>, Vec<CloneGroup>) =
        drafts.map(|(number, draft)| (number, group(sources, ledger, draft))).unzip();
    let folders = find_copied_folders(sources, &mut groups);

    // The groups of a copied folder stand together, where their sum puts them.
    let ranks: Vec<Rank> = groups.par_iter().map(|group| sources.rank(group)).collect();
    let mut sums = vec![0; folders.len()];
    for (group, rank) in groups.iter().zip(&ranks) {
        group.folder.iter().for_each(|&folder| sums[folder] += rank.worth.0);
    }
    let mut groups: Vec<_> = ranks.into_iter().zip(numbers.into_iter().zip(groups)).collect();
    groups.sort_by_cached_key(|(rank, (_, group))| {
        let worth = group.folder.map_or(rank.worth, |folder| Reverse(sums[folder]));
        (rank.is_last, worth, group.folder, *rank)
    });
    let mut groups: Vec<(usize, CloneGroup)> = groups.into_iter().map(|(_, group)| group).collect();

    let mut lender = Lender::new(sources, ledger, &groups);
    for (number, group) in &mut groups {
        lender.complete(*number, group);
    }
    let mut groups: Vec<CloneGroup> = groups.into_iter().map(|(_, group)| group).collect();
    groups.retain(|group| group.copies.len() >= 2);
    groups.par_iter_mut().for_each(|group| settle_kind(sources, group));
    (groups, folders)
}

/// A draft's own copies, with their sizes.
fn group(sources: &Sources, ledger: &Ledger<'_>, draft: &Draft) -> CloneGroup {
    let mut members = draft.members.clone();
    members.sort_unstable_by_key(|&member| ledger.members[member].place);
    let mut reached = 0;
    let apart = members.into_iter().filter_map(|member| {
        let place = ledger.members[member].place;
        let place =
            if place.start < reached { place.part(reached..place.end, sources)? } else { place };
        reached = place.end;
        Some((member, place, ledger.members[member].original))
    });
    let mut members: Vec<(usize, Place, Option<Place>)> = apart.collect();
    members.sort_by_key(|(_, _, original)| original.is_some());

    // The copy that stays is the first; of unequal cuts, the one that has the most.
    let whole = members.iter().map(|&(_, place, original)| (original.is_some(), place));
    let kept = whole.min_by_key(|(is_part, place)| {
        (*is_part, Reverse(if draft.is_folded { place.len() } else { 0 }))
    });
    let kept = match (kept, draft.borrowed.first()) {
        (Some((_, place)), borrowed) if members.len() > 1 || borrowed.is_none() => place,
        _ => draft.borrowed[0],
    };
    let copy = |&(member, place, original): &(usize, Place, Option<Place>)| {
        let mut copy = place.located(sources);
        if place != kept {
            let first_line = ledger.lines(place).start;
            let is_own =
                |line: usize| ledger.owner(first_line + line - copy.start_line) == Some(member);
            let kept = original.unwrap_or(kept);
            copy.removable_lines = sources.code_lines(&copy, kept.start..kept.end, &is_own);
        }
        CloneCopy { original: original.map(|place| Box::new(place.located(sources))), ..copy }
    };
    CloneGroup::new(draft.kind, draft.tokens, members.iter().map(copy).collect(), sources)
}

/// Folded cuts of different lengths are near copies of each other, where those are asked for.
fn settle_kind(sources: &Sources, group: &mut CloneGroup) {
    if sources.options.likeness == Likeness::Near {
        let whole: Vec<_> = group.whole_copies().iter().map(|copy| copy.tokens.clone()).collect();
        group.kind = likeness(&sources.tokens, &whole);
    }
}

/// Lists a group's copies that lie in other groups too, so long as no group comes to have half its
/// lines in those above it.
struct Lender<'a> {
    sources: &'a Sources,
    ledger: &'a Ledger<'a>,
    /// For each line, whether a group so far lists it.
    shown: Vec<bool>,
    /// For each draft, how many more of its lines the groups above it may list.
    spare: Vec<usize>,
}

impl<'a> Lender<'a> {
    fn new(sources: &'a Sources, ledger: &'a Ledger<'a>, groups: &[(usize, CloneGroup)]) -> Self {
        let mut spare = vec![0; ledger.drafts.len()];
        for (number, group) in groups {
            spare[*number] = group.copies.iter().map(CloneCopy::line_count).sum::<usize>() / 3;
        }
        Self { sources, ledger, shown: vec![false; ledger.line_count()], spare }
    }

    fn shown_lines(&self, place: Place) -> usize {
        self.shown[self.ledger.lines(place)].iter().filter(|&&shown| shown).count()
    }

    fn complete(&mut self, number: usize, group: &mut CloneGroup) {
        let (sources, ledger) = (self.sources, self.ledger);
        let mut listed: Vec<Place> = group.copies.iter().map(Place::of).collect();
        let mut lines: usize = listed.iter().map(|place| place.line_count()).sum();
        let mut repeated: usize = listed.iter().map(|&place| self.shown_lines(place)).sum();
        for place in others(&ledger.drafts[number].borrowed, &listed) {
            let shown = self.shown_lines(place);
            let mut unshown = ledger.lines(place).filter(|&line| !self.shown[line]);
            let lender =
                unshown.find_map(|line| ledger.owner(line)).map(|member| ledger.group_of(member));
            let new = place.line_count() - shown;
            let fits = (repeated + shown) * 2 < lines + place.line_count()
                && lender.is_none_or(|lender| new <= self.spare[lender])
                && (!group.is_in_tests || place.is_test(sources));
            if !fits && !self.is_needed(place, &listed) {
                group.unlisted += 1;
                continue;
            }
            if let Some(lender) = lender {
                self.spare[lender] = self.spare[lender].saturating_sub(new);
            }
            (lines, repeated) = (lines + place.line_count(), repeated + shown);
            listed.push(place);
            group.copies.push(place.located(sources));
        }
        group.copies.sort_by_key(|copy| (copy.original.is_some(), copy.tokens.start));
        listed.iter().for_each(|&place| self.shown[ledger.lines(place)].fill(true));
    }

    /// Whether the group would not be what was asked for without `place`.
    fn is_needed(&self, place: Place, listed: &[Place]) -> bool {
        let options = &self.sources.options;
        let root = |place: &Place| self.sources.files[place.file as usize].root;
        listed.len() < options.min_copies
            || place.is_changed && !listed.iter().any(|place| place.is_changed)
            || options.across
                && listed
                    .iter()
                    .all(|other| root(other) == root(&listed[0]) && root(other) != root(&place))
    }
}

/// Those of `borrowed` that overlap neither each other nor `own`, in order.
fn others(borrowed: &[Place], own: &[Place]) -> Vec<Place> {
    let (mut borrowed, mut own) = (borrowed.to_vec(), own.to_vec());
    borrowed.sort_unstable_by_key(|place| (place.start, Reverse(place.end)));
    own.sort_unstable();
    let mut reached = 0;
    borrowed.retain(|place| {
        let next = own.get(own.partition_point(|other| other.end <= place.start));
        let is_apart = place.start >= reached && next.is_none_or(|next| next.start >= place.end);
        reached = if is_apart { place.end } else { reached };
        is_apart
    });
    borrowed
}
