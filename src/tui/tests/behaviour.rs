//! What the keys and the mouse do.

use std::fs;

use crossterm::event::{Event, KeyCode, MouseEventKind};
use ratatui::style::{Color, Modifier};

use super::{
    CODE, GENOME, InputFlags, LOG, PROSE, ReadingFlags, TerminalAction, Theme, User, mouse,
};

#[test]
fn escape_walks_back_along_the_jumps_and_never_quits() {
    let mut user = User::opening(PROSE);
    let repeats = user.press("3jj").text();
    let places = user.press("\nj").sees("Places of").text();
    let text = user.press("\n").sees("shade repeats").text();
    user.press("a").sees("Sorted suffixes");
    for earlier in [text, places, repeats] {
        assert_eq!(user.press("⎋").text(), earlier);
    }
    assert_eq!(user.press("⎋").sees("nothing to go back to").asked, None);
}

#[test]
fn the_count_follows_every_key_and_every_toggle() {
    let mut user = User::reading("The cat, the catalogue and the cot");
    user.press("/c").sees("3 hits").press("a").sees("2 hits").press("x").sees("0 hits");
    user.press("⌫t\nw").sees("1 hit ").press("w/the\n").sees("2 hits").press("i").sees("3 hits");
    user.press("/c.t\n").sees("0 hits").press("r").sees("3 hits");
}

#[test]
fn what_follows_can_be_added_to_the_pattern() {
    let mut user = User::reading("a red fox, a red hen, a red fox");
    user.press("/red").sees("“ fox” 67%").press("\t").sees("/ red fox").sees("2 hits");
}

#[test]
fn a_bad_regex_is_a_message_and_the_pattern_stays() {
    let mut user = User::reading("banana");
    user.press("2r/(an").sees("/ (an").sees("unclosed group").press(")+").sees("1 hit ");
}

#[test]
fn a_paste_is_text() {
    let mut user = User::reading("q:e\n1 q:e\n1");
    assert_eq!(user.paste("q:e\r1\r").sees("2 hits").asked, None);
}

#[test]
fn hits_are_stepped_through_in_the_text() {
    let mut user = User::reading("one\ntwo\none\nthree\none");
    user.press("/one\n\nn").sees("Hit 2 of 3").sees("line 3").press("NN").sees("Hit 3 of 3");
}

#[test]
fn suffixes_go_to_a_rank_a_position_and_a_peak() {
    let mut user = User::reading("mississippi");
    user.sees("“issi” (4 characters) occurs twice")
        .press("←")
        .sees("“i” (1 character) occurs 4 times");
    user.press("r0\n").sees("offset 10").press("p4\n").sees("3 of 11").press("]").sees("7 of 11");
    user.press("r11\n").sees("Give a rank below 11").sees("Rank: 11");
}

#[test]
fn a_kmer_leads_to_its_interval() {
    User::reading("mississippi").press("4-\n").sees("“i” (1 character) occurs 4 times");
    User::reading("to be or not to be").press("4u\n").sees("“to be” (2 words) occurs twice");
}

#[test]
fn rows_past_the_first_come_when_they_are_scrolled_to() {
    User::opening(GENOME).press("4G").sees("occurs once");
    User::opening(LOG).press("3duuG").sees(" 20 characters, ");
    User::opening(GENOME).press("3m8\n").sees("Over 20 distinct").press("G").sees("21 of 201+");
}

#[test]
fn a_suffix_link_drops_the_first_unit() {
    let mut user = User::reading("mississippi");
    user.press("5\njjj").sees("“issi” occurs twice").press("f").sees("“ssi” occurs twice");
    user.press("f").sees("“si” occurs twice").press("⎋⎋").sees("“issi” occurs twice");
}

#[test]
fn the_text_leads_to_the_other_copies() {
    let mut user = User::reading("abcdefg\n1\n2 abcdefg\n");
    user.press("6→").sees("has 8 characters").press("\n").sees("2 of 2").press("\n").sees("line 3");
}

#[test]
fn a_copy_is_opened_in_the_editor_at_its_line() {
    let mut user = User::opening(CODE);
    let Some(TerminalAction::Edit(path, line)) = user.press("7o").asked.take() else {
        panic!("no editor")
    };
    user.sees(&format!("{}:{line}-", path.file_name().unwrap().display()));
    assert_eq!(User::reading("text").press("6o").sees("not a text file").asked, None);
}

