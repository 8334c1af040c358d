//! The first screen.

use std::fs;

use super::{CODE, GENOME, InputFlags, LOG, PROSE, ReadingFlags, TerminalAction, Theme, User};

#[test]
fn each_kind_opens_on_its_findings_and_lists_repeats_in_its_unit() {
    for (input, kind, unit) in [
        (PROSE, "as prose", "u words"),
        (LOG, "as log", "u templates"),
        (GENOME, "as sequence", "b both strands"),
        (CODE, "as code", "u lines"),
        ("corpora/articles.jsonl", "as corpus", "u words"),
    ] {
        let mut user = User::opening(input);
        user.sees(kind).sees("guessed: ").sees("Sorted suffixes, with LCP").sees("›");
        user.press("3").sees(unit).sees("distinct maximal repeat");
    }
}

#[test]
fn a_tiny_file_and_a_given_text_open_on_the_suffixes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "banana").unwrap();
    User::opening(file.path()).sees("longest repeat 3").press("3").sees("u chars");
    User::reading(&"banana ".repeat(200)).sees("longest repeat").press("0").sees("as prose");
}

#[test]
fn a_key_overrides_the_kind_and_the_unit_follows() {
    let mut user = User::opening(PROSE);
    user.press("t").sees("as log").sees("the guess was prose").press("3").sees("u templates");
    user.press("u0t3").sees("u bytes").press("0↻").sees("as code");
    User::opening(PROSE).press("3u").sees("u lines").press("u").sees("u bytes");
}

#[test]
fn flags_settle_the_unit_of_the_repeats() {
    let source = InputFlags { paths: vec![PROSE.into()], ..InputFlags::default() };
    let flags = ReadingFlags { unit: Some(crate::Unit::Line), ..ReadingFlags::default() };
    User::new(source, flags, Theme::COLORED).press("3").sees("u lines");
}

#[test]
fn the_suffixes_and_the_text_follow_the_places_of_a_finding() {
    let line_of = |user: &User, mark: &str| {
        let screen = user.text();
        let row = screen.lines().find(|row| row.contains(mark)).unwrap().to_owned();
        row.split([' ', '·'])
            .filter(|word| word.parse::<usize>().is_ok())
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let (mut user, mut seen) = (User::opening(PROSE), Vec::new());
    for place in ["place 1 of", "place 2 of"] {
        user.sees(place);
        let (suffix, text) = (line_of(&user, "›"), line_of(&user, "· offset"));
        assert_eq!(suffix[1], text[0], "{}", user.text());
        seen.push(text);
        user.press("→");
    }
    assert_ne!(seen[0], seen[1]);
    user.press("]\n").sees("Places of").press("⎋a").sees("rank").sees("words) occurs");
}

#[test]
fn every_section_shows_at_first_and_stepping_down_misses_no_row() {
    let mut user = User::opening(PROSE);
    let first = user.resize(80, 17).sees("Phrases that").sees(" · 3 of 10").press("]").selected();
    user.press("jj").sees(" · 3 of 10").press("j").misses(" · 3 of 10").misses("More (y");
    assert_eq!(user.press("kkk").selected(), first);
    let Some(TerminalAction::Copy(command)) =
        user.press("k").sees("More (y").press("y").asked.take()
    else {
        panic!("nothing was copied")
    };
    assert!(command.starts_with(b"sufflex repeats corpora/prose.txt"));
}

#[test]
fn a_near_copy_leads_to_its_passage_in_compare() {
    User::opening(PROSE).press("\n").sees("Dot plot").sees("─ prose.txt:34-");
}

#[test]
fn a_clone_leads_to_its_copies_side_by_side() {
    User::opening(CODE).press("\n").sees("Copies 1 and 2 of 2");
}

#[test]
fn a_filter_selects_the_first_finding_that_passes() {
    let mut user = User::opening(PROSE);
    assert!(user.press("Fshort, short").selected().contains("long, short, short"));
    user.press("zzz").misses("Sorted suffixes");
}
