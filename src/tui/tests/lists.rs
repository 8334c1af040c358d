//! Filtering and hiding, in every list.

use super::{CODE, LOG, PROSE, User};

#[test]
fn every_list_hides_a_row_and_brings_it_back() {
    for (input, keys) in [
        (PROSE, "0"),
        (PROSE, "9m8\n"),
        (PROSE, "1"),
        (PROSE, "/keeper\n"),
        (PROSE, "3"),
        (PROSE, "3s\n"),
        (PROSE, "4"),
        (PROSE, "5"),
        (CODE, "6d"),
        (CODE, "7tt"),
        (PROSE, ":kmers -k 3\n"),
    ] {
        let mut user = User::opening(input);
        let first = user.press(keys).selected();
        let second = user.press("j").selected();
        assert_ne!(first, second);
        // The bracket of an interval goes with the selection.
        assert_eq!(user.press("kx").sees("1 row hidden").selected(), second, "{keys}");
        user.press("X").sees("Brought back 1 row").sees(&first);
    }
}

#[test]
fn every_list_is_filtered_by_typing() {
    for (input, keys, typed, kept) in [
        (PROSE, "0", "kettle", "kettle"),
        (PROSE, "9m8\n", "zinc", "No row passes"),
        (PROSE, "1", "kettle", "kettle"),
        (LOG, "/INFO\n", "ready to", "1 of 2 "),
        (PROSE, "3", "KETTLE", "No row passes"),
        (PROSE, "3", "tide", "tide"),
        (PROSE, "4", "ttle", "“ttle”"),
        (PROSE, "5", "k", "k"),
        (CODE, "6d", "orders", "orders.py"),
        (CODE, "7tt", "no such name", "No row passes"),
        (PROSE, ":kmers -k 3\n", "zin", "No row passes"),
    ] {
        let mut user = User::opening(input);
        user.press(keys)
            .press("F")
            .press(typed)
            .sees(kept)
            .press("\n")
            .sees(&format!("filter “{typed}”"));
        if !kept.contains(' ') {
            assert!(user.press("G").selected().contains(kept), "{}", user.text());
        }
        user.press("⎋").misses("filter “").misses("No row passes").selected();
    }
}

#[test]
fn a_filter_folds_case_unless_it_has_a_capital_and_can_exclude() {
    let mut user = User::reading("x Red one\nx red two\nx blue\n");
    user.press("/x\nFred").sees("1 of 2").press("\nFRed").sees("1 of 1").sees("line 1");
    user.press("\nF!red\n").sees("1 of 1").press("\n").sees("line 3");
    user.press("⎋").sees("filter “!red”").press("⎋").sees("3 of 3");
}

#[test]
fn a_hidden_row_stays_hidden_in_another_order() {
    let mut user = User::reading("abababcab");
    user.press("4").sees("“ab”").press("x").misses("“ab”").press("s").sees("1 hidden");
    user.misses("“ab”").press("xxx").sees("Every row is hidden").press("X").sees("“ab”");
}

#[test]
fn an_export_says_that_it_has_the_rows_that_are_not_on_show() {
    User::reading("banana").press("4xe").sees("Export 3 rows (unfiltered, none hidden) to:");
}
