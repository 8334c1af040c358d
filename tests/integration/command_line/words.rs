//! What a word is, and `--within`.

use super::Folder;

#[test]
fn what_a_reader_cannot_see_makes_no_new_word() {
    let folder = Folder::new();
    for (text, pattern) in [
        ("oui\u{202F}? oui", "oui"),
        ("Ge\u{AD}samt Gesamt", "Gesamt"),
        ("Ge\u{AD}samt Gesamt", "Ge\u{AD}samt"),
        ("\u{200F}שלום\u{200E} שלום", "שלום"),
        ("we’re we're", "we're"),
        ("we’re we're", "we’re"),
        ("\x1B[31mERROR\x1B[0m ERROR", "ERROR"),
    ] {
        folder.write("in.txt", text);
        folder.output("index in.txt --unit word -o plain.sfx");
        folder.output("index in.txt --unit word -i -o folded.sfx");
        for input in ["in.txt", "in.txt -i", "plain.sfx", "plain.sfx -i", "folded.sfx"] {
            let arguments = format!("count --unit word \"{pattern}\" {input}");
            assert_eq!(folder.columns(&arguments, "count"), "2", "{text:?} {input}");
        }
    }
}

#[test]
fn a_raw_document_does_not_change_how_text_is_read() {
    let folder = Folder::new();
    folder.write("crash.log", "\0\0\0\0\n");
    folder.write("image.bin", b"\0\x01\x02\xFF\xFE\0\x80\x03");
    for other in ["crash.log", "image.bin"] {
        assert_eq!(folder.columns(&format!("count -i é --text 'É é' {other}"), "count"), "2");
    }
}

const PROSE: &str = "Mr. Lee went\nhome. It was late.\n\nMr. Lee went home. It was dark.\n";

#[test]
fn no_repeat_leaves_its_part() {
    let folder = Folder::new();
    folder.write("in.txt", PROSE);
    let longest = |flags: &str| folder.columns(&format!("longest in.txt {flags}"), "length,text");
    assert_eq!(longest("--unit word"), "6 Mr. Lee went\\nhome. It was");
    assert_eq!(longest("--unit word --within paragraph"), "6 Mr. Lee went\\nhome. It was");
    assert_eq!(longest("--unit word --within sentence"), "4 Mr. Lee went\\nhome");
    assert_eq!(longest("--within sentence"), "12 Mr. Lee went");
    assert_eq!(longest("--within line"), "13 home. It was ");
    assert_eq!(folder.columns("longest --text 好。好。好 --within sentence", "length"), "2");
}

#[test]
fn parts_change_no_place_and_no_length() {
    let folder = Folder::new();
    folder.write("in.txt", PROSE.replace("Lee", "Léa"));
    for unit in ["char", "byte", "word"] {
        let answers = |within: &str| {
            let flags = format!("in.txt --unit {unit} {within}");
            let stats = folder.columns(&format!("stats {flags}"), "key,value");
            let length = stats.split('|').find(|row| row.starts_with("length")).unwrap().to_owned();
            (length, folder.output(&format!("find 'It was' {flags}")))
        };
        for within in ["line", "sentence", "paragraph"] {
            assert_eq!(answers(&format!("--within {within}")), answers(""));
        }
    }
}

#[test]
fn a_saved_index_keeps_its_parts() {
    let folder = Folder::new();
    folder.write("in.txt", PROSE);
    for unit in ["char", "byte", "word", "line"] {
        let flags = format!("--unit {unit} --within sentence");
        folder.output(&format!("index in.txt {flags} -o in.sfx"));
        folder.output("verify in.sfx");
        let expected = folder.output(&format!("kmers -k 2 in.txt {flags}"));
        assert_eq!(folder.output("kmers -k 2 in.sfx"), expected);
    }
    folder.run("kmers -k 2 in.sfx --within line").refused("--within line");
}

#[test]
fn sequences_have_no_parts() {
    Folder::new().run("repeats lambda.fa --within line").refused("leave out --within line");
}

#[test]
fn whole_words_have_boundaries_in_any_script_and_beside_colours() {
    let folder = Folder::new();
    for (pattern, text) in [
        ("GPU", "新しいGPUを買った"),
        ("北京", "我爱北京天安门"),
        ("ERROR", "\x1B[31mERROR\x1B[0m ERRORS"),
    ] {
        assert_eq!(folder.columns(&format!("count -w {pattern} --text '{text}'"), "count"), "1");
    }
}

#[test]
fn what_a_reading_leaves_out_or_cannot_do_is_noted() {
    let folder = Folder::new();
    let signs = folder.run("count --unit word C++ --text 'C and C++'").ended(0);
    assert!(signs.stdout.contains("C++\t2") && signs.stderr.contains("sign"), "{signs:?}");
    let parts = folder.run("longest --text 'ab\nab\n' --within paragraph").ended(0);
    assert!(parts.stderr.contains("no blank line"), "{parts:?}");
}
