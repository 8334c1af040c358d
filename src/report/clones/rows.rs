//! Clones and their summary as rows, for the formats that all commands share.

use crate::Result;
use crate::dups::{CloneGroup, Findings};
use crate::report::{Cell, Destination, Heading, Row, Style, Total};

const COPY_COLUMNS: &[&str] = &[
    "group",
    "kind",
    "tokens",
    "copies",
    "document",
    "start_line",
    "end_line",
    "start_column",
    "end_column",
    "cell",
    "cell_line",
];

/// The last columns are only for notebooks.
const NOTEBOOK_COLUMNS: usize = 2;

const SUMMARY_COLUMNS: &[&str] = &[
    "scope",
    "name",
    "files",
    "lines",
    "duplicated_lines",
    "duplicated_percent",
    "removable_lines",
    "removable_percent",
];

pub(super) fn write_copies(
    findings: &Findings,
    groups: &[CloneGroup],
    style: Style,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let left_off = if findings.sources.options.reads_notebooks() { 0 } else { NOTEBOOK_COLUMNS };
    let columns = &COPY_COLUMNS[..COPY_COLUMNS.len() - left_off];
    let mut sink = style.sink(columns, destination)?;
    sink.begin(&Heading::new("Duplicated code", columns))?;
    for (group, number) in groups.iter().zip(1usize..) {
        for copy in &group.copies {
            let file = findings.file(copy);
            let in_cell = file.cell_line(copy.start_line);
            let cells = [
                number.into(),
                group.kind.name().into(),
                group.tokens.into(),
                group.copies.len().into(),
                file.name.as_str().into(),
                file.stored_line(copy.start_line).into(),
                file.stored_line(copy.end_line).into(),
                copy.start_column.into(),
                copy.end_column.into(),
                in_cell.map_or(Cell::Empty, |(cell, _)| cell.into()),
                in_cell.map_or(Cell::Empty, |(_, line)| line.into()),
            ];
            sink.row(Row::new(&cells[..columns.len()]))?;
        }
    }
    sink.finish(Total::Exactly(findings.groups.iter().map(|group| group.copies.len() as u64).sum()))
}

pub(super) fn write_summary(
    findings: &Findings,
    style: Style,
    limit: Option<usize>,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let summary = &findings.summary;
    let mut sink = style.sink(SUMMARY_COLUMNS, destination)?;
    let limit = limit.or(sink.default_limit()).unwrap_or(usize::MAX);
    sink.begin(&Heading::new("Duplicated lines", SUMMARY_COLUMNS))?;
    let languages =
        summary.languages.iter().map(|&(name, counts)| ("language", name.into(), counts));
    let files = (summary.worst_files.iter())
        .map(|&(file, counts)| ("file", findings.sources.files[file].name.as_str().into(), counts));
    let roles = summary.apart_from_tests().into_iter().flatten();
    let roles = roles.map(|(scope, counts)| (scope, Cell::Empty, counts));
    let total = [("total", Cell::Empty, summary.total)];
    let rows = total.into_iter().chain(languages).chain(roles).chain(files);
    for (scope, name, counts) in rows.clone().take(limit) {
        sink.row(Row::new(&[
            scope.into(),
            name,
            counts.files.into(),
            counts.lines.into(),
            counts.duplicated.into(),
            counts.duplicated_percent().into(),
            counts.removable.into(),
            counts.removable_percent().into(),
        ]))?;
    }
    sink.finish(Total::Exactly(rows.count() as u64))
}
