//! The search against naive answers, on streams with one token a line, where no end is trimmed.

use std::collections::{BTreeMap, BTreeSet};

use super::find;
use crate::dups::{CloneOptions, Likeness};

type Stream = Vec<&'static str>;

/// A file and a token in it.
type Place = (usize, usize);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    length: usize,
    places: Vec<Place>,
}

impl Group {
    fn overlaps_itself(&self) -> bool {
        self.places
            .windows(2)
            .any(|pair| pair[0].0 == pair[1].0 && pair[1].1 - pair[0].1 < self.length)
    }

    /// Whether each copy lies in a copy of `other`, no two in the same.
    fn lies_in(&self, other: &Self) -> bool {
        let holder = |&(file, start): &Place| {
            let holds = |&(in_file, from): &Place| {
                in_file == file && from <= start && start + self.length <= from + other.length
            };
            other.places.iter().position(holds)
        };
        self.places.iter().filter_map(holder).collect::<BTreeSet<_>>().len() == self.places.len()
    }
}

/// A few streams, with pieces of each copied into the later ones.
fn random_streams(random: &mut fastrand::Rng, alphabet: &[&'static str]) -> Vec<Stream> {
    let mut streams: Vec<Stream> = Vec::new();
    for _ in 0..random.usize(1..=4) {
        let mut stream = Vec::new();
        for _ in 0..random.usize(0..4) {
            stream.extend((0..random.usize(0..12)).map(|_| *random.choice(alphabet).unwrap()));
            let source = random.choice(&streams).unwrap_or(&stream).clone();
            stream.extend(
                source.iter().skip(random.usize(0..=source.len())).take(random.usize(0..20)),
            );
        }
        streams.push(stream);
    }
    streams
}

fn found(streams: &[Stream], extension: &str, likeness: Likeness, min_tokens: usize) -> Vec<Group> {
    let name = format!("file.{extension}");
    let texts: Vec<String> = streams.iter().map(|stream| stream.join("\n")).collect();
    let files: Vec<(&str, &str)> =
        texts.iter().map(|text| (name.as_str(), text.as_str())).collect();
    let findings = find(
        &files,
        &CloneOptions {
            likeness,
            min_tokens,
            min_lines: 1,
            all_groups: true,
            ..CloneOptions::default()
        },
    );
    let groups = findings.groups.iter().map(|group| {
        assert!(group.copies.iter().all(|copy| copy.line_count() == group.tokens));
        Group {
            length: group.tokens,
            places: group.copies.iter().map(|copy| (copy.file, copy.start_line - 1)).collect(),
        }
    });
    groups.collect()
}

/// The pieces of `length` tokens that have the same `key`.
fn alike<K: Ord>(
    streams: &[Stream],
    length: usize,
    key: impl Fn(&[&'static str]) -> K,
) -> Vec<Group> {
    let mut places = BTreeMap::<K, Vec<Place>>::new();
    for (file, stream) in streams.iter().enumerate() {
        for (start, piece) in stream.windows(length).enumerate() {
            places.entry(key(piece)).or_default().push((file, start));
        }
    }
    places
        .into_values()
        .filter(|places| places.len() > 1)
        .map(|places| Group { length, places })
        .collect()
}

fn maximal_repeats(streams: &[Stream], min_tokens: usize) -> Vec<Group> {
    let is_maximal = |group: &Group| {
        [usize::MAX, group.length].iter().all(|&offset| {
            let beside = |&(file, start): &Place| streams[file].get(start.wrapping_add(offset));
            group
                .places
                .iter()
                .any(|place| beside(place).is_none() || beside(place) != beside(&group.places[0]))
        })
    };
    let by_length = (min_tokens..).map(|length| alike(streams, length, <[_]>::to_vec));
    by_length.take_while(|groups| !groups.is_empty()).flatten().filter(is_maximal).collect()
}

#[track_caller]
fn assert_sound<K: PartialEq>(
    streams: &[Stream],
    groups: &[Group],
    min_tokens: usize,
    key: impl Fn(&[&'static str]) -> K,
) {
    for (index, group) in groups.iter().enumerate() {
        let key = |&(file, start): &Place| key(&streams[file][start..][..group.length]);
        assert!(group.length >= min_tokens && group.places.len() >= 2, "{streams:?} {group:?}");
        assert!(
            group.places.iter().all(|place| key(place) == key(&group.places[0])),
            "{streams:?} {group:?}"
        );
        assert!(!group.overlaps_itself(), "{streams:?} {group:?}");
        let holders = groups.iter().enumerate().filter(|(_, other)| group.lies_in(other));
        assert!(holders.map(|(holder, _)| holder).eq([index]), "{streams:?} {group:?}");
    }
}

#[test]
fn exact_groups_are_the_maximal_repeats() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut compared_whole = 0;
    for _ in 0..1500 {
        let alphabet = &["a", "b", "c", "d"][..random.usize(1..=4)];
        let (streams, min_tokens) = (random_streams(&mut random, alphabet), random.usize(1..=8));
        let mut groups = found(&streams, "txt", Likeness::Exact, min_tokens);
        assert_sound(&streams, &groups, min_tokens, <[_]>::to_vec);

        let (runs, mut plain): (Vec<_>, Vec<_>) =
            maximal_repeats(&streams, min_tokens).into_iter().partition(Group::overlaps_itself);
        for repeat in &plain {
            assert!(groups.iter().any(|group| repeat.lies_in(group)), "{streams:?} {repeat:?}");
        }
        if runs.is_empty() {
            groups.sort();
            plain.sort();
            assert_eq!(groups, plain, "{streams:?}");
            compared_whole += usize::from(!plain.is_empty());
        }
    }
    assert!(compared_whole > 100);
}

/// Each name as the place where it first stands.
fn numbered(piece: &[&'static str]) -> Vec<Result<usize, &'static str>> {
    let first = |token| piece.iter().position(|&other| other == token).unwrap();
    let number = |&token: &&'static str| match token {
        "+" | "*" => Err(token),
        "1" | "2" => Err("literal"),
        _ => Ok(first(token)),
    };
    piece.iter().map(number).collect()
}

#[test]
fn renamed_groups_are_one_to_one_and_cover_every_renamed_window() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut covered_windows = 0;
    for _ in 0..1000 {
        let mut streams = random_streams(&mut random, &["a", "b", "c", "d", "+", "*", "1", "2"]);
        for token in streams.iter_mut().skip(1).flatten().filter(|token| ["a", "b"].contains(token))
        {
            *token = if *token == "a" { "b" } else { "a" };
        }
        let min_tokens = random.usize(4..=6);
        let groups = found(&streams, "c", Likeness::Renamed, min_tokens);
        assert_sound(&streams, &groups, min_tokens, numbered);
        // The ends of a run are cut off, so that its copies do not overlap.
        let by_windows = |piece: &[_]| piece.windows(min_tokens).map(numbered).collect::<Vec<_>>();
        let by_length = (min_tokens..).map(|length| alike(&streams, length, by_windows));
        if by_length
            .take_while(|groups| !groups.is_empty())
            .flatten()
            .any(|group| group.overlaps_itself())
        {
            continue;
        }
        for window in alike(&streams, min_tokens, numbered) {
            for (&(file, start), offset) in
                window.places.iter().flat_map(|place| [(place, 0), (place, min_tokens - 1)])
            {
                let token = Group { length: 1, places: vec![(file, start + offset)] };
                assert!(groups.iter().any(|group| token.lies_in(group)), "{streams:?} {window:?}");
            }
            covered_windows += 1;
        }
    }
    assert!(covered_windows > 1000);
}

#[test]
fn near_copies_never_overlap_and_hold_the_exact_ones() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let streams = random_streams(&mut random, &["a", "b", "+", "*", "1", "(", "}", ";"]);
        let texts: Vec<String> = streams.iter().map(|stream| stream.join("\n")).collect();
        let files: Vec<(&str, &str)> = texts.iter().map(|text| ("file.c", text.as_str())).collect();
        let options = CloneOptions {
            min_tokens: random.usize(1..=12),
            min_lines: 1,
            all_groups: true,
            ..CloneOptions::default()
        };
        let near = find(&files, &CloneOptions { likeness: Likeness::Near, ..options.clone() });
        for group in &near.groups {
            for pair in group.copies.windows(2) {
                assert!(
                    (pair[0].file, pair[0].end_line) < (pair[1].file, pair[1].start_line),
                    "{streams:?}"
                );
                assert!(near.align(&pair[0], &pair[1]).len() >= pair[0].line_count());
            }
        }
        assert!(find(&files, &options).groups.is_empty() || !near.groups.is_empty(), "{streams:?}");
    }
}

#[test]
fn clones_longer_than_the_widest_window_are_whole() {
    let mut random = fastrand::Rng::with_seed(4);
    let stream: Stream = (0..700).map(|_| random.choice(["a", "b", "c", "d"]).unwrap()).collect();
    let streams = [stream.clone(), stream[100..500].to_vec(), stream[..399].to_vec()];
    let expected = Group { length: 400, places: vec![(0, 100), (1, 0)] };
    assert_eq!(found(&streams, "txt", Likeness::Exact, 400), [expected]);
}
