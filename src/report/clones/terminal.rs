//! `table`: each group with its places and a snippet, then the summary.

use bstr::ByteSlice;
use crossterm::style::{ContentStyle, Stylize};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::wording::{folder_description, outside, remark, unlisted};
use super::{description, headline, place};
use crate::Result;
use crate::dups::{CloneCopy, CloneGroup, CopiedFolder, Entry, Findings, LineCounts};
use crate::numbers::{counted, grouped};
use crate::report::{Destination, Screen, escape};

const SNIPPET_LINES: usize = 5;
const WORST_FILES: usize = 5;
/// A screen shows this many groups even if they scroll.
const FEWEST_GROUPS: usize = 3;
/// How many places of a group a screenful lists.
const PLACES_ON_SCREEN: usize = 8;
/// How wide a snippet is when there is no screen to fit.
const DEFAULT_WIDTH: usize = 120;

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    stops_at_screenful: bool,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let screenful = destination.screen.filter(|_| stops_at_screenful).map(|screen| screen.height);
    let most_places = screenful.map_or(usize::MAX, |_| PLACES_ON_SCREEN);
    let layout = Layout { findings, screen: destination.screen, most_places };
    let summary = layout.summary();
    let (mut lines, mut shown) = (summary.lines().count() + 3, 0);
    for (entry, number) in findings.entries().into_iter().take(groups.len()).zip(1..) {
        let (text, groups) = match entry {
            Entry::Clone(group) => (layout.group(group, number), 1),
            Entry::Folder(folder, groups) => (layout.folder(folder, &groups, number), groups.len()),
        };
        lines += text.lines().count();
        if number > FEWEST_GROUPS && screenful.is_some_and(|height| lines > height) {
            break;
        }
        destination.put(text)?;
        shown += groups;
    }
    if shown < findings.groups.len() {
        let total = counted(findings.groups.len() as u64, "clone");
        let advice = format!(
            "{} of {total} shown; see more with --limit N, or all with -o clones.html",
            grouped(shown as u64)
        );
        destination.put(layout.dim(advice) + "\n\n")?;
    }
    destination.put(summary)
}

struct Layout<'a> {
    findings: &'a Findings,
    screen: Option<Screen>,
    most_places: usize,
}

impl Layout<'_> {
    fn styled(&self, text: String, style: ContentStyle) -> String {
        if self.screen.is_some_and(|screen| screen.styled) {
            style.apply(text).to_string()
        } else {
            text
        }
    }

    fn dim(&self, text: String) -> String {
        self.styled(text, ContentStyle::new().dim())
    }

    fn title(&self, number: usize, title: &str) -> String {
        self.styled(format!("{number}. {}", escape::message(title)), ContentStyle::new().bold())
            + "\n"
    }

    /// A line for each of `copies`, which starts with `prefix`.
    fn places(&self, prefix: &str, copies: &[&CloneCopy]) -> String {
        // To say that one is left out would take as much room.
        let listed = if copies.len().saturating_sub(1) > self.most_places {
            self.most_places
        } else {
            copies.len()
        };
        let mut text = String::new();
        for copy in &copies[..listed] {
            let place = escape::message(&place(self.findings, copy));
            let remark = escape::message(&remark(self.findings, copy));
            text += &format!(
                "   {prefix}{}{remark}\n",
                self.styled(place, ContentStyle::new().dark_cyan())
            );
        }
        if listed < copies.len() {
            let rest = counted((copies.len() - listed) as u64, "more place");
            text += &format!("   {}\n", self.dim(format!("… {rest}")));
        }
        text
    }

    fn folder(&self, folder: &CopiedFolder, groups: &[&CloneGroup], number: usize) -> String {
        let mut text = self.title(number, &folder_description(folder, groups));
        // Only where a copy has been edited is there a need to say what is left of the original.
        text += &if folder.is_whole {
            self.places("also ", &outside(self.findings, folder, groups))
        } else {
            let mut groups = groups.to_vec();
            groups.sort_by_key(|group| (group.copies[0].file, group.copies[0].start_line));
            self.places("", &groups.iter().flat_map(|group| &group.copies).collect::<Vec<_>>())
        };
        text + "\n"
    }

    fn group(&self, group: &CloneGroup, number: usize) -> String {
        let in_tests = if group.is_in_tests { ", in tests" } else { "" };
        let mut text = self.title(number, &(description(group) + in_tests));
        text += &self.places("", &Vec::from_iter(&group.copies));
        if let Some(unlisted) = unlisted(group) {
            text += &format!("   {}\n", self.dim(unlisted));
        }
        let first = &group.copies[0];
        let file = self.findings.file(first);
        let lines: Vec<_> = first
            .lines()
            .take(SNIPPET_LINES)
            .map(|number| (file.shown_line(number), printable(file.line(number))))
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
            if let Some(roles) = summary.apart_from_tests() {
                text += &self.counts("code", roles.into_iter());
            }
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
