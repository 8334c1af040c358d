//! Folders, and several inputs together.

use std::fs;

use tempfile::TempDir;

use super::listed;
use crate::{Control, Corpus, Index, IndexOptions, ReadOptions, ReadReport, Source};

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn read_folder(folder: &TempDir, options: ReadOptions) -> (String, ReadReport) {
    let (corpus, report) = Corpus::read(&[Source::Path(folder.path().into())], &options).unwrap();
    (listed(&corpus, folder).join(" ").replace(std::path::MAIN_SEPARATOR, "/"), report)
}

#[test]
fn folders_are_walked_in_order_as_ripgrep_walks_them() {
    let folder = folder_with(&[
        ("b.txt", b"b"),
        ("a/z.md", b"z\0"),
        ("a/.hidden", b"h"),
        ("c.log", b"c"),
        ("image", b"\x89PNG\0\0"),
        (".gitignore", b"*.log"),
    ]);
    fs::create_dir(folder.path().join(".git")).unwrap();
    let options = ReadOptions::default;
    let (documents, report) = read_folder(&folder, options());
    assert_eq!(documents, "a/z.md=z b.txt=b");
    assert!(report.notes.iter().any(|note| note.contains("left out 1 binary file")));
    assert_eq!(read_folder(&folder, options().no_ignore(true).glob("!a")).0, "b.txt=b c.log=c");
    assert_eq!(read_folder(&folder, options().hidden(true).glob("!*.*[tde]")).0, "a/.hidden=h");
    assert!(read_folder(&folder, options().glob("*.rs")).1.notes[0].contains("no files to read"));
}

#[test]
#[cfg(target_os = "linux")]
fn links_loops_and_names_that_are_not_utf8() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};
    let folder = folder_with(&[("sub/file", b"f")]);
    fs::write(folder.path().join(std::ffi::OsStr::from_bytes(b"caf\xe9")), "c").unwrap();
    for (target, link) in [("..", "sub/up"), ("sub/file", "link"), ("nowhere", "broken")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let (documents, report) = read_folder(&folder, ReadOptions::default());
    assert_eq!(documents, "caf\\xe9=c sub/file=f");
    assert!(report.notes[0].contains("left out 3 symbolic links"));
    let (documents, report) = read_folder(&folder, ReadOptions::default().follow(true));
    assert_eq!(documents, "caf\\xe9=c link=f sub/file=f");
    assert!(report.notes[0].contains("1 link to a folder"));
    assert_eq!(report.unreadable[0].to_string().matches("broken").count(), 1, "{report:?}");
}

#[test]
fn an_input_that_fails_leaves_nothing_behind_and_the_rest_is_read() {
    let folder = folder_with(&[("bad.fq", b"@a\nAC\n+\nII\n@b\nAC"), ("good", b"good")]);
    let path = |name| Source::Path(folder.path().join(name));
    let saved = Index::build(&Corpus::from_texts(["s1", "s2"]), &IndexOptions::default()).unwrap();
    saved.save(folder.path().join("saved"), &Control::default()).unwrap();
    let sources = [
        path("bad.fq"),
        path("good"),
        path("missing"),
        path("saved"),
        Source::Text(b">t\r\nA".into()),
    ];
    let (corpus, report) = Corpus::read(&sources, &ReadOptions::default()).unwrap();
    assert_eq!(listed(&corpus, &folder), ["good=good", "text1=s1", "text2=s2", "text=>t\nA"]);
    assert_eq!(report.source_documents, [0..0, 0..1, 1..1, 1..3, 3..4]);
    assert_eq!(report.unreadable.len(), 2);
    let alone = Corpus::read(&[path("missing")], &ReadOptions::default());
    assert!(alone.unwrap_err().to_string().contains("missing"));
}
