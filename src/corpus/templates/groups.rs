//! Lines in groups of one shape, and the merging of shapes that differ in words that vary.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::census::Census;
use super::shape::Item;
use crate::{Control, Result};

const MOST_ROUNDS: usize = 8;

/// The base of the polynomial that hashes a shape.
pub(super) const BASE: u64 = 0x2545_F491_4F6C_DD1D;

pub(super) fn hash_of(items: impl Iterator<Item = Item>) -> u64 {
    items.fold(0, |hash, item| hash.wrapping_mul(BASE).wrapping_add(item.hash() >> 8))
}

/// The hash of the items on either side of `place`, if a word comes before it.
pub(super) fn context_of(shape: &[Item], place: usize) -> Option<u64> {
    let before = shape.get(place.checked_sub(1)?).filter(|before| !before.is_variable())?;
    Some(hash_of([before].into_iter().chain(shape.get(place + 1)).copied()))
}

struct Group {
    items: Range<usize>,
    /// The group that it has gone into, which is an earlier one; or itself.
    parent: u32,
    /// The most words that were seen in one of its places.
    values: u32,
}

/// A word that turns out to vary.
pub(super) struct Varying {
    pub(super) group: u32,
    pub(super) place: usize,
    /// How many words were seen in its place.
    pub(super) values: u32,
}

#[derive(Default)]
pub(super) struct Groups {
    items: Vec<Item>,
    groups: Vec<Group>,
    by_hash: HashMap<u64, u32>,
    /// The contexts in which a word has been found to vary.
    pub(super) contexts: HashSet<u64>,
}

impl Groups {
    /// The most that a group with this shape takes, while groups merge.
    pub(super) fn bytes_for(shape: &[Item]) -> usize {
        96 + shape.len() * (size_of::<Item>() + 16)
    }

    #[inline]
    pub(super) fn find(&self, shape: &[Item]) -> Option<u32> {
        self.by_hash.get(&hash_of(shape.iter().copied())).copied()
    }

    pub(super) fn add(&mut self, shape: &[Item]) -> u32 {
        let (group, start) = (self.groups.len() as u32, self.items.len());
        self.items.extend_from_slice(shape);
        self.groups.push(Group { items: start..self.items.len(), parent: group, values: 0 });
        self.by_hash.insert(hash_of(shape.iter().copied()), group);
        group
    }

    /// Merges the groups, and gives for each the number of its kind. Kinds are numbered in the
    /// order of their first groups.
    pub(super) fn merge(mut self, control: &Control) -> Result<Vec<u32>> {
        let mut open: Vec<u32> = (0..self.groups.len() as u32).collect();
        for _ in 0..MOST_ROUNDS {
            let varying = self.header_words(&open);
            if varying.is_empty() {
                break;
            }
            self.vary(varying, &mut open);
        }
        for _ in 0..MOST_ROUNDS {
            let varying = Census::of(&self, &open, control)?.varying(&self, &open);
            if varying.is_empty() {
                break;
            }
            self.vary(varying, &mut open);
        }
        let (mut kinds, mut count) = (Vec::with_capacity(self.groups.len()), 0);
        for group in &self.groups {
            kinds.push(kinds.get(group.parent as usize).copied().unwrap_or(count));
            count += u32::from(group.parent as usize == kinds.len() - 1);
        }
        Ok(kinds)
    }

    /// The first words that are left of a header, such as the names of hosts or components. They
    /// are known by this: much of the log starts with them, and most of their messages also come
    /// after another.
    fn header_words(&self, open: &[u32]) -> Vec<Varying> {
        const LEAST_MESSAGES: usize = 4;
        let split = |group: u32| match self.shape(group) {
            [_, head, tail @ ..] if tail.iter().any(|item| !item.is_variable()) => {
                let tail = tail.iter().copied().skip_while(|item| item.is_variable());
                Some((head.hash(), hash_of([Item::VARIABLE].into_iter().chain(tail))))
            }
            _ => None,
        };
        let parts = || open.iter().filter_map(|&group| split(group));
        let mut tails = HashMap::<u64, u32>::default();
        parts().for_each(|(_, tail)| *tails.entry(tail).or_default() += 1);
        // For each first word: its messages that are shared, and all of them.
        let mut heads = HashMap::<u64, (usize, usize)>::default();
        for (head, tail) in parts() {
            let (shared, all) = heads.entry(head).or_default();
            *shared += usize::from(tails[&tail] > 1 || self.by_hash.contains_key(&tail));
            *all += 1;
        }
        heads.retain(|_, (shared, all)| *shared >= LEAST_MESSAGES && *shared * 4 >= *all);
        if heads.values().map(|(_, all)| all).sum::<usize>() * 3 < open.len() {
            return Vec::new();
        }
        let has_header =
            |&&group: &&u32| split(group).is_some_and(|(head, _)| heads.contains_key(&head));
        open.iter()
            .filter(has_header)
            .map(|&group| Varying { group, place: 1, values: 0 })
            .collect()
    }

    /// Puts variables for these words, and keeps the groups open that have gone into no other.
    fn vary(&mut self, words: Vec<Varying>, open: &mut Vec<u32>) {
        for word in words.iter().filter(|word| word.values > 1) {
            self.contexts.extend(context_of(self.shape(word.group), word.place));
        }
        for Varying { group, place, values } in words {
            let group = &mut self.groups[group as usize];
            self.items[group.items.start + place] = Item::VARIABLE;
            group.values = group.values.max(values);
        }
        self.by_hash.clear();
        open.retain(|&group| self.reenter(group));
    }

    /// Joins a group's adjacent variables, and says whether it still differs from all earlier ones.
    fn reenter(&mut self, number: u32) -> bool {
        let Range { start, end } = self.groups[number as usize].items;
        let mut kept = start + 1;
        for at in start + 1..end {
            if !(self.items[at].is_variable() && self.items[kept - 1].is_variable()) {
                self.items[kept] = self.items[at];
                kept += 1;
            }
        }
        let hash = hash_of(self.items[start..kept].iter().copied());
        let parent = *self.by_hash.entry(hash).or_insert(number);
        let values = self.groups[number as usize].values.max(self.groups[parent as usize].values);
        self.groups[number as usize] = Group { items: start..kept, parent, values };
        self.groups[parent as usize].values = values;
        parent == number
    }

    /// If there is a shape with this hash, the most words that were seen in one of its places.
    pub(super) fn values_of(&self, hash: u64) -> Option<u32> {
        self.by_hash.get(&hash).map(|&group| self.groups[group as usize].values)
    }

    pub(super) fn shape(&self, group: u32) -> &[Item] {
        &self.items[self.groups[group as usize].items.clone()]
    }
}
