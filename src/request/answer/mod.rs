//! A request's answer, as rows.

use super::{OutputFlags, Request, Session, Target};
use crate::report::{Destination, RowSink, Style, Total};
use crate::{Control, Error, Result};

/// What came of a request, besides its rows.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// How many rows were written.
    pub(crate) rows: u64,
    pub(crate) total: Total,
    /// Whether `count` or `find` found no occurrence at all.
    pub(crate) found_nothing: bool,
    /// What the user should be told.
    pub(crate) notes: Vec<String>,
}

impl Session {
    /// Answers `request` into `sink`, building an index first if it needs one.
    pub(crate) fn answer(
        &self,
        _request: &Request,
        _sink: &mut dyn RowSink,
        _control: &Control,
    ) -> Result<Outcome> {
        Err(Error::invalid("no question is wired to its query yet"))
    }

    /// Answers `request` into any writer.
    pub(crate) fn write(
        &self,
        request: &Request,
        style: Style,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        self.answer(request, &mut *style.sink(request.question.columns(), destination)?, control)
    }

    /// Answers `request` into an output that was opened earlier.
    pub(crate) fn deliver(
        &self,
        request: &Request,
        target: Target,
        control: &Control,
    ) -> Result<Outcome> {
        let style = target.style;
        let (mut outcome, notes) =
            target.write(|destination| self.write(request, style, destination, control))?;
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
        self.deliver(request, output.open(&self.source().paths)?, control)
    }
}