#[test]
fn the_selection_is_copied() {
    assert_eq!(
        User::reading("mississippi").press("y").asked,
        Some(TerminalAction::Copy(b"issi".into()))
    );
}

#[test]
fn the_mouse_chooses_tabs_settings_and_rows() {
    let mut user = User::opening(LOG);
    user.click("Repeats").click("maximal").sees("supermaximal repeats");
    user.send(mouse(MouseEventKind::ScrollDown, 9, 9)).sees(" 4 of ");
    user.click("▸").sees("Places of");
}

#[test]
fn an_export_asks_before_it_replaces_and_never_replaces_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("input"), folder.path().join("output"));
    fs::write(&input, "banana").unwrap();
    fs::write(&output, "precious").unwrap();
    let mut user = User::opening(&input);
    user.resize(200, 24)
        .press("4e")
        .paste(output.to_str().unwrap())
        .press("\n")
        .sees("Replace it?");
    user.press("n").sees("Export 3 rows to:");
    assert_eq!(fs::read_to_string(&output).unwrap(), "precious");
    user.press("\ny").sees("Wrote 3 rows").sees("$ sufflex kmers");
    let command =
        format!("sufflex kmers {} -k 2 --format csv -o {}", input.display(), output.display());
    assert_eq!(user.press("y").asked, Some(TerminalAction::Copy(command.into())));
    assert_eq!(
        fs::read_to_string(&output).unwrap(),
        "kmer,count,documents,rank\nan,2,1,1\nna,2,1,4\nba,1,1,3\n"
    );

    user.press("e").paste(input.to_str().unwrap()).press("\n").sees("one of the inputs").press("⎋");
    let nowhere = folder.path().join("no/such.csv").display().to_string();
    user.press("e")
        .paste(&nowhere)
        .press("\n")
        .sees("No such file")
        .sees(&format!("to: {nowhere}"));
    assert_eq!(fs::read_to_string(&input).unwrap(), "banana");
}

#[test]
fn a_script_line_that_fails_is_kept() {
    let mut user = User::reading("banana");
    user.press(":count -e (an\n").sees("unclosed group").sees(":count -e (an");
    user.press(")\n").sees("pattern  count").press("⎋:↑").sees(":count -e (an)");
    user.press("⎋:count -f -\n").sees("must come from a file");
}

#[test]
fn without_colour_the_selection_is_reversed() {
    let source = InputFlags { paths: vec![CODE.into()], ..InputFlags::default() };
    let mut user = User::new(source, ReadingFlags::default(), Theme::MONOCHROME);
    for keys in ["0", "1", "/e\n", "3", "4", "5", "6", "7", "9"] {
        let cells = &user.press(keys).screen.content;
        assert!(cells.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
        assert!(
            cells[80..].iter().any(|cell| cell.modifier.contains(Modifier::REVERSED)),
            "{keys}"
        );
    }
}

#[test]
fn an_export_need_not_wait_for_its_view() {
    let folder = tempfile::tempdir().unwrap();
    for (input, keys) in [(PROSE, "/the\n"), (PROSE, "3u"), (GENOME, "4-"), (CODE, "7tt")] {
        let [hasty, patient] = ["hasty", "patient"].map(|name| folder.path().join(name));
        let mut user = User::opening(input);
        let (last, earlier) = keys.as_bytes().split_last().unwrap();
        user.press(str::from_utf8(earlier).unwrap());
        // The last key starts work that is not waited for.
        let last = if *last == b'\n' { KeyCode::Enter } else { KeyCode::Char(char::from(*last)) };
        user.app.handle(Event::Key(last.into()));
        user.app.refresh();
        for file in [&hasty, &patient] {
            user.press("e").paste(file.to_str().unwrap()).press("\n").sees("Wrote");
        }
        assert_eq!(fs::read(&hasty).unwrap(), fs::read(&patient).unwrap(), "{keys}");
        [hasty, patient].iter().for_each(|file| fs::remove_file(file).unwrap());
    }
}

#[test]
fn duplicates_follow_the_settings_of_the_project() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.py", "b.py", "vendored.py"] {
        fs::copy(format!("{CODE}/orders.py"), folder.path().join(name)).unwrap();
    }
    let settings = "[dups]\nmin-tokens = 60\nexclude = ['vendored.py']\nbaseline = 'known.json'";
    fs::write(folder.path().join("sufflex.toml"), settings).unwrap();
    let mut user = User::opening(folder.path());
    user.resize(400, 24).press("7").sees("tokens ≥ 60").sees("in 2 files").sees("1 excluded");
    user.press("e")
        .paste(folder.path().join("out.csv").to_str().unwrap())
        .press("\n")
        .sees("--no-baseline");
    fs::write(folder.path().join("sufflex.toml"), "[dups]\nsize = 1").unwrap();
    user.press("t").sees("unknown key");
}

