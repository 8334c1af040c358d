//! `run`: many requests on one session, from a file or as they arrive through a pipe.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::ask::{check_readable, control_for};
use super::console::Console;
use super::grammar::RunFlags;
use super::{Status, inputs, is_closed_pipe};
use crate::corpus::{self, ReadOptions};
use crate::memory::format_size;
use crate::report::{Destination, Format};
use crate::request::{ScriptLine, ScriptParser, Session, check_not_input, check_writable};
use crate::storage::atomic_file::true_name;
use crate::{Error, Result};

/// A stream that never ends a line must not fill the memory.
const LONGEST_LINE: u64 = 8 << 20;

/// A line of a script, with its number from 1.
type Numbered = (usize, ScriptLine);

/// A script's name and the defaults of its lines.
struct Script<'a> {
    flags: &'a RunFlags,
    is_standard_input: bool,
    parser: ScriptParser,
    /// The format of the first line that writes to the output of `run` itself.
    shared_format: Option<Format>,
}

pub(super) fn run(flags: &RunFlags, console: &Console) -> Result<Status> {
    let is_standard_input = flags.script == Path::new("-");
    let mut script =
        Script { flags, is_standard_input, parser: ScriptParser::new(), shared_format: None };
    let mut protected =
        [flags.source.paths.as_slice(), std::slice::from_ref(&flags.script)].concat();
    let stream = script.stream()?;
    let lines =
        if stream.is_none() { script.read_whole(&mut protected, console)? } else { Vec::new() };
    let target = flags.output.open(&protected)?;

    let started = Instant::now();
    let (session, status) = inputs::open(&flags.source, console)?;
    protected.extend_from_slice(session.files());
    flags.output.file().map(|file| check_not_input(file, &protected)).transpose()?;
    for (number, line) in &lines {
        let checked = session.check(&line.request).and_then(|()| check_files(line, &protected));
        let checked = checked.and_then(|()| session.check_regex_file(&line.request));
        checked.map_err(|error| script.at(*number, error))?;
    }
    let ((status, busy_time, print_time), notes) = target.write(|destination| {
        let (busy_time, print_time) = (started.elapsed(), Duration::ZERO);
        let session = &session;
        let mut runner =
            Runner { flags, session, console, destination, protected, busy_time, print_time };
        let streamed = match stream {
            Some(stream) => runner.follow(stream, &mut script)?,
            None => Status::Done,
        };
        for (number, line) in &lines {
            runner.answer(line).map_err(|error| script.at(*number, error))?;
            runner.mark_end()?;
        }
        Ok((status.max(streamed), runner.busy_time, runner.print_time))
    })?;
    notes.iter().for_each(|note| console.note(note));
    inputs::report_times(&session, busy_time, print_time, console);
    Ok(status)
}

/// Fails if `line` cannot read its patterns, or cannot or must not write its file.
fn check_files(line: &ScriptLine, protected: &[PathBuf]) -> Result<()> {
    let patterns = line.request.pattern_file();
    check_readable(patterns)?;
    let Some(file) = line.output.file() else { return Ok(()) };
    check_not_input(file, protected)?;
    check_not_input(file, patterns.map(PathBuf::from).as_slice())?;
    check_writable(file)
}

