//! Saved indexes come back the same, and no damage gets past `verify`.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::verify::first_fault;
use crate::corpus::{DocumentKind, random_corpus};
use crate::index::SuffixArray;
use crate::lcp::LcpArray;
use crate::storage::Positions;
use crate::storage::section_file;
use crate::{Control, Corpus, Index, IndexOptions, ReadOptions, Result, Source, Unit};

fn scratch() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index.sfx");
    (folder, path)
}

fn build(corpus: &Corpus, options: &IndexOptions) -> Index {
    Index::build(corpus, options).unwrap()
}

fn save(index: &Index, path: &Path) {
    index.save(path, &Control::default()).unwrap();
}

fn open_and_verify(path: &Path) -> Result<Index> {
    Index::open(path).and_then(|index| index.verify(&Control::default()).map(|()| index))
}

/// One small index of each shape that is stored differently.
fn samples() -> Vec<Index> {
    let text = Corpus::from_texts(["Déjà vu, déjà vu\nand so on\n", "", "and so on"]);
    let dna = Corpus::of_kind(DocumentKind::Nucleotides, ["ACGTNNACGT", "GGACG"]);
    let mut wide = IndexOptions::default();
    wide.build.force_wide = true;
    let options = IndexOptions::default;
    vec![
        build(&text, &options()),
        build(&text, &options().unit(Unit::Word).ignore_case(true)),
        build(&dna, &options().both_strands(true)),
        build(&Corpus::from_bytes([[7; 260]]), &wide),
    ]
}

#[test]
fn every_reading_comes_back_the_same_and_verifies() {
    let (_folder, path) = scratch();
    let mut random = fastrand::Rng::with_seed(6);
    let random_index = |round: usize| {
        let unit = [Unit::Char, Unit::Byte, Unit::Word, Unit::Line][round % 4];
        let mut options = IndexOptions::default().unit(unit).ignore_case(random.bool());
        options.build.force_wide = random.bool();
        build(&random_corpus(&mut random, 600), &options)
    };
    for built in samples().into_iter().chain((0..120).map(random_index)) {
        save(&built, &path);
        let saved = open_and_verify(&path).unwrap();
        assert!(saved.sections() == built.sections());
        for position in 0..built.text().symbols().len() {
            assert_eq!(saved.text().span(position, 2), built.text().span(position, 2));
        }
    }
}

#[test]
fn positions_take_four_bytes_or_five() {
    let (_folder, path) = scratch();
    for (force_wide, width) in [(false, 4), (true, 5)] {
        let mut options = IndexOptions::default();
        options.build.force_wide = force_wide;
        save(&build(&Corpus::from_texts(["banana"]), &options), &path);
        let saved = open_and_verify(&path).unwrap();
        assert_eq!(saved.array().suffixes.as_bytes().len(), 6 * width);
        assert_eq!(saved.ranks("ana"), 1..3);
    }
}

#[test]
fn any_changed_byte_and_any_cut_is_noticed() {
    let (_folder, path) = scratch();
    save(&samples()[1], &path);
    let good = fs::read(&path).unwrap();
    let is_refused = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        open_and_verify(&path).is_err_and(|error| error.to_string().contains("index.sfx"))
    };
    for at in 0..good.len() {
        let mut changed = good.clone();
        changed[at] ^= 1 << (at % 8);
        assert!(is_refused(&changed) && is_refused(&good[..at]), "byte {at}");
    }
    assert!(is_refused(&[&good[..], &[0]].concat()) && !is_refused(&good));
}

#[test]
fn damage_to_a_large_table_is_found_by_the_first_full_read() {
    let (_folder, path) = scratch();
    let words = IndexOptions::default().unit(Unit::Word);
    save(&build(&Corpus::from_texts(["abcd ".repeat(60_000)]), &words), &path);
    let mut bytes = fs::read(&path).unwrap();
    bytes[20_000] = b'!';
    fs::write(&path, bytes).unwrap();
    let index = Index::open(&path).unwrap();
    assert!(index.check_integrity().unwrap_err().to_string().contains("section \"text\""));
    assert!(index.count("ABCD", &crate::SearchOptions::default().ignore_case(true)).is_err());
    assert!(index.save(&path, &Control::default()).is_err());
    assert!(Index::build(index.corpus(), &IndexOptions::default()).is_err());
}

