//! `repeats --rows ranges` without an index: on a corpus of any size, and faster on a large one.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::ask::control_for;
use super::console::Console;
use super::{Status, inputs};
use crate::corpus::Offsets;
use crate::corpus::read::{Batch, Extent};
use crate::query::dedup::Covered;
use crate::report::{Cell, Format, Heading};
use crate::request::rows::Rows;
use crate::request::{InputFlags, KindFlag, OutputFlags, Question, ReadingFlags, RepeatFlags};
use crate::request::{RepeatRows, Request, WRITING, check_not_input};
use crate::rewrite::Spool;
use crate::spill::{Inputs, Repeated, Search, Way, check_folder};
use crate::{Corpus, DedupOptions, Error, Keep, Occurrence, ReadReport, Result, Strand};

/// What `flags` ask of the steps. It fails if the folder for their files is no good.
pub(super) fn search(
    reading: ReadingFlags,
    source: &InputFlags,
    options: DedupOptions,
) -> Result<Search> {
    let ReadingFlags { unit, ignore_case, both_strands, within } = reading;
    source.temp_dir.iter().try_for_each(|folder| check_folder(folder, 0))?;
    Ok(Search { unit, ignore_case, both_strands, within, options, folder: source.temp_dir.clone() })
}

/// Whether the user has said how an index is to be built, and so wants one.
pub(super) fn wants_index(source: &InputFlags) -> bool {
    source.build.algorithm.is_some() || source.build.lcp_algorithm.is_some()
}

/// Fails if an input could not be read, since the first copy of anything may be in it.
pub(super) fn check_all_read(report: &ReadReport, console: &Console) -> Result<()> {
    report.unreadable.iter().for_each(|failure| console.error(failure));
    if report.unreadable.is_empty() {
        return Ok(());
    }
    Err(Error::invalid(
        "nothing was written, since what repeats depends on every input; \
         mend those files, or leave them out with --glob",
    ))
}

/// Adds to a refusal for lack of memory the `obstacle` to working without an index.
pub(super) fn with_advice(error: Error, obstacle: &Error) -> Error {
    match error {
        Error::TooLarge(refusal) => Error::TooLarge(format!("{refusal}; {obstacle}")),
        error => error,
    }
}

/// Reports the time that the steps took, and what they moved.
pub(super) fn report_steps(found: &Repeated, time: Duration, console: &Console) {
    let [scan, group, send, resolve] = found.traffic;
    // A step's packets are dropped when the next step has ended.
    let most = (scan + group).max(group + send).max(send + resolve);
    let all = scan + group + send + resolve;
    console.timing(&format!("steps ({all} bytes moved, {most} at once)"), time);
}

/// Fails with advice unless `flags` ask for all that repeats at some length.
fn check_plain(flags: &RepeatFlags) -> Result<()> {
    let filters = [
        ("--kind", flags.kind != KindFlag::Maximal),
        ("--max-length", flags.max_length.is_some()),
        ("--min-count", flags.min_count.is_some_and(|least| least > 2)),
        ("--min-documents", flags.min_documents.is_some_and(|least| least > 1)),
        ("--matching", flags.matching.is_some()),
    ];
    let (what, advice) = match filters.into_iter().find(|&(_, is_given)| is_given) {
        Some((flag, _)) => (flag, "leaving it out"),
        None if flags.min_length.is_none() => (
            "the default minimum length",
            "a --min-length of 32 letters, 5 words or 1 line, or more,",
        ),
        None => return Ok(()),
    };
    Err(Error::invalid(format!(
        "{what} needs one index of the whole corpus; {advice} works without"
    )))
}

