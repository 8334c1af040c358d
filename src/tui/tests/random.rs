//! Random keys, clicks and sizes on awkward inputs. Nothing may panic or reach the terminal raw.

use std::fs;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use fastrand::Rng;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{CODE, InputFlags, ReadingFlags, Theme, User, mouse};
use crate::report::escape::is_control;
use crate::tui::keys::{BINDINGS, Scope};
use crate::{Corpus, Index, IndexOptions, Unit};

const PIECES: [&str; 14] = [
    "a", "b", "ab ", "A", "N", "(", "\t", "\n", "語", "e\u{301}", "\u{301}", "😀", "\x1b[2J",
    "\u{202e}",
];
const NUMBERS: [&str; 8] = ["0", "1", "2", "7", "300", "18446744073709551615", "x", "b:1"];
const SCRIPTS: [&str; 8] = [
    "stats",
    "find a -C 9",
    "tree",
    "unique",
    "repeats --rows pairs",
    "kmers -k 2 --spectrum",
    "common",
    "'",
];

fn pieces(random: &mut Rng, count: usize) -> String {
    (0..count).map(|_| random.choice(PIECES).unwrap()).collect()
}

fn size(random: &mut Rng) -> Rect {
    let (widest, tallest) = random.choice([(3, 3), (24, 10), (90, 30), (230, 50)]).unwrap();
    Rect::new(0, 0, random.u16(1..=widest), random.u16(1..=tallest))
}

/// Saves an index with as much damage as still lets it open. Its tables must be large, since small
/// ones are checked on opening.
fn damaged_index(path: &Path, random: &mut Rng) {
    const BLOCK: usize = 8 << 10;
    let corpus = Corpus::from_texts([pieces(random, 90_000), pieces(random, 90_000)]);
    let index = Index::build(&corpus, &IndexOptions::default()).unwrap();
    index.save(path, &Default::default()).unwrap();
    let (whole, mut file) =
        (fs::read(path).unwrap(), fs::File::options().write(true).open(path).unwrap());
    for (block, start) in whole.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
        let mut write = |bytes: &[u8]| {
            file.seek(SeekFrom::Start(start)).unwrap();
            file.write_all(bytes).unwrap();
        };
        let spoil = |&byte: &u8| if random.u8(..16) == 0 { random.u8(..) } else { byte };
        write(&block.iter().map(spoil).collect::<Vec<_>>());
        if Index::open(path).is_err() {
            write(block);
        }
    }
    let damaged = Index::open(path).unwrap();
    let differs = |&rank: &usize| damaged.suffix(rank) != index.suffix(rank);
    assert!((0..index.suffix_count()).filter(differs).count() > index.suffix_count() / 10);
}

/// The inputs, written below `folder`, each with a way to read it.
fn sources(folder: &Path, random: &mut Rng) -> Vec<(InputFlags, ReadingFlags)> {
    let source = |path: &Path| InputFlags { paths: vec![path.into()], ..InputFlags::default() };
    let file = |name: &str, bytes: &[u8]| {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
        source(&folder.join(name))
    };
    for (name, length) in [("a", 90), ("b", 0), ("語\x1b[2J\n", 60)] {
        file(&format!("folder/{name}"), pieces(random, length).as_bytes());
    }
    fs::create_dir(folder.join("nothing")).unwrap();
    let bases: String = (0..300).map(|_| char::from(random.choice(*b"AACGTN").unwrap())).collect();
    let genome = file("genome", format!(">a\n{bases}NNNNNNNNNNNN\n>b\n>c\n{bases}\n").as_bytes());
    let bytes: Vec<u8> =
        (0..400).map(|_| random.choice([0, 1, b'a', 0x1b, 0xe4, 0xff]).unwrap()).collect();
    let (plain, words) = (
        ReadingFlags::default(),
        ReadingFlags { unit: Some(Unit::Word), ignore_case: true, ..ReadingFlags::default() },
    );
    let corpus = Corpus::from_texts([pieces(random, 400), pieces(random, 400)]);
    Index::build(&corpus, &IndexOptions::default())
        .unwrap()
        .save(folder.join("saved"), &Default::default())
        .unwrap();
    damaged_index(&folder.join("damaged"), random);
    vec![
        (source(&folder.join("saved")), plain),
        (source(&folder.join("damaged")), plain),
        (file("empty", b""), plain),
        (file("one", b"a"), plain),
        (file("run", &[b'a'; 5000]), plain),
        (file("stray", &[pieces(random, 300).as_bytes(), b"\xff"].concat()), plain),
        (file("binary", &bytes), plain),
        (genome.clone(), plain),
        (genome, ReadingFlags { both_strands: true, ..plain }),
        (source(&folder.join("nothing")), plain),
        (source(&folder.join("folder")), plain),
        (source(&folder.join("folder")), words),
        (source(Path::new(CODE)), plain),
    ]
}

