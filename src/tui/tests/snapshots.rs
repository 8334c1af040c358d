//! Each view and overlay as it looks, at 80×24 and in a wide window.

use regex::Regex;

use super::{CODE, GENOME, LOG, PROSE, User};

/// Compares the screen with its snapshot, stacked and side by side.
fn check(name: &str, user: &mut User) {
    // Times and the process's memory differ from run to run.
    let measured = Regex::new(r"(?m)^ (Read in|Built in|Peak) [^│]*│").unwrap();
    let screens = [(80, 24), (140, 20)].map(|(width, height)| user.resize(width, height).text());
    let screens = screens.join("\n");
    insta::assert_snapshot!(name, measured.replace_all(&screens, " $1 (measured) │"));
}

#[test]
fn findings() {
    check("findings_of_prose", &mut User::opening(PROSE));
    check("findings_of_a_log", &mut User::opening(LOG));
    check("filter", User::opening(PROSE).press("xFthe k"));
}

#[test]
fn compare() {
    check("compare", User::reading("").press("Ocorpora/prose.txt corpora/retelling.txt\n9m10\n"));
}

#[test]
fn suffixes() {
    check("suffixes_of_a_textbook_string", &mut User::reading("mississippi"));
    check("suffixes_of_prose", User::opening(PROSE).press("1]←"));
}

#[test]
fn search() {
    check("search_of_prose", User::opening(PROSE).press("/the "));
    check("search_of_both_strands", User::opening(GENOME).press("/gattaca\nb"));
}

#[test]
fn repeats() {
    check("repeats_of_a_log", User::opening(LOG).press("3ss"));
    check("tandem_runs", User::opening(GENOME).press("3ttm12\n"));
    check("places_of_a_repeat", User::opening(PROSE).press("3s\n"));
}

#[test]
fn kmers() {
    check("kmers_of_a_genome", User::opening(GENOME).press("4--"));
    check("pairs_of_words", User::opening(PROSE).press("4u"));
}

#[test]
fn tree() {
    check("tree", User::reading("mississippi").press("5\njjj\n"));
}

#[test]
fn text() {
    check("text_of_code", User::opening(CODE).press("6]"));
    check("documents", User::opening(CODE).press("6dj"));
    let awkward = "日本語のテキスト\te\u{301}\x1b[2J\u{202e}😀 日本語のテキスト\n".repeat(3);
    check("text_that_could_harm", User::reading(&awkward).press("6"));
}

#[test]
fn duplicates() {
    check("duplicates", User::opening(CODE).press("7tt"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux tells the peak of memory")]
fn overview() {
    check("overview", User::opening(LOG).press("8→"));
}

#[test]
fn overlays() {
    check("help", User::opening(PROSE).press("3?"));
    check("export", User::opening(PROSE).press("3e"));
    check("script_rows", User::opening(PROSE).press(":unique --min-length 12\n"));
}
