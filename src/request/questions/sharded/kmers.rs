//! `kmers` on shards.

use super::super::KmerFlags;
use super::super::prelude::*;
use super::Sharded;

impl Sharded<'_> {
    pub(super) fn kmers(&self, flags: &KmerFlags, mut rows: Rows<'_>) -> Result<Outcome> {
        let (options, work) = (flags.options(&rows), self.work(&rows));
        flags.name_rows(&units(self.shards.model(), flags.k), &mut rows);
        if flags.spectrum {
            let bins = self.shards.kmer_spectrum(flags.k, &options, &work)?;
            return KmerFlags::write_spectrum(&bins, rows);
        }
        let width = rows.flags.text_width.unwrap_or(0);
        let total = self.shards.kmers(flags.k, &options, &work, &mut |kmer| {
            let text = Cell::cut(kmer.text, width);
            rows.push(&[text, kmer.count.into(), kmer.documents.into(), kmer.rank.into()], &[])
        })?;
        rows.finish(total)
    }
}
