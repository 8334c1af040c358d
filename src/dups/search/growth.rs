//! Growing the copies of a seed in step, across small gaps.

use std::ops::Range;

use super::Search;
use super::seeds::Gap;
use super::sides::MIN_REST;
use super::windows::BASE;
use crate::dups::MAX_GAP;
use crate::dups::tokens::Token;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Backward,
    Forward,
}

/// Where one copy has grown to, between two tokens, and how many tokens it may still take.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    room: usize,
}

/// Where a copy may go on after a gap: where it stopped, and at the next few line starts.
#[derive(Clone, Copy)]
struct Landings {
    from: Cursor,
    direction: Direction,
    gaps: [u16; MAX_GAP + 1],
    count: usize,
}

impl Landings {
    /// Each with the number of tokens skipped to reach it.
    fn iter(&self) -> impl Iterator<Item = (usize, Cursor)> {
        let landing = |&gap: &u16| (gap.into(), self.direction.advanced(self.from, gap as isize));
        self.gaps[..self.count].iter().map(landing)
    }
}

/// Where the copies stopped growing in one direction.
pub(super) struct Front {
    direction: Direction,
    cursors: Vec<Cursor>,
    matched: usize,
    /// How many tokens matched after the last gap.
    last_run: usize,
}

/// What a seed has grown into.
pub(super) struct Growth {
    /// How many tokens all the copies have in common.
    pub(super) matched: usize,
    pub(super) copies: Vec<Range<usize>>,
    pub(super) fronts: [Front; 2],
}

impl Direction {
    /// How far back along the way the same name stood. Both directions see equally far.
    #[inline]
    fn link(self, token: &Token) -> usize {
        match self {
            Self::Forward => u8::try_from(token.previous).map_or(0, usize::from),
            Self::Backward => token.next.into(),
        }
    }

    #[inline]
    fn advanced(self, cursor: Cursor, distance: isize) -> Cursor {
        let moved = if self == Self::Forward { distance } else { -distance };
        Cursor {
            at: cursor.at.wrapping_add_signed(moved),
            room: cursor.room.wrapping_add_signed(-distance),
        }
    }
}

