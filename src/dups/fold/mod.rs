//! From cuts to the groups that are reported.
//!
//! The search gives a *cut* for each set of places that share some code, so one piece of code with
//! many edited copies has many. Here they are split into whole units, and folded into groups that
//! share next to no lines.

mod functions;
mod ledger;
mod lender;
mod place;
mod ranking;
mod units;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use self::ledger::Ledger;
use self::place::Piece;
use self::units::Units;
use super::folders::CopiedFolder;
use super::{CloneGroup, Sources};
use crate::{Control, Result};

/// The groups that cover `cuts`, in the order of the report, and the copied folders among them.
pub(super) fn fold(
    sources: &Sources,
    cuts: &[CloneGroup],
    control: &Control,
) -> Result<(Vec<CloneGroup>, Vec<CopiedFolder>)> {
    control.report("folding cuts", None)?;
    let units = Units::new(sources);
    let pieces = cuts.par_iter().fold(Vec::new, |mut pieces, cut| {
        if !control.is_cancelled() {
            units.split(Piece::of(cut), &mut pieces);
        }
        pieces
    });
    let (long, mut done): (Vec<Piece>, Vec<Piece>) =
        pieces.flatten_iter().partition(|piece| piece.counts(sources));

    let in_turn = |piece: Piece| (piece.length(), piece.copies.len(), Reverse(piece));
    let mut waiting: BinaryHeap<_> = long.into_iter().map(in_turn).collect();
    let mut ledger = Ledger::new(sources, &units);
    while let Some((_, _, Reverse(piece))) = waiting.pop() {
        control.check()?;
        let rests = ledger.add(&piece).into_iter().filter(|rest| rest.counts(sources));
        waiting.extend(rests.map(in_turn));
        done.push(piece);
    }
    // What is left is too short to stand alone, and goes to the copy beside it.
    for piece in done.iter().rev() {
        control.check()?;
        piece.copies.iter().for_each(|&copy| ledger.stretch(copy, None));
    }
    Ok(ranking::ranked(sources, &ledger))
}
