//! `gitlab`: a code quality report, with one issue for each copy, as an issue has one place.

use std::cell::OnceCell;
use std::collections::HashMap;

use serde_json::json;
use xxhash_rust::xxh3::xxh3_128;

use super::{description, place, portable, stored_lines, write_array};
use crate::Result;
use crate::corpus::name_of_path;
use crate::dups::{CloneCopy, CloneGroup, Findings};
use crate::report::{Destination, escape};

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    let here = std::fs::canonicalize(".").unwrap_or_default();
    let paths = Vec::from_iter(findings.sources.files.iter().map(|_| OnceCell::new()));
    let path_of = |copy: &CloneCopy| -> &String {
        let file = findings.file(copy);
        paths[copy.file].get_or_init(|| match file.path_in_repository(&here) {
            Some(path) => portable(&name_of_path(&path)),
            None => portable(&file.name),
        })
    };
    // GitLab tells new issues from old by a fingerprint that must be unique. It has no line in it.
    let mut seen = HashMap::<_, usize>::new();
    let copies = groups
        .iter()
        .flat_map(|group| group.copies.iter().enumerate().map(move |copy| (group, copy)));
    let issues = copies.map(|(group, (index, copy))| {
        let (path, content) = (path_of(copy), findings.fingerprint(copy));
        let repeat = seen.entry((path, content)).and_modify(|count| *count += 1).or_default();
        let other = &group.copies[usize::from(index == 0)];
        let lines = &place(findings, other)[findings.file(other).name.len()..];
        let other = escape::message(&format!("{}{lines}", path_of(other)));
        let [begin, end] = stored_lines(findings, copy);
        json!({
            "type": "issue",
            "check_name": format!("sufflex/{}-clone", group.kind.name()),
            "description": format!("{}. Also at {other}.", description(group)),
            "categories": ["Duplication"],
            "severity": "minor",
            "fingerprint": format!("{:032x}", xxh3_128(format!("{content} {repeat} {path}").as_bytes())),
            "location": { "path": path, "lines": { "begin": begin, "end": end } },
        })
    });
    write_array(issues, destination)?;
    destination.put("\n")
}
