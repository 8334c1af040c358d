//! A genome's repeated elements and tandem runs.

use super::Finding;
use crate::query::repeats::Listed;
use crate::{Control, Index, RepeatOptions, Result};

/// Chance alone gives runs of about this length in a small genome.
pub(crate) const SHORTEST_RUN: usize = 12;

/// The longest exact repeat of each element. Runs of a short motif are left to [`tandem_runs`].
pub(crate) fn elements(index: &Index, limit: usize, control: &Control) -> Result<Vec<Finding>> {
    let options = RepeatOptions::default().limit(limit).control(control.clone());
    let mut listed = Listed::new(index, index.min_length_for(&options)?);
    let found =
        index.repeats_besides(&mut listed, &options, &|interval| !index.is_run(interval))?;
    Ok(found.iter().map(|repeat| Finding::of(index, repeat)).collect())
}

/// The longest run of each motif. Its count is of copies, and its label the motif.
pub(crate) fn tandem_runs(index: &Index, limit: usize, control: &Control) -> Result<Vec<Finding>> {
    let options = RepeatOptions::default()
        .min_length(SHORTEST_RUN)
        .distinct(true)
        .limit(limit)
        .control(control.clone());
    let runs = index.tandem_repeats(&options)?;
    let findings = runs.iter().filter_map(|run| {
        let label = Some(index.corpus().excerpt(run.motif).into_owned());
        Some(Finding { count: run.copies, label, ..Finding::at(&[run.run], run.length)? })
    });
    Ok(findings.collect())
}
