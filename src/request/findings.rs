//! A session's findings: which sections each kind of input has, and the indexes that they need.

use std::sync::Arc;

use super::{
    Choice, KindFlag, OutputFlags, PassageFlags, Question, ReadingFlags, RepeatFlags, ReportFlags,
    Request, Session, TemplateFlags, unit_name,
};
use crate::corpus::templates::TemplateOrder;
use crate::dups::{Entry, Origin, Sources};
use crate::numbers::counted;
use crate::query::findings::{self, Collection, Finding, InputKind, Log, Matter};
use crate::query::passages::{PassageOptions, Passages};
use crate::report::findings::{Findings, Section};
use crate::{
    Control, DocumentKind, Error, Index, Occurrence, RepeatOrder, Result, Strand, Unit, Within,
};

impl Choice for InputKind {
    const NAMES: &[(&str, Self)] = &[
        ("prose", Self::Prose),
        ("log", Self::Log),
        ("sequence", Self::Sequence),
        ("code", Self::Code),
        ("corpus", Self::Corpus),
    ];
}

impl Session {
    /// The likeliest kind of this input, and why. It is quick on any size.
    pub(crate) fn guess_kind(&self) -> (InputKind, String) {
        let corpus = self.corpus();
        let has_rows = self.source().read_options(&Control::default()).reads_rows();
        InputKind::guess(corpus, has_rows, |document| self.is_code(document))
    }

    /// The symbols in which the repeats of that kind of input read best.
    pub(crate) fn reading_for(&self, kind: InputKind) -> ReadingFlags {
        let (corpus, plain) = (self.corpus(), ReadingFlags::default());
        let in_units = |unit, ignore_case| ReadingFlags { unit: Some(unit), ignore_case, ..plain };
        let flags = match kind {
            // A saved genome is too large to be indexed again unasked.
            InputKind::Sequence => ReadingFlags {
                both_strands: corpus.is_nucleotides() && self.saved().is_none(),
                ..plain
            },
            _ if corpus.document_kind(0) == DocumentKind::Raw => plain,
            InputKind::Prose | InputKind::Corpus => in_units(Unit::Word, true),
            InputKind::Log => in_units(Unit::Template, false),
            InputKind::Code => in_units(Unit::Line, false),
        };
        if self.reading(flags).is_ok() { flags } else { plain }
    }

    /// Fails with advice if the input cannot be taken as `kind`.
    pub(super) fn check_kind(&self, kind: InputKind) -> Result<()> {
        let (corpus, name) = (self.corpus(), kind.flag_value());
        match kind {
            InputKind::Log | InputKind::Code | InputKind::Prose if corpus.is_sequences() => {
                Err(Error::invalid(format!(
                    "the input was read as sequences; for --as {name}, add --input-format text"
                )))
            }
            InputKind::Sequence if !corpus.is_sequences() && !corpus.is_blank() => {
                Err(Error::invalid(
                    "the input was read as text; for --as sequence, add --input-format fasta",
                ))
            }
            _ => Ok(()),
        }
    }

    /// Up to `limit` findings for each section of `kind`, or else of the guessed kind.
    pub(crate) fn findings(
        &self,
        kind: Option<InputKind>,
        limit: usize,
        control: &Control,
    ) -> Result<Findings> {
        let (kind, reason) = kind.map_or_else(|| self.guess_kind(), |kind| (kind, String::new()));
        self.check_kind(kind)?;
        let findings =
            Findings { kind, reason, size: String::new(), notes: Vec::new(), sections: Vec::new() };
        let mut survey = Survey { session: self, limit, control, findings };
        match kind {
            InputKind::Prose => survey.prose(),
            InputKind::Log => survey.log(),
            InputKind::Sequence => survey.sequence(),
            InputKind::Code => survey.code(),
            InputKind::Corpus => survey.corpus(),
        }?;
        Ok(survey.findings)
    }
}

/// Findings in the making.
struct Survey<'a> {
    session: &'a Session,
    limit: usize,
    control: &'a Control,
    findings: Findings,
}

