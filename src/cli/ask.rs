//! One question, from the command line to its output.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, FromArgMatches};

use super::console::Console;
use super::{Status, flags_of, inputs, usage};
use crate::query::findings::InputKind;
use crate::request::{
    CountFlags, FindFlags, InputFlags, OutputFlags, Question, Request, check_not_input,
};
use crate::request::{ReportFlags, Session};
use crate::{Control, Error, Result};

pub(crate) fn run(matches: &ArgMatches, console: &Console) -> Result<Status> {
    let (mut request, output) = Request::from_matches(matches).map_err(usage)?;
    let mut source = InputFlags::from_arg_matches(flags_of(matches)).map_err(usage)?;
    place_first_operand(&mut request.question, &mut source)?;
    request.check(&output)?;
    request.idle_flags(output.style()?).iter().for_each(|note| console.note(note));
    let pattern_file = request.pattern_file().map(PathBuf::from);
    let taken_by = (pattern_file.as_deref() == Some(Path::new("-"))).then_some("the patterns");
    inputs::settle(&mut source, flags_of(matches), taken_by)?;
    check_readable(pattern_file.as_deref())?;
    if source.shards().is_none()
        && let Some(status) = super::ranges::run(&request, &source, &output, console)?
    {
        return Ok(status);
    }
    let target = output.open(&[&source.paths, pattern_file.as_slice()].concat())?;

    let started = Instant::now();
    let mut session = Session::open(&source, &console.control())?;
    if matches!(
        request.question,
        Question::Report(ReportFlags { kind: None | Some(InputKind::Corpus) })
    ) {
        session = session.by_rows(&console.control())?;
    }
    let status = inputs::tell_of_reading(&session, console);
    let session = session.for_one_request(&request);
    // Only now is it known which files the folders hold.
    output.file().map(|file| check_not_input(file, session.files())).transpose()?;
    let outcome = session.deliver(&request, target, &control_for(&output, console))?;
    inputs::report_times(&session, started.elapsed(), outcome.print_time, console);
    outcome.notes.iter().for_each(|note| console.note(note));
    Ok(status.max(if outcome.is_negative { Status::Negative } else { Status::Done }))
}

/// The control for an answer that goes to `output`.
pub(super) fn control_for(output: &OutputFlags, console: &Console) -> Control {
    if output.file().is_some() { console.control() } else { console.control_until_rows() }
}

/// Fails now, not after the inputs have been read, if a file of patterns is not there.
pub(super) fn check_readable(pattern_file: Option<&Path>) -> Result<()> {
    match pattern_file.filter(|&path| path != Path::new("-")) {
        Some(path) => path.metadata().map(drop).map_err(|error| Error::io(path, error)),
        None => Ok(()),
    }
}

/// With `-f`, what clap took for the pattern is the first path.
fn place_first_operand(question: &mut Question, source: &mut InputFlags) -> Result<()> {
    let name = question.name();
    let (Question::Count(CountFlags { patterns: flags })
    | Question::Find(FindFlags { patterns: flags, .. })) = question
    else {
        return Ok(());
    };
    if flags.file.is_some() {
        source.paths.splice(..0, flags.pattern.take().map(PathBuf::from));
    } else if let (Some(pattern), [path]) = (&flags.pattern, source.paths.as_slice())
        && Path::new(pattern).is_file()
        && path != Path::new("-")
        && !path.exists()
    {
        let (pattern, path) = (path.display(), pattern.display());
        return Err(Error::invalid(format!(
            "{pattern}: no such file; the pattern comes first, as in `sufflex {name} {pattern} {path}`"
        )));
    }
    Ok(())
}
