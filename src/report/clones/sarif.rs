//! `sarif`: SARIF 2.1.0, with one result for each group.

use std::fmt::Write;

use bstr::ByteSlice;
use serde_json::{Value, json};

use super::{description, portable, stored_lines, write_array};
use crate::Result;
use crate::dups::{CloneCopy, CloneGroup, Findings, Likeness};
use crate::numbers::{counted, grouped};
use crate::report::{Destination, escape};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// How many copies a message links to. More are among the related locations.
const LINKS: usize = 10;

/// GitHub rejects a report with more results than this, or with more locations in one result.
const MOST_RESULTS: usize = 25_000;
const MOST_LOCATIONS: usize = 1_000;
/// So many locations in all stay within its 10 MB once they are compressed.
const MOST_IN_ALL: usize = 300_000;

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
    let (groups, left_out) = groups.split_at(groups.len().min(MOST_RESULTS));
    if !left_out.is_empty() {
        destination.notes.push(format!(
            "the SARIF report leaves out the last {}, as GitHub takes only {} results",
            counted(left_out.len() as u64, "clone"),
            grouped(MOST_RESULTS as u64),
        ));
    }
    let total =
        |most: usize| groups.iter().map(|group| group.copies.len().min(most)).sum::<usize>();
    let most =
        (LINKS + 1..=MOST_LOCATIONS).rfind(|&most| total(most) <= MOST_IN_ALL).unwrap_or(LINKS + 1);
    let cut = groups.iter().filter(|group| group.copies.len() > most).count();
    if cut > 0 {
        destination.notes.push(format!(
            "the SARIF report gives only {} places of {}, to stay within GitHub's limits",
            grouped(most as u64),
            counted(cut as u64, "clone"),
        ));
    }
    write_array(groups.iter().map(|group| result(findings, group, most)), destination)?;
    destination.put("}]}\n")
}

fn result(findings: &Findings, group: &CloneGroup, most_locations: usize) -> Value {
    // A review shows a result only if its main location is among the changes.
    let main = group.copies.iter().find(|copy| copy.is_changed).unwrap_or(&group.copies[0]);
    let others = || group.copies.iter().filter(|&copy| copy != main).zip(1..most_locations);
    let links = others().take(LINKS).map(|(copy, id)| {
        let name = escape::message(&portable(&findings.file(copy).name))
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]");
        format!(
            "[{}:{}]({id})",
            name.replace('{', "{{").replace('}', "}}"),
            stored_lines(findings, copy)[0]
        )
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
    let (file, [start, end]) = (findings.file(copy), stored_lines(findings, copy));
    let mut region = json!({ "startLine": start, "endLine": end });
    // The columns of a cell are not those of the notebook's JSON.
    if !file.language.is_notebook() {
        region["startColumn"] = copy.start_column.into();
        // SARIF names the column after the last.
        region["endColumn"] = (copy.end_column + 1).into();
    }
    let path = file.path().unwrap_or(file.name.as_ref()).as_os_str().as_encoded_bytes();
    json!({ "artifactLocation": { "uri": uri(path, cfg!(windows)) }, "region": region })
}

fn uri(path: &[u8], is_of_windows: bool) -> String {
    let mut path = path.to_vec();
    if is_of_windows {
        path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace("\\", "/");
    }
    let mut uri = String::from(match path[..] {
        [b'/', b'/', ..] if is_of_windows => "file:",
        [_, b':', b'/', ..] if is_of_windows => "file:///",
        [b'/', ..] => "file://",
        _ => "",
    });
    let is_absolute = !uri.is_empty();
    for byte in path {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || is_absolute && byte == b':' {
            uri.push(byte.into());
        } else {
            // Writing to a string cannot fail.
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

#[test]
fn paths_of_windows_become_file_addresses() {
    for (path, expected) in [
        (r"src\a b.c", "src/a%20b.c"),
        (r"C:\code\a.c", "file:///C:/code/a.c"),
        (r"\\?\C:\code\a.c", "file:///C:/code/a.c"),
        (r"\\server\share\a.c", "file://server/share/a.c"),
        (r"\\?\UNC\server\share\a.c", "file://server/share/a.c"),
    ] {
        assert_eq!(uri(path.as_bytes(), true), expected);
    }
    assert_eq!(uri(b"/code/a\\\xff.c", false), "file:///code/a%5C%FF.c");
}