#[test]
fn wrong_tables_under_right_checksums_neither_panic_nor_verify() {
    let (_folder, path) = scratch();
    let mut random = fastrand::Rng::with_seed(7);
    for built in samples() {
        for number in 0..built.sections().len() {
            for _ in 0..4 {
                let mut sections = built.sections();
                let section = &mut sections[number];
                // These say nothing that could be checked against the text.
                if ["corpus", "kinds", "names", "name starts", "build"].contains(&section.name)
                    || section.bytes.is_empty()
                {
                    break;
                }
                let (name, at) = (section.name, random.usize(..section.bytes.len()));
                section.bytes.to_mut()[at] ^= 0x80;
                section_file::write(&path, &sections, &Control::default()).unwrap();
                let Ok(index) = Index::open(&path) else { continue };
                for rank in index.ranks("a").chain(0..index.array().len()) {
                    let span =
                        index.text().span(index.array().suffix(rank), index.array().lcp(rank));
                    index.corpus().line_and_column(span.document, span.start);
                }
                // A changed byte between words leaves the words as they were.
                let may_pass = name == "text" && built.text().reading().unit == Unit::Word;
                assert!(may_pass || index.verify(&Control::default()).is_err(), "{name} at {at}");
            }
        }
    }
}

#[test]
fn any_other_order_or_lcp_value_is_a_fault() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..300 {
        let index = build(&random_corpus(&mut random, 40), &IndexOptions::default());
        let (array, separated) = (index.array(), index.text().separator_count() > 0);
        let is_faulty = |suffixes: Positions, lcp: LcpArray| {
            let array =
                SuffixArray::from_parts(array.symbols.clone(), suffixes, lcp, array.facts.clone());
            first_fault(&array, separated, &Control::default()).unwrap().is_some()
        };
        assert!(!is_faulty(array.suffixes.clone(), array.lcp.clone()));
        let suffixes: Vec<u32> = (0..array.len()).map(|rank| array.suffix(rank) as u32).collect();
        for rank in 0..array.len() {
            let mut short = array.lcp.short.to_vec();
            short[rank] ^= 1;
            assert!(is_faulty(
                array.suffixes.clone(),
                LcpArray { short: short.into(), ..array.lcp.clone() }
            ));
            if rank > 0 {
                let (mut swapped, mut doubled) = (suffixes.clone(), suffixes.clone());
                swapped.swap(rank - 1, rank);
                doubled[rank] = suffixes[random.usize(..rank)];
                assert!(is_faulty(swapped.into(), array.lcp.clone()));
                assert!(is_faulty(doubled.into(), array.lcp.clone()));
            }
        }
    }
}

#[test]
fn a_newer_version_says_so() {
    let (_folder, path) = scratch();
    save(&samples()[0], &path);
    let mut bytes = fs::read(&path).unwrap();
    bytes[8] = 3;
    fs::write(&path, bytes).unwrap();
    assert!(Index::open(&path).unwrap_err().to_string().contains("install a newer sufflex"));
}

#[test]
#[cfg(unix)]
fn the_old_file_outlasts_a_cancelled_save_and_serves_its_readers_after_a_whole_one() {
    let (folder, path) = scratch();
    let of = |text| build(&Corpus::from_texts([text]), &IndexOptions::default());
    save(&of("old old"), &path);
    let reader = Index::open(&path).unwrap();

    let own = std::sync::Arc::new(std::sync::OnceLock::<Control>::new());
    let shared = own.clone();
    let control = Control::with_progress(move |progress| {
        shared.get().filter(|_| progress.phase == "syncing").map(Control::cancel);
    });
    assert!(of("new").save(&path, own.get_or_init(|| control)).is_err());
    assert_eq!(open_and_verify(&path).unwrap().ranks("old").len(), 2);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    save(&of("new"), &path);
    assert_eq!((reader.ranks("old").len(), Index::open(&path).unwrap().ranks("old").len()), (2, 0));
}

#[test]
fn options_and_sources_are_recorded() {
    let (folder, path) = scratch();
    let source = folder.path().join("rows.jsonl");
    fs::write(&source, "{\"body\": \"one two\"}").unwrap();
    let read = Corpus::read(&[Source::Path(source.clone())], &ReadOptions::default().field("body"));
    save(&build(&read.unwrap().0, &IndexOptions::default().unit(Unit::Word)), &path);
    let saved = Index::open(&path).unwrap();
    let refusal =
        |options: IndexOptions| saved.check_serves(&options).err().map(|error| error.to_string());
    assert_eq!(refusal(IndexOptions::default()), None);
    assert!(
        refusal(IndexOptions::default().unit(Unit::Line)).unwrap().contains("without --unit line")
    );
    assert!(
        refusal(IndexOptions::default().ignore_case(true))
            .unwrap()
            .contains("without --ignore-case")
    );

    assert_eq!(saved.source_note(), None);
    fs::write(&source, "{}").unwrap();
    let note = saved.source_note().unwrap();
    assert!(note.contains("rows.jsonl has changed") && note.contains("--field \"body\""), "{note}");
    fs::remove_file(&source).unwrap();
    assert_eq!(saved.source_note(), None);
}