/// Ends a prompt. No random name is accepted, so that no file is written outside `folder`.
fn answer_prompt(user: &mut User, folder: &Path, random: &mut Rng) {
    let screen = user.resize(120, 24).text();
    let answer = match screen.lines().nth(22).unwrap_or_default() {
        line if line.starts_with(" Export") => folder
            .join(random.choice(["out.csv", "out.html", "out.bed", "no/out"]).unwrap())
            .display()
            .to_string(),
        line if line.starts_with(" Open") => folder
            .join(random.choice(["saved", "empty", "genome", "folder", "no/such"]).unwrap())
            .display()
            .to_string(),
        line if line.starts_with(" :") => random.choice(SCRIPTS).unwrap().into(),
        _ => random.choice(NUMBERS).unwrap().into(),
    };
    for character in ['e', 'u'] {
        user.send(Event::Key(KeyEvent::new(KeyCode::Char(character), KeyModifiers::CONTROL)));
    }
    let Rect { width, height, .. } = size(random);
    // Few paths are opened, so that each input has its share of the keys.
    let is_accepted = random.u8(..30) < if screen.contains(" Open: ") { 1 } else { 20 };
    user.resize(width, height).paste(answer).press(if is_accepted { "\n" } else { "⎋" });
}

fn event(scope: Scope, screen: Rect, random: &mut Rng) -> Event {
    let (column, row) = (random.u16(..screen.width), random.u16(..screen.height));
    let scope = if random.bool() { scope } else { Scope::Browsing };
    match random.u8(..20) {
        0 => Event::Paste(pieces(random, 2)),
        1 => Event::Key(KeyCode::Backspace.into()),
        2 => mouse(MouseEventKind::ScrollDown, column, row),
        3 | 4 => mouse(MouseEventKind::Down(MouseButton::Left), column, row),
        _ => {
            let keys = BINDINGS
                .iter()
                .filter(|binding| binding.scope == scope)
                .flat_map(|binding| binding.keys);
            Event::Key(random.choice(keys.collect::<Vec<_>>()).unwrap().0.into())
        }
    }
}

#[test]
fn random_keys_and_sizes_find_no_panic() {
    let seed = std::env::var("SUFFLEX_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
    for (source, flags) in sources(folder.path(), &mut random) {
        let mut user = User::new(source, flags, Theme::COLORED);
        assert!(user.app.failure().is_none(), "{:?}", user.app.failure());
        for _ in 0..1000 {
            if random.u8(..8) == 0 {
                user.screen = Buffer::empty(size(&mut random));
            }
            match user.app.scope() {
                Scope::Prompt => answer_prompt(&mut user, folder.path(), &mut random),
                // A key may come before the last one's work is done.
                scope if random.u8(..4) == 0 => {
                    user.app.handle(event(scope, user.screen.area, &mut random));
                    user.draw();
                }
                scope => _ = user.send(event(scope, user.screen.area, &mut random)),
            }
            let screen = user.text();
            assert!(
                !screen.contains(|character| character != '\n' && is_control(character)),
                "{screen:?}"
            );
        }
    }
}

#[test]
fn every_view_and_overlay_survives_every_small_size() {
    let mut user = User::opening(CODE);
    for keys in [
        "0",
        "F",
        "⎋O",
        "⎋9",
        "1",
        "/e",
        "\n3",
        "\n",
        "4",
        "5",
        "6",
        "d",
        "7",
        "8",
        "?",
        "⎋!",
        "⎋e",
        "⎋:stats\n",
    ] {
        user.press(keys);
        for (width, height) in
            (1..=30).flat_map(|width| (1..=10).map(move |height| (width, height)))
        {
            user.screen = Buffer::empty(Rect::new(0, 0, width, height));
            user.draw();
            assert_eq!(user.text().lines().count(), usize::from(height));
        }
    }
}
