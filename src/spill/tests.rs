//! The steps against the index, on tiny corpora that are full of repeats.

use fastrand::Rng;

use super::{Job, Packet, Settings, Shard, Tuning};
use crate::{Corpus, DocumentKind, Index, IndexOptions, Keep, Occurrence, RepeatOptions, Unit};

const KEY: u128 = 7;

/// Documents of a few `tokens`, with copies, a footer and periodic runs.
pub(super) fn documents(rng: &mut Rng, tokens: &[&[u8]]) -> Vec<Vec<u8>> {
    let tokens = &tokens[..rng.usize(1..=tokens.len())];
    let random = |rng: &mut Rng, most: usize| -> Vec<u8> {
        (0..rng.usize(..=most)).flat_map(|_| tokens[rng.usize(..tokens.len())]).copied().collect()
    };
    let (footer, mut all) = (random(rng, 30), Vec::<Vec<u8>>::new());
    for _ in 0..rng.usize(1..14) {
        let mut text = Vec::new();
        for _ in 0..rng.usize(..5) {
            match (rng.usize(..6), rng.choice(&all)) {
                (0, _) => text.extend(&footer),
                (1, _) => text.extend(random(rng, 4).repeat(rng.usize(..20))),
                (2, Some(earlier)) => text.extend(earlier),
                (3, Some(earlier)) => text.extend(earlier.iter().skip(rng.usize(..30)).take(60)),
                _ => text.extend(random(rng, 25)),
            }
        }
        all.push(text[..text.len().min(300)].to_vec());
    }
    all
}

/// Any settings, and documents that suit them.
pub(super) fn case(rng: &mut Rng) -> (Settings, DocumentKind, Vec<Vec<u8>>) {
    let unit = [Unit::Char, Unit::Byte, Unit::Word, Unit::Line][rng.usize(..4)];
    let is_dna = unit == Unit::Byte && rng.bool();
    let keep = if rng.bool() { Keep::First } else { Keep::None };
    let settings = Settings {
        unit,
        ignore_case: rng.bool(),
        both_strands: is_dna && keep == Keep::None && rng.bool(),
        min_length: rng.usize(1..if unit.is_token() { 10 } else { 30 }),
        keep,
    };
    let tokens: &[&str] = match unit {
        _ if is_dna => &["A", "T", "C", "G", "AT", "GC", "CA", "N"],
        Unit::Word => &["a ", "A ", "ab", " ", ", ", "\n", "É", "é "],
        Unit::Line => &["a\n", "\n", "A\n", "b", "É\n", "é\n"],
        _ => &["a", "b", "A", "é", "É", " ", "\n", "€", "\u{212A}", "k", "\0"],
    };
    let tokens: Vec<_> = tokens.iter().map(|token| token.as_bytes()).collect();
    let kind = if is_dna { DocumentKind::Nucleotides } else { DocumentKind::Text };
    (settings, kind, documents(rng, &tokens))
}

pub(super) fn tuning(rng: &mut Rng, settings: Settings) -> Tuning {
    Tuning {
        gram: rng.usize(1..=settings.min_length),
        crowd: [0, 2, 1000][rng.usize(..3)],
        most_sent: [0, 60, 1 << 20, 1 << 20][rng.usize(..4)],
        few: [1, 3, 100][rng.usize(..3)],
        block: rng.usize(1..8),
        weak_bits: [0, 0x8000_0000_0000_0006, u64::MAX][rng.usize(..3)],
        rank_bits: [0, 0x8100, u16::MAX, u16::MAX][rng.usize(..4)],
    }
}

pub(super) fn index_of(corpus: &Corpus, settings: Settings) -> Index {
    let options = IndexOptions::default().unit(settings.unit).ignore_case(settings.ignore_case);
    Index::build(corpus, &options.both_strands(settings.both_strands)).unwrap()
}

pub(super) fn by_index(corpus: &Corpus, settings: Settings) -> Vec<Occurrence> {
    let options = RepeatOptions::default().min_length(settings.min_length);
    let ranges = index_of(corpus, settings).repeated_ranges(&options, settings.keep == Keep::First);
    ranges.unwrap().iter().collect()
}

/// Gives each of `count` receivers its packets: shuffled, some twice, and some joined.
fn deliver(rng: &mut Rng, packets: Vec<Packet>, count: usize) -> Vec<Vec<Vec<u8>>> {
    let mut inboxes = vec![Vec::new(); count];
    for Packet { to, bytes } in packets {
        inboxes[to as usize].push(bytes.repeat(rng.usize(1..=2)));
    }
    inboxes.iter_mut().for_each(|inbox| rng.shuffle(inbox));
    inboxes
}

fn slices(inbox: &[Vec<u8>]) -> Vec<&[u8]> {
    inbox.iter().map(Vec::as_slice).collect()
}

