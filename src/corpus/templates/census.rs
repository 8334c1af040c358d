//! Which words of the shapes vary.
//!
//! A word's *frame* is its shape with a variable in its place. The word varies if several others
//! have the same frame, or if the frame is a shape itself. Where two words vary at once no frames
//! are equal, so a shape also has an *outline*, with variables for all that looks like a value.
//! Both are compared by their hashes, which takes linear time.

use foldhash::{HashMap, HashSet};

use super::groups::{BASE, Groups, Varying, context_of, hash_of};
use super::shape::{Item, Trait};
use crate::{Control, Result};

/// So many words in one place are values rather than states.
const SOME_VALUES: u32 = 4;

/// So many are values whatever they look like.
const MANY_VALUES: u32 = 12;

/// Counts hashes in four bytes each. A count is seldom too high, and never too low.
struct Sketch(Vec<u8>);

impl Sketch {
    fn new(hashes: usize) -> Self {
        Self(vec![0; (4 * hashes).max(1 << 16)])
    }

    /// Two neighbouring cells, which one read from memory brings in.
    fn cells(&self, hash: u64) -> [usize; 2] {
        let mixed = hash.wrapping_mul(BASE);
        let first = ((u128::from(mixed) * (self.0.len() - 64) as u128) >> 64) as usize;
        [first, first + 1 + (mixed >> 20) as usize % 32]
    }

    fn add(&mut self, hash: u64) {
        self.cells(hash).into_iter().for_each(|cell| self.0[cell] = self.0[cell].saturating_add(1));
    }

    fn count(&self, hash: u64) -> u8 {
        let [one, other] = self.cells(hash);
        self.0[one].min(self.0[other])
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
pub(super) struct Census {
    /// In how many shapes each word occurs.
    words: Sketch,
    frames: HashMap<u64, Words>,
    /// The outlines that many shapes share.
    crowds: HashMap<u64, u32>,
}

impl Census {
    pub(super) fn of(groups: &Groups, open: &[u32], control: &Control) -> Result<Self> {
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
            self.mark_loose(groups, shape, words, &mut loose);
            let masked =
                shape.iter().zip(&loose).map(|(&item, &is)| if is { Item::VARIABLE } else { item });
            let mut follows_variable = false;
            let outline = hash_of(masked.filter(|item| {
                !(std::mem::replace(&mut follows_variable, item.is_variable())
                    && item.is_variable())
            }));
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

    /// Marks the words that look like values: those after a key, those between two words that have
    /// a variable between them elsewhere, and a few that hardly any other shape has.
    fn mark_loose(&self, groups: &Groups, shape: &[Item], words: usize, loose: &mut Vec<bool>) {
        let is_plain =
            |item: Item| !item.is_variable() && !item.is(Trait::Key) && !item.is(Trait::Telling);
        loose.clear();
        loose
            .extend(shape.iter().map(|&item| is_plain(item) && self.words.count(item.hash()) <= 2));
        let has_few_rare = loose.iter().filter(|&&is_rare| is_rare).count() * 5 <= words * 2;
        for (place, (is_loose, &item)) in loose.iter_mut().zip(shape).enumerate() {
            let is_known = |context| groups.contexts.contains(&context);
            *is_loose = *is_loose && has_few_rare
                || item.is(Trait::Value)
                || !item.is_variable()
                    && !item.is(Trait::Key)
                    && context_of(shape, place).is_some_and(is_known);
        }
    }

    pub(super) fn varying(&self, groups: &Groups, open: &[u32]) -> Vec<Varying> {
        match self.passing(groups, open, Self::varies) {
            // Flags that have two values each can still make a crowd of templates.
            none if none.is_empty() && !self.crowds.is_empty() => {
                self.passing(groups, open, Self::makes_a_crowd)
            }
            varying => varying,
        }
    }

    /// The words to which `test` gives a number of values.
    fn passing(
        &self,
        groups: &Groups,
        open: &[u32],
        test: fn(&Self, &Groups, &Slot) -> Option<u32>,
    ) -> Vec<Varying> {
        let mut varying: Vec<Varying> = Vec::new();
        self.for_each_slot(groups, open, &mut |group, slot| {
            if let Some(values) = test(self, groups, &slot) {
                // Some word has to stay.
                let taken = varying.iter().rev().take_while(|other| other.group == group).count();
                if taken < slot.others {
                    varying.push(Varying { group, place: slot.place, values });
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
        let general = groups.values_of(slot.frame);
        let known =
            general.max(slot.outline.and_then(|outline| groups.values_of(outline))).unwrap_or(0);
        let (all, plain) =
            (exact.all.max(loose.all).max(known), exact.plain.max(loose.plain).max(known));
        let is_plain = !item.is(Trait::Key) && !item.is(Trait::Telling);
        let varies = match others {
            0 => false,
            1 => is_plain && plain >= if item.is(Trait::Value) { SOME_VALUES } else { MANY_VALUES },
            _ if general.is_some() && item.is(Trait::Indexed) => true,
            _ if item.is(Trait::Key) => exact.all >= MANY_VALUES / 2,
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
