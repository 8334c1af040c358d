//! `lines`: `path:line:column: message` for each copy, which editors take as a list of places.

use super::{description, place};
use crate::Result;
use crate::dups::{CloneGroup, Findings};
use crate::report::{Destination, escape};

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    for (group, number) in groups.iter().zip(1..) {
        let description = description(group);
        let (changed, others): (Vec<_>, Vec<_>) =
            group.copies.iter().enumerate().partition(|(_, copy)| copy.is_changed);
        for (index, copy) in changed.into_iter().chain(others) {
            let file = findings.file(copy);
            let cell = file
                .cell_line(copy.start_line)
                .map(|(cell, line)| format!("cell {cell}, line {line}: "));
            let line = format!(
                "{}:{}:{}: {}clone {number}{}: {description}; also at {}",
                file.name,
                file.stored_line(copy.start_line),
                copy.start_column,
                cell.unwrap_or_default(),
                if copy.is_changed { " (changed)" } else { "" },
                place(findings, &group.copies[usize::from(index == 0)]),
            );
            destination.put(escape::message(&line) + "\n")?;
        }
    }
    Ok(())
}
