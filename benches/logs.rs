//! How well and how fast `templates` groups the lines of labelled logs, beside Drain3; and how
//! many events `repeats --distinct` shows, at what cost.
//!
//! `$SUFFLEX_LOGS` names a folder in which each `NAME.log` has a `NAME.labels.csv`, with a row for
//! each line and the columns `event` and `message`. `$SUFFLEX_PYTHON`, or else `python3`, must have
//! the package `drain3`.

mod support;

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use support::{Finished, corpus, is_wanted, race, row, run, sufflex, table};

/// How many times over the logs are joined to be timed.
const COPIES: usize = 10;

/// Prints the cluster of each line, and on standard error the seconds that finding them took.
const DRAIN: &str = "
import sys, time
from drain3 import TemplateMiner
from drain3.template_miner_config import TemplateMinerConfig

miner = TemplateMiner(config=TemplateMinerConfig())
started = time.perf_counter()
with open(sys.argv[1], errors='replace', newline='\\n') as log:
    clusters: list[int] = [miner.add_log_message(line.rstrip())['cluster_id'] for line in log]
print(time.perf_counter() - started, file=sys.stderr)
print(*clusters, sep='\\n')
";

struct Log {
    path: PathBuf,
    events: Vec<String>,
    /// The lines without their headers.
    messages: String,
}

/// The group of each line, and the seconds that it took.
struct Grouping {
    groups: Vec<String>,
    seconds: f64,
}

fn main() -> std::io::Result<()> {
    let folder =
        std::env::var_os("SUFFLEX_LOGS").expect("set SUFFLEX_LOGS to a folder of labelled logs");
    let mut paths: Vec<_> = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "log"));
    paths.sort();
    assert!(!paths.is_empty(), "there is no *.log in $SUFFLEX_LOGS");
    let logs = paths.into_iter().map(read_labels).collect::<Result<Vec<_>, _>>()?;
    let scratch = tempfile::NamedTempFile::new()?;
    if is_wanted("accuracy") {
        compare_accuracy(&logs, scratch.path())?;
    }
    if is_wanted("speed") {
        compare_speed(&logs, scratch.path())?;
    }
    if is_wanted("distinct") {
        count_events(&logs);
        time_distinct(&logs);
    }
    Ok(())
}

fn read_labels(path: PathBuf) -> csv::Result<Log> {
    #[derive(serde::Deserialize)]
    struct Label {
        event: String,
        message: String,
    }
    let (mut events, mut messages) = (Vec::new(), String::new());
    for label in csv::Reader::from_path(path.with_extension("labels.csv"))?.deserialize() {
        let Label { event, message } = label?;
        events.push(event);
        messages += &(message + "\n");
    }
    Ok(Log { path, events, messages })
}

fn compare_accuracy(logs: &[Log], scratch: &Path) -> std::io::Result<()> {
    let columns =
        ["Log", "sufflex, lines", "Drain3, lines", "sufflex, messages", "Drain3, messages"];
    table("Grouping accuracy", &columns);
    let print = |name: &str, scores: [f64; 4]| {
        row(&[&[name.to_owned()], &scores.map(|score| format!("{score:.3}"))[..]].concat());
    };
    let mut means = [0.0; 4];
    for log in logs {
        fs::write(scratch, &log.messages)?;
        let found = [templates(&log.path), drain(&log.path), templates(scratch), drain(scratch)];
        let scores = found.map(|grouping| accuracy(&grouping.groups, &log.events));
        print(&log.path.file_stem().unwrap_or_default().to_string_lossy(), scores);
        means.iter_mut().zip(scores).for_each(|(mean, score)| *mean += score / logs.len() as f64);
    }
    print("Mean", means);
    Ok(())
}

fn compare_speed(logs: &[Log], scratch: &Path) -> std::io::Result<()> {
    let mut joined = Vec::new();
    for log in logs {
        joined.extend(fs::read(&log.path)?);
        joined.extend((!joined.ends_with(b"\n")).then_some(b'\n'));
    }
    fs::write(scratch, joined.repeat(COPIES))?;
    let lines = COPIES * logs.iter().map(|log| log.events.len()).sum::<usize>();
    let checked = |grouping: Grouping| {
        assert_eq!(grouping.groups.len(), lines);
        grouping.seconds
    };
    let [ours, theirs] =
        race([&mut || checked(templates(scratch)), &mut || checked(drain(scratch))]);
    table(&format!("{lines} lines on one thread"), &["Tool", "Lines a second", "Times Drain3"]);
    for (name, seconds) in
        [("sufflex, the whole process", ours), ("Drain3, without its start", theirs)]
    {
        row(&[
            name.into(),
            format!("{:.0}", lines as f64 / seconds),
            format!("{:.1}", theirs / seconds),
        ]);
    }
    Ok(())
}

