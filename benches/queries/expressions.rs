//! Regular expressions through a built index, beside the `regex` crate's scan of the same text.

use regex::bytes::Regex;
use sufflex::{Corpus, Index, IndexOptions, ReadOptions, SearchOptions, Source};

use crate::support;

const WITH_A_RARE_LITERAL: &[&str] = &[
    r"Torvalds",
    r"(?i)penguin",
    r"\w+_watermark_\w+",
    r"\bEXPORT_SYMBOL_NS_GPL\(\w+, \w+\)",
    r"(?m)^.*XXX.*hack.*$",
    r"[a-z]+@(redhat|suse)\.cz",
    r"(?s)This is ugly.*?\*/",
    r"if \(.*\)\n\s+panic\(.Out of",
    r"\w+ Tridgell|Rusty \w+ IBM",
];

const OTHERS: &[&str] = &[
    r"kmalloc\(\w+",
    r"spin_lock\w*\(&\w+->lock",
    r"#define",
    r"sizeof",
    r"u64",
    r"return",
    r"(?i)error",
    r"struct \w+ \*\w+;",
    r"0x[0-9a-f]{8}\b",
    r"[A-Z]{12,}",
    r"\w+\s+=\s+\w+;",
    r"(?s)/\*.*?\*/",
    r"(?s)static.*?\}",
    r"\n",
];

pub fn race_scan() {
    let sources = [Source::Path(support::corpus("sources"))];
    let (corpus, _) = Corpus::read(&sources, &ReadOptions::default()).unwrap();
    let index = Index::build(&corpus, &IndexOptions::default()).unwrap();
    let (text, options) = (corpus.document_text(0), SearchOptions::default().regex(true));
    for (title, patterns) in [("with a rare literal", WITH_A_RARE_LITERAL), ("without", OTHERS)] {
        let title = format!("Regexes {title}, on sources (only sufflex's time includes compiling)");
        support::table(&title, &["Regex", "Matches", "regex ms", "sufflex ms", "Speed-up"]);
        for pattern in patterns {
            let regex = Regex::new(pattern).unwrap();
            let scan = || regex.find_iter(text).map(|found| found.range()).collect::<Vec<_>>();
            let find = || index.find(pattern, &options).unwrap();
            let expected = scan();
            let is_same =
                find().iter().map(|found| found.start..found.end).eq(expected.iter().cloned());
            assert!(is_same, "{pattern}: the matches differ");
            let [theirs, ours] =
                support::race([&mut || support::time(scan).0, &mut || support::time(find).0]);
            support::row(&[
                format!("`{}`", pattern.replace('|', r"\|")),
                expected.len().to_string(),
                format!("{:.2}", theirs * 1e3),
                format!("{:.3}", ours * 1e3),
                format!("{:.1}", theirs / ours),
            ]);
        }
    }
}
