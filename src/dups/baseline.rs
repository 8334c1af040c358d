//! The clones that a team has accepted, by content and number of copies.
//!
//! One hash for each clone would call it new whenever its ends moved: when a line of one copy is
//! edited, or when a neighbour is moved away. So a clone is remembered by samples of its tokens,
//! chosen by winnowing (Schleimer, Wilkerson and Aiken, 2003). Any part of a known clone then has
//! only known samples.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::findings::fingerprint;
use super::tokens::Token;
use super::{CloneCopy, CloneGroup, Findings, Likeness, Sources};
use crate::{Error, Result};

const VERSION: u64 = 1;

/// Which rules for reading code a new file is written under. The first release wrote no such key.
const RULES: u64 = 2;

/// How many tokens a sample covers. Version 1 depends on it.
const GRAM: usize = 12;
/// One sample is taken from every this many in a row. Version 1 depends on it.
const WINDOW: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Baseline {
    /// For each sample, the most copies of any clone that has it.
    copies: foldhash::HashMap<u32, usize>,
    /// How many clones the file lists.
    pub(crate) clones: usize,
    rules: Option<u64>,
}

#[derive(Deserialize)]
struct Stored {
    sufflex_baseline: u64,
    rules: Option<u64>,
    /// Of no fixed type until the version is known.
    #[serde(default)]
    clones: serde_json::Value,
}

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct StoredClone {
    /// Hexadecimal numbers with spaces between them.
    samples: String,
    copies: usize,
}

impl Baseline {
    /// Reads `text`, which is that of the file at `path`.
    pub(crate) fn parse(path: &Path, text: &[u8]) -> Result<Self> {
        let malformed = |cause: &dyn std::fmt::Display| {
            let cause = format!(
                "not a sufflex baseline ({cause}); delete it and run with --update-baseline"
            );
            Error::malformed(path.display(), cause)
        };
        let stored: Stored = serde_json::from_slice(text).map_err(|error| malformed(&error))?;
        if stored.sufflex_baseline != VERSION {
            let version = stored.sufflex_baseline;
            let cause = format!(
                "this baseline is of version {version}, not {VERSION}; use a newer sufflex"
            );
            return Err(Error::malformed(path.display(), cause));
        }
        let mut baseline = Self { rules: stored.rules, ..Self::default() };
        for clone in
            Vec::<StoredClone>::deserialize(stored.clones).map_err(|error| malformed(&error))?
        {
            baseline.clones += 1;
            for sample in clone.samples.split_ascii_whitespace() {
                let sample = u32::from_str_radix(sample, 16).map_err(|error| malformed(&error))?;
                let copies = baseline.copies.entry(sample).or_default();
                *copies = clone.copies.max(*copies);
            }
        }
        Ok(baseline)
    }

    /// Whether it was written by the first release, which read some code in another way.
    pub(crate) fn is_of_first_release(&self) -> bool {
        self.rules.is_none()
    }

    /// The file that accepts all of `findings`: one clone a line, sorted, so that it merges well.
    pub(crate) fn text_of(findings: &Findings) -> String {
        let stored = |group: &CloneGroup| {
            let samples =
                group.copies.iter().flat_map(|copy| samples(findings.sources.tokens_of(copy)));
            let samples: Vec<_> =
                BTreeSet::from_iter(samples).iter().map(|sample| format!("{sample:08x}")).collect();
            StoredClone { samples: samples.join(" "), copies: group.copy_count() }
        };
        let clones: BTreeSet<StoredClone> = findings.cuts.par_iter().map(stored).collect();
        let lines: Vec<String> =
            clones.iter().map(|clone| format!("\n{}", serde_json::json!(clone))).collect();
        format!(
            "{{\"sufflex_baseline\": {VERSION}, \"rules\": {RULES}, \"clones\": [{}\n]}}\n",
            lines.join(",")
        )
    }

    /// Takes out of `findings` the groups that it accepts.
    pub(crate) fn remove_known(&self, findings: &mut Findings) {
        findings.keep_cuts(|sources, cut| self.is_new(sources, cut));
    }

    /// A copy is new if most of it is, or enough of it to be a clone by itself.
    fn is_new(&self, sources: &Sources, group: &CloneGroup) -> bool {
        let is_known = |sample: &u32| {
            self.copies.get(sample).is_some_and(|&copies| copies >= group.copy_count())
        };
        let is_new = |copy: &CloneCopy| {
            let samples = samples(sources.tokens_of(copy));
            let new = samples.iter().filter(|sample| !is_known(sample)).count();
            new * 2 > samples.len() || new >= sources.options.min_tokens
        };
        // A renamed group holds all the copies of its code, so one that is known vouches for them.
        match group.kind {
            Likeness::Renamed => group.copies.iter().all(is_new),
            _ => group.copies.iter().any(is_new),
        }
    }
}

/// The sample of each window of tokens. None reaches from one definition into the next, so the
/// order of definitions does not matter.
fn samples(tokens: &[Token]) -> Vec<u32> {
    let mut samples = Vec::new();
    for definition in tokens.chunk_by(|_, next| !next.starts_next_definition()) {
        let grams = definition.windows(GRAM.min(definition.len()));
        let hashes: Vec<u32> = grams.map(|gram| fingerprint(gram) as u32).collect();
        samples.extend(
            hashes.windows(WINDOW.min(hashes.len())).filter_map(|window| window.iter().min()),
        );
    }
    samples
}
