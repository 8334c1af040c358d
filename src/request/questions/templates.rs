//! `templates`: a log's kinds of line.

use clap::Args;

use super::prelude::*;
use crate::corpus::templates::{Template, TemplateOptions, TemplateOrder, Templates};
use crate::numbers::counted;
use crate::{Corpus, Occurrence, Strand, Unit};

/// List a log's kinds of line, with <*> for what varies
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub(crate) struct TemplateFlags {
    /// The order of the rows: commonest first, rarest first, or by their first lines [default: count]
    #[arg(long, value_name = "ORDER", value_parser = choice::<TemplateOrder>())]
    pub(crate) sort: Option<TemplateOrder>,
    /// A row for each template, or for each line with the id of its template
    #[arg(long, value_name = "ROWS", value_parser = choice::<TemplateRows>(), default_value = "templates")]
    pub(crate) rows: TemplateRows,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TemplateRows {
    #[default]
    Templates,
    Lines,
}

impl Choice for TemplateRows {
    const NAMES: &[(&str, Self)] = &[("templates", Self::Templates), ("lines", Self::Lines)];
}

impl Ask for TemplateFlags {
    #[rustfmt::skip]
    fn examples() -> Examples {
        &[
            ("What fills a log", "sufflex templates server.log --limit 10"),
            ("The lines that are unlike the rest", "sufflex templates server.log --sort rare --limit 10"),
            ("Which sequences of events repeat", "sufflex repeats server.log --unit template --min-length 3"),
        ]
    }

    fn columns(&self, _: bool) -> Columns {
        match self.rows {
            TemplateRows::Templates => {
                &["id", "count", "share", "document", "line", "template", "example"]
            }
            TemplateRows::Lines => &["document", "line", "id"],
        }
    }

    fn describe(&self, words: &mut Words) {
        words.choice("--sort", self.sort);
        words.other_choice("--rows", self.rows);
    }

    fn check(&self, reading: ReadingFlags) -> Result<()> {
        refuse(reading.both_strands, "a log has no strands; leave out --both-strands")
    }

    fn check_corpus(&self, session: &Session, _: ReadingFlags) -> Result<()> {
        session.corpus().check_has_lines()
    }

    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome> {
        let templates = session.corpus().templates(&TemplateOptions {
            order: self.sort.unwrap_or_default(),
            max_memory: session.source().build.max_memory,
            control: rows.control.clone(),
        })?;
        let mut outcome = match self.rows {
            TemplateRows::Templates => write_templates(session.corpus(), &templates, rows)?,
            TemplateRows::Lines => write_lines(session.corpus(), &templates, rows)?,
        };
        outcome.notes.extend(self.idle_flags_note(request.reading));
        outcome.notes.extend(no_log_note(&templates));
        Ok(outcome)
    }
}

impl TemplateFlags {
    fn idle_flags_note(&self, reading: ReadingFlags) -> Option<String> {
        let flags = [
            ("--unit", reading.unit.is_some_and(|unit| unit != Unit::Template)),
            ("-i", reading.ignore_case),
            ("--within", reading.within.is_some()),
            ("--sort with --rows lines", self.sort.is_some() && self.rows == TemplateRows::Lines),
        ];
        let idle: Vec<_> = flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0).collect();
        (!idle.is_empty()).then(|| format!("templates makes no use of {}", idle.join(" or ")))
    }
}

fn no_log_note(templates: &Templates) -> Option<String> {
    let alone = templates.iter().filter(|template| template.count == 1).count();
    (alone >= 100 && alone * 2 > templates.line_count()).then(|| {
        "most lines are like no other, so this may be no log; `sufflex report` suits any input"
            .into()
    })
}

fn first_place(template: &Template<'_>) -> Occurrence {
    let Template { document, start, end, .. } = *template;
    Occurrence { document, start, end, strand: Strand::Forward }
}

fn write_templates(corpus: &Corpus, templates: &Templates, mut rows: Rows<'_>) -> Result<Outcome> {
    let lines = templates.line_count();
    rows.heading.title = format!("Templates of {}", counted(lines as u64, "line"));
    // Scripts match lines against these, so they are cut only on request.
    let width = rows.flags.text_width.unwrap_or(0);
    rows.each(templates.iter(), |rows, template| {
        let place = first_place(&template);
        let example = Excerpt::new(corpus, place, width);
        let cells = [
            template.id.into(),
            template.count.into(),
            (template.count as f64 / lines as f64).into(),
            corpus.document_name(template.document).into(),
            template.line.into(),
            Cell::cut(template.text, width),
            example.cell(),
        ];
        rows.push(&cells, &[place])
    })?;
    rows.finish(templates.len())
}

fn write_lines(corpus: &Corpus, templates: &Templates, mut rows: Rows<'_>) -> Result<Outcome> {
    rows.heading.title = "The template of each line".into();
    let lines = (0..corpus.document_count()).flat_map(|document| {
        (1_usize..).zip(templates.ids(document)).map(move |(line, &id)| (document, line, id))
    });
    rows.each(lines, |rows, (document, line, id)| {
        rows.push(&[corpus.document_name(document).into(), line.into(), u64::from(id).into()], &[])
    })?;
    rows.finish(templates.line_count())
}
