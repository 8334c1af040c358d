//! `stats` on shards.

use super::super::prelude::*;
use super::super::stats::write;
use super::Sharded;
use crate::numbers::counted;

impl Sharded<'_> {
    pub(super) fn stats(&self, mut rows: Rows<'_>) -> Result<Outcome> {
        let shards = self.shards;
        let figures = shards.statistics(&self.work(&rows))?;
        rows.notes.push(format!(
            "the index is in {}, so what takes one order of all suffixes is empty; \
             `sufflex longest` finds the length of the longest repeat",
            counted(shards.count(), "shard")
        ));
        let values = [
            shards.document_count().into(),
            shards.bytes.into(),
            shards.model().text().reading().unit.flag_value().into(),
            shards.units.into(),
            figures.suffixes.into(),
            figures.alphabet_size.into(),
            figures.effective_alphabet_size.into(),
            figures.algorithm.map(|algorithm| algorithm.name()).into(),
            Cell::Empty,
            Cell::Empty,
            Cell::Empty,
            Cell::Empty,
            figures.index_bytes.into(),
        ];
        write(values, rows)
    }
}
