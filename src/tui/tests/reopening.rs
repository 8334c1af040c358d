//! Reading the inputs again, and opening others.

use std::fs;

use super::{PROSE, User};

#[test]
fn an_edit_is_told_of_and_a_reload_keeps_the_place_and_the_settings() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("notes.txt");
    fs::write(&file, "one fish\ntwo fish\nold text\n").unwrap();
    let mut user = User::opening(&file);
    user.press("/fish\n").sees("2 hits").press("6p3\no").misses("changed");
    fs::write(&file, "one red fish\ntwo fish\nnew fish\n").unwrap();
    user.wait();
    user.sees("has changed; Ctrl-R").press("→").sees("changed: Ctrl-R reloads").sees("old text");
    user.press("↻").sees("new fish").sees("line 3 · offset 23").misses("changed");
    user.press("2").sees("/ fish").sees("3 hits");
    fs::remove_file(&file).unwrap();
    user.press("↻").sees("No such file").sees("3 hits");
}

#[test]
fn another_path_is_opened_with_its_flags_and_earlier_searches_stay() {
    let mut user = User::opening(PROSE);
    user.resize(140, 24).press("/GATC\nOcorpora/lam\t").sees("Open: corpora/lambda.fa");
    user.press("\n/↑").sees("116 hits").press("\nOcorpora/s\t").sees("server.log  shop/");
    user.press("⎋Ocorpora/articles.jsonl --field text\n1").sees("documents");
}

#[test]
fn a_path_that_cannot_be_opened_leaves_all_as_it_was() {
    let mut user = User::reading("banana");
    user.press("Ono/such\n").sees("no/such: no such file").sees("Open: no/such");
    user.press("⎋O-\n").sees("only files and folders");
    user.press("⎋Ocorpora/prose.txt --both-strands\n").sees("needs DNA").sees("banana");
    user.press("/an").sees("2 hits");
}
