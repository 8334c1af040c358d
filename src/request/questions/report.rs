//! `report`: a page of findings, for someone who does not yet know what to ask.

use clap::Args;

use super::prelude::*;
use crate::Control;
use crate::query::findings::InputKind;
use crate::report::{Destination, Format, findings};
use crate::request::OutputFlags;

const USUAL_LIMIT: usize = 10;

/// Say what is worth knowing about a book, a log, a genome, source code or a corpus
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct ReportFlags {
    /// What the input is [default: guessed, and the report says as what]
    #[arg(long = "as", value_name = "KIND", value_parser = choice::<InputKind>())]
    pub(crate) kind: Option<InputKind>,
}

impl Ask for ReportFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("The noise, the rare lines and the recurring sequences of a log", "sufflex report server.log"),
            ("A book's passages and pet phrases as a web page, 25 to a section", "sufflex report prose.txt --limit 25 -o report.html"),
            ("Copies and boilerplate in rows", "sufflex report articles.jsonl --field text"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        &[
            "section",
            "id",
            "length",
            "count",
            "documents",
            "document",
            "start",
            "end",
            "line",
            "column",
            "text",
        ]
    }

    fn describe(&self, words: &mut Words) {
        words.choice("--as", self.kind);
    }

    fn check_corpus(&self, session: &Session, _: ReadingFlags) -> Result<()> {
        self.kind.map_or(Ok(()), |kind| session.check_kind(kind))
    }

    fn answer(&self, session: &Session, request: &Request, mut rows: Rows<'_>) -> Result<Outcome> {
        let corpus = session.corpus();
        let found =
            session.findings(self.kind, request.rows.limit.unwrap_or(USUAL_LIMIT), rows.control)?;
        rows.heading.title = "Findings".into();
        rows.notes.extend(found.guess().into_iter().chain(found.notes.clone()));
        // The limit is for each section.
        rows.limit = None;
        let all = found.sections.iter().flat_map(|section| {
            section.rows.iter().zip(1usize..).map(|(row, id)| (section.name, id, row))
        });
        rows.each(all, |rows, (section, id, row)| {
            let [document, start, end, line, column] = rows.place_cells(corpus, row.first);
            let [id, length, count, documents] =
                [id, row.length, row.count, row.documents].map(Into::into);
            let text = row.text(corpus);
            let text = Cell::cut(&text, rows.text_width());
            rows.push(
                &[
                    section.into(),
                    id,
                    length,
                    count,
                    documents,
                    document,
                    start,
                    end,
                    line,
                    column,
                    text,
                ],
                &[row.first],
            )
        })?;
        let written = rows.written();
        rows.finish(written)
    }

    fn own_formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Html]
    }

    fn draw(
        &self,
        session: &Session,
        request: &Request,
        format: Format,
        destination: &mut Destination<'_>,
        control: &Control,
    ) -> Result<Outcome> {
        let (corpus, width) = (session.corpus(), request.rows.usual_text_width());
        let found =
            session.findings(self.kind, request.rows.limit.unwrap_or(USUAL_LIMIT), control)?;
        control.report(crate::request::WRITING, None)?;
        if format == Format::Html {
            let command = request.command_line(session.source(), &OutputFlags::default());
            findings::page::write(&found, corpus, &command, width, destination)?;
        } else {
            findings::terminal::write(&found, corpus, width, destination)?;
        }
        let rows = found.sections.iter().map(|section| section.rows.len() as u64).sum();
        Ok(Outcome { rows, ..Outcome::default() })
    }
}
