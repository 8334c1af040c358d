//! `sarif`: SARIF 2.1.0, with one result for each group.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{description, portable_name, write_array};
use crate::Result;
use crate::dups::{CloneCopy, CloneGroup, Findings, Likeness};
use crate::report::Destination;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// How many copies a message links to. All are among the related locations.
const LINKS: usize = 10;

/// In the order of [`Likeness`], so that a kind is its rule's index.
const RULES: [(Likeness, &str); 3] = [
    (Likeness::Exact, "Duplicated code"),
    (Likeness::Renamed, "Duplicated code with other names or literals"),
    (Likeness::Near, "Duplicated code with a few lines added, removed or changed"),
];

fn rule_id(kind: Likeness) -> String {
    format!("{}-clone", kind.name())
}

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    let rules = RULES.map(|(kind, text)| {
        json!({
            "id": rule_id(kind),
            "shortDescription": { "text": text },
            "fullDescription": { "text": format!("{text}. A fix to one copy may be missed in the others.") },
            "help": { "text": "Move what the copies share to one place, or mark them with sufflex:ignore-start and sufflex:ignore-end comments." },
        })
    });
    let tool = json!({ "driver": { "name": "sufflex", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    destination.put(format!(
        "{{\"$schema\":\"{SCHEMA}\",\"version\":\"2.1.0\",\"runs\":[{{\n\"tool\":{tool},\n\
         \"columnKind\":\"unicodeCodePoints\",\"results\":"
    ))?;
    write_array(groups.iter().map(|group| result(findings, group)), destination)?;
    destination.put("}]}\n")
}

fn result(findings: &Findings, group: &CloneGroup) -> Value {
    // A review shows a result only if its main location is among the changes.
    let main = group.copies.iter().find(|copy| copy.is_changed).unwrap_or(&group.copies[0]);
    let others = || group.copies.iter().filter(|&copy| copy != main).zip(1..);
    let links = others().take(LINKS).map(|(copy, id)| {
        let name = portable_name(findings, copy)
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]");
        format!("[{}:{}]({id})", name.replace('{', "{{").replace('}', "}}"), copy.start_line)
    });
    let more = if group.copies.len() > LINKS + 1 { " and elsewhere" } else { "" };
    let related = others()
        .map(|(copy, id)| json!({ "id": id, "physicalLocation": location(findings, copy) }));
    json!({
        "ruleId": rule_id(group.kind),
        "ruleIndex": group.kind as usize,
        "level": "warning",
        "message": { "text": format!("{}. Also at {}{more}.", description(group), links.collect::<Vec<_>>().join(", ")) },
        "locations": [{ "physicalLocation": location(findings, main) }],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": { "cloneTokens/v1": format!("{:016x}", findings.fingerprint(main)) },
    })
}

fn location(findings: &Findings, copy: &CloneCopy) -> Value {
    json!({
        "artifactLocation": { "uri": uri(&portable_name(findings, copy)) },
        "region": {
            "startLine": copy.start_line,
            "startColumn": copy.start_column,
            "endLine": copy.end_line,
            // SARIF names the column after the last.
            "endColumn": copy.end_column + 1,
        },
    })
}

fn uri(name: &str) -> String {
    let is_absolute = std::path::Path::new(name).is_absolute();
    let mut uri = String::from(if is_absolute { "file:///" } else { "" });
    for byte in name.trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || is_absolute && byte == b':' {
            uri.push(byte.into());
        } else {
            // Writing to a string cannot fail.
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
