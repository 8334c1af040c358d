//! Places in a document as it is stored.

use std::ops::Range;

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, GB18030, ISO_2022_JP, SHIFT_JIS, WINDOWS_1251, WINDOWS_1258,
};
use fastrand::Rng;
use sufflex::{Corpus, Offsets, ReadOptions, Source};
use unicode_normalization::UnicodeNormalization;

use super::{Folder, repository};

#[test]
fn offsets_fit_a_fields_value() {
    let folder = Folder::new();
    let ranges = "repeats rows.jsonl --field text --min-length 6 --rows ranges --keep-first";
    for (value, [clean, bytes, chars]) in [
        (r"a\r\nb\r\nFOOTER", ["4 10", "6 12", "6 12"]),
        (r"e\u0301FOOTER", ["2 8", "3 9", "2 8"]),
        (r"\ufeff\ud83d\ude00FOOTER", ["7 13", "7 13", "2 8"]),
    ] {
        folder.write("rows.jsonl", format!("{{\"text\":\"FOOTER\"}}\n{{\"text\":\"{value}\"}}\n"));
        for (kind, expected) in [("clean", clean), ("bytes", bytes), ("chars", chars)] {
            assert_eq!(
                folder.columns(&format!("{ranges} --offsets {kind}"), "start,end"),
                expected
            );
        }
    }
}

#[test]
fn a_lone_return_starts_a_line_only_where_none_ends_in_a_newline() {
    let folder = Folder::new();
    for (text, place) in [
        ("a\rb\nERROR\n", "4 2 1"),
        ("a\rb\r\n10%\rERROR\r\n", "8 2 5"),
        ("a\rb\rERROR\r", "4 3 1"),
    ] {
        folder.write("log", text);
        assert_eq!(folder.columns("find ERROR log", "start,line,column"), place, "{text:?}");
        assert_eq!(folder.columns("count 'a\rb' log", "count"), "1", "{text:?}");
    }
}

#[test]
fn a_saved_index_keeps_the_way_back_even_as_the_input_of_another() {
    let folder = Folder::new();
    folder.write("wide.txt", Saving::Utf16 { is_big: false }.encode("\u{FEFF}e\u{301}\r\nend"));
    folder.output("index prose.txt wide.txt -o one.sfx");
    folder.output("index --text 'x\r\ny' one.sfx --unit word -o two.sfx");
    for index in ["one.sfx", "two.sfx"] {
        folder.output(&format!("verify {index}"));
        let places = |kind| {
            folder.columns(&format!("find -w end {index} --offsets {kind}"), "document,start,end")
        };
        assert!(
            places("bytes").ends_with("wide.txt 10 16")
                && places("chars").ends_with("wide.txt 4 7")
        );
    }
}

#[test]
fn an_index_of_version_1_says_what_it_cannot_do() {
    let folder = Folder::new();
    for name in ["v1-text.sfx", "v1-dna.sfx"] {
        std::fs::copy(repository().join("tests/formats").join(name), folder.path(name)).unwrap();
    }
    folder.output("index v1-text.sfx prose.txt -o made.sfx");
    for index in ["v1-text.sfx", "made.sfx"] {
        assert_eq!(folder.columns(&format!("find banana {index}"), "start,end"), "0 6");
        folder.run(&format!("find banana {index} --offsets bytes")).refused("format version 1");
    }
    assert_eq!(folder.columns("find ACGT v1-dna.sfx --offsets bytes", "start,end"), "0 4");
}

