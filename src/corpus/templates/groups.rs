//! Lines in groups of one shape, and the merging of shapes that differ in words that vary.
//!
//! A word's *frame* is its shape with a variable in its place. The word varies if many others have
//! the same frame, or if the frame is a shape itself. Frames are compared by their hashes, so a
//! round takes linear time.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::shape::{Item, Trait};
use crate::{Control, Result};

/// So many words in one place are values rather than states.
const SOME_VALUES: u32 = 4;

/// So many are values whatever they look like.
const MANY_VALUES: u32 = 12;

const MOST_ROUNDS: usize = 8;

/// The base of the polynomial that hashes a shape.
const BASE: u64 = 0x2545_F491_4F6C_DD1D;

fn hash_of(items: impl Iterator<Item = Item>) -> u64 {
    items.fold(0, |hash, item| hash.wrapping_mul(BASE).wrapping_add(item.hash() >> 8))
}

struct Group {
    items: Range<usize>,
    /// The group that it has gone into, which is an earlier one; or itself.
    parent: u32,
    /// The most words that were seen in one of its places.
    values: u32,
}

#[derive(Default)]
pub(super) struct Groups {
    items: Vec<Item>,
    groups: Vec<Group>,
    by_hash: HashMap<u64, u32>,
}

impl Groups {
    /// About what it will take at most, while it merges.
    pub(super) fn bytes_needed(&self) -> usize {
        self.items.len() * (size_of::<Item>() + 24) + self.groups.len() * 96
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
            let census = Census::of(&self, &open, control)?;
            let mut varying = census.varying(&self, &open, Census::varies);
            // Flags that have two values each can still make a crowd of templates.
            if varying.is_empty() && !census.crowds.is_empty() {
                varying = census.varying(&self, &open, Census::makes_a_crowd);
            }
            if varying.is_empty() {
                break;
            }
            for (group, place, values) in varying {
                let group = &mut self.groups[group as usize];
                self.items[group.items.start + place] = Item::VARIABLE;
                group.values = group.values.max(values);
            }
            self.by_hash.clear();
            open.retain(|&group| self.reenter(group));
        }
        let (mut kinds, mut count) = (Vec::with_capacity(self.groups.len()), 0);
        for group in &self.groups {
            kinds.push(kinds.get(group.parent as usize).copied().unwrap_or(count));
            count += u32::from(group.parent as usize == kinds.len() - 1);
        }
        Ok(kinds)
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

    fn shape(&self, group: u32) -> &[Item] {
        &self.items[self.groups[group as usize].items.clone()]
    }
}

/// Counts hashes in two bits each or so. A count may be too high, and is never too low.
struct Sketch(Vec<u8>);

impl Sketch {
    fn new(hashes: usize) -> Self {
        Self(vec![0; (4 * hashes).max(1 << 16)])
    }

    fn cell(&self, hash: u64) -> usize {
        ((u128::from(hash.wrapping_mul(BASE)) * self.0.len() as u128) >> 64) as usize
    }

    fn add(&mut self, hash: u64) {
        let cell = self.cell(hash);
        self.0[cell] = self.0[cell].saturating_add(1);
    }

    fn count(&self, hash: u64) -> u8 {
        self.0[self.cell(hash)]
    }
}

/// One word of a shape.
struct Slot {
    place: usize,
    item: Item,
    frame: u64,
    /// How many other words the shape has.
    others: usize,
    /// Whether a variable stands beside it, so that its frame has one item less.
    is_beside_variable: bool,
    /// For a word that looks like a value: the hash of its shape with variables for all such.
    outline: Option<u64>,
}

impl Slot {
    /// Its place in the outline.
    fn loose_frame(&self) -> Option<u64> {
        self.outline.map(|outline| outline.wrapping_mul(BASE) ^ self.place as u64)
    }
}

/// The different words that have one frame.
#[derive(Clone, Copy, Default)]
struct Words {
    all: u32,
    /// Those that do not read as an action or a state.
    plain: u32,
}

/// What one round knows of all shapes.
struct Census {
    /// In how many shapes each word occurs.
    words: Sketch,
    frames: HashMap<u64, Words>,
    /// The outlines that many shapes share.
    crowds: HashMap<u64, u32>,
}

impl Census {
    fn of(groups: &Groups, open: &[u32], control: &Control) -> Result<Self> {
        let items = || open.iter().flat_map(|&group| groups.shape(group));
        let mut words = Sketch::new(items().count());
        items().for_each(|item| words.add(item.hash()));
        let mut census = Self { words, frames: HashMap::default(), crowds: HashMap::default() };
        // Most frames have one word, and need no entry.
        let mut sketch = Sketch::new(items().count());
        census.for_each_slot(groups, open, &mut |_, slot| {
            [slot.frame].into_iter().chain(slot.loose_frame()).for_each(|frame| sketch.add(frame));
        });
        control.check()?;
        let (mut frames, mut crowds) = (HashMap::<_, Words>::default(), HashMap::default());
        let (mut seen, mut last_group) = (HashSet::default(), None);
        census.for_each_slot(groups, open, &mut |group, slot| {
            let is_shared = |frame: &u64| sketch.count(*frame) > 2;
            let loose = slot.loose_frame().filter(is_shared);
            if let Some(outline) = slot.outline.filter(|_| loose.is_some())
                && last_group.replace(group) != Some(group)
            {
                *crowds.entry(outline).or_insert(0) += 1;
            }
            let is_new = |frame: &u64| {
                frames.get(frame).is_none_or(|words| words.plain < MANY_VALUES)
                    && seen.insert(frame ^ slot.item.hash())
            };
            for frame in loose.filter(is_new).into_iter().chain(Some(slot.frame).filter(is_shared))
            {
                let words = frames.entry(frame).or_default();
                words.all += 1;
                words.plain += u32::from(!slot.item.is(Trait::Telling));
            }
        });
        crowds.retain(|_, shapes| *shapes >= MANY_VALUES);
        (census.frames, census.crowds) = (frames, crowds);
        control.check().map(|()| census)
    }

