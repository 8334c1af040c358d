//! `count` and `find` on shards. No match runs over two documents, so none does over two shards.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::super::patterns::Search;
use super::super::prelude::*;
use super::super::{CountFlags, FindFlags};
use super::Sharded;
use crate::shards::{Sorter, put_number, take_number};
use crate::{Control, Count, Index};

impl Sharded<'_> {
    pub(super) fn count(&self, flags: &CountFlags, rows: Rows<'_>) -> Result<Outcome> {
        let mut search = Search::new(self.session, self.request, &flags.patterns, rows.control)?;
        let mut counts = vec![Count::default(); search.patterns.len()];
        self.search_each(&mut search, rows.control, &mut |search, _| {
            for (sum, found) in counts.iter_mut().zip(search.counts()?) {
                sum.count += found.count;
                sum.documents += found.documents;
            }
            Ok(())
        })?;
        CountFlags::write(&search, &counts, rows)
    }

    pub(super) fn find(&self, flags: &FindFlags, mut rows: Rows<'_>) -> Result<Outcome> {
        let mut search = Search::new(self.session, self.request, &flags.patterns, rows.control)?;
        rows.heading.title = format!("Occurrences of {}", search.subject());
        let (limit, patterns) = (rows.limit, search.patterns.len());
        // The rows of all patterns but the first must wait until every shard has been searched.
        let (mut waiting, mut value) = (Sorter::new(&self.work(&rows)), Vec::new());
        let mut totals = vec![0; patterns];
        // A bar of progress would get among the rows.
        let control = Control::default();
        self.search_each(&mut search, &control, &mut |search, index| {
            rows.control.check()?;
            search.prepare()?;
            let mut before = 0;
            for (number, total) in totals.iter_mut().enumerate() {
                let room = limit.map(|limit| limit.saturating_sub(before + *total));
                let matches = search.matches(number, room)?;
                *total += matches.total();
                before += *total;
                let (name, corpus) = (search.patterns.name(number), index.corpus());
                for (row, place) in matches.iter().enumerate() {
                    let hit = (name, place, matches.distance(row));
                    flags.with_cells(corpus, hit, &mut rows, |rows, cells| match number {
                        0 => rows.push(cells, &[]),
                        _ => waiting.push(&number.to_be_bytes(), packed(cells, &mut value)),
                    })?;
                }
            }
            Ok(())
        })?;
        waiting.drain(&mut |_, value| match rows.room() {
            Some(0) => Ok(ControlFlow::Break(())),
            _ => rows.push(&unpacked(value), &[]).map(ControlFlow::Continue),
        })?;
        let total = totals.iter().sum();
        Ok(search.outcome(rows.finish(total)?, total == 0))
    }

    /// Visits `search` as it stands for each shard.
    fn search_each(
        &self,
        search: &mut Search<'_>,
        control: &Control,
        visit: &mut dyn FnMut(&Search<'_>, &Index) -> Result<()>,
    ) -> Result<()> {
        self.shards.each("searching shards", control, &mut |_, index| {
            // Empty documents may be of another kind, which the options do not suit.
            if search.options.iupac && index.corpus().is_blank() {
                return Ok(());
            }
            search.index = Some(Arc::new(index.clone()));
            visit(search, &index)
        })
    }
}

/// The cells of a match, which are empty, integers or text.
fn packed<'a>(cells: &[Cell<'_>], value: &'a mut Vec<u8>) -> &'a [u8] {
    value.clear();
    for cell in cells {
        let (kind, number, text): (_, _, &[u8]) = match *cell {
            Cell::Integer(number) => (1, number as usize, b""),
            Cell::Text(text) => (2, text.len(), text),
            Cell::Cut(text) => (3, text.len(), text),
            _ => (0, 0, b""),
        };
        value.push(kind);
        put_number(value, number);
        value.extend_from_slice(text);
    }
    value
}

fn unpacked(mut value: &[u8]) -> Vec<Cell<'_>> {
    let cell = || {
        let (&kind, number) = (value.split_off_first()?, take_number(&mut value));
        Some(match kind {
            1 => number.into(),
            2 => Cell::Text(value.split_off(..number)?),
            3 => Cell::Cut(value.split_off(..number)?),
            _ => Cell::Empty,
        })
    };
    std::iter::from_fn(cell).collect()
}
