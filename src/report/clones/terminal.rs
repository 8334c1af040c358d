//! `table`: each group with its places and a snippet, then the summary.

use bstr::ByteSlice;
use crossterm::style::{ContentStyle, Stylize};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{description, headline, place};
use crate::Result;
use crate::dups::{CloneGroup, Findings, LineCounts};
use crate::numbers::{counted, grouped};
use crate::report::{Destination, Screen, escape};

const SNIPPET_LINES: usize = 5;
const WORST_FILES: usize = 5;
/// A screen shows this many groups even if they scroll.
const FEWEST_GROUPS: usize = 3;
/// How wide a snippet is when there is no screen to fit.
const DEFAULT_WIDTH: usize = 120;

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    stops_at_screenful: bool,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let layout = Layout { findings, screen: destination.screen };
    let summary = layout.summary();
    let screenful = layout.screen.filter(|_| stops_at_screenful).map(|screen| screen.height);
    let (mut lines, mut shown) = (summary.lines().count() + 3, 0);
    for group in groups {
        let text = layout.group(group, shown + 1);
        lines += text.lines().count();
        if shown >= FEWEST_GROUPS && screenful.is_some_and(|height| lines > height) {
            break;
        }
        destination.put(text)?;
        shown += 1;
    }
    if shown < findings.groups.len() {
        let total = counted(findings.groups.len() as u64, "clone");
        let advice = format!(
            "{} of {total} shown; see more with --limit N, or all with -o clones.html",
            grouped(shown as u64)
        );
        destination.put(layout.styled(advice, ContentStyle::new().dim()) + "\n\n")?;
    }
    destination.put(summary)
}

struct Layout<'a> {
    findings: &'a Findings,
    screen: Option<Screen>,
}

impl Layout<'_> {
    fn styled(&self, text: String, style: ContentStyle) -> String {
        if self.screen.is_some_and(|screen| screen.styled) {
            style.apply(text).to_string()
        } else {
            text
        }
    }

    fn group(&self, group: &CloneGroup, number: usize) -> String {
        let mut text = self
            .styled(format!("{number}. {}", description(group)), ContentStyle::new().bold())
            + "\n";
        for copy in &group.copies {
            let place = self.styled(
                escape::message(&place(self.findings, copy)),
                ContentStyle::new().dark_cyan(),
            );
            text += &format!("   {place}{}\n", if copy.is_changed { " (changed)" } else { "" });
        }
        let first = &group.copies[0];
        let file = self.findings.file(first);
        let lines: Vec<_> = first
            .lines()
            .take(SNIPPET_LINES)
            .map(|number| (number, printable(file.line(number))))
            .collect();
        let indents = lines.iter().filter_map(|(_, line)| line.find(|character| character != ' '));
        let indent = indents.min().unwrap_or(0);
        let digits = first.end_line.to_string().len();
        let room =
            self.screen.map_or(DEFAULT_WIDTH, |screen| screen.width).saturating_sub(digits + 8);
        let gutter = |label: String| {
            self.styled(format!("     {label:>digits$} │"), ContentStyle::new().dim())
        };
        for (number, line) in &lines {
            let code = fitted(line.get(indent..).unwrap_or_default(), room);
            text += format!("{} {code}", gutter(number.to_string())).trim_end();
            text.push('\n');
        }
        if first.line_count() > lines.len() {
            let rest =
                format!("… {}", counted((first.line_count() - lines.len()) as u64, "more line"));
            text += &format!(
                "{} {}\n",
                gutter(String::new()),
                self.styled(rest, ContentStyle::new().dim())
            );
        }
        text + "\n"
    }

    fn summary(&self) -> String {
        let summary = &self.findings.summary;
        let mut text = String::new();
        if summary.groups > 0 {
            let languages = summary.languages.iter().map(|&(name, counts)| (name, counts));
            let files = summary.worst_files.iter().take(WORST_FILES);
            let files = files
                .map(|&(file, counts)| (self.findings.sources.files[file].name.as_str(), counts));
            text += &self.counts("language", languages);
            text += &self.counts("worst files", files);
        }
        text + &self.styled(headline(summary), ContentStyle::new().bold()) + "\n"
    }

    fn counts<'a>(&self, title: &str, rows: impl Iterator<Item = (&'a str, LineCounts)>) -> String {
        let heading = format!("{:>11} {:>18} {:>18}  {title}", "lines", "duplicated", "removable");
        let mut text = self.styled(heading, ContentStyle::new().dim()) + "\n";
        for (name, counts) in rows {
            text += &format!(
                "{:>11} {:>11} {:>5.1}% {:>11} {:>5.1}%  {}\n",
                grouped(counts.lines as u64),
                grouped(counts.duplicated as u64),
                counts.duplicated_percent(),
                grouped(counts.removable as u64),
                counts.removable_percent(),
                escape::message(name),
            );
        }
        text + "\n"
    }
}

/// A line of code with nothing in it that a terminal would act on.
fn printable(line: &[u8]) -> String {
    escape::message(&line.replace("\t", "    ").to_str_lossy())
}

fn fitted(line: &str, room: usize) -> String {
    if line.width() <= room {
        return line.to_owned();
    }
    let mut used = 1;
    let kept = line.chars().take_while(|character| {
        used += character.width().unwrap_or(0);
        used <= room
    });
    kept.chain(['…']).collect()
}
