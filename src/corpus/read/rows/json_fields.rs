//! Following a path into a row of JSON that is known to be whole.

use std::ops::Range;

use super::json_syntax::{Cursor, Member};
use super::path::{self, FieldPath, Step};
use super::value::{Notation, Value};

/// Leaves out the quotes of a value, if it is a string.
pub(super) fn unquote(row: &[u8], value: &mut Value) -> bool {
    let is_string = row[value.stored.start] == b'"';
    if is_string {
        value.stored = value.stored.start + 1..value.stored.end - 1;
    }
    is_string
}

fn name_of(row: &[u8], (name, _): &Member) -> Vec<u8> {
    let mut decoded = Vec::new();
    _ = Value::new(name.clone(), Notation::Json).decode(row, &mut decoded);
    decoded
}

/// The value of the last member with this name.
fn named(row: &[u8], members: &[Member], name: &str) -> Option<Range<usize>> {
    let is_it = |member: &&Member| match &row[member.0.clone()] {
        stored if stored.contains(&b'\\') => name_of(row, member) == name.as_bytes(),
        stored => stored == name.as_bytes(),
    };
    members.iter().rfind(is_it).map(|(_, value)| value.clone())
}

/// The members of a value that is known to be whole; none unless it starts with `opening`.
fn members_of(row: &[u8], start: usize, opening: u8) -> Vec<Member> {
    let mut members = Vec::new();
    if row[start] == opening {
        _ = Cursor::new(row, start).members(&mut members);
    }
    members
}

/// Adds the values at `path` that are not null, each with its quotes.
pub(super) fn find(row: &[u8], members: &[Member], path: &FieldPath, found: &mut Vec<Value>) {
    let top = |name: &str| named(row, members, name).filter(|_| row[0] == b'{');
    let (value, steps) = match (top(&path.whole), &path.steps[..]) {
        (Some(value), _) => (Some(value), &[][..]),
        (None, [Step::Name(name), later @ ..]) => (top(name), later),
        (None, steps) => (Some(0..0), steps),
    };
    value.into_iter().for_each(|value| descend(row, value, steps, String::new(), found));
}

fn descend(row: &[u8], at: Range<usize>, steps: &[Step], elements: String, found: &mut Vec<Value>) {
    match steps {
        [] if row[at.start] == b'n' => {}
        [] => found.push(Value { elements, ..Value::new(at, Notation::Json) }),
        [Step::Name(name), later @ ..] => {
            if let Some(value) = named(row, &members_of(row, at.start, b'{'), name) {
                descend(row, value, later, elements, found);
            }
        }
        [Step::Element(wanted), later @ ..] => {
            for (index, (_, value)) in members_of(row, at.start, b'[').into_iter().enumerate() {
                match wanted {
                    None => descend(row, value, later, format!("{elements}[{index}]"), found),
                    Some(only) if *only == index => {
                        descend(row, value, later, elements.clone(), found)
                    }
                    Some(_) => {}
                }
            }
        }
    }
}

/// The paths to the strings of a row; or to what could be its id, which is in no array.
pub(super) fn paths_in(row: &[u8], for_id: bool) -> Vec<String> {
    let mut paths = Vec::new();
    gather_paths(row, 0, &mut Vec::new(), for_id, &mut paths);
    paths
}

fn gather_paths(row: &[u8], at: usize, way: &mut Vec<Step>, for_id: bool, paths: &mut Vec<String>) {
    const DEEPEST: usize = 6;
    const MOST: usize = 50;
    match row[at] {
        b'{' | b'[' if way.len() == DEEPEST => {}
        b'[' if for_id => {}
        opening @ (b'{' | b'[') => {
            for member in members_of(row, at, opening).iter().take(MOST) {
                way.push(match opening {
                    b'{' => Step::Name(String::from_utf8_lossy(&name_of(row, member)).into_owned()),
                    _ => Step::Element(None),
                });
                gather_paths(row, member.1.start, way, for_id, paths);
                way.pop();
            }
        }
        first if first == b'"' || (for_id && first.is_ascii_digit()) => {
            let path = path::spelled(way);
            if paths.len() < MOST && !paths.contains(&path) {
                paths.push(path);
            }
        }
        _ => {}
    }
}
