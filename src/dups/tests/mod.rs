mod clones;
mod folding;
mod left_out;
mod oracle;

use std::path::Path;

use super::sources::Loaded;
use super::{CloneOptions, Findings, Language, Likeness, Origin, PLAIN_TEXT, Sources};
use crate::Control;

fn find(files: &[(&str, &str)], options: &CloneOptions) -> Findings {
    let load = |number: usize| {
        let (name, text) = files[number];
        let language = Language::of_path(Path::new(name)).unwrap_or(&PLAIN_TEXT);
        Loaded::code(name.into(), Origin::Document(number), language, text.into(), options)
    };
    let control = Control::default();
    Sources::load(files.len(), &load, options, &control).unwrap().find_clones(&control).unwrap()
}

fn matching(likeness: Likeness) -> CloneOptions {
    CloneOptions { likeness, ..CloneOptions::default() }
}

/// Each group as `kind file:first-last file:first-last…`.
fn groups(files: &[(&str, &str)], options: &CloneOptions) -> Vec<String> {
    let findings = find(files, options);
    let groups = findings.groups.iter().map(|group| {
        let places = group.copies.iter().map(|copy| {
            format!(" {}:{}-{}", findings.file(copy).name, copy.start_line, copy.end_line)
        });
        group.kind.name().to_owned() + &places.collect::<String>()
    });
    groups.collect()
}

/// Twelve lines, of which no half is a clone by itself.
const FUNCTION: &str = "\
static int weigh(struct crate *box, int limit)
{
\tint total = 0;
\tfor (int i = 0; i < box->count; i++) {
\t\tif (box->items[i].mass > limit)
\t\t\treturn -1;
\t\ttotal += box->items[i].mass * 2;
\t}
\tlog_total(box, total);
\tbox->weighed = true;
\treturn total;
}
";
