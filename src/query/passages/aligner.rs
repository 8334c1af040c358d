//! Aligning what lies between and around a chain's seeds.
//!
//! An extension keeps the furthest point of each diagonal after 0, 1, 2, … edits (Ukkonen, 1985),
//! and gives up the points that score far below the best (Zhang, Schwartz, Wagner and Miller,
//! 2000). So it costs little where the sides agree, and ends soon where they do not.

use super::{Claims, Rules, Run, Sides};
use crate::corpus::{Symbols, with_symbols};
use crate::storage::Symbol;
use crate::{Control, Result};

/// An extension goes this many units at a time, which bounds its memory.
const STEP: usize = if cfg!(test) { 48 } else { 256 };

/// A position, or a number of units, on each side.
type Point = [usize; 2];

/// A substitution, and a unit more on either side: how many diagonals back in the last wave it
/// starts, and the units that it passes. Each wave starts one diagonal sooner than the last.
const EDITS: [(usize, Point); 3] = [(1, [1, 1]), (2, [1, 0]), (0, [0, 1])];

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Backward,
    Onward,
}

/// The furthest point of one diagonal after some edits.
#[derive(Clone, Copy)]
struct Tip {
    /// How far it is from the origin.
    reached: Point,
    /// How many units matched after its last edit.
    matched: usize,
    /// The tip that it grew from. The first is its own.
    parent: usize,
}

pub(super) struct Aligner<'a> {
    sides: &'a Sides<'a>,
    rules: &'a Rules,
    /// How far a score may fall in the alignment under way.
    drop: usize,
    tips: Vec<Tip>,
    /// The tips after the same number of edits, on neighbouring diagonals; and the next such wave.
    waves: [Vec<Option<usize>>; 2],
}

impl<'a> Aligner<'a> {
    pub(super) fn new(sides: &'a Sides<'a>, rules: &'a Rules) -> Self {
        Self { sides, rules, drop: rules.drop, tips: Vec::new(), waves: Default::default() }
    }

    /// The seeds of a chain, with the runs between them and beyond its ends. An extension ends
    /// when its score has fallen by `drop`, and takes time that goes with the square of that.
    pub(super) fn align(
        &mut self,
        seeds: &[Run],
        drop: usize,
        claims: &Claims<'_>,
        control: &Control,
    ) -> Result<Vec<Run>> {
        self.drop = drop;
        let starts = |run: Run| [run.first, run.second];
        let ends = |run: Run| run.sides().map(|side| side.end);
        let (head, tail) = (seeds[0], seeds[seeds.len() - 1]);
        let mut runs = Vec::new();
        let is_new = |step: &[Run]| !control.is_cancelled() && claims.is_new(step);
        let room = starts(head).map(|position| self.sides.room(position).0);
        self.extend(starts(head), room, Direction::Backward, false, &mut runs, &is_new);
        runs.reverse();
        for pair in seeds.windows(2) {
            runs.push(pair[0]);
            let gap = pair[0].gaps(pair[1]).map(|gap| gap.len());
            let left =
                self.extend(ends(pair[0]), gap, Direction::Onward, true, &mut runs, &|_| true);
            let middle = runs.len();
            self.extend(starts(pair[1]), left, Direction::Backward, false, &mut runs, &|_| true);
            runs[middle..].reverse();
        }
        runs.push(tail);
        let room =
            starts(tail).map(|position| self.sides.room(position).1.saturating_sub(tail.length));
        self.extend(ends(tail), room, Direction::Onward, false, &mut runs, &is_new);
        control.check().map(|()| runs)
    }

    /// Adds the runs of the best extension from `origin`, the nearest first, and gives the room
    /// that is left. If it `closes` a gap, any way to the far corner is the best.
    fn extend(
        &mut self,
        mut origin: Point,
        mut room: Point,
        direction: Direction,
        closes: bool,
        runs: &mut Vec<Run>,
        goes_on: &dyn Fn(&[Run]) -> bool,
    ) -> Point {
        while !room.contains(&0) {
            let step = room.map(|units| units.min(STEP));
            let (best, met_edge) = self.grow(origin, step, direction, closes && step == room);
            let (reached, known) = (self.tips[best].reached, runs.len());
            self.trace(best, origin, direction, runs);
            origin = moved(origin, reached, direction);
            let is_last = step == room;
            room = [room[0] - reached[0], room[1] - reached[1]];
            if is_last || !met_edge || reached == [0, 0] || !goes_on(&runs[known..]) {
                break;
            }
        }
        room
    }