/// Answers `request` without an index, if that is needed or faster; `None` if it is not.
pub(super) fn run(
    request: &Request,
    source: &InputFlags,
    output: &OutputFlags,
    console: &Console,
) -> Result<Option<Status>> {
    let Question::Repeats(flags @ RepeatFlags { rows: RepeatRows::Ranges, .. }) = &request.question
    else {
        return Ok(None);
    };
    let (mut sources, control) = (source.inputs(), control_for(output, console));
    if wants_index(source) {
        return Ok(None);
    }
    let keep = if flags.keep_first { Keep::First } else { Keep::None };
    let options = DedupOptions {
        min_length: flags.min_length,
        keep,
        control: control.clone(),
        ..DedupOptions::default()
    };
    let (search, mut options) =
        (search(request.reading, source, options)?, source.read_options(&control));
    let files = Vec::from_iter(sources.iter().filter(|input| !Spool::is_needed(input)).cloned());
    let mut extent = Extent::of(&files, &options)?;
    let steps = check_plain(flags).and_then(|()| search.check());
    if let Err(obstacle) = steps.and_then(|()| Search::check_takes(extent)) {
        let is_built = extent.has_saved && sources.len() == 1;
        let is_doubtful = !is_built && Search::exceeds_index(extent);
        let answered = is_doubtful.then(|| by_index(request, source, output, console));
        return answered.transpose().map_err(|error| with_advice(error, &obstacle));
    }
    // A pipe can be measured only by copying it, which these flags are taken to allow.
    let is_piped = files.len() < sources.len();
    let may_copy = source.build.max_memory.is_some() || source.temp_dir.is_some();
    let can_take = if is_piped { may_copy } else { search.way(extent) != Way::Index };
    if !can_take {
        return Ok(None);
    }
    let target = output.open(&source.paths)?;
    let spools = Spool::all(&mut sources, &mut options, source.temp_dir.as_deref())?;
    if !spools.is_empty() {
        extent = Extent::of(&sources, &options)?;
    }

    let (started, mut status) = (Instant::now(), Status::Done);
    let tell_of_reading = |report: &ReadReport| {
        report.notes.iter().for_each(|note| console.note(note));
        let stdin = source.reads_standard_input().then(|| PathBuf::from("-"));
        output.file().map_or(Ok(()), |file| {
            check_not_input(file, &[&report.files, stdin.as_slice()].concat())
        })
    };
    let mut inputs =
        match (search.way(extent) != Way::Streamed).then(|| Corpus::read(&sources, &options)) {
            None | Some(Err(Error::TooLarge(_))) => Inputs::streamed(sources, options, &search)?,
            Some(read) => {
                let (corpus, report) = read?;
                console.timing("input", started.elapsed());
                tell_of_reading(&report)?;
                report.unreadable.iter().for_each(|failure| console.error(failure));
                status = if report.unreadable.is_empty() { status } else { Status::Failed };
                Inputs::held(corpus, &search)?
            }
        };
    let found = inputs.find(&search, extent, &mut |report| {
        tell_of_reading(&report).and_then(|()| check_all_read(&report, console))
    });
    let found = match found {
        Err(error) if !is_piped && search.may_fall_back(&error, &inputs, extent) => {
            console.note(format!("an index is built instead, because of this: {error}"));
            return Ok(None);
        }
        found => found?,
    };
    report_steps(&found, started.elapsed(), console);

    let (started, mut style) = (Instant::now(), target.style);
    if style.format.gives_way_to_tsv() {
        console
            .note(format!("repeats has no format {}, so the file holds tsv", style.format.name()));
        style.format = Format::Tsv;
    }
    let (outcome, notes) = target.write(|destination| {
        let sink = &mut *style.sink(request.question.columns(false), destination)?;
        let heading = Heading {
            title: format!("Maximal repeats of {} or more, as ranges", inputs.min_length(&search)),
            command: request.command_line(source, &OutputFlags::default()),
            columns: request.question.columns(sink.is_for_reading()),
            corpus: inputs.corpus.clone(),
            ..Heading::default()
        };
        let mut writer = Writer {
            rows: Rows::new(sink, heading, request.rows, &control),
            open: Open::default(),
            before: (0, 0),
        };
        let batches = &mut |size, visit: &mut dyn FnMut(Batch) -> Result<()>| {
            inputs.read(size, visit).map(drop)
        };
        match found.visit_as(WRITING, batches, &mut |batch, ranges| writer.add(batch, ranges)) {
            Err(Error::Cancelled) if writer.rows.room() == Some(0) => {}
            visited => visited?,
        }
        writer.rows.finish(found.count())
    })?;
    console.timing("print", started.elapsed());
    outcome.notes.iter().chain(&notes).for_each(|note| console.note(note));
    Ok(Some(status))
}