fn first_repeats(input: &Path, flags: &[&str]) -> Finished {
    run(sufflex()
        .args(["repeats", "--limit", "20", "--text-width", "0", "--format", "jsonl"])
        .args(flags)
        .arg(input))
}

/// A row stands for the event of the line in which its middle lies.
fn count_events(logs: &[Log]) {
    #[derive(serde::Deserialize)]
    struct Row {
        line: usize,
        text: String,
    }
    table("Events in the first 20 repeats", &["Log", "Possible", "Plain", "Distinct"]);
    let mut means = [0.0; 2];
    for log in logs {
        let possible = log.events.iter().collect::<HashSet<_>>().len().min(20);
        let shown = [&[][..], &["--distinct"]].map(|flags| {
            let rows = first_repeats(&log.path, flags).stdout;
            let event = |row: serde_json::Result<Row>| {
                let Row { line, text } = row.expect("a row");
                &log.events[line - 1
                    + text.bytes().take(text.len() / 2).filter(|&byte| byte == b'\n').count()]
            };
            serde_json::Deserializer::from_slice(&rows)
                .into_iter()
                .map(event)
                .collect::<HashSet<_>>()
                .len()
        });
        means
            .iter_mut()
            .zip(shown)
            .for_each(|(mean, shown)| *mean += shown as f64 / (possible * logs.len()) as f64);
        let name = log.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        row(&[name, possible.to_string(), shown[0].to_string(), shown[1].to_string()]);
    }
    row(&[
        "Mean share".into(),
        String::new(),
        format!("{:.2}", means[0]),
        format!("{:.2}", means[1]),
    ]);
}

fn time_distinct(logs: &[Log]) {
    table("`repeats --limit 20`", &["Input", "Seconds", "With `--distinct`", "Ratio"]);
    let texts = ["english", "sources", "chrx.fa.gz"].map(|name| (name, vec![corpus(name)]));
    let all_logs = ("The logs, one by one", logs.iter().map(|log| log.path.clone()).collect());
    for (name, inputs) in texts.into_iter().chain([all_logs]) {
        let seconds = |flags| inputs.iter().map(|input| first_repeats(input, flags).seconds).sum();
        let [plain, distinct] = race([&mut || seconds(&[]), &mut || seconds(&["--distinct"])]);
        row(&[
            name.into(),
            format!("{plain:.2}"),
            format!("{distinct:.2}"),
            format!("{:.2}", distinct / plain),
        ]);
    }
}

fn templates(log: &Path) -> Grouping {
    let finished = run(sufflex().args(["templates", "--rows", "lines", "--threads", "1"]).arg(log));
    let id = |row: &str| row.rsplit('\t').next().unwrap_or_default().to_owned();
    let groups = String::from_utf8_lossy(&finished.stdout).lines().skip(1).map(id).collect();
    Grouping { groups, seconds: finished.seconds }
}

fn drain(log: &Path) -> Grouping {
    let python = std::env::var_os("SUFFLEX_PYTHON").unwrap_or(OsString::from("python3"));
    let finished = run(Command::new(python).args(["-c", DRAIN]).arg(log));
    let groups = String::from_utf8_lossy(&finished.stdout).lines().map(Into::into).collect();
    Grouping { groups, seconds: finished.stderr.trim().parse().expect("the seconds of Drain3") }
}

/// The share of the lines whose group holds just the lines of their event.
fn accuracy(groups: &[String], events: &[String]) -> f64 {
    fn lines_by_name(names: &[String]) -> HashMap<&str, Vec<usize>> {
        let mut lines = HashMap::<&str, Vec<usize>>::new();
        names.iter().enumerate().for_each(|(line, name)| lines.entry(name).or_default().push(line));
        lines
    }
    assert_eq!(groups.len(), events.len(), "each line needs a group and a label");
    let of_group = lines_by_name(groups);
    let right =
        lines_by_name(events).into_values().filter(|lines| of_group[&*groups[lines[0]]] == *lines);
    right.map(|lines| lines.len()).sum::<usize>() as f64 / events.len() as f64
}
