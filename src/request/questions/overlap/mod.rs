//! `overlap`: how much of each test document occurs in the corpus.

mod test_file;

use std::path::{Path, PathBuf};

use clap::Args;

use super::prelude::*;
use crate::numbers::{counted, grouped};
use crate::query::overlap::{Overlap, OverlapOptions, Overlaps};
use crate::report::{self, Destination, Format, Heading, Style};
use crate::request::{InputFlags, OutputFlags};
use crate::{Control, ReadReport, Unit};

/// Say how much of each test document occurs in a corpus
///
/// By default a word is covered if it lies in a run of 13 words that the corpus holds, whatever
/// their case. The corpus is streamed, so it may be of any size.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct OverlapFlags {
    /// The test documents: a file of rows, a text or a folder; - is standard input
    #[arg(value_name = "TEST", value_hint = clap::ValueHint::AnyPath)]
    pub(crate) test: PathBuf,
    /// Count runs of at least N units, and shorter documents that occur whole [default: 13 words,
    /// 3 lines, or 50 characters, bytes or bases]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// The field of TEST that holds its text [default: that of --field]
    #[arg(long, value_name = "PATH")]
    pub(crate) test_field: Option<String>,
    /// The field of TEST that names its rows [default: that of --id-field, if TEST has it]
    #[arg(long, value_name = "PATH")]
    pub(crate) test_id_field: Option<String>,
    /// End with status 1 if more than PERCENT of the documents are half covered or more
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub(crate) fail_over: Option<f64>,
}

fn percentage(given: &str) -> Result<f64, &'static str> {
    let number = given.strip_suffix('%').unwrap_or(given).parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a number from 0 to 100")
}

impl Ask for OverlapFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("Which questions of a test set are in the training data?", "sufflex overlap questions.csv articles.jsonl --test-field question --field text"),
            ("A page with the borrowed passages marked", "sufflex overlap retelling.txt prose.txt --min-length 6 -o borrowed.html"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &[
            "document",
            "length",
            "covered",
            "share",
            "longest",
            "other_document",
            "other_start",
            "other_end",
        ]
    }

    fn describe(&self, words: &mut Words) {
        words.operand(&self.test);
        words.number("--min-length", self.min_length);
        words.text("--test-field", self.test_field.as_ref());
        words.text("--test-id-field", self.test_id_field.as_ref());
        words.text("--fail-over", self.fail_over.map(|percent| percent.to_string()));
    }

    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.within.is_some(),
            "a match of overlap may run over any line end; leave out --within",
        )
    }

    /// The text of a saved index serves any unit.
    fn check_corpus(&self, _: &Session, _: ReadingFlags) -> Result<()> {
        Ok(())
    }

    fn side_file(&self) -> Option<&Path> {
        Some(&self.test)
    }

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        self.measure(session, request, rows.control)?.write_rows(rows)
    }

    fn own_formats(&self) -> &'static [Format] {
        &[Format::Html]
    }

    fn draw(
        &self,
        session: &Session,
        request: &Request,
        _: Format,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        self.measure(session, request, control)?.write_page(session.source(), destination)
    }
}

impl OverlapFlags {
    fn options(&self, request: &Request, control: &Control) -> OverlapOptions {
        let ReadingFlags { unit, ignore_case, both_strands, .. } = request.reading;
        let (min_length, offsets) = (self.min_length, request.rows.offsets.unwrap_or_default());
        OverlapOptions {
            unit,
            ignore_case,
            both_strands,
            min_length,
            offsets,
            control: control.clone(),
        }
    }

    /// Compares the test documents with a corpus that is at hand. It builds no index of it.
    fn measure<'a>(
        &'a self,
        session: &Session,
        request: &'a Request,
        control: &Control,
    ) -> Result<Measured<'a>> {
        let (test, report) = self.read_test(session.source(), control)?;
        let (options, mut notes) = (self.options(request, control), report.notes);
        let reading = options.reading(&test)?;
        let overlaps = match session.built(reading).filter(|index| index.serves_overlap(reading)) {
            Some(index) => match session.shards() {
                Some(shards) => Overlaps::by_searching(&mut shards.indexes(), &test, &options)?,
                None => index.overlap(&test, &options)?,
            },
            None => {
                let unit = (reading.unit != Unit::Byte || !test.is_sequences())
                    .then(|| format!(" --unit {}", reading.unit.name()));
                notes.extend(session.saved().map(|_| {
                    format!(
                        "the saved index counts other units, so its text was read through; \
                         one from `sufflex index{}{}{}` is quicker",
                        unit.unwrap_or_default(),
                        if reading.ignore_case { " -i" } else { "" },
                        if reading.both_strands { " --both-strands" } else { "" },
                    )
                }));
                match session.shards() {
                    Some(shards) => {
                        let mut parts = shards.indexes().map(|index| Ok(index?.corpus().clone()));
                        Overlaps::by_scanning(&mut parts, &test, &options)?
                    }
                    None => session.corpus().overlap(&test, &options)?,
                }
            }
        };
        Ok(Measured::new(self, request, overlaps, notes, (report.files, session.files())))
    }

    /// Whether the corpus is better streamed than opened as a [`Session`].
    pub(crate) fn streams(source: &InputFlags) -> bool {
        source.saved_index().is_none() && source.shards().is_none()
    }

    /// Compares the test documents with a corpus that it reads from `source`, a little at a time.
    pub(crate) fn stream<'a>(
        &'a self,
        source: &InputFlags,
        request: &'a Request,
        control: &Control,
    ) -> Result<(Measured<'a>, ReadReport)> {
        let (test, of_test) = self.read_test(source, control)?;
        let (reading, options) = (source.read_options(control), self.options(request, control));
        let (overlaps, report) = Overlaps::read(&test, &source.inputs(), &reading, &options)?;
        let measured =
            Measured::new(self, request, overlaps, of_test.notes, (of_test.files, &report.files));
        Ok((measured, report))
    }
}