/// The ranges of each shard, and the bytes that the fullest partition was sent.
fn run(rng: &mut Rng, job: &Job, shards: &[Shard]) -> (Vec<Vec<Occurrence>>, usize) {
    let partitions = job.partitions as usize;
    let scanned =
        deliver(rng, shards.iter().flat_map(|shard| job.scan(shard)).collect(), partitions);
    let grouped = scanned.iter().flat_map(|inbox| job.group(&slices(inbox)).unwrap());
    let asked = deliver(rng, grouped.collect(), shards.len());
    let sent = shards
        .iter()
        .zip(&asked)
        .flat_map(|(shard, inbox)| job.send(shard, &slices(inbox)).unwrap());
    let sent = deliver(rng, sent.collect(), partitions);
    let resolved = sent.iter().flat_map(|inbox| job.resolve(&slices(inbox)).unwrap());
    let answers = deliver(rng, resolved.collect(), shards.len());
    let ranges = shards
        .iter()
        .zip(&answers)
        .map(|(shard, inbox)| job.ranges(shard, &slices(inbox)).unwrap());
    let fullest = scanned.iter().chain(&sent).map(|inbox| inbox.concat().len()).max();
    (ranges.collect(), fullest.unwrap())
}

/// Deals `texts` out to shards at random.
fn by_steps(
    rng: &mut Rng,
    job: &Job,
    kind: DocumentKind,
    texts: &[Vec<u8>],
) -> (Vec<Occurrence>, usize) {
    let mut numbers: Vec<usize> = (0..texts.len()).collect();
    rng.shuffle(&mut numbers);
    let dealt: Vec<_> = numbers.chunks(texts.len().div_ceil(rng.usize(1..6))).collect();
    let corpus = |numbers: &&[usize]| Corpus::of_kind(kind, numbers.iter().map(|&at| &texts[at]));
    let corpora: Vec<_> = dealt.iter().map(corpus).collect();
    let step = if rng.bool() { 1 } else { u64::MAX / texts.len() as u64 };
    let shard = |number: usize| {
        let order: Vec<_> = dealt[number].iter().map(|&at| at as u64 * step).collect();
        Shard::new(number as u32, &corpora[number], &order).unwrap()
    };
    let (ranges, fullest) = run(rng, job, &(0..dealt.len()).map(shard).collect::<Vec<_>>());
    let mut all = Vec::new();
    for (ranges, numbers) in ranges.into_iter().zip(&dealt) {
        all.extend(
            ranges.into_iter().map(|at| Occurrence { document: numbers[at.document], ..at }),
        );
    }
    all.sort_unstable();
    (all, fullest)
}

#[test]
fn the_steps_find_the_ranges_of_the_index() {
    let mut with_repeats = 0;
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let (settings, kind, texts) = case(rng);
        let job = Job::tuned(settings, rng.u32(1..6), KEY, tuning(rng, settings));
        let expected = by_index(&Corpus::of_kind(kind, &texts), settings);
        assert_eq!(
            by_steps(rng, &job, kind, &texts).0,
            expected,
            "{seed} {settings:?} {:?}",
            job.tuning
        );
        with_repeats += usize::from(!expected.is_empty());
    }
    assert!(with_repeats > 700);
}

fn usual(min_length: usize) -> Settings {
    Settings {
        unit: Unit::Char,
        ignore_case: false,
        both_strands: false,
        min_length,
        keep: Keep::First,
    }
}

#[test]
fn a_footer_or_a_short_period_fills_no_partition() {
    let rng = &mut Rng::with_seed(1);
    let mut letters = |count| (0..count).map(|_| rng.lowercase() as u8).collect::<Vec<_>>();
    let footer = letters(80);
    let with_footer: Vec<_> = (0..3000).map(|_| [letters(70), footer.clone()].concat()).collect();
    let periodic = [b" ".repeat(200_000), b"abc".repeat(80_000)];
    for texts in [&with_footer[..], &periodic] {
        let job = Job::new(usual(64), 200, KEY).unwrap();
        let (ranges, fullest) = by_steps(rng, &job, DocumentKind::Text, texts);
        assert_eq!(ranges, by_index(&Corpus::from_bytes(texts), usual(64)));
        // Some packets are delivered twice.
        assert!(fullest < texts.concat().len() / 6, "{fullest}");
    }
}

#[test]
fn damaged_packets_and_doubled_places_are_errors() {
    let corpus = Corpus::from_texts(["one two three four five six seven eight nine ten"; 2]);
    assert!(Shard::new(0, &corpus, &[4, 4]).is_err());
    let (job, shard) =
        (Job::new(usual(32), 1, KEY).unwrap(), Shard::new(0, &corpus, &[1, 2]).unwrap());
    let bytes = &job.scan(&shard)[0].bytes;
    assert!(job.group(&[&bytes[..bytes.len() - 1]]).is_err());
    assert!(job.resolve(&[bytes]).is_err());
    assert!(job.ranges(&shard, &[bytes]).is_err());
}

#[test]
fn a_refusal_says_what_would_work() {
    let advice = |settings: Settings| settings.check().unwrap_err().to_string();
    assert!(advice(usual(31)).contains("--min-length 32"));
    assert!(advice(Settings { unit: Unit::Template, ..usual(50) }).contains("--unit line"));
    assert!(advice(Settings { both_strands: true, ..usual(50) }).contains("every copy"));
}
