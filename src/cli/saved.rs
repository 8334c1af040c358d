//! `index` and `verify`.

use std::path::Path;
use std::time::Instant;

use super::console::Console;
use super::grammar::IndexFlags;
use super::{Status, inputs, print};
use crate::memory::format_size;
use crate::numbers::counted;
use crate::report::escape;
use crate::request::{check_not_input, check_writable};
use crate::{Error, Index, Result};

pub(super) fn index(flags: &IndexFlags, console: &Console) -> Result<Status> {
    let path = &flags.output;
    if path == Path::new("-") {
        return Err(Error::invalid(
            "an index is mapped from a file; give -o a name, such as corpus.sfx",
        ));
    }
    check_not_input(path, &flags.source.paths)?;
    // In `index -o *.txt`, the first of the texts would be lost.
    let is_other_file = path.metadata().is_ok_and(|about| about.is_file() && about.len() > 0)
        && path.extension().is_none_or(|extension| extension != "sfx")
        && !Index::is_saved(path);
    if is_other_file {
        let cause = "this is no saved index, so it will not be overwritten; give -o a name such as corpus.sfx";
        return Err(Error::malformed(path.display(), cause));
    }
    check_writable(path)?;
    let started = Instant::now();
    let (session, status) = inputs::open(&flags.source, console)?;
    check_not_input(path, session.files())?;
    let index = session.index(session.reading(flags.reading)?, &console.control())?;
    index.save(path, &console.control())?;
    let save_time = inputs::report_build(&session, started.elapsed(), console);
    console.timing("save", save_time);
    let size = format_size(path.metadata().map_or(0, |file| file.len()));
    console.note(format!("saved {}: {}, {size}", path.display(), contents(&index)));
    Ok(status)
}

pub(super) fn verify(path: &Path, console: &Console) -> Result<Status> {
    let started = Instant::now();
    let index = Index::open(path)?;
    index.verify(&console.control())?;
    console.timing("verify", started.elapsed());
    index.source_note().iter().for_each(|note| console.note(note));
    console.clear();
    print(format!("{}: ok, {}\n", escape::message(&path.display().to_string()), contents(&index)))
}

fn contents(index: &Index) -> String {
    let documents = counted(index.corpus().document_count() as u64, "document");
    format!("{} of {documents}", crate::request::units(index, index.text().unit_count()))
}
