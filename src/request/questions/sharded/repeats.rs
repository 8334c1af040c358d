//! `repeats` and `longest` on shards, answered from an index of only the text that repeats.

use super::super::prelude::*;
use super::super::repeat_rows::{note_if_moved, push_range};
use super::super::{KindFlag, LongestFlags, RepeatFlags, RepeatRows};
use super::Sharded;
use crate::shards::{Locator, RepeatedText};
use crate::{Error, Keep, RepeatOptions, RepeatOrder};

impl Sharded<'_> {
    pub(super) fn check_not_within(&self) -> Result<()> {
        match self.shards.model().text().reading().within {
            Some(part) => Err(self.refusal(&format!(
                "it was made with --within {}, which repeats between shards cannot keep to",
                part.name()
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn check_repeats(&self, flags: &RepeatFlags) -> Result<()> {
        self.check_not_within()?;
        if flags.distinct {
            return Err(self.refusal("--distinct judges each repeat by the text around it"));
        }
        if flags.sort == Some(RepeatOrder::Surprise) {
            return Err(self.refusal("--sort surprise weighs each repeat against the whole text"));
        }
        refuse(
            flags.kind == KindFlag::Tandem && flags.min_length.is_none(),
            "on an index in shards, tandem runs need a --min-length, which may be any",
        )?;
        let is_short = |length: usize| length < self.shards.shortest_repeat();
        if flags.kind != KindFlag::Tandem && flags.max_length.is_some_and(is_short) {
            return Err(self.too_short());
        }
        Ok(())
    }

    fn too_short(&self) -> Error {
        let least = self.shards.shortest_repeat();
        Error::invalid(format!(
            "{} is an index in shards, and between shards only repeats of {} or more can be found; \
             give --min-length {least} or more",
            self.shards.folder().display(),
            units(self.shards.model(), least),
        ))
    }

    pub(super) fn repeats(&self, flags: &RepeatFlags, mut rows: Rows<'_>) -> Result<Outcome> {
        let (shards, work) = (self.shards, self.work(&rows));
        let build = self.session.source().build.options(rows.control);
        let asked = flags.min_length.unwrap_or_else(|| shards.model().usual_min_length());
        if flags.kind == KindFlag::Tandem {
            let text = shards.tandem_text(asked, &build).map_err(advise)?;
            return self.write_repeats(flags, &text, rows);
        }
        let is_list = matches!(flags.rows, RepeatRows::Groups | RepeatRows::Occurrences);
        let is_longest_first = is_list && flags.sort.unwrap_or_default() == RepeatOrder::Length;
        // One more than is written shows that more follow.
        let wanted = rows.limit.filter(|_| is_longest_first).map(|limit| limit.saturating_add(1));
        let mut least = asked.max(shards.shortest_repeat());
        if least > asked && wanted.is_none() {
            return Err(self.too_short());
        }
        if self.are_plain_ranges(flags) {
            return self.ranges(flags, least, rows);
        }

        let options = RepeatOptions { limit: wanted, ..flags.options(&rows) };
        // Of the others, what passes in a shard need not pass in the whole.
        let passes_anywhere = flags.kind != KindFlag::Supermaximal && flags.matching.is_none();
        if let Some(wanted) = wanted.filter(|_| passes_anywhere) {
            least = least.max(shards.length_reached(&options.clone().min_length(least), wanted)?);
        }
        let is_enough = |text: &RepeatedText| {
            if flags.max_length.is_some_and(|most| most < text.min_length) {
                return Ok(false);
            }
            Ok(Some(text.index.repeats(&narrowed(&options, text))?.len()) == wanted)
        };
        let text = shards.repeated_text(least, (&work, &build), wanted.map(|_| &is_enough as _));
        let text = text.map_err(advise)?;
        if text.min_length > asked {
            if !is_enough(&text)? {
                return Err(self.too_short());
            }
            rows.counts_all = false;
        }
        // One index would go on to shorter ones.
        if flags.min_length.is_none() && text.index.text().unit_count() == 0 && least > 1 {
            return Err(self.nothing_as_long(least));
        }
        self.write_repeats(flags, &text, rows)
    }

    fn nothing_as_long(&self, least: usize) -> Error {
        Error::invalid(format!(
            "nothing in {} repeats for {}, the usual --min-length; `sufflex longest` finds what does",
            self.shards.folder().display(),
            units(self.shards.model(), least)
        ))
    }

    fn write_repeats(
        &self,
        flags: &RepeatFlags,
        text: &RepeatedText,
        mut rows: Rows<'_>,
    ) -> Result<Outcome> {
        rows.locate_with(Locator::new(self.shards, text));
        let flags = RepeatFlags { min_length: Some(text.min_length), ..flags.clone() };
        flags.answer_from(&text.index, Some(&text.owners), rows)
    }

    /// Whether the rows are just the ranges that are found between shards, and so need no index.
    fn are_plain_ranges(&self, flags: &RepeatFlags) -> bool {
        let RepeatFlags { min_length, keep_first, sort, .. } = *flags;
        let plain = RepeatFlags {
            rows: RepeatRows::Ranges,
            min_length,
            keep_first,
            sort,
            ..Default::default()
        };
        let both_strands = self.shards.model().text().reading().both_strands;
        *flags == plain && !(keep_first && both_strands)
    }

    fn ranges(&self, flags: &RepeatFlags, least: usize, mut rows: Rows<'_>) -> Result<Outcome> {
        let length = units(self.shards.model(), least);
        rows.heading.title = format!("Maximal repeats of {length} or more, as ranges");
        let keep = if flags.keep_first { Keep::First } else { Keep::None };
        let (mut total, work) = (0, self.work(&rows));
        self.shards.repeated_ranges(least, keep, &work, &mut |index, _, place| {
            total += 1;
            if rows.room() == Some(0) {
                return Ok(());
            }
            if rows.notes.is_empty() {
                note_if_moved(index.corpus(), place, &mut rows);
            }
            push_range(index.corpus(), place, &mut rows)
        })?;
        if total == 0 && flags.min_length.is_none() && least > 1 {
            return Err(self.nothing_as_long(least));
        }
        rows.finish(total)
    }

    pub(super) fn longest(&self, flags: &LongestFlags, mut rows: Rows<'_>) -> Result<Outcome> {
        let (shards, work, options) = (self.shards, self.work(&rows), flags.options(&rows));
        let build = self.session.source().build.options(rows.control);
        let shortest = shards.shortest_repeat();
        let least = shards.length_reached(&options.clone().min_length(shortest), 1)?.max(shortest);
        let is_enough = |text: &RepeatedText| {
            Ok(!text.index.longest_repeats(&narrowed(&options, text).limit(1))?.is_empty())
        };
        let mut text = shards.repeated_text(least, (&work, &build), Some(&is_enough))?;
        if least > 1 && !is_enough(&text)? {
            let reason = format!(
                "no such repeat has {}, and shorter ones take one index of all shards",
                units(shards.model(), least)
            );
            text = shards.whole_text(&build).map_err(|error| match error {
                Error::TooLarge(cause) => Error::TooLarge(format!("{reason}: {cause}")),
                error => error,
            })?;
            rows.notes.push(format!("{reason}, which was built in memory"));
        }
        rows.locate_with(Locator::new(shards, &text));
        flags.answer_from(&text.index, narrowed(&options, &text), rows)
    }
}

/// `options`, for the repeats that `text` has as the whole does.
fn narrowed(options: &RepeatOptions, text: &RepeatedText) -> RepeatOptions {
    RepeatOptions {
        owners: Some(text.owners.clone()),
        ..options.clone().min_length(text.min_length)
    }
}

fn advise(error: Error) -> Error {
    match error {
        Error::TooLarge(cause) => Error::TooLarge(format!(
            "{cause}; on shards, a higher --min-length or a --limit takes less, and --rows ranges least"
        )),
        error => error,
    }
}