#[test]
fn the_way_back_is_small() {
    let folder = Folder::new();
    let size = |bytes: Vec<u8>| {
        folder.write("in", bytes);
        folder.output("index in -o in.sfx");
        folder.path("in.sfx").metadata().unwrap().len()
    };
    let text = "é\n\n".repeat(10_000);
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let plain = size(text.clone().into());
    for stored in [Saving::Utf16 { is_big: true }.encode(&windows), windows.into()] {
        assert!(size(stored) - plain < text.len() as u64 / 25);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Saving {
    Utf8,
    Utf16 {
        is_big: bool,
    },
    Utf32 {
        is_big: bool,
    },
    Legacy(&'static encoding_rs::Encoding),
    /// As the value of a field of JSON, or of a cell of CSV.
    Json,
    Csv,
}

impl Saving {
    /// Each, with letters that it can hold.
    const ALL: [(Self, &str); 15] = [
        (Self::Utf8, Self::ANY),
        (Self::Utf16 { is_big: false }, Self::ANY),
        (Self::Utf16 { is_big: true }, Self::ANY),
        (Self::Utf32 { is_big: false }, Self::ANY),
        (Self::Utf32 { is_big: true }, Self::ANY),
        (Self::Json, Self::ANY),
        (Self::Csv, Self::ANY),
        (Self::Legacy(WINDOWS_1251), "жЙё№"),
        (Self::Legacy(WINDOWS_1258), "éàơ€"),
        (Self::Legacy(SHIFT_JIS), "猫あｱｲ表Ж"),
        (Self::Legacy(EUC_JP), "猫あｱЖ"),
        (Self::Legacy(ISO_2022_JP), "猫あЖ"),
        (Self::Legacy(GB18030), "天é한😀ß\u{212B}"),
        (Self::Legacy(BIG5), "天地許"),
        (Self::Legacy(EUC_KR), "한글\u{F900}\u{F901}"),
    ];
    const ANY: &str = "éệÅ\u{212B}ж한글猫\u{F900}😀\u{958}ோ\"";

    fn encode(self, text: &str) -> Vec<u8> {
        let ordered = |is_big: bool, mut bytes: Vec<u8>, width| {
            bytes.chunks_mut(width).filter(|_| is_big).for_each(<[u8]>::reverse);
            bytes
        };
        match self {
            Self::Utf16 { is_big } => {
                ordered(is_big, text.encode_utf16().flat_map(u16::to_le_bytes).collect(), 2)
            }
            Self::Utf32 { is_big } => ordered(
                is_big,
                text.chars().flat_map(|one| u32::from(one).to_le_bytes()).collect(),
                4,
            ),
            Self::Legacy(encoding) => encoding.encode(text).0.into(),
            _ => text.into(),
        }
    }

    /// What a cut of the stored bytes says, given all that comes before it.
    fn decode(self, bytes: &[u8], cut: Range<usize>) -> String {
        let prefix = |end: usize| -> String {
            let standard = match self {
                Self::Utf32 { is_big } => {
                    let number = if is_big { u32::from_be_bytes } else { u32::from_le_bytes };
                    let units = bytes[..end].chunks(4).map(|unit| number(unit.try_into().unwrap()));
                    return units.map(|unit| char::from_u32(unit).unwrap()).collect();
                }
                Self::Utf16 { is_big } => {
                    [encoding_rs::UTF_16LE, encoding_rs::UTF_16BE][usize::from(is_big)]
                }
                Self::Legacy(encoding) => encoding,
                _ => encoding_rs::UTF_8,
            };
            standard.decode_without_bom_handling(&bytes[..end]).0.into()
        };
        prefix(cut.end).strip_prefix(&prefix(cut.start)).expect("a cut inside a character").into()
    }

    /// Writes `text` to `in`. Returns what its byte offsets count, and the flag that reads it.
    fn save(self, text: &str, folder: &Folder, random: &mut Rng) -> (Vec<u8>, [String; 2]) {
        let (wide, field) = (Self::Utf16 { is_big: false }, ["--field".into(), "text".into()]);
        let rows = match self {
            Self::Json => {
                format!("\u{FEFF}{{\"text\": {}}}\r\n", serde_json::to_string(text).unwrap())
            }
            Self::Csv => format!("\u{FEFF}id,text\r\n1,\"{}\"\r\n", text.replace('"', "\"\"")),
            _ => {
                let has_mark = !matches!(self, Self::Legacy(_)) && random.bool();
                let stored =
                    self.encode(&format!("{}{text}", if has_mark { "\u{FEFF}" } else { "" }));
                let order = |is_big| if is_big { "be" } else { "le" };
                let name = match self {
                    Self::Utf16 { is_big } => format!("utf-16{}", order(is_big)),
                    Self::Utf32 { is_big } => format!("utf-32{}", order(is_big)),
                    Self::Legacy(encoding) => encoding.name().into(),
                    _ => "utf-8".into(),
                };
                folder.write("in", &stored);
                return (stored, ["--encoding".into(), name]);
            }
        };
        folder.write("in", if random.bool() { wide.encode(&rows) } else { rows.into() });
        (text.into(), field)
    }
}

/// Words of `letters` and ASCII, in some normal form and with some line ends.
fn random_text(letters: &str, is_unicode: bool, length: usize, random: &mut Rng) -> String {
    let letters: Vec<char> = letters.chars().chain("ab".chars()).collect();
    let all_ends = [&["\n"][..], &["\r\n"], &["\r"], &["\n", "\r\n", "\r"]];
    let (ends, form) = (random.choice(all_ends).unwrap(), random.u8(..4));
    let mut text = String::from("x");
    for _ in 0..length {
        let letter = random.choice(&letters).unwrap().to_string();
        match (random.u8(..10), if form == 3 { random.u8(..3) } else { form }) {
            (0, _) => text += random.choice(ends).unwrap(),
            (1, _) => text += " ",
            (_, 1) if is_unicode => text.extend(letter.nfd()),
            (_, 2) if is_unicode => text.extend(letter.nfc()),
            // Vietnamese on Windows has its tones apart.
            (2, _) if letters.contains(&'ơ') => text += "a\u{323}",
            _ => text += &letter,
        }
    }
    text
}

/// The spelling in which a cut and the cleaned text are compared.
fn plain(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n").nfc().collect()
}

#[test]
fn any_range_cut_from_the_original_is_the_cleaned_text() {
    let (folder, mut random) = (Folder::new(), Rng::with_seed(10));
    for round in 0..300 {
        let (saving, letters) = Saving::ALL[round % Saving::ALL.len()];
        // The longest pass the steps in which a file is cleaned.
        let length = if round < 15 { 40_000 } else { random.choice([8, 60, 1500]).unwrap() };
        let text = random_text(letters, letters == Saving::ANY, length, &mut random);
        let (stored, [flag, value]) = saving.save(&text, &folder, &mut random);
        let options = match &*flag {
            "--field" => ReadOptions::default().field(value),
            _ => ReadOptions::default().encoding(value.parse().unwrap()),
        };
        let sources =
            [Source::Text(b"{\"text\": \"e\\r\\n\"}\r\n".into()), Source::Path(folder.path("in"))];
        let corpus = Corpus::read(&sources, &options).unwrap().0;
        let (clean, chars) =
            (str::from_utf8(corpus.document_text(1)).unwrap(), Vec::from_iter(text.chars()));
        assert!(clean.replace('\r', "\n") == plain(&text), "{saving:?}");
        assert_eq!(corpus.offsets(1, 0..clean.len(), Offsets::Chars), 0..chars.len());
        for _ in 0..if length > 1500 { 4 } else { 12 } {
            let start = random.usize(..clean.len());
            let (start, end) = (start, clean.len().min(start + random.usize(1..40)));
            let bytes = corpus.offsets(1, start..end, Offsets::Bytes);
            assert!(!corpus.is_as_stored(1) || bytes == (start..end));
            // The nukta of U+0958 stays apart, and has no place of its own in the original.
            let is_bound =
                |&at: &usize| clean.is_char_boundary(at) && !clean[at..].starts_with('\u{93C}');
            let whole = (0..=start).rfind(is_bound).unwrap()..(end..).find(is_bound).unwrap();
            let expected = clean[whole.clone()].replace('\r', "\n");
            let around = corpus.offsets(1, whole.clone(), Offsets::Bytes);
            assert!(around.start <= bytes.start && bytes.end <= around.end && !bytes.is_empty());
            assert_eq!(plain(&saving.decode(&stored, around)), expected, "{saving:?} {whole:?}");
            let cut = String::from_iter(&chars[corpus.offsets(1, whole, Offsets::Chars)]);
            assert_eq!(plain(&cut), expected, "{saving:?}");
        }
    }
}

#[test]
fn every_reported_place_cut_from_the_original_is_the_reported_text() {
    let (folder, mut random) = (Folder::new(), Rng::with_seed(11));
    for (saving, letters) in Saving::ALL.repeat(2) {
        let letters = letters.replace('\u{958}', "");
        let text = random_text(
            &letters,
            letters.contains('😀') && letters.contains('ж'),
            400,
            &mut random,
        );
        let (stored, flag) = saving.save(&text, &folder, &mut random);
        let (chars, flag) = (Vec::from_iter(text.chars()), flag.join(" "));
        let input = match random.bool() {
            true => format!("in {flag}"),
            false => folder.output(&format!("index in {flag} -o in.sfx")) + "in.sfx",
        };
        for kind in ["bytes", "chars"] {
            let question = "repeats --min-length 3 --rows occurrences --limit 40 --format jsonl";
            let rows = folder.output(&format!("{question} {input} --offsets {kind}"));
            assert!(rows.lines().count() > 10);
            for row in rows.lines().map(|row| row.parse::<serde_json::Value>().unwrap()) {
                let [start, end] = ["start", "end"].map(|key| row[key].as_u64().unwrap() as usize);
                let cut = match kind {
                    "bytes" => saving.decode(&stored, start..end),
                    _ => String::from_iter(&chars[start..end]),
                };
                let reported = row["text"].as_str().unwrap().replace('\r', "\n");
                assert_eq!(plain(&cut), reported, "{saving:?} {row}");
            }
        }
    }
}

#[test]
fn invalid_bytes_leave_later_places_right() {
    let mut random = Rng::with_seed(12);
    let folder = Folder::new();
    for encoding in [SHIFT_JIS, EUC_JP, GB18030, BIG5, EUC_KR, ISO_2022_JP, encoding_rs::UTF_8] {
        for _ in 0..150 {
            let byte =
                |_| random.choice(*b"\x81\x88\x8e\x8f\xa1\xc3\xe3\xff\x1b$(B05bd\r\n").unwrap();
            let junk: Vec<u8> = (0..12).map(byte).collect();
            let stored = [b"x", &junk[..], b"   \x1b(B END\xe3"].concat();
            folder.write("in", &stored);
            let options = ReadOptions::default().format(sufflex::InputFormat::Text);
            let options = options.encoding(encoding.name().parse().unwrap());
            let corpus = Corpus::read(&[Source::Path(folder.path("in"))], &options).unwrap().0;
            let clean = corpus.document_text(0);
            let expected = encoding.decode_without_bom_handling(&stored).0;
            assert_eq!(String::from_utf8_lossy(clean).replace('\r', "\n"), plain(&expected));
            let start = clean.windows(3).rposition(|word| word == b"END").unwrap();
            let cut = corpus.offsets(0, start..clean.len(), Offsets::Bytes);
            assert_eq!(&stored[cut], b"END\xe3", "{} {junk:x?}", encoding.name());
        }
    }
}

#[test]
fn places_are_right_where_the_encoding_changes_or_a_character_is_cut_short() {
    let (folder, wide) = (Folder::new(), Saving::Utf16 { is_big: false });
    let parts = [
        b"ERR one\r\n".into(),
        wide.encode("\u{FEFF}ERR two\r\n"),
        b"ERR 3\n".into(),
        wide.encode("ERR four\n"),
    ];
    folder.write("log", parts.concat());
    assert_eq!(
        folder.columns("find ERR log --offsets bytes", "start,end"),
        "0 3|11 17|29 32|35 41"
    );
    for (tail, end) in [(&b"x"[..], "5"), (b"\x00\xd8x", "7")] {
        folder.write("cut", [&wide.encode("\u{FEFF}a"), tail].concat());
        assert_eq!(
            folder.columns("find '\u{FFFD}' cut --offsets bytes --encoding utf-16le", "end"),
            end
        );
    }
}

#[test]
fn any_jumble_of_encodings_gives_places_in_order_and_within_the_file() {
    let parts = b"\xff\xfe|\xfe\xff|\xef\xbb\xbf|\0|\n|\r|\n\0|a\0b\0|one two |e\xcc\x81|\xe9|\xd8|\x1b$B|>|@|+";
    let parts: Vec<&[u8]> = parts.split(|&byte| byte == b'|').collect();
    let (folder, mut random) = (Folder::new(), Rng::with_seed(13));
    for _ in 0..3000 {
        let length = random.usize(..16);
        let stored =
            (0..length).map(|_| *random.choice(&parts).unwrap()).collect::<Vec<_>>().concat();
        folder.write("in", &stored);
        let read = Corpus::read(&[Source::Path(folder.path("in"))], &ReadOptions::default());
        let Ok((corpus, _)) = read else { continue };
        let length = corpus.document_text(0).len();
        let places =
            Vec::from_iter((0..length).map(|at| corpus.offsets(0, at..at + 1, Offsets::Bytes)));
        let is_within = places.iter().all(|place| !place.is_empty() && place.end <= stored.len());
        assert!(
            is_within && places.is_sorted_by_key(|place| place.start),
            "{stored:x?} {places:?}"
        );
    }
}

#[test]
fn words_of_version_1_and_all_files_of_version_2_are_read_for_good() {
    let folder = Folder::new();
    super::copy_folder(&repository().join("tests/formats"), folder.0.path());
    for (file, question, rows) in [
        ("v1-marks.sfx", "longest", "text 0 7"),
        ("v2-offsets.sfx", "find 'déjà vu' --offsets bytes", "- 2 20|- 24 38"),
        ("v2-offsets.sfx", "find 'déjà vu' --offsets chars", "- 0 9|- 11 18"),
        ("v2-widths.sfx", "find end --offsets bytes", "- 5 8"),
        ("v2-words.sfx", "longest", "text 0 16"),
        ("v2-templates.sfx", "longest", "text 0 11"),
    ] {
        folder.output(&format!("verify {file}"));
        assert_eq!(
            folder.columns(&format!("{question} {file}"), "document,start,end"),
            rows,
            "{file}"
        );
    }
}
