//! A log's kinds of line.
//!
//! [`header`] and [`message`] find the part of a line that says what happened. [`tokens`] tells what
//! varies in it by its look, which leaves a [`shape`]. [`groups`] merges the shapes that differ in
//! words that the [`census`] finds to vary too, and [`wording`] writes down what the lines of each kind have in common.

mod census;
mod field;
mod fitting;
mod groups;
mod header;
mod message;
mod mine;
mod shape;
#[cfg(test)]
mod tests;
mod tokens;
mod wording;

use std::cmp::Reverse;

pub(super) use fitting::{fit, message_of};
use mine::Kind;
pub(super) use mine::{lines, mine};

use crate::query::{Iter, Rows};
use crate::{Control, Corpus, Error, Result};
use serde::{Serialize, Serializer};

/// The order of [`Templates`]. Ties go by position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TemplateOrder {
    /// The commonest first.
    #[default]
    Count,
    /// The rarest first.
    Rare,
    /// By their first lines.
    Position,
}

/// How to list a log's templates. Which lines go together needs no settings.
#[derive(Clone, Debug, Default)]
pub struct TemplateOptions {
    pub(crate) order: TemplateOrder,
    pub(crate) max_memory: Option<u64>,
    pub(crate) control: Control,
}

impl TemplateOptions {
    /// The order of the rows.
    #[must_use]
    pub fn order(mut self, order: TemplateOrder) -> Self {
        self.order = order;
        self
    }

    /// Refuses work that would need more bytes than this. The default is what is available.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    #[must_use]
    pub fn control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }
}

/// One kind of line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Template<'a> {
    /// Its rank by count, from 1, whatever the order of the rows.
    pub id: usize,
    /// How many lines have it.
    pub count: usize,
    /// What they have in common, with `<*>` for what varies.
    #[serde(serialize_with = "as_string")]
    pub text: &'a [u8],
    /// The document of the first of them.
    pub document: usize,
    /// That line's number, from 1.
    pub line: usize,
    /// The offset of its first byte in the document.
    pub start: usize,
    /// The offset after its last byte, before the newline.
    pub end: usize,
}

/// A log's kinds of line, and the kind of each line.
#[derive(Clone, Debug)]
pub struct Templates {
    /// By id.
    kinds: Vec<Kind>,
    /// The id of each row.
    rows: Vec<u32>,
    /// The id of each line.
    ids: Vec<u32>,
    /// Where each document starts in `ids`, and then the end of the last.
    starts: Vec<usize>,
}

impl Templates {
    /// How many templates there are.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are none, since there are no lines.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The template in this row.
    pub fn get(&self, row: usize) -> Option<Template<'_>> {
        self.by_id(*self.rows.get(row)? as usize)
    }

    /// The templates, in order.
    pub fn iter(&self) -> Iter<&Self> {
        Iter::new(self.len(), self)
    }

    /// The template with this id.
    pub fn by_id(&self, id: usize) -> Option<Template<'_>> {
        let Kind { text, count, first } = self.kinds.get(id.checked_sub(1)?)?;
        let mine::Line { document, number, start, end } = *first;
        Some(Template { id, count: *count, text, document, line: number + 1, start, end })
    }

    /// How many lines all documents have.
    pub fn line_count(&self) -> usize {
        self.ids.len()
    }

    /// The id of each line of a document; empty if there is no such document.
    pub fn ids(&self, document: usize) -> &[u32] {
        let bounds = self.starts.get(document..).and_then(<[usize]>::first_chunk);
        bounds.map_or(&[], |&[start, end]| &self.ids[start..end])
    }
}

impl<'a> Rows for &'a Templates {
    type Row = Template<'a>;

    fn row(&self, number: usize) -> Option<Template<'a>> {
        self.get(number)
    }
}

impl<'a> IntoIterator for &'a Templates {
    type Item = Template<'a>;
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        self.iter()
    }
}

impl Serialize for Templates {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

fn as_string<S: Serializer>(text: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&String::from_utf8_lossy(text))
}

impl Corpus {
    /// The kinds of line in a log, in linear time. It needs no index.
    ///
    /// ```
    /// # use sufflex::{Corpus, TemplateOptions};
    /// let log = "09:00:01 INFO sent 12 rows\n09:00:02 WARN disk full\n09:00:07 INFO sent 5 rows";
    /// let templates = Corpus::from_texts([log]).templates(&TemplateOptions::default())?;
    /// let commonest = templates.get(0).expect("there are lines");
    /// assert_eq!((commonest.count, commonest.text), (2, &b"<*> INFO sent <*> rows"[..]));
    /// assert_eq!(templates.ids(0), [1, 2, 1]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn templates(&self, options: &TemplateOptions) -> Result<Templates> {
        self.check_has_lines()?;
        self.check_integrity()?;
        let (mut kinds, mut ids) = mine(self, options.max_memory, &options.control)?;
        let mut by_count: Vec<u32> = (0..kinds.len() as u32).collect();
        by_count.sort_by_key(|&kind| Reverse(kinds[kind as usize].count));
        let mut rows = vec![0; kinds.len()];
        (1..).zip(by_count).for_each(|(id, kind)| rows[kind as usize] = id);
        ids.iter_mut().for_each(|kind| *kind = rows[*kind as usize]);
        kinds.sort_unstable_by_key(|Kind { count, first, .. }| {
            (Reverse(*count), first.document, first.number)
        });
        match options.order {
            TemplateOrder::Count => rows.sort_unstable(),
            TemplateOrder::Rare => rows.sort_by_key(|&id| kinds[id as usize - 1].count),
            TemplateOrder::Position => {}
        }
        let mut starts = vec![0];
        for document in 0..self.document_count() {
            starts.push(starts[document] + lines(self, document).count());
        }
        Ok(Templates { kinds, rows, ids, starts })
    }

    /// Fails with advice if there are sequences.
    pub(crate) fn check_has_lines(&self) -> Result<()> {
        if self.is_sequences() || self.is_mixed() {
            return Err(Error::invalid(
                "sequences have no lines to make templates of: give a log, \
                 or read the files with --input-format text",
            ));
        }
        Ok(())
    }
}
