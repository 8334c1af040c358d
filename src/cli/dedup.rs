//! `dedup`: the inputs, written again without their repeated text.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, Args};

use super::console::Console;
use super::ranges::{self, check_all_read, report_steps, wants_index};
use super::{Status, inputs};
use crate::corpus::read::{Batch, Extent};
use crate::query::dedup::{Cutter, DedupOptions, Keep, Snap};
use crate::report::{Cell, Format, Heading, Row, Total};
use crate::request::{
    Examples, InputFlags, OutputFlags, ReadingFlags, Session, check_not_input, check_writable,
    choice, positive, units, whole,
};
use crate::rewrite::{Cuts, Originals, Plan, Summary, Treatment};
use crate::spill::{Inputs, Search, Way};
use crate::{Corpus, Error, ReadReport, Result};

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

    let control = console.control();
    let options = DedupOptions {
        min_length: flags.min_length,
        keep: flags.keep,
        snap: flags.snap,
        min_keep: flags.min_keep.unwrap_or(0),
        control: control.clone(),
    };
    let (source, treatment) =
        (&flags.source, Treatment { masks: flags.mask, drops_empty: flags.drop_empty });
    let search = &ranges::search(flags.reading, source, options)?;
    let originals =
        Originals::new(source.inputs(), source.read_options(&control), source.temp_dir.as_deref())?;
    let extent = Extent::of(&originals.lasting, &originals.options)?;
    let mut work = Work {
        flags: &flags,
        search,
        originals,
        extent,
        treatment,
        output,
        console,
        has_told: false,
    };
    let (cuts, least) = work.cuts()?;
    let plan = Plan::new(&work.originals, output)?;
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

/// Finding what to cut.
struct Work<'a> {
    flags: &'a DedupFlags,
    search: &'a Search,
    originals: Originals,
    extent: Extent,
    treatment: Treatment,
    output: Option<&'a Path>,
    console: &'a Console,
    /// Whether the user has had the notes on the reading.
    has_told: bool,
}

impl Work<'_> {
    /// The cuts, and the least length of one in words. A way that lacks memory gives way to the next.
    fn cuts(&mut self) -> Result<(Cuts, String)> {
        let (search, extent) = (self.search, self.extent);
        let has_choice = !wants_index(&self.flags.source) && !extent.has_saved;
        let way = if has_choice { search.way(extent) } else { Way::Index };
        if way != Way::Streamed {
            let steps = search.check().and_then(|()| Search::check_takes(extent));
            match (self.in_memory(way), steps) {
                (Err(Error::TooLarge(_)), Ok(())) if has_choice => {}
                (Err(error), Err(obstacle)) if has_choice => {
                    return Err(ranges::with_advice(error, &obstacle));
                }
                (cuts, _) => return cuts,
            }
        }
        let Originals { lasting, options, .. } = &self.originals;
        let mut inputs = Inputs::streamed(lasting.clone(), options.clone(), search)?;
        self.by_steps(&mut inputs)
    }

    fn in_memory(&mut self, way: Way) -> Result<(Cuts, String)> {
        let (started, options, console) = (Instant::now(), &self.search.options, self.console);
        let (corpus, report) = Corpus::read(&self.originals.lasting, &self.originals.options)?;
        console.timing("input", started.elapsed());
        self.accept(report)?;
        options.check(&corpus)?;
        if way == Way::Held {
            let mut inputs = Inputs::held(corpus.clone(), self.search)?;
            match self.by_steps(&mut inputs) {
                Err(error) if self.search.may_fall_back(&error, &inputs, self.extent) => {
                    console.note(format!("an index is built instead, because of this: {error}"));
                }
                cuts => return cuts,
            }
        }
        let (session, started) = (Session::new(self.flags.source.clone(), corpus), Instant::now());
        let (index, mut cuts) =
            (session.serving(self.flags.reading, &options.control)?, Cuts::new(None));
        index.tell_cuts(options, &mut |event| cuts.add(event))?;
        console.timing("query", inputs::report_build(&session, started.elapsed(), console));
        Ok((cuts, units(&index, options.min_length_in(index.text().reading().unit))))
    }

    fn by_steps(&mut self, inputs: &mut Inputs) -> Result<(Cuts, String)> {
        let (started, search) = (Instant::now(), self.search);
        let found = inputs.find(search, self.extent, &mut |report| self.accept(report))?;
        report_steps(&found, started.elapsed(), self.console);
        let (started, folder) =
            (Instant::now(), search.folder.clone().unwrap_or_else(std::env::temp_dir));
        let (mut cuts, mut cutter) =
            (Cuts::new(Some(&folder)), Cutter::new(&search.options, inputs.unit));
        let batches = &mut |size, visit: &mut dyn FnMut(Batch) -> Result<()>| {
            inputs.read(size, visit).map(drop)
        };
        found.visit(batches, &mut |batch, ranges| {
            cutter.add(batch, &mut ranges.iter().cloned(), &mut |event| cuts.add(event))
        })?;
        self.console.timing("cuts", started.elapsed());
        Ok((cuts, inputs.min_length(search)))
    }

    /// Fails unless the inputs that were read can be written again.
    fn accept(&mut self, report: ReadReport) -> Result<()> {
        check_all_read(&report, self.console)?;
        self.originals.have_been_read(report);
        let warning = self.originals.check(self.treatment)?;
        let plan = Plan::new(&self.originals, self.output)?;
        if !std::mem::replace(&mut self.has_told, true) {
            let notes = self.originals.report.notes.iter().chain(&warning).chain(&plan.note);
            notes.for_each(|note| self.console.note(note));
        }
        Ok(())
    }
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
