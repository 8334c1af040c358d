//! `gitlab`: a code quality report, with one issue for each copy, as an issue has one place.

use std::collections::HashMap;

use serde_json::json;
use xxhash_rust::xxh3::xxh3_128;

use super::{description, place, portable_name, write_array};
use crate::Result;
use crate::dups::{CloneGroup, Findings};
use crate::report::Destination;

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    // GitLab tells new issues from old by a fingerprint that must be unique. It has no line in it.
    let mut seen = HashMap::<_, usize>::new();
    let copies = groups
        .iter()
        .flat_map(|group| group.copies.iter().enumerate().map(move |copy| (group, copy)));
    let issues = copies.map(|(group, (index, copy))| {
        let (path, content) = (portable_name(findings, copy), findings.fingerprint(copy));
        let repeat = seen.entry((path.clone(), content)).and_modify(|count| *count += 1).or_default();
        let other = &group.copies[usize::from(index == 0)];
        json!({
            "type": "issue",
            "check_name": format!("sufflex/{}-clone", group.kind.name()),
            "description": format!("{}. Also at {}.", description(group), place(findings, other)),
            "categories": ["Duplication"],
            "severity": "minor",
            "fingerprint": format!("{:032x}", xxh3_128(format!("{content} {repeat} {path}").as_bytes())),
            "location": { "path": path, "lines": { "begin": copy.start_line, "end": copy.end_line } },
        })
    });
    write_array(issues, destination)?;
    destination.put("\n")
}