impl Survey<'_> {
    /// The index that suits the kind, with its flags. The input's size is told in its unit.
    fn main_index(&mut self) -> Result<(Arc<Index>, ReadingFlags)> {
        let flags = self.session.reading_for(self.findings.kind);
        let index = match self.session.saved() {
            Some(saved) if self.findings.kind == InputKind::Sequence => saved.clone(),
            _ => self.index(flags)?,
        };
        self.findings.size = super::units(&index, index.text().unit_count());
        Ok((index, flags))
    }

    fn index(&self, flags: ReadingFlags) -> Result<Arc<Index>> {
        self.session.index(self.session.reading(flags)?, self.control)
    }

    /// The command that lists more than this report does. A saved index may not serve it.
    fn command(&self, question: Question, reading: ReadingFlags) -> String {
        let saved = self.session.saved().map(|saved| saved.text().reading());
        if saved.is_some_and(|saved| {
            reading != ReadingFlags::default() && self.session.reading(reading).ok() != Some(saved)
        }) {
            return self.longer_report();
        }
        Request { reading, ..Request::new(question) }
            .command_line(self.session.source(), &OutputFlags::default())
    }

    fn longer_report(&self) -> String {
        let mut request =
            Request::new(Question::Report(ReportFlags { kind: Some(self.findings.kind) }));
        request.rows.limit = Some(self.limit.saturating_mul(10));
        request.command_line(self.session.source(), &OutputFlags::default())
    }

    fn distinct(&self, flags: RepeatFlags, reading: ReadingFlags) -> String {
        self.command(Question::Repeats(RepeatFlags { distinct: true, ..flags }), reading)
    }

    fn add(
        &mut self,
        (name, title): (&'static str, &'static str),
        index: &Arc<Index>,
        rows: Vec<Finding>,
        command: String,
    ) {
        let (unit, index) = (unit_name(index), Some(index.clone()));
        self.findings.sections.push(Section { name, title, unit, command, index, rows });
    }

    /// If there are two inputs, adds the section of what they share, and says so.
    fn compare(&mut self, index: &Arc<Index>) -> Result<bool> {
        let Some(first) = self
            .session
            .first_input_documents()
            .ok()
            .filter(|_| self.session.source().inputs().len() == 2)
        else {
            return Ok(false);
        };
        let options = PassageOptions::default().limit(self.limit).control(self.control.clone());
        let rows = findings::shared_passages(&index.passages_between(first, &options)?, self.limit);
        let command =
            self.command(Question::Passages(PassageFlags::default()), ReadingFlags::default());
        self.add(
            ("passages", "The longest passages that the two inputs share, exactly or nearly"),
            index,
            rows,
            command,
        );
        Ok(true)
    }

    /// The passages within the input, if there is the memory for them.
    fn near_copies(&mut self, index: &Index) -> Result<Option<Passages>> {
        match index.passages(&PassageOptions::default().control(self.control.clone())) {
            Err(Error::TooLarge(cause)) => {
                self.findings.notes.push(format!("left out the copies with changes: {cause}"));
                Ok(None)
            }
            passages => passages.map(Some),
        }
    }

    /// `passages`, if most of the `rows` are its, and it takes these inputs as one; else `exact`.
    fn passage_command(&self, rows: &[Finding], exact: String) -> String {
        let near = rows.iter().filter(|row| row.interval.is_none()).count();
        if near * 2 <= rows.len() || self.session.source().inputs().len() > 1 {
            return exact;
        }
        self.command(Question::Passages(PassageFlags::default()), ReadingFlags::default())
    }

    fn prose(&mut self) -> Result<()> {
        let (index, reading) = self.main_index()?;
        let matter = Matter::of(index.corpus());
        self.findings.notes.extend(matter.note(index.corpus()));
        if !self.compare(&index)? {
            let near = self.near_copies(&index)?;
            let rows = findings::repeated_passages(
                &index,
                near.as_ref(),
                &matter,
                self.limit,
                self.control,
            )?;
            let command =
                self.passage_command(&rows, self.distinct(RepeatFlags::default(), reading));
            self.add(
                ("passages", "The longest passages that come again, exactly or nearly"),
                &index,
                rows,
                command,
            );
        }
        if reading.unit != Some(Unit::Word) {
            return Ok(());
        }

        let reading = ReadingFlags { within: Some(Within::Sentence), ..reading };
        let index = self.index(reading)?;
        let rows = findings::phrases(&index, &matter, self.limit, self.control)?;
        let min_length = Some(findings::phrase_length(index.corpus()));
        let flags =
            RepeatFlags { min_length, sort: Some(RepeatOrder::Surprise), ..Default::default() };
        let command = self.distinct(flags, reading);
        self.add(
            ("phrases", "Phrases that occur far more often than their words explain"),
            &index,
            rows,
            command,
        );
        Ok(())
    }

    fn log(&mut self) -> Result<()> {
        self.session.corpus().check_has_lines()?;
        let reading = ReadingFlags { unit: Some(Unit::Template), ..ReadingFlags::default() };
        let index = self.index(reading)?;
        let kinds = counted(index.array().facts.alphabet_size, "kind");
        self.findings.size =
            format!("{} of {kinds}", super::units(&index, index.text().unit_count()));
        let log = Log::new(&index, self.control)?;
        let [noise, rare] = log.noise_and_rare(self.limit);
        let templates = |sort| {
            let question = Question::Templates(TemplateFlags { sort, ..TemplateFlags::default() });
            self.command(question, ReadingFlags::default())
        };
        let [by_count, by_rarity] = [None, Some(TemplateOrder::Rare)].map(templates);
        self.add(("noise", "Noise: the commonest kinds of line"), &index, noise, by_count);
        self.add(
            ("rare", "The rarest kinds of line, with those that tell of trouble first"),
            &index,
            rare,
            by_rarity,
        );

        let rows = log.sequences(self.limit)?;
        let flags = RepeatFlags {
            max_length: Some(findings::LONGEST_SEQUENCE),
            sort: Some(RepeatOrder::Coverage),
            ..RepeatFlags::default()
        };
        let command = self.distinct(flags, reading);
        self.add(("sequences", "Sequences of events that come again"), &index, rows, command);
        Ok(())
    }

    fn sequence(&mut self) -> Result<()> {
        let (index, reading) = self.main_index()?;
        if index.corpus().is_nucleotides() && !index.text().reading().both_strands {
            self.findings
                .notes
                .push("the saved index has one strand, so inverted repeats are not seen".into());
        }
        self.compare(&index)?;
        let rows = findings::elements(&index, self.limit, self.control)?;
        let command = self.distinct(RepeatFlags::default(), reading);
        self.add(
            ("repeats", "Repeated elements, each by its longest exact repeat"),
            &index,
            rows,
            command,
        );

        let rows = findings::tandem_runs(&index, self.limit, self.control)?;
        let flags = RepeatFlags {
            kind: KindFlag::Tandem,
            min_length: Some(findings::SHORTEST_RUN),
            ..Default::default()
        };
        let command = self.distinct(flags, reading);
        self.add(
            ("tandem", "Tandem runs, each as its motif and a count of copies"),
            &index,
            rows,
            command,
        );
        Ok(())
    }

    fn corpus(&mut self) -> Result<()> {
        let (index, reading) = self.main_index()?;
        let mut collection = Collection::new(&index, self.control)?;
        let (rows, command) = (collection.copies(self.limit), self.longer_report());
        self.add(("copies", "Documents that occur more than once"), &index, rows, command);

        let shared = |length, documents| RepeatFlags {
            min_length: Some(length),
            min_documents: Some(documents),
            ..Default::default()
        };
        let flags = RepeatFlags {
            sort: Some(RepeatOrder::Coverage),
            ..shared(findings::BOILERPLATE_WORDS, 3)
        };
        let (rows, command) = (collection.boilerplate(self.limit)?, self.distinct(flags, reading));
        self.add(
            ("boilerplate", "Boilerplate, by how much of the corpus it fills"),
            &index,
            rows,
            command,
        );

        let near = self.near_copies(&index)?;
        let rows = collection.passages(near.as_ref(), self.limit)?;
        let command =
            self.passage_command(&rows, self.distinct(shared(findings::PASSAGE_WORDS, 2), reading));
        self.add(
            ("passages", "The longest passages that different documents share"),
            &index,
            rows,
            command,
        );
        Ok(())
    }

    fn code(&mut self) -> Result<()> {
        let corpus = self.session.corpus();
        let (config, options) = self.session.clone_settings()?;
        let found = Sources::from_corpus(corpus, &config.excluded, &options, self.control)?
            .find_clones(self.control)?;
        let files = found.sources.files.len();
        self.findings.size = counted(files, "source file");
        if files < corpus.document_count() {
            let others = counted(corpus.document_count() - files, "file");
            self.findings.notes.push(format!("left out {others}: not code, generated or excluded"));
        }
        let rows = found.entries().into_iter().take(self.limit).filter_map(|entry| {
            let (group, label) = match entry {
                Entry::Clone(group) => (group, None),
                Entry::Folder(folder, groups) => (
                    *groups.first()?,
                    Some(
                        format!(
                            "The folder {} is copied in {}",
                            folder.original,
                            folder.copies.join(", ")
                        )
                        .into_bytes(),
                    ),
                ),
            };
            let places = group.copies.iter().filter_map(|copy| {
                let Origin::Document(document) = found.file(copy).origin else { return None };
                let [first, last] = [copy.start_line, copy.end_line]
                    .map(|line| corpus.line_range(document, line - 1));
                Some(Occurrence {
                    document,
                    start: first.start,
                    end: last.end.max(first.start),
                    strand: Strand::Forward,
                })
            });
            let finding =
                Finding::at(&places.collect::<Vec<_>>(), group.copies.first()?.line_count())?;
            Some(Finding { label, ..finding })
        });
        let command = match self.session.dups_inputs().filter(|_| self.session.saved().is_none()) {
            Some(words) => format!("sufflex {}", words.joined("dups")),
            None => self.longer_report(),
        };
        let (name, title) = ("clones", "Duplicated code, the most worth removing first");
        self.findings.sections.push(Section {
            name,
            title,
            unit: "line",
            command,
            index: None,
            rows: rows.collect(),
        });
        Ok(())
    }
}
