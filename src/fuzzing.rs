//! What the targets in `.fuzz/` check. Built only by `cargo fuzz`.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{fs, io};

use ignore::gitignore::Gitignore;

use crate::corpus::{decode_text, read_patterns};
use crate::dups::{CloneOptions, Likeness, Sources};
use crate::report::Destination;
use crate::request::{self, ScriptLine, ScriptParser, Session};
use crate::{Control, Corpus, Index, IndexOptions, InputFormat, ReadOptions, Source, Unit};

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join(name);
    // Some file systems sync a file that is truncated and written again.
    let _ = fs::remove_file(&path);
    fs::write(&path, bytes).unwrap();
    path
}

/// One of `choices`, by a digit of `number`, which is used up.
fn pick<T: Copy>(number: &mut usize, choices: &[T]) -> T {
    let choice = choices[*number % choices.len()];
    *number /= choices.len();
    choice
}

/// Whatever is read gives a sound corpus, and a sound index.
pub fn readers(data: &[u8]) {
    use InputFormat::*;
    let [choice, bytes @ ..] = data else { return };
    let choice = &mut usize::from(*choice);
    let mut options = ReadOptions::default().max_memory(1 << 18);
    options.format = pick(choice, &[Auto, Text, Fasta, Fastq, Jsonl, Raw, Genbank, Csv, Tsv]);
    let unit = pick(choice, &[Unit::Char, Unit::Byte, Unit::Word, Unit::Line]);
    let building = IndexOptions::default().unit(unit).ignore_case(pick(choice, &[false, true]));
    options.encoding = pick(choice, &["", "", "utf-16be", "shift_jis", "utf-32le"]).parse().ok();

    let sources = [Source::Path(file("input", bytes)), Source::Text(b">a\nACNGT".into())];
    let Ok((corpus, _)) = Corpus::read(&sources[..1 + bytes.len() % 2], &options) else { return };
    corpus.verify().unwrap();
    let _ = read_patterns(&sources[0], &corpus, &options);
    if let Ok(index) = Index::build(&corpus, &building) {
        index.verify(&Control::default()).unwrap();
    }
}

/// Any text is lexed in any language, and its clones lie within it.
pub fn lexer(data: &[u8]) {
    const ENDINGS: &str = "c cpp m cs java kt scala go rs swift dart zig js jsx ts tsx py rb php \
                           pl lua r jl hs ex sh sql css html vue svelte scss";
    let [choice, text @ ..] = data else { return };
    let choice = &mut usize::from(*choice);
    let ending = pick(choice, &Vec::from_iter(ENDINGS.split(' ')));
    let likeness = pick(choice, &[Likeness::Exact, Likeness::Renamed, Likeness::Near]);
    let options = CloneOptions { likeness, min_tokens: 6, min_lines: 1, ..CloneOptions::default() };
    let (source, control) = (Source::Path(file(&format!("a.{ending}"), text)), Control::default());
    let Ok((corpus, _)) = Corpus::read(&[source], &ReadOptions::default()) else { return };
    let sources = Sources::from_corpus(&corpus, &Gitignore::empty(), &options, &control).unwrap();
    for copy in sources.find_clones(&control).unwrap().groups.iter().flat_map(|group| &group.copies)
    {
        assert!(copy.start_line <= copy.end_line && copy.end_line as usize <= corpus.line_count(0));
    }
}

/// Answers into nothing, and reads and writes no file that the line names.
fn answer(session: &Session, line: &str) {
    thread_local!(static PARSER: RefCell<ScriptParser> = RefCell::new(ScriptParser::new()));
    let Ok(Some(ScriptLine { request, output })) =
        PARSER.with_borrow_mut(|parser| parser.parse(line))
    else {
        return;
    };
    if let (Ok(style), None) = (output.style(), request.pattern_file()) {
        let mut nothing = io::sink();
        let mut destination = Destination::new("nothing", &mut nothing);
        let _ = session.write(&request, style, &mut destination, &Control::default());
    }
}

/// Any line is refused or answered, on text and on DNA.
pub fn script(data: &[u8]) {
    static SESSIONS: LazyLock<[Session; 2]> = LazyLock::new(|| {
        let text = Corpus::from_texts(["Déjà vu, déjà vu\nbanana\n", "banana\nand an end"]);
        let dna = Corpus::of_kind(crate::DocumentKind::Nucleotides, ["ACGTNACGTACG", "TTACGT"]);
        [text, dna].map(|corpus| Session::new(request::InputFlags::default(), corpus))
    });
    for line in String::from_utf8_lossy(&decode_text(data.into(), None).text).lines().take(3) {
        SESSIONS.iter().for_each(|session| answer(session, line));
    }
}

/// A damaged index is searched safely, and one that verifies answers everything.
pub fn saved_index(data: &[u8]) {
    let source = request::InputFlags { paths: vec![file("index.sfx", data)], ..Default::default() };
    let Ok(session) = Session::open(&source, &Control::default()) else { return };
    for line in ["count a", "find AC --context 3", "find -e 'an+a'", "find -i vu", "suffixes"] {
        answer(&session, line);
    }
    if session.saved().unwrap().verify(&Control::default()).is_ok() {
        for line in ["stats", "repeats --limit 9", "kmers -k 2", "unique", "tree"] {
            answer(&session, line);
        }
    }
}