#[test]
fn earlier_searches_are_recalled_with_their_switches() {
    let mut user = User::reading("The cat, the catalogue and the cot");
    user.press("/c.t\nr").sees("3 hits").press("/and\nr/the\n").sees("2 hits");
    user.press("/↑").sees("/ and").sees("1 hit ").press("↓").sees("/ the");
    user.press("↑↑↑").sees("/ c.t").sees("3 hits");
    // Once something is typed, the arrows move among the hits.
    user.press("t↓").sees("/ t").sees("2 of 5").press("⌫").sees("Earlier searches");
}

#[test]
fn a_script_line_s_text_has_half_of_a_narrow_screen() {
    let mut user = User::opening(LOG);
    user.press(":repeats --unit line\n").sees("more columns →").misses("column  ");
    let screen = user.text();
    let heading = screen.lines().find(|line| line.contains("length")).unwrap();
    assert!(heading.find("text").unwrap() <= 42, "{screen}");
    user.press("→→→→→").sees("← more columns").sees("line  column  text");
}

#[test]
fn keys_typed_while_the_index_loads_have_their_effect() {
    let source = InputFlags { paths: vec![PROSE.into()], ..InputFlags::default() };
    let arriving = || User::arriving(source.clone(), ReadingFlags::default(), Theme::COLORED);
    for keys in ["3jj\n", "/quiet\n", ":kmers -k 3\nj"] {
        let mut early = arriving();
        assert_eq!(early.hurry(keys).asked, None);
        early.wait();
        assert_eq!(early.text(), User::opening(PROSE).press(keys).text());
    }
    assert_eq!(arriving().hurry("3q").asked, Some(TerminalAction::Quit));
}

#[test]
fn quitting_waits_for_an_export_or_says_that_it_was_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let exporting = |name: &str| {
        let mut user = User::opening(GENOME);
        user.press("1e").paste(folder.path().join(name).to_str().unwrap()).hurry("\nq");
        user
    };
    let mut user = exporting("whole.csv");
    user.wait();
    assert_eq!(user.asked, Some(TerminalAction::Quit));
    assert!(user.app.last_words().unwrap().starts_with("wrote 48,502 rows"));
    let written = fs::read_to_string(folder.path().join("whole.csv")).unwrap();
    assert_eq!(written.lines().count(), 48_503);

    let mut user = exporting("hasty.csv");
    assert_eq!(user.hurry("q").asked, Some(TerminalAction::Quit));
    assert!(user.app.last_words().unwrap().contains("hasty.csv"));

    let mut user = exporting("no/such.csv");
    user.wait();
    assert_eq!(user.sees("No such file").asked, None);
}

#[test]
fn repeats_can_be_kept_within_a_part_of_the_text() {
    let mut user = User::reading("Go on. Stop it now. Go on. Stop it here.");
    user.press("3u").sees("4 words, twice").press("w").sees("in a sentence").sees("2 words, twice");
    User::opening(GENOME).press("3w").sees("Only text has sentences");
}

#[test]
fn repeats_start_distinct_and_a_key_lists_a_row_s_variants() {
    let text = "1 the quick brown fox, 2 the quick brown fox; 3 the quick brown cat. Seven owls! Seven owls?";
    let mut user = User::reading(text);
    user.press("3m9\n").sees("2 distinct maximal repeats").press("d").sees("3 maximal repeats");
    user.press("dv").sees("and 1 variant").press("j\n").sees("It occurs 3 times");
    user.press("⎋⎋").sees("2 distinct").press("jv").sees("and 0 variants");
}

#[test]
fn escape_ends_a_search_for_near_clones() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(7));
    let line = |_| format!("  reg(dev, r{}, {});\n", random.u8(..5), random.u8(..3));
    let body: String = (0..4000).map(line).collect();
    fs::write(folder.path().join("c.c"), format!("void f(void) {{\n{body}}}\n")).unwrap();
    let mut user = User::opening(folder.path());
    user.hurry("7tt").draw();
    // This waits for every worker, and a search that ran to its end would show its clones.
    user.press("⎋").sees("Cancelled; R starts it again").misses("first copy");
}
