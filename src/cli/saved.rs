//! `index` and `verify`.

use std::path::Path;
use std::time::Instant;

use super::console::Console;
use super::grammar::IndexFlags;
use super::{Status, inputs, print};
use crate::memory::format_size;
use crate::numbers::counted;
use crate::report::escape;
use crate::request::{ReadingFlags, Session, check_not_input, check_writable, units};
use crate::shards::{self, Built, ShardOptions, Shards};
use crate::{Error, Index, IndexOptions, Result};

pub(super) fn index(flags: &IndexFlags, console: &Console) -> Result<Status> {
    let path = &flags.output;
    if path == Path::new("-") {
        return Err(Error::invalid(
            "an index is mapped from a file; give -o a name, such as corpus.sfx",
        ));
    }
    if flags.shard_size.is_some() || flags.append {
        return index_in_shards(flags, console);
    }
    if Shards::is_at(path) {
        let cause = "this is an index in shards; add --shard-size SIZE to replace it, or --append to add to it";
        return Err(Error::malformed(path.display(), cause));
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
    let session = Session::open_whole(&flags.source, &console.control())?;
    let status = inputs::tell_of_reading(&session, console);
    check_not_input(path, session.files())?;
    let index = session.index(session.reading(flags.reading)?, &console.control())?;
    index.save(path, &console.control())?;
    let save_time = inputs::report_build(&session, started.elapsed(), console);
    console.timing("save", save_time);
    let size = format_size(path.metadata().map_or(0, |file| file.len()));
    console.note(format!("saved {}: {}, {size}", path.display(), contents(&index)));
    Ok(status)
}

fn index_in_shards(flags: &IndexFlags, console: &Console) -> Result<Status> {
    let IndexFlags { output: folder, source, shard_size: size, append, .. } = flags;
    let is_output =
        |path: &Path| folder.canonicalize().is_ok_and(|own| path.canonicalize().ok() == Some(own));
    if *append && source.paths.iter().any(|path| is_output(path)) {
        return Err(Error::malformed(folder.display(), "an index cannot be added to itself"));
    }
    let (started, control) = (Instant::now(), console.control());
    let ReadingFlags { unit, ignore_case, both_strands, within } = flags.reading;
    let build = source.build.options(&control);
    let options = ShardOptions {
        size: *size,
        append: *append,
        reading: source.read_options(&control),
        index: IndexOptions { unit, ignore_case, both_strands, within, build },
    };
    let Built { shards, report } = shards::build(folder, &source.inputs(), &options)?;
    report.notes.iter().for_each(|note| console.note(note));
    report.unreadable.iter().for_each(|failure| console.error(failure));
    console.timing("build", started.elapsed());
    let (contents, size) = (contents_of_shards(&shards), format_size(shards.size()));
    console.note(format!("saved {}: {contents}, {size}", folder.display()));
    Ok(if report.unreadable.is_empty() { Status::Done } else { Status::Failed })
}

pub(super) fn verify(path: &Path, console: &Console) -> Result<Status> {
    let (started, control) = (Instant::now(), console.control());
    let (contents, note) = if Shards::is_at(path) {
        let shards = Shards::open(path, &control)?;
        shards.verify(&control)?;
        (contents_of_shards(&shards), shards.source_note.clone())
    } else {
        let index = Index::open(path)?;
        index.verify(&control)?;
        (contents(&index), index.source_note())
    };
    console.timing("verify", started.elapsed());
    note.iter().for_each(|note| console.note(note));
    console.clear();
    print(format!("{}: ok, {contents}\n", escape::message(&path.display().to_string())))
}

fn contents(index: &Index) -> String {
    let documents = counted(index.corpus().document_count() as u64, "document");
    format!("{} of {documents}", units(index, index.text().unit_count()))
}

fn contents_of_shards(shards: &Shards) -> String {
    let documents = counted(shards.document_count(), "document");
    let count = counted(shards.count(), "shard");
    format!("{} of {documents} in {count}", units(shards.model(), shards.units))
}
