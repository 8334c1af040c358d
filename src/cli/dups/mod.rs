//! `sufflex dups`.

mod gates;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use self::gates::Gates;
use super::{Console, Status};
use crate::dups::{Origin, Sources};
use crate::numbers::{counted, grouped};
use crate::report::Format;
use crate::report::clones::{self, Contents};
use crate::request::{
    CloneConfig, CloneSettings, InputFlags, OutputFlags, RowFlags, check_not_input,
};
use crate::{Error, Result};

#[rustfmt::skip]
pub(super) const EXAMPLES: crate::request::Examples = &[
    ("Copies that differ only in layout and comments", "sufflex dups shop"),
    ("Also renamed and edited copies, side by side in a web page", "sufflex dups shop --match near -o clones.html"),
    ("Accept today's clones", "sufflex dups shop --baseline clones.json --update-baseline"),
    ("Fail on any new one", "sufflex dups shop --baseline clones.json"),
];

#[derive(Args)]
#[command(
    mut_arg("paths", |flag| flag.help("Files and folders of source code; - is standard input [default: .]").help_heading(None)),
    mut_arg("limit", |flag| flag.help("Report only the first N groups, with all their copies; the gates still see all")),
    // Every command takes these two, but here there is nothing for them to change.
    mut_arg("text_width", |flag| flag.hide(true)),
    mut_arg("search", |flag| flag.hide(true))
)]
pub(super) struct DupsFlags {
    /// Take settings from FILE [default: the nearest sufflex.toml in or above the paths]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Take no settings from a file
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
    #[command(flatten)]
    settings: CloneSettings,
    /// Report only the groups with copies under two or more of the named paths
    #[arg(long, help_heading = "Clones")]
    across: bool,
    /// Write the clones that are found to the baseline, so that they are accepted
    #[arg(long, help_heading = "Gates")]
    update_baseline: bool,
    /// Use no baseline, though the settings name one
    #[arg(long, conflicts_with_all = ["baseline", "update_baseline"], help_heading = "Gates")]
    no_baseline: bool,
    /// Report only the clones that touch lines changed since GIT_REF, and fail if there are any
    #[arg(
        long,
        value_name = "GIT_REF",
        conflicts_with = "update_baseline",
        help_heading = "Gates"
    )]
    since: Option<String>,
    #[command(flatten)]
    source: InputFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    rows: RowFlags,
    /// Report duplicated and removable lines in all, by language and by file, instead of the groups
    #[arg(long, help_heading = "Output")]
    summary: bool,
}

pub(super) fn run(mut flags: DupsFlags, _: &clap::ArgMatches, console: &Console) -> Result<Status> {
    if flags.source.paths.is_empty() && flags.source.texts.is_empty() {
        flags.source.paths.push(".".into());
    }
    let paths = flags.source.paths.clone();
    let config_path =
        flags.config.clone().or_else(|| CloneConfig::find(&paths).filter(|_| !flags.no_config));
    let config = config_path.as_deref().map_or(Ok(CloneConfig::none()), CloneConfig::read)?;
    flags.settings = flags.settings.or(config.settings);
    flags.settings.baseline.take_if(|_| flags.no_baseline);
    let mut options =
        flags.settings.options().map_err(|problem| Error::invalid(format!("--{problem}")))?;
    options.across = flags.across;
    let contents = if flags.summary { Contents::Summary } else { Contents::Groups };
    contents.check(flags.output.style()?.format)?;
    let gates = Gates::open(&flags)?;
    let named: Vec<PathBuf> =
        paths.iter().chain(&config_path).chain(&flags.settings.baseline).cloned().collect();
    let target = flags.output.open(&named)?;

    let started = Instant::now();
    let control = console.control();
    options.build = flags.source.build.options(&control);
    let reading = flags.source.read_options(&control);
    let sources = Sources::read(&flags.source.inputs(), &config.excluded, &reading, &options)?;
    console.timing("read", started.elapsed());
    tell_of_reading(&sources, flags.source.list_skipped, console);
    if sources.files.is_empty() {
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let advice = "no source files to compare; --list-skipped says what was left out, and --language text takes any text";
        return Err(Error::malformed(names.join(", "), advice));
    }
    let files = sources.files.iter().filter_map(|file| match &file.origin {
        Origin::File(path) => Some(path.clone()),
        Origin::Document(_) => None,
    });
    if let Some(output) = flags.output.file() {
        check_not_input(output, &files.collect::<Vec<_>>())?;
    }

    let started = Instant::now();
    let mut findings = sources.find_clones(&control)?;
    let verdict = gates.judge(&mut findings)?;
    console.timing("search", started.elapsed());
    if findings.boilerplate > 0 {
        let clones = counted(findings.boilerplate as u64, "short clone");
        console.note(format!(
            "left out {clones} with no branch or loop (--include-boilerplate takes them in)"
        ));
    }

    let started = Instant::now();
    console.clear();
    let style = target.style;
    let shows_summary = style.format == Format::Table && flags.output.file().is_none();
    let notes = match target.write(|destination| {
        clones::write(&findings, contents, style, flags.rows.limit, destination)
    }) {
        // A reader that has seen enough must not turn a failed gate into a pass.
        Err(Error::Io { source, .. }) if source.kind() == std::io::ErrorKind::BrokenPipe => {
            Vec::new()
        }
        written => {
            let summary = (!shows_summary).then(|| clones::headline(&findings.summary));
            written?.1.into_iter().chain(summary).collect()
        }
    };
    console.timing("write", started.elapsed());
    notes.iter().chain(&verdict.notes).for_each(|note| console.note(note));
    verdict.failures.iter().for_each(|failure| console.error(format!("gate failed: {failure}")));
    Ok(match (findings.sources.unreadable.is_empty(), verdict.failures.is_empty()) {
        (false, _) => Status::Failed,
        (true, false) => Status::Negative,
        (true, true) => Status::Done,
    })
}

fn tell_of_reading(sources: &Sources, list_skipped: bool, console: &Console) {
    sources.unreadable.iter().for_each(|error| console.error(error));
    sources.notes.iter().for_each(|note| console.note(note));
    if sources.skipped.is_empty() {
        return;
    }
    let mut reasons: Vec<_> = sources.skipped.iter().map(|skipped| skipped.reason).collect();
    reasons.sort();
    let counts = reasons
        .chunk_by(PartialEq::eq)
        .map(|same| format!("{} {}", grouped(same.len() as u64), same[0].description()));
    let total = counted(reasons.len() as u64, "file");
    let hint = if list_skipped { "" } else { " (--list-skipped names them)" };
    console.note(format!("skipped {total}: {}{hint}", counts.collect::<Vec<_>>().join(", ")));
    for skipped in sources.skipped.iter().filter(|_| list_skipped) {
        console.error(format!("skipped {}: {}", skipped.name, skipped.reason.description()));
    }
}
