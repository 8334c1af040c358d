//! A request's answer, as rows.

use std::time::{Duration, Instant};

use super::rows::Rows;
use super::{OutputFlags, Request, Session, Sharded, Target};
use crate::numbers;
use crate::report::{Destination, Format, Heading, RowSink, Style};
use crate::{Control, Index, Result, Unit};

/// What came of a request, besides its rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// How many rows were written.
    pub(crate) rows: u64,
    /// Whether the answer is no: `count` or `find` found nothing, or a gate failed.
    pub(crate) is_negative: bool,
    /// What the user should be told.
    pub(crate) notes: Vec<String>,
    /// The time that went into making and writing rows.
    pub(crate) print_time: Duration,
}

impl Session {
    /// Fails with advice if this corpus cannot serve `request`. It builds nothing.
    pub(crate) fn check(&self, request: &Request) -> Result<()> {
        self.sharded(request).map_or(Ok(()), |sharded| sharded.check())?;
        let offsets = request.rows.offsets.unwrap_or_default();
        self.shards().map_or(Ok(()), |shards| shards.check_offsets(offsets))?;
        self.corpus().check_offsets(offsets)?;
        request.question.flags().check_corpus(self, request.reading)
    }

    fn sharded<'a>(&'a self, request: &'a Request) -> Option<Sharded<'a>> {
        self.shards().map(|shards| Sharded { session: self, shards, request })
    }

    /// Answers `request` into `sink`, building an index first if it needs one.
    pub(crate) fn answer(
        &self,
        request: &Request,
        sink: &mut dyn RowSink,
        control: &Control,
    ) -> Result<Outcome> {
        self.check(request)?;
        let heading = Heading {
            command: request.command_line(self.source(), &OutputFlags::default()),
            columns: request.question.columns(sink.is_for_reading()),
            corpus: Some(self.corpus().clone()),
            ..Heading::default()
        };
        let rows = Rows::new(sink, heading, request.rows, control);
        if let Some(sharded) = self.sharded(request) {
            return sharded.answer(rows);
        }
        let mut outcome = request.question.flags().answer(self, request, rows)?;
        let index =
            request.reading.within.and_then(|_| self.built(self.reading(request.reading).ok()?));
        outcome.notes.extend(index.and_then(|index| index.text().parts_note()));
        Ok(outcome)
    }

    /// Answers `request` into any writer.
    pub(crate) fn write(
        &self,
        request: &Request,
        mut style: Style,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        let question = request.question.flags();
        if question.own_formats().contains(&style.format) {
            self.check(request)?;
            return question.draw(self, request, style.format, destination, control);
        }
        if style.format.gives_way_to_tsv() {
            let (name, format) = (request.question.name(), style.format.name());
            destination.notes.push(format!("{name} has no format {format}, so the file holds tsv"));
            style.format = Format::Tsv;
        }
        self.answer(
            request,
            &mut *style.sink(request.question.columns(false), destination)?,
            control,
        )
    }

    /// Answers `request` into an output that was opened earlier.
    pub(crate) fn deliver(
        &self,
        request: &Request,
        target: Target,
        control: &Control,
    ) -> Result<Outcome> {
        let style = target.style;
        let ((mut outcome, written), notes) = target.write(|destination| {
            Ok((self.write(request, style, destination, control)?, Instant::now()))
        })?;
        outcome.print_time += written.elapsed();
        outcome.notes.extend(notes);
        Ok(outcome)
    }

    /// Checks `request` and answers it into the file of `output`, which is written whole or not at
    /// all and is never an input; or into standard output, if it names none.
    pub(crate) fn export(
        &self,
        request: &Request,
        output: &OutputFlags,
        control: &Control,
    ) -> Result<Outcome> {
        request.check(output)?;
        self.deliver(
            request,
            output.open(
                &[self.files(), request.pattern_file().map(Into::into).as_slice()].concat(),
            )?,
            control,
        )
    }
}

/// `20 characters`, `1 word` and so on, in the unit of `index`.
pub(crate) fn units(index: &Index, count: usize) -> String {
    numbers::counted(count, unit_name(index))
}

/// What a reader calls one unit of `index`.
pub(crate) fn unit_name(index: &Index) -> &'static str {
    match index.text().reading().unit {
        _ if index.corpus().is_nucleotides() => "base",
        _ if index.corpus().is_sequences() => "residue",
        Unit::Char => "character",
        Unit::Byte => "byte",
        Unit::Word => "word",
        Unit::Line | Unit::Template => "line",
    }
}
