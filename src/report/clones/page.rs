//! `html`: the summary, then each group with copies side by side.

use super::wording::{folder_description, remark, unlisted};
use super::{description, place};
use crate::Result;
use crate::dups::{
    AlignedLine, CloneCopy, CloneGroup, Entry, Findings, LineCounts, SourceFile, Tests,
};
use crate::numbers::{counted, grouped};
use crate::report::Destination;
use crate::report::html::{self, Page};

// These keep the page of a large tree small enough to open. Every copy is listed all the same.
const GROUPS_WITH_CODE: usize = 500;
const PAIRS_IN_GROUP: usize = 3;
const ROWS_IN_PAIR: usize = 300;
const WORST_FILES: usize = 1000;
const OPEN_GROUPS: usize = 5;

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    let (summary, total) = (&findings.summary, findings.summary.total);
    let number = |count: usize| grouped(count as u64);
    destination.put(
        Page { title: "Duplicated code", command: "", style: include_str!("page.css") }.opening(),
    )?;
    destination.put(html::figures(&[
        ("clones", number(summary.groups)),
        ("of all lines are duplicated", format!("{:.2}%", total.duplicated_percent())),
        ("duplicated lines", number(total.duplicated)),
        ("removable lines", number(total.removable)),
        (&format!("lines in {}", counted(total.files as u64, "file")), number(total.lines)),
    ]))?;
    destination.put(counts(
        "By language",
        "language",
        summary.languages.iter().map(|&(name, counts)| (name, counts)),
    ))?;
    if let Some(roles) = summary.apart_from_tests() {
        destination.put(counts("Production code and tests", "code", roles.into_iter()))?;
    }
    if !summary.worst_files.is_empty() {
        let files = summary.worst_files.iter().take(WORST_FILES);
        let files =
            files.map(|&(file, counts)| (findings.sources.files[file].name.as_str(), counts));
        destination.put(counts("Worst files", "file", files))?;
    }

    let mut entries = findings.entries();
    entries.truncate(groups.len());
    let options = &findings.sources.options;
    destination.put(format!(
        "<section class=\"clones\"><div><h2>Clones</h2><p class=\"note\">{} of {} shown, those most worth \
         removing first{}. Matching is {}, from {} and {}.</p></div>\n",
        number(entries.iter().map(|entry| entry.groups().len()).sum()),
        number(summary.groups),
        if options.tests == Tests::Last && summary.test_groups > 0 { ", and tests last" } else { "" },
        options.likeness.name(),
        counted(options.min_tokens as u64, "token"),
        counted(options.min_lines as u64, "line"),
    ))?;
    let mut cards = 0;
    for (entry, number) in entries.iter().zip(1..) {
        let mut put_card = |destination: &mut Destination<'_>, group, label: String, is_open| {
            cards += 1;
            destination.put(card(findings, group, &label, is_open, cards <= GROUPS_WITH_CODE))
        };
        match entry {
            Entry::Clone(group) => {
                put_card(destination, *group, number.to_string(), number <= OPEN_GROUPS)?
            }
            Entry::Folder(folder, groups) => {
                destination.put(format!(
                    "<details class=\"card clone folder\" id=\"clone-{number}\"><summary><b>{number}. {}</b></summary>\n",
                    html::line(&folder_description(folder, groups))
                ))?;
                for (group, inner) in groups.iter().zip(1..) {
                    put_card(destination, *group, format!("{number}.{inner}"), false)?;
                }
                destination.put("</details>\n")?;
            }
        }
    }
    destination.put("</section>\n")?;
    destination.put(Page::closing())
}

fn counts<'a>(
    title: &str,
    subject: &str,
    rows: impl Iterator<Item = (&'a str, LineCounts)>,
) -> String {
    let headings = ["lines", "duplicated", "%", "removable", "%"]
        .map(|name| format!("<th class=\"number\">{name}</th>"));
    let row = |(name, counts): (&str, LineCounts)| {
        let cells = [
            grouped(counts.lines as u64),
            grouped(counts.duplicated as u64),
            format!("{:.1}", counts.duplicated_percent()),
            grouped(counts.removable as u64),
            format!("{:.1}", counts.removable_percent()),
        ];
        let cells = cells.map(|cell| format!("<td class=\"number\">{cell}</td>"));
        format!("<tr><td>{}</td>{}</tr>\n", html::line(name), cells.concat())
    };
    format!(
        "<section class=\"worst\"><h2>{title}</h2><div class=\"rows\"><table><thead><tr><th>{subject}</th>{}</tr></thead>\
         <tbody>\n{}</tbody></table></div></section>\n",
        headings.concat(),
        rows.map(row).collect::<String>(),
    )
}

fn card(
    findings: &Findings,
    group: &CloneGroup,
    label: &str,
    is_open: bool,
    has_code: bool,
) -> String {
    let place = |copy: &CloneCopy| html::line(&place(findings, copy));
    let item = |copy: &CloneCopy| {
        format!("<li>{}{}</li>", place(copy), html::line(&remark(findings, copy)))
    };
    let first = &group.copies[0];
    let mut markup = format!(
        "<details class=\"card clone\" id=\"clone-{label}\"{}><summary><b>{label}. {}{}</b> <span class=\"note\">{}</span>\
         </summary>\n<ol class=\"places\">{}</ol>\n",
        if is_open { " open" } else { "" },
        description(group),
        if group.is_in_tests { ", in tests" } else { "" },
        place(first),
        group.copies.iter().map(item).collect::<String>(),
    );
    if let Some(unlisted) = unlisted(group) {
        markup += &format!("<p class=\"note\">{unlisted}</p>\n");
    }
    if !has_code {
        return markup
            + &format!(
                "<p class=\"note\">Code is shown for the first {GROUPS_WITH_CODE} clones.</p></details>\n"
            );
    }
    // A copy that reads like one already shown would add nothing.
    let mut seen = std::collections::HashSet::new();
    let others = group.copies[1..].iter().filter(|copy| seen.insert(findings.fingerprint(copy)));
    for other in others.take(PAIRS_IN_GROUP) {
        let first = other.original.as_deref().unwrap_or(first);
        markup += &format!(
            "<table class=\"pair\"><colgroup><col><col><col><col></colgroup>\
             <tr><th colspan=\"2\">{}</th><th colspan=\"2\">{}</th></tr>\n",
            place(first),
            place(other),
        );
        let rows = findings.align(first, other);
        for row in rows.iter().take(ROWS_IN_PAIR) {
            markup += &format!(
                "<tr>{}{}</tr>\n",
                cells(row.left.as_ref(), findings.file(first)),
                cells(row.right.as_ref(), findings.file(other))
            );
        }
        markup += "</table>\n";
        if rows.len() > ROWS_IN_PAIR {
            markup += &format!(
                "<p class=\"note\">… {}</p>\n",
                counted((rows.len() - ROWS_IN_PAIR) as u64, "more line")
            );
        }
    }
    markup + "</details>\n"
}

fn cells(line: Option<&AlignedLine<'_>>, file: &SourceFile) -> String {
    let Some(line) = line else {
        return "<td class=\"absent\"></td><td class=\"absent\"></td>".into();
    };
    let piece = |(text, differs)| {
        if differs { format!("<mark>{}</mark>", html::text(text)) } else { html::text(text) }
    };
    format!(
        "<td>{}</td><td>{}</td>",
        file.shown_line(line.number),
        line.pieces().map(piece).collect::<String>()
    )
}