impl Script<'_> {
    fn name(&self) -> &Path {
        if self.is_standard_input { Path::new("standard input") } else { &self.flags.script }
    }

    /// `error`, with the line that it came from.
    fn at(&self, number: usize, error: Error) -> Error {
        if is_closed_pipe(&error) {
            return error;
        }
        Error::invalid(format!("{}, line {number}: {error}", self.name().display()))
    }

    fn tell_of_flags(&mut self, number: usize, console: &Console) {
        for note in std::mem::take(&mut self.parser.notes) {
            console.note(format!("{}, line {number}: {note}", self.name().display()));
        }
    }

    /// The script as a stream, if it is a pipe or a terminal and so cannot be read ahead.
    fn stream(&self) -> Result<Option<Box<dyn BufRead>>> {
        let path = &self.flags.script;
        if self.is_standard_input {
            let about = same_file::Handle::stdin().ok().map(|stdin| stdin.as_file().metadata());
            let is_file = matches!(about, Some(Ok(about)) if about.is_file());
            return Ok((!is_file).then(|| Box::new(io::stdin().lock()) as _));
        }
        if path.is_file() || path.is_dir() {
            return Ok(None);
        }
        Ok(Some(Box::new(BufReader::new(
            File::open(path).map_err(|error| Error::io(path, error))?,
        ))))
    }

    /// Reads and checks every line, and adds the files that they read to `protected`.
    fn read_whole(
        &mut self,
        protected: &mut Vec<PathBuf>,
        console: &Console,
    ) -> Result<Vec<Numbered>> {
        let source = corpus::Source::from_argument(&self.flags.script);
        let decoded = corpus::read_text(
            &source,
            &ReadOptions {
                max_memory: self.flags.source.build.max_memory,
                ..ReadOptions::default()
            },
        )?;
        decoded.note.iter().for_each(|note| console.note(note));
        let mut lines = Vec::new();
        for (text, number) in decoded.text.split(|&byte| byte == b'\n').zip(1..) {
            let line = self.parse(text).map_err(|error| self.at(number, error))?;
            self.tell_of_flags(number, console);
            lines.extend(line.map(|line| (number, line)));
        }
        protected.extend(
            lines.iter().filter_map(|(_, line)| line.request.pattern_file().map(Into::into)),
        );
        let mut written = std::collections::HashSet::new();
        let mut is_new = |file: &Path| {
            let is_device = file.exists() && !file.is_file();
            is_device || written.insert(true_name(file))
        };
        self.flags.output.file().map(&mut is_new);
        for (number, line) in &lines {
            check_files(line, protected).map_err(|error| self.at(*number, error))?;
            if let Some(file) = line.output.file().filter(|file| !is_new(file)) {
                let advice =
                    format!("{} is written twice; give each answer its own file", file.display());
                return Err(self.at(*number, Error::invalid(advice)));
            }
        }
        Ok(lines)
    }

    /// Parses a line, and gives it the flags of `run` that it does not set itself.
    fn parse(&mut self, text: &[u8]) -> Result<Option<ScriptLine>> {
        let text = str::from_utf8(text).map_err(|_| {
            Error::invalid(r"the line is not text; for raw bytes use a regex such as '(?-u:\xff)'")
        })?;
        let Some(ScriptLine { mut request, mut output }) = self.parser.parse(text)? else {
            return Ok(None);
        };
        let RunFlags { reading, rows, output: shared, source, .. } = self.flags;
        request.reading.unit = request.reading.unit.or(reading.unit);
        request.reading.ignore_case |= reading.ignore_case;
        request.reading.both_strands |= reading.both_strands;
        request.reading.within = request.reading.within.or(reading.within);
        request.rows.limit = request.rows.limit.or(rows.limit);
        request.rows.text_width = request.rows.text_width.or(rows.text_width);
        request.rows.offsets = request.rows.offsets.or(rows.offsets);
        request.rows.search = request.rows.search.or(rows.search);
        let inherited = match output.file() {
            Some(file) => Format::of_path(file).or(shared.format),
            None => Some(shared.style()?.format),
        };
        output.format = output.format.or(inherited.filter(|format| !format.gives_way_to_tsv()));
        output.verbatim |= shared.verbatim;
        output.bom |= shared.bom && matches!(output.format, Some(Format::Csv | Format::Tsv));
        request.check(&output)?;
        if request.pattern_file() == Some(Path::new("-"))
            && (self.is_standard_input || source.reads_standard_input())
        {
            return Err(Error::invalid("standard input is in use; put the patterns in a file"));
        }
        if output.file().is_none() && shared.file().is_some() {
            let holds_one = |format| matches!(format, Some(Format::Html | Format::Json));
            if self.shared_format.is_some()
                && (holds_one(self.shared_format) || holds_one(output.format))
            {
                return Err(Error::invalid(
                    "an html or json file holds one answer; give each line its own -o, or use jsonl",
                ));
            }
            self.shared_format = self.shared_format.or(output.format);
        }
        Ok(Some(ScriptLine { request, output }))
    }
}

