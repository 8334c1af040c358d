//! An index in shards.

use super::User;
use crate::IndexOptions;
use crate::shards::{prepare, write_manifest, write_shard};

#[test]
fn all_shards_are_searched_and_no_view_shows_one_as_the_whole() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("animals");
    prepare(&folder).unwrap();
    let documents = [("one", "a red fox"), ("two", "no such beast"), ("three", "a Fox, a fox")];
    let save =
        |(number, document)| write_shard(&folder, number, &[document], &IndexOptions::default());
    let entries = documents.into_iter().enumerate().map(save).collect::<Result<_, _>>().unwrap();
    write_manifest(&folder, entries, 16).unwrap();

    let mut user = User::opening(&folder);
    user.sees("3 documents in 3 shards").press("/fox\n").sees("2 hits in 2 documents");
    user.press("i").sees("3 hits in 2 documents").press("↓");
    assert!(user.selected().contains("three") && user.selected().contains("a Fox, a fox"));
    user.press("\n").misses("3 hits").sees("a Fox, a fox").press("\n").sees("3 hits");
    user.press("3").sees("needs one index of the whole").misses("fox");
    user.press(":count a\n").sees("a            4          3");
}
