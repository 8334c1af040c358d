//! `dedup`: the inputs, written again without their repeated text.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, Args};

use super::console::Console;
use super::{Status, inputs};
use crate::query::dedup::{DedupOptions, Keep, Snap};
use crate::report::{Cell, Format, Heading, Row, Total};
use crate::request::{
    Choice, Examples, InputFlags, OutputFlags, ReadingFlags, Session, check_not_input,
    check_writable, choice, positive, units, whole,
};
use crate::rewrite::{Originals, Plan, Summary, Treatment};
use crate::{Error, Result};

#[rustfmt::skip]
pub(super) const EXAMPLES: Examples = &[
    ("Keep one copy of each passage, and no row that is left empty", "sufflex dedup articles.jsonl --field text --min-length 50 --snap word --drop-empty -o clean.jsonl"),
    ("A copy of a folder, without blocks of lines that came before", "sufflex dedup shop --unit line --snap line -o shop-clean"),
    ("Soft-mask every copy of a genome's repeats", "sufflex dedup lambda.fa --mask --keep none --both-strands --min-length 15 -o masked.fa"),
];

const COLUMNS: &[&str] = &["documents", "changed", "dropped", "bytes", "removed_bytes"];

/// Write the inputs again without their repeated text
///
/// Each keeps its format, encoding and compression. One row says how much was cut.
#[derive(Args)]
pub(super) struct DedupFlags {
    /// The file to write for one input, or the folder for many; - is standard output
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::AnyPath)]
    output: PathBuf,
    /// Cut repeats of at least N units [default: 200 characters, bytes or bases, 50 words or 5 lines]
    #[arg(long, value_name = "N", value_parser = positive)]
    min_length: Option<usize>,
    /// Which copy stays
    #[arg(long, value_name = "COPY", value_parser = choice::<Keep>(), default_value = "first")]
    keep: Keep,
    /// Shrink each cut to whole words or lines
    #[arg(long, value_name = "PART", value_parser = choice::<Snap>())]
    snap: Option<Snap>,
    /// Also cut what is left between two cuts, if it is shorter than N units
    #[arg(long, value_name = "N", value_parser = whole)]
    min_keep: Option<usize>,
    /// Leave out rows, records and files that have nothing left
    #[arg(long)]
    drop_empty: bool,
    /// In sequences, write repeats in lower case rather than cut them
    #[arg(long, conflicts_with = "drop_empty")]
    mask: bool,
    /// How the row of figures is printed: table, csv, tsv, json or jsonl [default: table on a
    /// terminal and tsv elsewhere]
    #[arg(long, hide_possible_values = true)]
    format: Option<Format>,
    #[command(flatten)]
    source: InputFlags,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Choice for Keep {
    const NAMES: &[(&str, Self)] = &[("first", Self::First), ("none", Self::None)];
}

impl Choice for Snap {
    const NAMES: &[(&str, Self)] = &[("word", Self::Word), ("line", Self::Line)];
}

pub(super) fn run(
    mut flags: DedupFlags,
    matches: &ArgMatches,
    console: &Console,
) -> Result<Status> {
    inputs::settle(&mut flags.source, matches, None)?;
    let output =
        Some(&*flags.output).filter(|path| !["-", "/dev/stdout"].map(Path::new).contains(path));
    let figures = OutputFlags { format: flags.format, ..OutputFlags::default() };
    figures.style()?.format.check(COLUMNS)?;
    if !Plan::wants_folder(&flags.source.inputs(), output)?
        && let Some(file) = output
    {
        check_not_input(file, &flags.source.paths)?;
        check_writable(file)?;
    }

    let (started, control) = (Instant::now(), console.control());
    let (corpus, originals) =
        Originals::read(flags.source.inputs(), flags.source.read_options(&control))?;
    console.timing("input", started.elapsed());
    if !originals.report.unreadable.is_empty() {
        originals.report.unreadable.iter().for_each(|failure| console.error(failure));
        return Err(Error::invalid(
            "nothing was written, since what repeats depends on every input; \
             mend those files, or leave them out with --glob",
        ));
    }
    let treatment = Treatment { masks: flags.mask, drops_empty: flags.drop_empty };
    let (warning, plan) = (originals.check(treatment)?, Plan::new(&originals, output)?);
    originals
        .report
        .notes
        .iter()
        .chain(&warning)
        .chain(&plan.note)
        .for_each(|note| console.note(note));

    let options = DedupOptions {
        min_length: flags.min_length,
        keep: flags.keep,
        snap: flags.snap,
        min_keep: flags.min_keep.unwrap_or(0),
        control: control.clone(),
    };
    options.check(&corpus)?;
    let (cuts, least) = {
        let (session, started) = (Session::new(flags.source.clone(), corpus), Instant::now());
        let index = session.serving(flags.reading, &control)?;
        let cuts = index.cuts(&options)?;
        console.timing("query", inputs::report_build(&session, started.elapsed(), console));
        (cuts, units(&index, options.min_length_in(index.text().reading().unit)))
    };
    let started = Instant::now();
    let summary = plan.write(&cuts, treatment, &control)?;
    console.timing("write", started.elapsed());
    if summary.changed == 0 && flags.min_length.is_none() {
        console
            .note(format!("no repeat of {least} or more was cut; --min-length takes shorter ones"));
    }
    console.clear();
    report(summary, output.is_some().then_some(&figures), console).map(|()| Status::Done)
}

/// Prints the row of figures; as a note if the output itself has gone to standard output.
fn report(summary: Summary, figures: Option<&OutputFlags>, console: &Console) -> Result<()> {
    let Summary { documents, changed, dropped, bytes, removed_bytes } = summary;
    let values = [documents, changed, dropped, bytes, removed_bytes];
    let Some(figures) = figures else {
        let pairs = COLUMNS.iter().zip(values).map(|(name, value)| format!("{name} {value}"));
        console.note(pairs.collect::<Vec<_>>().join(", "));
        return Ok(());
    };
    let target = figures.open(&[])?;
    let style = target.style;
    let written = target.write(|destination| {
        let mut sink = style.sink(COLUMNS, destination)?;
        sink.begin(&Heading::new("What was cut", COLUMNS))?;
        sink.row(Row::new(&values.map(Cell::from)))?;
        sink.finish(Total::Exactly(1))
    });
    written.map(drop)
}
