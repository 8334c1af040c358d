//! Listing those copies of a group that lie inside the copies of other groups.
//!
//! They complete the list of places to mend, but a group that has half its lines in higher ones
//! reads as a repeat. So few groups may come to that, and none of the first.

use std::cmp::Reverse;

use super::ledger::Ledger;
use super::place::Place;
use crate::dups::{CloneCopy, CloneGroup, Sources};

/// One group in this many may be a repeat,
const GROUPS_PER_REPEAT: usize = 13;
/// but none of this many at the top,
const FIRST_GROUPS: usize = 12;
/// and none for the sake of more copies than this.
const MOST_COPIES: usize = 64;

/// What is known of a draft.
#[derive(Clone, Copy, Default)]
struct Account {
    rank: usize,
    /// How many more of its lines the groups above it may list.
    spare: usize,
    is_repeat: bool,
}

pub(super) struct Lender<'a> {
    sources: &'a Sources,
    ledger: &'a Ledger<'a>,
    /// For each line, whether a group so far lists it.
    shown: Vec<bool>,
    accounts: Vec<Account>,
    /// How many more groups may be repeats.
    repeats: usize,
}

impl<'a> Lender<'a> {
    /// `groups` are in order, each with the number of its draft.
    pub(super) fn new(
        sources: &'a Sources,
        ledger: &'a Ledger<'a>,
        groups: &[(usize, CloneGroup)],
    ) -> Self {
        let mut accounts = vec![Account::default(); ledger.drafts.len()];
        for (rank, (draft, group)) in groups.iter().enumerate() {
            let lines: usize = group.copies.iter().map(CloneCopy::line_count).sum();
            accounts[*draft] = Account { rank, spare: lines * 2 / 5, is_repeat: false };
        }
        let shown = vec![false; ledger.line_count()];
        Self { sources, ledger, shown, accounts, repeats: groups.len() / GROUPS_PER_REPEAT }
    }

    fn shown_lines(&self, place: Place) -> usize {
        self.shown[self.ledger.lines(place)].iter().filter(|&&shown| shown).count()
    }

    fn allows_repeat(&mut self, draft: usize) -> bool {
        let account = &mut self.accounts[draft];
        if !account.is_repeat && account.rank >= FIRST_GROUPS && self.repeats > 0 {
            (account.is_repeat, self.repeats) = (true, self.repeats - 1);
        }
        account.is_repeat
    }

    /// Adds to the next group in order what there is room for, and counts the rest.
    pub(super) fn complete(&mut self, draft: usize, group: &mut CloneGroup) {
        let (sources, ledger) = (self.sources, self.ledger);
        let mut listed: Vec<Place> = group.copies.iter().map(Place::of).collect();
        let mut lines: usize = listed.iter().map(|place| place.line_count()).sum();
        let mut repeated: usize = listed.iter().map(|&place| self.shown_lines(place)).sum();
        let others = others(&ledger.drafts[draft].borrowed, &listed);
        let are_few = others.len() <= MOST_COPIES;
        for place in others {
            let shown = self.shown_lines(place);
            let new = place.line_count() - shown;
            let mut unshown = ledger.lines(place).filter(|&line| !self.shown[line]);
            let lender =
                unshown.find_map(|line| ledger.owner(line)).map(|member| ledger.group_of(member));
            let is_listed = self.is_needed(place, &listed)
                || (!group.is_in_tests || place.is_test(sources))
                    && ((repeated + shown) * 2 < lines + place.line_count()
                        || are_few && self.allows_repeat(draft))
                    && lender.is_none_or(|lender| {
                        new <= self.accounts[lender].spare || self.allows_repeat(lender)
                    });
            if !is_listed {
                group.unlisted += 1;
                continue;
            }
            if let Some(lender) = lender {
                self.accounts[lender].spare = self.accounts[lender].spare.saturating_sub(new);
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
        let adds_a_root = || {
            listed
                .iter()
                .all(|other| root(other) == root(&listed[0]) && root(other) != root(&place))
        };
        listed.len() < options.min_copies
            || place.is_changed && !listed.iter().any(|place| place.is_changed)
            || options.across && adds_a_root()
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
