//! Rows to named documents, and a count of what was odd about them.

use std::fmt::Write;

use super::{Fields, Row, Visitor};
use crate::Result;
use crate::corpus::read::intake::Intake;
use crate::corpus::read::stream::spelled;
use crate::numbers::counted;

/// Some rows, and the first of them.
#[derive(Default)]
struct Tally {
    count: usize,
    first: String,
}

impl Tally {
    fn add(&mut self, place: Place) {
        self.count += 1;
        if self.count == 1 {
            let noun = if place.is_line { "on line" } else { "in row" };
            self.first = format!("{noun} {}", place.number);
        }
    }

    fn note(&self, sentence: impl FnOnce(String) -> String) -> Option<String> {
        let rows = counted(self.count, "row");
        (self.count > 0).then(|| format!("{}, the first {}", sentence(rows), self.first))
    }
}

/// Which row of its input a row is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) number: u64,
    pub(super) is_line: bool,
}

/// The documents of one input.
pub(super) struct Documents<'a> {
    input: &'a str,
    pub(super) intake: &'a mut Intake,
    name: String,
    without_text: Tally,
    without_id: Tally,
    invalid: usize,
}

impl<'a> Documents<'a> {
    pub(super) fn new(input: &'a str, intake: &'a mut Intake) -> Self {
        let (name, without_text, without_id, invalid) = Default::default();
        Self { input, intake, name, without_text, without_id, invalid }
    }

    /// Adds the `texts` of a row, each after its place in the row's arrays.
    pub(super) fn add<'t>(
        &mut self,
        place: Place,
        id: Option<&[u8]>,
        texts: impl Iterator<Item = (&'t str, &'t [u8])>,
    ) -> Result<()> {
        let id = id.filter(|id| !id.is_empty());
        self.name.clear();
        match id {
            Some(id) => self.name += &spelled(id),
            None => _ = write!(self.name, "{}:{}", self.input, place.number),
        }
        let (row_name, mut has_text, mut is_valid) = (self.name.len(), false, true);
        for (elements, text) in texts {
            has_text = true;
            is_valid &= encoding_rs::Encoding::utf8_valid_up_to(text) == text.len();
            self.name.truncate(row_name);
            self.name += elements;
            self.intake.add_text(&self.name, text)?;
        }
        self.invalid += usize::from(!is_valid);
        match id {
            _ if !has_text => self.without_text.add(place),
            None => self.without_id.add(place),
            Some(_) => {}
        }
        Ok(())
    }

    pub(super) fn notes(&self, fields: &Fields) -> impl Iterator<Item = String> {
        let text = &fields.text.whole;
        let invalid = (self.invalid > 0).then(|| {
            let rows = counted(self.invalid, "row");
            format!("kept bytes that are not UTF-8 in {rows}; --encoding names another encoding")
        });
        let unnamed = fields.id.as_ref().and_then(|id| {
            self.without_id.note(|rows| format!("numbered {rows} with no {:?}", id.whole))
        });
        let left_out = self.without_text.note(|rows| format!("left out {rows} with no {text:?}"));
        [left_out, unnamed, invalid].into_iter().flatten()
    }
}

impl Visitor for Documents<'_> {
    fn row(&mut self, row: Row<'_>) -> Result<()> {
        let texts =
            row.values.iter().map(|value| (&*value.elements, &row.texts[value.text.clone()]));
        self.add(Place { number: row.number, is_line: row.is_counted_by_line }, row.id, texts)
    }

    fn check_room(&mut self, bytes: usize) -> Result<()> {
        self.intake.check_room(bytes as u64)
    }
}