/// An answer that is ready to be written.
pub(crate) struct Measured<'a> {
    flags: &'a OverlapFlags,
    request: &'a Request,
    overlaps: Overlaps,
    notes: Vec<String>,
    /// The files of the test documents.
    pub(crate) files: Vec<PathBuf>,
}

impl<'a> Measured<'a> {
    fn new(
        flags: &'a OverlapFlags,
        request: &'a Request,
        overlaps: Overlaps,
        mut notes: Vec<String>,
        (files, corpus_files): (Vec<PathBuf>, &[PathBuf]),
    ) -> Self {
        notes.extend(test_file::note_on_shared(&files, corpus_files));
        let is_shifted = |row: Overlap| row.other.is_some_and(|other| !other.is_as_stored);
        if request.rows.offsets.is_none() && overlaps.iter().any(is_shifted) {
            notes.push(
                "other_start and other_end count the cleaned text, and do not fit the input as it \
                 is stored; --offsets bytes or chars do"
                    .into(),
            );
        }
        Self { flags, request, overlaps, notes, files }
    }

    /// Writes it as a [`Session`] would.
    pub(crate) fn write(
        self,
        source: &InputFlags,
        style: Style,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        if style.format == Format::Html {
            return self.write_page(source, destination);
        }
        if style.format.gives_way_to_tsv() {
            let format = style.format.name();
            destination
                .notes
                .push(format!("overlap has no format {format}, so the file holds tsv"));
        }
        let style = if style.format.gives_way_to_tsv() {
            Style { format: Format::Tsv, ..style }
        } else {
            style
        };
        let (columns, flags) = (self.flags.columns(false), self.request.rows);
        let mut sink = style.sink(columns, destination)?;
        self.write_rows(Rows::new(&mut *sink, Heading::new("", columns), flags, control))
    }

    fn title(&self) -> String {
        let least = counted(self.overlaps.min_length(), self.overlaps.noun());
        format!("Overlap in runs of {least} or more")
    }

    fn write_rows(self, mut rows: Rows<'_>) -> Result<Outcome> {
        rows.heading.title = self.title();
        rows.each(self.overlaps.iter(), |rows, row| {
            let other = row.other.as_ref();
            let cells = [
                self.overlaps.test().document_name(row.document).into(),
                row.length.into(),
                row.covered.into(),
                row.share().into(),
                row.longest.into(),
                other.map(|other| &*other.name).into(),
                other.map(|other| other.start).into(),
                other.map(|other| other.end).into(),
            ];
            rows.push(&cells, &[])
        })?;
        rows.finish(self.overlaps.len()).map(|outcome| self.judge(outcome))
    }

    fn write_page(self, source: &InputFlags, destination: &mut Destination<'_>) -> Result<Outcome> {
        let command = self.request.command_line(source, &OutputFlags::default());
        let limit = self.request.rows.limit.unwrap_or(usize::MAX).min(self.overlaps.len());
        report::overlap::write_page(&self.overlaps, limit, (&self.title(), &command), destination)?;
        Ok(self.judge(Outcome { rows: limit as u64, ..Outcome::default() }))
    }

    /// Adds its notes, and the verdict of the gate, which no limit on the rows changes.
    fn judge(self, mut outcome: Outcome) -> Outcome {
        outcome.notes.extend(self.notes);
        let (covered, all) =
            (self.overlaps.iter().filter(Overlap::is_half_covered).count(), self.overlaps.len());
        let percent = 100.0 * covered as f64 / all.max(1) as f64;
        if let Some(most) = self.flags.fail_over.filter(|&most| percent > most) {
            outcome.is_negative = true;
            outcome.notes.push(format!(
                "half covered or more: {} of {} ({percent:.1}%), which is more than --fail-over {most}",
                grouped(covered),
                counted(all, "test document")
            ));
        }
        outcome
    }
}