impl Search<'_> {
    pub(super) fn grow(&self, seed: &[Gap]) -> Growth {
        let floors = [0].into_iter().chain(seed.iter().map(|gap| gap.end as usize));
        let from_gap = |(gap, floor): (&Gap, usize)| Cursor {
            at: gap.start as usize,
            room: gap.start as usize - floor,
        };
        let back =
            self.extend(seed.iter().zip(floors).map(from_gap).collect(), Direction::Backward);

        let ceilings =
            back.cursors[1..].iter().map(|start| start.at).chain([self.tokens.len() - 1]);
        let from_gap = |(gap, ceiling): (&Gap, usize)| Cursor {
            at: gap.end as usize,
            room: ceiling - gap.end as usize,
        };
        let ahead =
            self.extend(seed.iter().zip(ceilings).map(from_gap).collect(), Direction::Forward);
        let copies = back.cursors.iter().zip(&ahead.cursors).map(|(start, end)| start.at..end.at);
        Growth {
            matched: back.matched + self.shared_within(seed) + ahead.matched,
            copies: copies.collect(),
            fronts: [back, ahead],
        }
    }

    /// For each copy that has `stride` more tokens beyond `front`, their hash and the copy's index.
    pub(super) fn ways_on(&self, front: &Front, stride: usize) -> Vec<(u64, usize)> {
        let direction = front.direction;
        let hash = |from: Cursor| {
            (0..stride).try_fold(0u64, |hash, offset| {
                let at = direction.advanced(from, offset as isize).at;
                let token = &self.tokens[at - usize::from(direction == Direction::Backward)];
                let shape = token.linked_shape(direction.link(token), front.last_run + offset);
                (!token.is_barrier()).then(|| hash.wrapping_add(shape).wrapping_mul(BASE))
            })
        };
        let with_room = front.cursors.iter().zip(0..).filter(|(cursor, _)| cursor.room >= stride);
        with_room.filter_map(|(&cursor, index)| Some((hash(cursor)?, index))).collect()
    }

    /// How many tokens at the two ends of the gaps are alike in all of them.
    fn shared_within(&self, seed: &[Gap]) -> usize {
        let shortest = seed.iter().map(|gap| (gap.end - gap.start) as usize).min().unwrap_or(0);
        [Direction::Forward, Direction::Backward].into_iter().fold(0, |shared, direction| {
            let cursor = |gap: &Gap| {
                let at = if direction == Direction::Forward { gap.start } else { gap.end };
                Cursor { at: at as usize, room: shortest }
            };
            let alike =
                |most, gap| self.shared_length(cursor(&seed[0]), cursor(gap), direction, most);
            shared + seed[1..].iter().fold(shortest - shared, alike)
        })
    }

    /// Moves the cursors as far as the copies match, gaps aside, and counts the matching tokens.
    fn extend(&self, mut cursors: Vec<Cursor>, direction: Direction) -> Front {
        let mut matched = 0;
        loop {
            let shared = |most, &other| self.shared_length(cursors[0], other, direction, most);
            let length = cursors[1..].iter().fold(usize::MAX, shared);
            cursors
                .iter_mut()
                .for_each(|cursor| *cursor = direction.advanced(*cursor, length as isize));
            // The match may have run a little way into the line that differs.
            let is_between_lines = |&back: &usize| {
                self.is_line_start(direction.advanced(cursors[0], -(back as isize)).at)
            };
            let overrun = (0..=length).find(is_between_lines).unwrap_or(0);
            match self.across_gap(&cursors, overrun, direction) {
                Some(resumed) => (cursors, matched) = (resumed, matched + length - overrun),
                None => {
                    return Front {
                        direction,
                        cursors,
                        matched: matched + length,
                        last_run: length,
                    };
                }
            }
        }
    }

    /// Where each copy goes on, if all do after skipping a few lines or none.
    fn across_gap(
        &self,
        cursors: &[Cursor],
        overrun: usize,
        direction: Direction,
    ) -> Option<Vec<Cursor>> {
        let step = self.step();
        let landings =
            |cursor| self.landings(direction.advanced(cursor, -(overrun as isize)), direction);
        let (first_landings, second_landings) = (landings(cursors[0]), landings(cursors[1]));
        let enough = 4 * step;
        let mut best: Option<(usize, Vec<Cursor>)> = None;
        'firsts: for (first_gap, first) in first_landings.iter() {
            let (mut shortest, mut widest) = (enough, first_gap);
            let mut resumed = Vec::new();
            let mut to_edge = None;
            for (index, &cursor) in cursors.iter().enumerate().skip(1) {
                let (mut gap, mut landing) = (0, direction.advanced(cursor, -(overrun as isize)));
                // Where neither skips anything, they are known to differ soon.
                let most = if first_gap == 0 && cursors.len() == 2 { 0 } else { enough };
                let mut length = self.shared_length(first, landing, direction, most);
                if length < enough {
                    let others = if index == 1 { second_landings } else { landings(cursor) };
                    for (other_gap, other) in others.iter().skip(1) {
                        let other_length = self.shared_length(first, other, direction, enough);
                        if other_length > length {
                            (length, gap, landing) = (other_length, other_gap, other);
                        }
                        if length == enough {
                            break;
                        }
                    }
                }
                (shortest, widest) = (shortest.min(length), widest.max(gap));
                if shortest < step.min(MIN_REST)
                    || shortest < step.max(widest / 2)
                        && to_edge
                            .get_or_insert_with(|| self.distance_to_edge(first, direction))
                            .is_none_or(|rest| shortest < rest)
                {
                    continue 'firsts;
                }
                resumed.push(landing);
            }
            if widest > 0 && best.as_ref().is_none_or(|(length, _)| shortest > *length) {
                resumed.insert(0, first);
                best = Some((shortest, resumed));
                if shortest == enough {
                    break;
                }
            }
        }
        best.map(|(_, resumed)| resumed)
    }

    /// How many tokens are left of the definition, if too few to be a step but more than a brace.
    /// An edit in a function's second or last but one line then leaves the function whole.
    fn distance_to_edge(&self, from: Cursor, direction: Direction) -> Option<usize> {
        let is_edge = |&distance: &usize| {
            let at = direction.advanced(from, distance as isize).at;
            self.tokens[at].is_edge() || self.tokens[at - 1].is_barrier()
        };
        (0..=from.room.min(self.step())).find(is_edge).filter(|&distance| distance >= MIN_REST)
    }

    /// A gap stays within one definition.
    fn landings(&self, from: Cursor, direction: Direction) -> Landings {
        let mut found = Landings { from, direction, gaps: [0; _], count: 1 };
        let reach = from.room.min(self.options.max_gap * 8 * self.step());
        for gap in 1..=reach {
            let at = direction.advanced(from, gap as isize).at;
            if self.tokens[at - usize::from(direction == Direction::Forward)].is_edge() {
                break;
            }
            if self.is_line_start(at) {
                found.gaps[found.count] = gap as u16;
                found.count += 1;
                if found.count > self.options.max_gap {
                    break;
                }
            }
        }
        found
    }

    /// For how many tokens, `most` at most, two copies go on alike but for a renaming.
    fn shared_length(&self, a: Cursor, b: Cursor, direction: Direction, most: usize) -> usize {
        fn count<'a>(
            pairs: impl Iterator<Item = (&'a Token, &'a Token)>,
            link: impl Fn(&Token) -> usize,
        ) -> usize {
            let alike = |&(offset, (a, b)): &(usize, (&Token, &Token))| {
                let (in_a, in_b) = (link(a), link(b));
                let is_new = |distance: usize| distance.wrapping_sub(1) >= offset;
                // With no branch on what a token is, which cannot be predicted.
                (a.shape() == b.shape())
                    & !a.is_barrier()
                    & ((in_a == in_b) | is_new(in_a) & is_new(in_b))
            };
            pairs.enumerate().take_while(alike).count()
        }
        let most = most.min(a.room).min(b.room);
        match direction {
            Direction::Forward => {
                let pairs = self.tokens[a.at..][..most].iter().zip(&self.tokens[b.at..]);
                count(pairs, |token| Direction::Forward.link(token))
            }
            Direction::Backward => {
                let pairs = self.tokens[a.at - most..a.at]
                    .iter()
                    .rev()
                    .zip(self.tokens[..b.at].iter().rev());
                count(pairs, |token| Direction::Backward.link(token))
            }
        }
    }
}
