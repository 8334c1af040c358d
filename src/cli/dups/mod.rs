//! `sufflex dups`.

mod gates;
mod notes;
mod outputs;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgAction, ArgMatches, Args};

use self::gates::Gates;
use self::outputs::Outputs;
use super::{Console, Status};
use crate::dups::{SourceFile, Sources};
use crate::request::{CloneConfig, CloneSettings, InputFlags, OutputFlags, RowFlags};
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
    mut_arg("output", |flag| flag.action(ArgAction::Append).help("Write to FILE, whole or not at all; may be repeated, for several formats")),
    mut_arg("format", |flag| flag.help("table, csv, tsv, json, jsonl, html, markdown, lines, sarif, cpd-xml or gitlab [default: by the extension of -o, else table on a terminal and tsv elsewhere]")),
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
    /// Write a sufflex.toml with the recommended settings, here or in the named folder
    #[arg(long, conflicts_with_all = ["config", "no_config", "CloneSettings", "update_baseline", "since", "staged", "changed", "output"])]
    init: bool,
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
    /// Likewise for the lines that are staged in git, with each file read as it is staged
    #[arg(long, conflicts_with_all = ["update_baseline", "since", "changed"], help_heading = "Gates")]
    staged: bool,
    /// Likewise for all lines of these files, which are compared with the whole project
    #[arg(long, value_name = "FILE", num_args = 0.., conflicts_with_all = ["update_baseline", "since"], help_heading = "Gates")]
    changed: Option<Vec<PathBuf>>,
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

impl DupsFlags {
    /// Whether the run is about one change, and so not about the state of the whole project.
    fn is_of_a_change(&self) -> bool {
        self.staged || self.changed.is_some()
    }
}

pub(super) fn run(mut flags: DupsFlags, matches: &ArgMatches, console: &Console) -> Result<Status> {
    if flags.init {
        return init(&flags.source.paths, console);
    }
    if flags.source.paths.is_empty() && flags.source.texts.is_empty() {
        let project = flags.is_of_a_change().then(CloneConfig::project).flatten();
        flags.source.paths.push(project.unwrap_or(".".into()));
    }
    let paths = flags.source.paths.clone();
    if flags.across && paths.len() < 2 {
        return Err(Error::invalid("--across needs two or more paths to compare with each other"));
    }
    let config_path =
        flags.config.clone().or_else(|| CloneConfig::find(&paths).filter(|_| !flags.no_config));
    let mut config = config_path.as_deref().map_or(Ok(CloneConfig::none()), CloneConfig::read)?;
    config.settings.fail_over.take_if(|_| flags.is_of_a_change());
    flags.settings = flags.settings.or(config.settings.clone());
    flags.settings.baseline.take_if(|_| flags.no_baseline);
    let mut options =
        flags.settings.options().map_err(|problem| Error::invalid(format!("--{problem}")))?;
    options.across = flags.across;
    let control = console.control();
    options.build = flags.source.build.options(&control);
    let reading = flags.source.read_options(&control);
    let named: Vec<PathBuf> =
        paths.iter().chain(&config_path).chain(&flags.settings.baseline).cloned().collect();
    let outputs = Outputs::open(&flags, matches, &named)?;
    let mut gates = Gates::open(&flags, &config, &reading)?;

    let started = Instant::now();
    let inputs = flags.source.inputs();
    let mut sources =
        Sources::read(gates.changes(), &inputs, &config.excluded, &reading, &options)?;
    if let Some(baseline) = gates.outgrown_baseline(&sources) {
        sources = sources.by_first_rules(&control)?;
        sources.notes.push(format!(
            "{} is of sufflex 0.1, so the code is read as it was then, which misses some clones; --update-baseline ends this",
            baseline.display()
        ));
    }
    console.timing("read", started.elapsed());
    notes::tell_of_reading(&sources, flags.source.list_skipped, console);
    notes::tell_of_changed(flags.changed.as_deref().unwrap_or_default(), &paths, console);
    // A commit of other files must pass, and a folder of bundles has always been accepted.
    if sources.files.is_empty() && !flags.is_of_a_change() && !sources.has_mended {
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let advice = "no source files to compare; --list-skipped says what was left out, and --language text takes any text";
        return Err(Error::malformed(names.join(", "), advice));
    }
    let files = sources.files.iter().filter_map(SourceFile::path).map(Path::to_owned);
    outputs.check_not_among(&files.chain(sources.skipped_code()).collect::<Vec<_>>())?;

    let started = Instant::now();
    let mut findings = sources.find_clones(&control)?;
    let updated = gates.update_baseline(&findings)?;
    let mut verdict = gates.judge(&mut findings)?;
    console.timing("search", started.elapsed());
    findings.boilerplate_note().inspect(|note| console.note(note));

    let started = Instant::now();
    console.clear();
    let notes = outputs.write(&findings)?;
    console.timing("write", started.elapsed());
    let has_read_all = findings.sources.unreadable.is_empty();
    gates.excuse(&mut verdict, findings)?;
    notes.iter().chain(&updated).chain(&verdict.notes).for_each(|note| console.note(note));
    verdict.failures().for_each(|failure| console.error(format!("gate failed: {failure}")));
    Ok(match (has_read_all, verdict.failures().next()) {
        (false, _) => Status::Failed,
        (true, Some(_)) => Status::Negative,
        (true, None) => Status::Done,
    })
}

fn init(paths: &[PathBuf], console: &Console) -> Result<Status> {
    let folder = match paths {
        [] => Path::new(""),
        [folder] if folder.is_dir() => folder,
        _ => return Err(Error::invalid("--init takes one folder, or none for the current one")),
    };
    let file = CloneConfig::create(folder, include_str!("recommended.toml"))?;
    console.note(format!("wrote {}; `sufflex dups` now uses it", file.display()));
    Ok(Status::Done)
}
