//! The library's questions at full scale: on the most repetitive texts, where a quadratic or a
//! recursive method would never end, and on texts long enough to be split between threads.

use sufflex::{
    CommonOptions, Control, Corpus, Error, Index, IndexOptions, KmerOptions, RepeatKind,
    RepeatOptions, SearchOptions, UniqueOptions, Unit,
};

const MILLION: usize = 1_000_000;

fn index<const N: usize>(texts: [&str; N], unit: Unit) -> Index {
    Index::build(&Corpus::from_texts(texts), &IndexOptions::default().unit(unit)).unwrap()
}

#[test]
fn repeats_in_a_million_equal_units() {
    for (piece, unit) in [("a", Unit::Char), ("a\n", Unit::Line)] {
        let index = index([&piece.repeat(MILLION)], unit);
        let options = RepeatOptions::default().min_length(1).limit(3);
        let total = |options: RepeatOptions| index.repeats(&options).unwrap().total();
        assert_eq!(total(options.clone()), MILLION - 1);
        assert_eq!(total(options.clone().kind(RepeatKind::Supermaximal)), 1);
        assert_eq!(total(options.clone().matching(r"(a\n?){3}$")), MILLION - 3);
        assert_eq!(total(options.clone().matching(r"a\b.x")), 0);
        assert_eq!(index.longest_repeats(&options).unwrap().get(0).unwrap().length, MILLION - 1);

        let run = index.tandem_repeats(&options).unwrap();
        assert_eq!((run.total(), run.get(0).unwrap().copies), (1, MILLION));
        let seen = index.repeated_ranges(&options, true).unwrap();
        assert_eq!((seen.total(), seen.get(0).unwrap().start), (1, piece.len()));
        let pairs = index.repeat_pairs(&RepeatOptions::default().min_length(1)).unwrap();
        assert_eq!((pairs.count(), pairs.iter().count()), (MILLION - 1, MILLION - 1));
    }
}

#[test]
fn tables_of_a_million_equal_letters() {
    let index = index([&"a".repeat(MILLION)], Unit::Char);
    assert_eq!(index.statistics().unwrap().distinct_substrings, MILLION as u128);
    let kmers = index.kmers(MILLION / 2, &KmerOptions::default()).unwrap();
    assert_eq!((kmers.total(), kmers.get(0).unwrap().count), (1, MILLION / 2 + 1));
    let unique = index.unique_substrings(&UniqueOptions::default()).unwrap();
    assert_eq!((unique.total(), unique.get(0).unwrap().length), (1, MILLION));

    let tree = index.tree();
    assert_eq!(tree.bottom_up(0).count(), MILLION);
    let nodes = tree.descend(tree.root(), None);
    assert_eq!(
        nodes.filter(|node| tree.suffix_link(node.interval) == node.parent).count(),
        MILLION
    );
    assert_eq!(tree.common_extension((0, 7), (0, 1000)), MILLION - 1000);
}

#[test]
fn searches_in_a_million_equal_letters() {
    let index = index([&"a".repeat(MILLION)], Unit::Char);
    let (half, plain) = ("a".repeat(MILLION / 2), SearchOptions::default());
    for (pattern, options, expected) in [
        (half.clone(), plain.clone(), MILLION / 2 + 1),
        (half.to_uppercase(), plain.clone().ignore_case(true), MILLION / 2 + 1),
        (half.clone() + "b", plain.clone().mismatches(2), MILLION / 2),
        (half.clone() + "bb", plain.clone().mismatches(1), 0),
        (half.clone(), plain.clone().word(true), 0),
        ("a+b|a{4}b".into(), plain.clone().regex(true), 0),
        ("aa".into(), plain.clone().regex(true), MILLION / 2),
    ] {
        assert_eq!(index.count(&pattern, &options).unwrap().count, expected, "{options:?}");
        assert_eq!(
            index.corpus().count(&pattern, &options).unwrap().count,
            expected,
            "{options:?}"
        );
    }
}

#[test]
fn matches_between_two_runs_of_one_letter() {
    let half = "a".repeat(MILLION / 2);
    let index = index([&half, &half], Unit::Char);
    let options = CommonOptions::default().min_length(1);
    assert_eq!(index.common(1, &options).unwrap().iter().count(), MILLION - 1);
    assert_eq!(index.common(1, &options.unique(true)).unwrap().iter().count(), 1);
}

#[test]
fn a_regex_on_a_long_text_gives_the_regex_crate_s_matches() {
    let mut random = fastrand::Rng::with_seed(1);
    let word = |_| match random.usize(..20_000) {
        0 => ["needle_7 ", "NEEDLE\n", "éneedles ", "pin("][random.usize(..4)],
        other => ["hay ", "straw ", "é ", "dry\n", "a) "][other % 5],
    };
    let text: String = (0..600_000).map(word).collect();
    let index = index([&text], Unit::Char);
    for pattern in [
        r"\w*needle\w*",
        r"(?i)\bneedle\b",
        r"(?s)pin\(.*?\)",
        r"(?s)NEEDLE.*pin",
        r"(?m)^.*(needle_\d|pin).*$",
        r"\w+ \w+\n\w+ NEEDLE|straw pin",
        r"dry\s+dry\s+dry",
    ] {
        let regex = regex::Regex::new(pattern).unwrap();
        let expected: Vec<_> = regex.find_iter(&text).map(|found| found.range()).collect();
        let found = index.find(pattern, &SearchOptions::default().regex(true)).unwrap();
        assert_eq!(found.iter().map(|found| found.start..found.end).collect::<Vec<_>>(), expected);
        assert!(!expected.is_empty(), "{pattern}");
    }
}

#[test]
fn every_long_question_can_be_cancelled() {
    let index = index(["banana", "bandana"], Unit::Char);
    let control = Control::default();
    control.cancel();
    let repeats = RepeatOptions::default().control(control.clone());
    let kmers = KmerOptions::default().control(control.clone());
    let search = SearchOptions::default().control(control.clone());
    for error in [
        index.repeats(&repeats).err(),
        index.longest_repeats(&repeats).err(),
        index.repeat_pairs(&repeats).err(),
        index.repeated_ranges(&repeats, false).err(),
        index.tandem_repeats(&repeats).err(),
        index.kmers(2, &kmers).err(),
        index.kmer_spectrum(2, &kmers).err(),
        index.common(1, &CommonOptions::default().control(control.clone())).err(),
        index.unique_substrings(&UniqueOptions::default().control(control.clone())).err(),
        index.count("an", &search).err(),
        index.find("an", &search).err(),
        index.find("an", &search.clone().regex(true)).err(),
        index.corpus().find("an", &search).err(),
    ] {
        assert!(matches!(error, Some(Error::Cancelled)), "{error:?}");
    }
}