    /// The best tip within `room`, and whether any came to its edge.
    fn grow(
        &mut self,
        origin: Point,
        room: Point,
        direction: Direction,
        closes: bool,
    ) -> (usize, bool) {
        let symbols = self.sides.text.symbols();
        let slide = |from: Point, parent| {
            let most = (room[0] - from[0]).min(room[1] - from[1]);
            let matched = matching(symbols, moved(origin, from, direction), most, direction);
            Tip { reached: [from[0] + matched, from[1] + matched], matched, parent }
        };
        let (tips, [wave, next]) = (&mut self.tips, &mut self.waves);
        tips.clear();
        tips.push(slide([0, 0], 0));
        wave.clear();
        wave.push(Some(0));
        let (mut best, mut best_score) = (0, 2 * tips[0].matched as isize);
        let (mut cost, mut met_edge) = (0, false);
        while !wave.is_empty() {
            for &number in wave.iter().flatten() {
                let reached = tips[number].reached;
                if closes && reached == room {
                    return (number, true);
                }
                met_edge |= reached[0] == room[0] || reached[1] == room[1];
            }
            cost += self.rules.edit_cost as isize;
            next.clear();
            for diagonal in 0..wave.len() + 2 {
                let mut furthest: Option<(Point, usize)> = None;
                for (back, units) in EDITS {
                    let Some(&Some(parent)) = wave.get(diagonal.wrapping_sub(back)) else {
                        continue;
                    };
                    let from = moved(tips[parent].reached, units, Direction::Onward);
                    let fits = from[0] <= room[0] && from[1] <= room[1];
                    if fits && furthest.is_none_or(|(best, _)| best[0] < from[0]) {
                        furthest = Some((from, parent));
                    }
                }
                let tip = furthest.map(|(from, parent)| slide(from, parent));
                let score = |tip: &Tip| (tip.reached[0] + tip.reached[1]) as isize - cost;
                let tip = tip.filter(|tip| score(tip) + self.drop as isize >= best_score);
                if let Some(tip) = tip.filter(|tip| score(tip) > best_score) {
                    (best, best_score) = (tips.len(), score(&tip));
                }
                if tip.is_some() || !next.is_empty() {
                    next.push(tip.map(|_| tips.len()));
                }
                tips.extend(tip);
            }
            while next.pop_if(|tip| tip.is_none()).is_some() {}
            std::mem::swap(wave, next);
        }
        (best, met_edge)
    }

    /// Adds the runs on the way to a tip, the nearest first.
    fn trace(&self, mut number: usize, origin: Point, direction: Direction, runs: &mut Vec<Run>) {
        let known = runs.len();
        loop {
            let Tip { reached, matched: length, parent } = self.tips[number];
            let [first, second] = match direction {
                Direction::Onward => moved(origin, reached, direction).map(|end| end - length),
                Direction::Backward => moved(origin, reached, direction),
            };
            runs.extend((length > 0).then_some(Run { first, second, length }));
            if number == 0 {
                return runs[known..].reverse();
            }
            number = parent;
        }
    }
}

#[inline]
fn moved(point: Point, units: Point, direction: Direction) -> Point {
    match direction {
        Direction::Onward => [point[0] + units[0], point[1] + units[1]],
        Direction::Backward => [point[0] - units[0], point[1] - units[1]],
    }
}

/// How many units match from a point on, up to `most`. No unit matches itself.
#[inline]
fn matching(symbols: &Symbols, [first, second]: Point, most: usize, direction: Direction) -> usize {
    if first == second {
        return 0;
    }
    with_symbols!(symbols, all => {
        let matches = |first: usize, second: usize| {
            all.get(first).is_some_and(|symbol| {
                all.get(second) == Some(symbol) && !symbols.barriers.contains(symbol.get() as u32)
            })
        };
        match direction {
            Direction::Onward => (0..most).take_while(|on| matches(first + on, second + on)).count(),
            Direction::Backward => {
                (1..most + 1).take_while(|back| matches(first - back, second - back)).count()
            }
        }
    })
}
