//! `passages`: stretches that are alike but for small changes.

use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use super::prelude::*;
use crate::corpus::Reading;
use crate::query::passages::{PassageOptions, Passages};
use crate::report::passages::{plot, write_paf, write_page};
use crate::report::{Destination, Format};
use crate::request::{OutputFlags, WRITING};
use crate::{Control, Corpus, DocumentKind, Index, Unit};

/// List the passages that two inputs share, or that repeat within one, despite small changes
///
/// Text goes by words with case folded, and DNA by both strands. Each passage comes once and
/// whole, the most matched units first. The format html shows the sides aligned under a dot plot,
/// svg is the plot alone, and paf is for genome tools.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct PassageFlags {
    /// At least N matched units [default: 30 words, 100 bases, 50 amino acids, 150 characters or
    /// 5 lines]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) min_length: Option<usize>,
    /// End a passage where over N units in a row match nothing [default: 50 words, 500 bases,
    /// 50 amino acids, 200 characters or 5 lines]
    #[arg(long, value_name = "N", value_parser = whole)]
    pub(crate) max_gap: Option<usize>,
    /// The two documents that the explorer compares, in place of the inputs
    #[arg(skip)]
    pub(crate) documents: Option<[usize; 2]>,
}

impl Ask for PassageFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("What a retelling took from its source", "sufflex passages prose.txt retelling.txt --min-length 15"),
            ("The same side by side, under a dot plot", "sufflex passages prose.txt retelling.txt --min-length 15 -o passages.html"),
            ("Near copies among rows", "sufflex passages articles.jsonl --field text --min-length 10"),
        ]
    }

    #[rustfmt::skip]
    fn columns(&self, _: bool) -> Columns {
        &[
            "id", "matched", "identity", "document", "start", "end", "line", "other_document",
            "other_start", "other_end", "other_line", "strand", "text", "other_text",
        ]
    }

    fn describe(&self, words: &mut Words) {
        words.number("--min-length", self.min_length);
        words.number("--max-gap", self.max_gap);
    }

    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(
            reading.within.is_some(),
            "a passage runs over lines, sentences and paragraphs; leave out --within",
        )
    }

    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        session.passage_reading(reading).map(drop)
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let index = session.passage_index(request.reading, rows.control)?;
        let passages = self.find(session, &index, rows.limit, rows.control)?;
        let corpus = index.corpus();
        rows.heading.title = title(&passages);
        rows.each(passages.iter().zip(1usize..), |rows, (passage, id)| {
            let [document, start, end, line, _] = rows.place_cells(corpus, passage.first);
            let [other_document, other_start, other_end, other_line, _] =
                rows.place_cells(corpus, passage.second);
            let places = [passage.first, passage.second];
            let [text, other_text] =
                places.map(|place| Excerpt::new(corpus, place, rows.text_width()));
            // Only sides that are the same are rounded to 1.
            let identity = passage.identity.min(passage.identity.floor().max(0.999));
            let cells = [
                id.into(),
                passage.matched.into(),
                identity.into(),
                document,
                start,
                end,
                line,
                other_document,
                other_start,
                other_end,
                other_line,
                passage.second.strand.into(),
                text.cell(),
                other_text.cell(),
            ];
            rows.push(&cells, &places)
        })?;
        Ok(Outcome { notes: notes(session, &index, &passages), ..rows.finish(passages.total())? })
    }

    fn own_formats(&self) -> &'static [Format] {
        &[Format::Html, Format::Svg, Format::Paf]
    }

    fn draw(
        &self,
        session: &Session,
        request: &Request,
        format: Format,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        refuse(
            format == Format::Paf && !session.corpus().is_sequences(),
            "paf is for sequences, such as FASTA files; for text, use --format tsv, json, html or svg",
        )?;
        let index = session.passage_index(request.reading, control)?;
        let passages = self.find(session, &index, request.rows.limit, control)?;
        control.report(WRITING, None)?;
        let started = Instant::now();
        match format {
            Format::Paf => write_paf(&passages, destination)?,
            Format::Svg => destination.put(plot(&passages, 0))?,
            _ => {
                let command = match self.documents {
                    Some(_) => String::new(),
                    None => request.command_line(session.source(), &OutputFlags::default()),
                };
                let unit = units(&index, 1);
                let unit = unit.trim_start_matches("1 ");
                write_page(&passages, (&title(&passages), &command), unit, destination)?;
            }
        }
        destination.deliver()?;
        Ok(Outcome {
            rows: passages.len() as u64,
            notes: notes(session, &index, &passages),
            print_time: started.elapsed(),
            ..Outcome::default()
        })
    }
}

impl PassageFlags {
    /// Two inputs are compared with each other. Any other number is one whole.
    fn find(
        &self,
        session: &Session,
        index: &Index,
        limit: Option<usize>,
        control: &Control,
    ) -> Result<Passages> {
        let options = PassageOptions {
            min_length: self.min_length,
            max_gap: self.max_gap,
            limit,
            control: control.clone(),
        };
        match (self.documents, session.source().inputs().len()) {
            (Some([one, other]), _) => index.passages_of(one, other, &options),
            (None, 2) => index.passages_between(session.first_input_documents()?, &options),
            _ => index.passages(&options),
        }
    }
}

fn title(passages: &Passages) -> String {
    let [first, second] = passages.documents();
    if first == second { "Repeated passages" } else { "Shared passages" }.to_owned()
}

fn notes(session: &Session, index: &Index, passages: &Passages) -> Vec<String> {
    let mut notes = Vec::new();
    let reading = index.text().reading();
    if session.saved().is_some_and(|saved| saved.text().reading() != reading) {
        notes.push(match reading.both_strands {
            true => "the saved index has one strand, so its sequences were indexed again with both",
            false => "the saved index has other symbols than passages goes by, so its text was indexed again",
        }.to_owned());
    }
    if passages.total() == 0 {
        let advice = match reading.unit {
            Unit::Word if has_few_words(index) => "this text has few words, so try --unit char",
            _ => "--min-length finds shorter ones",
        };
        notes.push(format!(
            "no passage matches in {}; {advice}",
            units(index, passages.min_length())
        ));
    }
    notes
}

/// Whether its words are too long to be words, as the lines of bare sequence are.
fn has_few_words(index: &Index) -> bool {
    index.corpus().joined().len() > 40 * index.text().unit_count().max(1)
}

impl Session {
    /// The index that passages are found in. With no `--unit`, text goes by words with case
    /// folded. DNA always goes by both strands.
    pub(crate) fn passage_index(
        &self,
        flags: ReadingFlags,
        control: &Control,
    ) -> Result<Arc<Index>> {
        self.index(self.passage_reading(flags)?, control)
    }

    fn passage_reading(&self, flags: ReadingFlags) -> Result<Reading> {
        let is_prose = flags.unit.is_none() && is_prose(self.corpus());
        self.reading(ReadingFlags {
            unit: if is_prose { Some(Unit::Word) } else { flags.unit },
            ignore_case: flags.ignore_case || is_prose,
            both_strands: flags.both_strands || self.corpus().is_nucleotides(),
            within: None,
        })
    }
}

/// Whether there is text, and no sequence beside it.
fn is_prose(corpus: &Corpus) -> bool {
    let mut kinds = (0..corpus.document_count()).map(|document| corpus.document_kind(document));
    !corpus.is_sequences() && !corpus.is_mixed() && kinds.any(|kind| kind == DocumentKind::Text)
}