/// Answers lines. Those with no file of their own share one destination.
struct Runner<'a, 'w> {
    flags: &'a RunFlags,
    session: &'a Session,
    console: &'a Console,
    destination: &'a mut Destination<'w>,
    /// The files that no line may overwrite.
    protected: Vec<PathBuf>,
    /// The time so far, without that spent waiting for lines.
    busy_time: Duration,
    print_time: Duration,
}

impl Runner<'_, '_> {
    fn answer(&mut self, ScriptLine { request, output }: &ScriptLine) -> Result<()> {
        let started = Instant::now();
        let mut outcome = if output.file().is_some() {
            self.session.deliver(request, output.open(&self.protected)?, &self.console.control())?
        } else {
            let control = control_for(&self.flags.output, self.console);
            let outcome =
                self.session.write(request, output.style()?, self.destination, &control)?;
            if self.destination.screen.is_some() {
                self.destination.put("\n")?;
            }
            outcome
        };
        self.console.clear();
        self.busy_time += started.elapsed();
        self.print_time += outcome.print_time;
        outcome.notes.append(&mut self.destination.notes);
        outcome.notes.iter().for_each(|note| self.console.note(note));
        Ok(())
    }

    fn mark_end(&mut self) -> Result<()> {
        if let Some(marker) = &self.flags.end_marker {
            self.destination.put(format!("{marker}\n"))?;
        }
        self.destination.deliver()
    }

    /// Answers each line as it arrives. A line that fails is reported, and the next is awaited.
    fn follow(&mut self, mut stream: Box<dyn BufRead>, script: &mut Script<'_>) -> Result<Status> {
        self.console.clear();
        if script.is_standard_input && io::stdin().is_terminal() {
            self.console.note("type one command a line, such as `longest`; Ctrl-D ends");
        }
        let (mut status, mut number) = (Status::Done, 0);
        while let Some(text) =
            next_lines(&mut *stream).map_err(|error| Error::io(script.name(), error))?
        {
            for text in text.strip_suffix(b"\n").unwrap_or(&text).split(|&byte| byte == b'\n') {
                number += 1;
                let Some(line) = script.parse(text).transpose() else { continue };
                script.tell_of_flags(number, self.console);
                let answered = line.and_then(|line| {
                    check_files(&line, &self.protected)?;
                    let patterns = line.request.pattern_file().map(PathBuf::from);
                    self.protected.extend(patterns.filter(|file| !self.protected.contains(file)));
                    self.answer(&line)
                });
                match answered {
                    Err(error) if is_closed_pipe(&error) => return Err(error),
                    Err(error) => {
                        self.console.error(script.at(number, error));
                        status = Status::Failed;
                    }
                    Ok(()) => {}
                }
                self.mark_end()?;
            }
        }
        Ok(status)
    }
}

/// The next line, decoded; or all that is left, if it is UTF-16 and so cannot be cut at a byte.
fn next_lines(stream: &mut dyn BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let mut stream = stream.take(LONGEST_LINE);
    if stream.read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.starts_with(b"\xff\xfe")
        || bytes.starts_with(b"\xfe\xff")
        || bytes.iter().take(2).any(|&byte| byte == 0)
    {
        stream.read_to_end(&mut bytes)?;
    }
    if stream.limit() == 0 {
        let cause =
            format!("a line is longer than {}; is this a script?", format_size(LONGEST_LINE));
        return Err(io::Error::other(cause));
    }
    Ok(Some(corpus::decode_text(bytes, None).text))
}
