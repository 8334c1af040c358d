//! `overlap` on the command line, where the corpus is streamed.

use std::path::Path;
use std::time::Instant;

use clap::{ArgMatches, FromArgMatches};

use super::console::Console;
use super::{Status, ask, flags_of, inputs, usage};
use crate::Result;
use crate::request::{InputFlags, OverlapFlags, Question, Request, check_not_input};

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Status> {
    let (request, output) = Request::from_matches(matches).map_err(usage)?;
    let mut source = InputFlags::from_arg_matches(flags_of(matches)).map_err(usage)?;
    let flags = match &request.question {
        Question::Overlap(flags) if OverlapFlags::streams(&source) => flags,
        _ => return ask::run(matches, console),
    };
    request.check(&output)?;
    request.idle_flags(output.style()?).iter().for_each(|note| console.note(note));
    let taken_by = (flags.test == Path::new("-")).then_some("the test documents");
    inputs::settle(&mut source, flags_of(matches), taken_by)?;
    let target = output.open(&[&source.paths, std::slice::from_ref(&flags.test)].concat())?;

    let started = Instant::now();
    let (measured, report) = flags.stream(&source, &request, &console.control())?;
    console.timing("query", started.elapsed());
    report.notes.iter().for_each(|note| console.note(note));
    report.unreadable.iter().for_each(|failure| console.error(failure));
    // Only now is it known which files the folders hold.
    for files in [&report.files, &measured.files] {
        output.file().map(|file| check_not_input(file, files)).transpose()?;
    }
    console.clear();
    let (style, control) = (target.style, ask::control_for(&output, console));
    let (outcome, notes) =
        target.write(|destination| measured.write(&source, style, destination, &control))?;
    console.timing("print", outcome.print_time);
    outcome.notes.iter().chain(&notes).for_each(|note| console.note(note));
    Ok(match outcome.is_negative {
        _ if !report.unreadable.is_empty() => Status::Failed,
        true => Status::Negative,
        false => Status::Done,
    })
}