    fn for_each_slot(&self, groups: &Groups, open: &[u32], visit: &mut dyn FnMut(u32, Slot)) {
        // For each place: the hash of the items from there on, and BASE to the power of their count.
        let (mut tails, mut loose) = (Vec::new(), Vec::new());
        for &group in open {
            let shape = groups.shape(group);
            tails.clear();
            tails.resize(shape.len() + 1, (0, 1));
            for (place, item) in shape.iter().enumerate().rev() {
                let (hash, power): (u64, u64) = tails[place + 1];
                let own = hash_of([*item].into_iter()).wrapping_mul(power);
                tails[place] = (own.wrapping_add(hash), power.wrapping_mul(BASE));
            }
            let words = shape.iter().filter(|item| !item.is_variable()).count();
            self.mark_loose(shape, words, &mut loose);
            let masked = shape.iter().zip(&loose);
            let outline =
                hash_of(masked.map(|(&item, &is)| if is { Item::VARIABLE } else { item }));
            let mut head = 0_u64;
            for (place, &item) in shape.iter().enumerate() {
                let extended =
                    |item: Item| head.wrapping_mul(BASE).wrapping_add(hash_of([item].into_iter()));
                if !item.is_variable() {
                    let follows = shape[place - 1].is_variable();
                    let leads = shape.get(place + 1).is_some_and(|next| next.is_variable());
                    let (tail, power) = tails[place + 1 + usize::from(leads)];
                    let start = if follows { head } else { extended(Item::VARIABLE) };
                    let slot = Slot {
                        place,
                        item,
                        frame: start.wrapping_mul(power).wrapping_add(tail),
                        others: words - 1,
                        is_beside_variable: follows || leads,
                        outline: loose[place].then_some(outline),
                    };
                    visit(group, slot);
                }
                head = extended(item);
            }
        }
    }

    /// Marks the words that look like values: those after a key, and a few that no other shape has.
    fn mark_loose(&self, shape: &[Item], words: usize, loose: &mut Vec<bool>) {
        let is_rare = |item: &Item| {
            !item.is_variable()
                && !item.is(Trait::Key)
                && !item.is(Trait::Telling)
                && self.words.count(item.hash()) <= 2
        };
        let has_few_rare = shape.iter().filter(|item| is_rare(item)).count() * 5 <= words * 2;
        loose.clear();
        loose.extend(
            shape.iter().map(|item| item.is(Trait::Value) || has_few_rare && is_rare(item)),
        );
    }

    /// The group and the place of each word to which `test` gives a number of values.
    fn varying(
        &self,
        groups: &Groups,
        open: &[u32],
        test: fn(&Self, &Groups, &Slot) -> Option<u32>,
    ) -> Vec<(u32, usize, u32)> {
        let mut varying: Vec<(u32, usize, u32)> = Vec::new();
        self.for_each_slot(groups, open, &mut |group, slot| {
            if let Some(values) = test(self, groups, &slot) {
                // Some word has to stay.
                let taken = varying.iter().rev().take_while(|other| other.0 == group).count();
                if taken < slot.others {
                    varying.push((group, slot.place, values));
                }
            }
        });
        varying
    }

    fn words_at(&self, frame: Option<u64>) -> Words {
        frame.and_then(|frame| self.frames.get(&frame)).copied().unwrap_or_default()
    }

    fn varies(&self, groups: &Groups, slot: &Slot) -> Option<u32> {
        let Slot { item, others, .. } = *slot;
        let (exact, loose) = (self.words_at(Some(slot.frame)), self.words_at(slot.loose_frame()));
        let general = groups.by_hash.get(&slot.frame).map(|&group| &groups.groups[group as usize]);
        let known = general.map_or(0, |general| general.values);
        let (all, plain) =
            (exact.all.max(loose.all).max(known), exact.plain.max(loose.plain).max(known));
        let is_plain = !item.is(Trait::Key) && !item.is(Trait::Telling);
        let varies = match others {
            0 => false,
            1 => is_plain && plain >= if item.is(Trait::Value) { SOME_VALUES } else { MANY_VALUES },
            _ if general.is_some() && item.is(Trait::Indexed) && slot.place > 1 => true,
            _ if item.is(Trait::Key) => exact.all >= MANY_VALUES,
            _ if !is_plain => all >= MANY_VALUES,
            _ if general.is_some() && (!slot.is_beside_variable || item.is(Trait::Value)) => true,
            _ => plain + u32::from(item.is(Trait::Introduced)) >= SOME_VALUES,
        };
        varies.then_some(all)
    }

    fn makes_a_crowd(&self, _: &Groups, slot: &Slot) -> Option<u32> {
        let is_crowded = slot.outline.is_some_and(|outline| self.crowds.contains_key(&outline));
        (is_crowded && self.words_at(slot.loose_frame()).all > 1).then_some(0)
    }
}