fn by_index(
    request: &Request,
    source: &InputFlags,
    output: &OutputFlags,
    console: &Console,
) -> Result<Status> {
    let (target, started) = (output.open(&source.paths)?, Instant::now());
    let (session, status) = inputs::open(source, console)?;
    let session = session.for_one_request(request);
    output.file().map_or(Ok(()), |file| check_not_input(file, session.files()))?;
    let outcome = session.deliver(request, target, &control_for(output, console))?;
    inputs::report_times(&session, started.elapsed(), outcome.print_time, console);
    outcome.notes.iter().for_each(|note| console.note(note));
    Ok(status)
}

/// What is known of a range before its end.
#[derive(Default)]
struct Open {
    start: usize,
    line_and_column: Option<(usize, usize)>,
    /// As much of its text as may be shown.
    text: Vec<u8>,
}

struct Writer<'a> {
    rows: Rows<'a>,
    open: Open,
    /// The whole lines of an unfinished document so far, and the characters after them.
    before: (usize, usize),
}

impl Writer<'_> {
    /// It is cancelled once the limit is reached.
    fn add(&mut self, batch: &Batch, ranges: &[Covered]) -> Result<()> {
        let (corpus, kind) = (&batch.corpus, self.rows.flags.offsets.unwrap_or_default());
        let width = self.rows.text_width();
        let shown = match self.rows.heading.column("text") {
            None => 0,
            Some(_) if width == 0 => usize::MAX,
            Some(_) => width.saturating_add(1).saturating_mul(char::MAX.len_utf8()),
        };
        ranges.iter().for_each(|range| self.note_if_moved(batch, range));
        for &Covered { document, ref bytes, begins, ends } in ranges {
            if self.rows.room() == Some(0) {
                return Err(Error::Cancelled);
            }
            let offsets = batch.offsets(document, bytes.clone(), kind);
            if begins {
                self.open.start = offsets.start;
                self.open.line_and_column = self.line_and_column(batch, document, bytes.start);
                self.open.text.clear();
            }
            let (Open { start, line_and_column, text }, part) =
                (&mut self.open, &corpus.document_text(document)[bytes.clone()]);
            text.extend_from_slice(&part[..part.len().min(shown - text.len())]);
            if ends {
                let ((line, column), name) =
                    (line_and_column.unzip(), corpus.document_name(document));
                let cells = [
                    name.into(),
                    (*start).into(),
                    offsets.end.into(),
                    line.into(),
                    column.into(),
                    Cell::cut(text, width),
                ];
                let place = Occurrence {
                    document,
                    start: bytes.start,
                    end: bytes.end,
                    strand: Strand::Forward,
                };
                let place = self.rows.heading.corpus.is_some().then_some(place);
                self.rows.push(&cells, place.as_slice())?;
            }
        }
        if batch.is_unfinished {
            let last = corpus.document_count() - 1;
            let end = self.line_and_column(batch, last, corpus.document_text(last).len());
            self.before = end.map_or((0, 0), |(line, column)| (line - 1, column - 1));
        }
        Ok(())
    }

    fn line_and_column(&self, batch: &Batch, document: usize, at: usize) -> Option<(usize, usize)> {
        let (lines, characters) =
            if document == 0 && batch.start > 0 { self.before } else { (0, 0) };
        let (line, column) = batch.corpus.line_and_column(document, at)?;
        Some((lines + line, if line == 1 { characters + column } else { column }))
    }

    fn note_if_moved(&mut self, batch: &Batch, &Covered { document, ref bytes, .. }: &Covered) {
        let offsets = |kind| batch.offsets(document, bytes.clone(), kind);
        let may_differ = batch.start > 0 || !batch.corpus.is_as_stored(document);
        let is_wanted = self.rows.flags.offsets.is_none() && self.rows.notes.is_empty();
        if is_wanted && may_differ && offsets(Offsets::Bytes) != offsets(Offsets::Clean) {
            self.rows.notes.push(format!(
                "these ranges count the cleaned text, and do not fit {} as it is stored; --offsets bytes or chars gives ranges that do",
                batch.corpus.document_name(document)
            ));
        }
    }
}
