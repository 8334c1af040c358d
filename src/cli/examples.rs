//! The examples that end each command's help. A test runs them in `corpora/`.

use crate::request::{Examples, Question};

/// The examples of the commands that are no question.
#[rustfmt::skip]
const EXAMPLES: &[(&str, Examples)] = &[
    ("sufflex", &[
        ("Explore a file", "sufflex prose.txt"),
        ("List what repeats in it", "sufflex repeats prose.txt"),
        ("Save the repeated phrases as a web page", "sufflex repeats prose.txt --unit word -o phrases.html"),
    ]),
    ("dups", super::dups::EXAMPLES),
    ("dedup", super::dedup::EXAMPLES),
    ("run", &[
        ("Two reports from one index", r"printf 'repeats -o repeats.csv\nkmers -k 8 -o kmers.csv\n' | sufflex run - prose.txt"),
    ]),
    ("index", &[
        ("Save an index, then ask it", "sufflex index lambda.fa -o lambda.sfx && sufflex count GAATTC lambda.sfx"),
        ("An index of words, without case", "sufflex index prose.txt --unit word -i -o words.sfx"),
    ]),
    ("verify", &[
        ("Check an index after copying it", "sufflex verify lambda.sfx"),
    ]),
    ("explore", &[
        ("Explore a file", "sufflex explore prose.txt"),
        ("Explore the lines that another program prints", "cat server.log | sufflex explore --unit line"),
    ]),
    ("completions", &[
        ("For bash; source the file, or put it where bash-completion looks", "sufflex completions bash > sufflex.bash"),
    ]),
    ("man", &[
        ("One page with every command", "sufflex man > sufflex.1"),
        ("A page for each command too", "sufflex man -o man1"),
    ]),
];

/// What each example of `command` is for, and its line.
pub(super) fn of(command: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let listed = EXAMPLES.iter().find(|(name, _)| *name == command).map(|(_, all)| *all);
    Question::examples(command).or(listed).unwrap_or_default().iter().copied()
}

/// The end of the help of `command`.
pub(super) fn help(command: &str) -> String {
    let example = |(purpose, line)| format!("\n  # {purpose}\n  {line}");
    format!("Examples:{}", of(command).map(example).collect::<Vec<_>>().join("\n"))
}
