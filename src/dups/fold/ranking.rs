//! The ledger's drafts as groups, in the order of the lines that each adds.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::ledger::{Draft, Ledger};
use super::lender::Lender;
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
