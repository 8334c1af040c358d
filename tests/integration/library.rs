//! The library as another program sees it.

use std::collections::BTreeMap;

use serde_json::json;
use sufflex::{
    Algorithm, Corpus, Error, FollowingOptions, Index, IndexOptions, Keep, Occurrence,
    RepeatOptions, SearchOptions, TemplateOptions, Unit, Within,
};

fn index(texts: &[&str], options: IndexOptions) -> Index {
    Index::build(&Corpus::from_texts(texts), &options).unwrap()
}

#[test]
fn what_follows_a_pattern_agrees_with_a_scan() {
    let mut random = fastrand::Rng::with_seed(14);
    for _ in 0..200 {
        let mut words = |most| -> Vec<&str> {
            (0..random.usize(..most)).map(|_| ["a", "ab", "é"][random.usize(..3)]).collect()
        };
        let (documents, pattern) = ([words(30), words(30), words(2)], words(4));
        let mut expected = BTreeMap::<&str, usize>::new();
        for window in documents.iter().flat_map(|words| words.windows(pattern.len() + 1)) {
            if window.starts_with(&pattern) {
                *expected.entry(window[pattern.len()]).or_default() += 1;
            }
        }
        let mut expected = Vec::from_iter(expected.into_iter().map(|(word, n)| (word.into(), n)));
        expected.sort_by_key(|&(_, count): &(Vec<u8>, _)| std::cmp::Reverse(count));

        let corpus = Corpus::from_texts(documents.map(|words| words.join(" ")));
        let index = Index::build(&corpus, &IndexOptions::default().unit(Unit::Word)).unwrap();
        let found = index.following(pattern.join(", "), &FollowingOptions::default()).unwrap();
        let found = found.iter().map(|next| (corpus.excerpt(next.example).to_vec(), next.count));
        assert_eq!(Vec::from_iter(found), expected);
    }
}

#[test]
fn the_ways_to_count_agree() {
    let index = index(&["Abab ab", "ab"], IndexOptions::default().ignore_case(true));
    let (exact, folded) = (SearchOptions::default(), SearchOptions::default().ignore_case(true));
    assert_eq!(index.frequencies(&["ab", "x"], &exact).unwrap(), [3, 0]);
    assert_eq!(index.frequencies(&["ab"], &folded).unwrap(), [4]);
    assert_eq!(index.try_frequency("ab", &folded), Some(4));
    for options in [exact, folded.clone().word(true), folded.mismatches(1)] {
        assert_eq!(index.try_frequency("ab", &options), None);
    }
}

#[test]
fn results_iterate_from_both_ends_and_serialise() {
    let index = index(&["banana"], IndexOptions::default());
    let matches = index.find("a", &SearchOptions::default()).unwrap();
    let mut rows = (&matches).into_iter();
    assert_eq!((rows.len(), rows.next_back(), rows.len()), (3, matches.get(2), 2));
    let written = serde_json::to_value(&matches).unwrap();
    assert_eq!(written[0], json!({"document": 0, "start": 1, "end": 2, "strand": "+"}));
    let read: Vec<Occurrence> = serde_json::from_value(written).unwrap();
    assert!(matches.into_iter().eq(read));

    let templates = Corpus::from_texts(["up 1\nup 2"]).templates(&TemplateOptions::default());
    assert_eq!(serde_json::to_value(templates.unwrap()).unwrap()[0]["text"], "up <*>");
}

#[test]
fn a_twin_answers_as_its_boolean_does() {
    let index = index(&["xabababy"], IndexOptions::default());
    let options = RepeatOptions::default().min_length(2);
    for (keep, start) in [(Keep::None, 1), (Keep::First, 3)] {
        let repeated = index.repeated_ranges_keeping(keep, &options).unwrap();
        let tandem = index.tandem_ranges_keeping(keep, &options).unwrap();
        assert_eq!([repeated, tandem].map(|ranges| ranges.get(0).unwrap().start), [start; 2]);
    }
    assert_eq!(
        (index.suffixes_starting("").len(), index.suffixes_with_sentinels("").len()),
        (8, 9)
    );
}

#[test]
fn enums_are_parsed_from_their_names() {
    assert_eq!("textbook-sais".parse::<Algorithm>().unwrap(), Algorithm::TextbookSais);
    assert_eq!(Unit::Word.to_string().parse::<Unit>().unwrap(), Unit::Word);
    let error = "page".parse::<Within>().unwrap_err().to_string();
    assert_eq!(error, r#""page" is no boundary; choose from line, sentence, paragraph"#);
}

#[test]
fn errors_name_setters_and_give_figures() {
    let corpus = Corpus::from_texts(["banana".repeat(10_000)]);
    let refusal = |options| Index::build(&corpus, &options).unwrap_err();
    assert_eq!(
        refusal(IndexOptions::default().both_strands(true)).to_string(),
        "`both_strands` needs DNA or RNA in every input: leave it out, \
         or read bare sequence with `format=fasta`"
    );
    let error = refusal(IndexOptions::default().max_memory(64 << 10));
    assert!(matches!(error, Error::TooLarge(_)) && !error.to_string().contains("--"), "{error}");
    let shortfall = error.shortfall().unwrap();
    assert_eq!(shortfall.limit, 64 << 10);
    Index::build(&corpus, &IndexOptions::default().max_memory(shortfall.needed)).unwrap();
}

#[test]
fn a_loaded_index_needs_its_file_no_more() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.sfx");
    index(&["banana"], IndexOptions::default()).save(&path, &Default::default()).unwrap();
    let loaded = Index::load(&path).unwrap();
    std::fs::write(&path, "").unwrap();
    loaded.verify(&Default::default()).unwrap();
    assert_eq!(loaded.ranks("ana").len(), 2);
    assert!(matches!(Index::load(&path), Err(Error::Malformed { .. })));
}
