//! Where a match starts, by dynamic programming on the diagonals near its end.

use std::ops::Range;

const NEVER: usize = usize::MAX / 2;

/// The fewest edits that turn a pattern of `units` into an end of `text`, if `most` will do, and
/// where that end starts. Of equal ways, a substitution is preferred, and then a unit more in the
/// text, from the end backwards.
pub(super) fn best_start(
    units: usize,
    text: Range<usize>,
    most: usize,
    matches: impl Fn(usize, usize) -> bool,
    may_start: impl Fn(usize) -> bool,
) -> Option<(usize, usize)> {
    // After `done` units of the pattern, the cell of `diagonal` stands before this offset.
    let offset_of = |done: usize, diagonal: usize| {
        (text.end + done + diagonal)
            .checked_sub(units + most)
            .filter(|offset| (text.start..=text.end).contains(offset))
    };
    let mut cells = vec![(NEVER, 0); 2 * most + 2];
    for done in 0..=units {
        let mut before = (NEVER, 0);
        for diagonal in 0..=2 * most {
            let edited = |(edits, start): (usize, usize)| (edits + 1, start);
            let ways = match offset_of(done, diagonal) {
                None => [(NEVER, 0); 3],
                Some(offset) if done == 0 => {
                    let is_start = offset < text.end && may_start(offset);
                    [(if is_start { 0 } else { NEVER }, offset), edited(before), (NEVER, 0)]
                }
                Some(offset) => {
                    let is_same = offset > text.start && matches(done - 1, offset - 1);
                    let along = if is_same { cells[diagonal] } else { edited(cells[diagonal]) };
                    [along, edited(before), edited(cells[diagonal + 1])]
                }
            };
            before =
                ways.into_iter().reduce(|best, way| if way.0 < best.0 { way } else { best })?;
            cells[diagonal] = before;
        }
    }
    Some(cells[most]).filter(|&(edits, _)| edits <= most)
}
