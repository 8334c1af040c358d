//! Inputs and saved indexes, where it takes a whole process to show how they behave.

use std::fs;
use std::process::Command;

use super::{BINARY, Folder, Ran, copy_folder, repository};

/// Runs `line` in bash, in which `$0` is the binary.
fn shell(folder: &Folder, line: &str) -> Ran {
    let ended =
        Command::new("bash").args(["-c", line, BINARY]).current_dir(&folder.0).output().unwrap();
    let [stdout, stderr] =
        [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { arguments: line.to_owned(), status: ended.status.code(), stdout, stderr }
}

#[test]
fn substituted_commands_serve_as_text_and_as_patterns() {
    let ran = shell(&Folder::new(), r#""$0" count -f <(echo ana) <(echo banana | gzip)"#).ended(0);
    assert_eq!(ran.stdout, "pattern\tcount\tdocuments\nana\t2\t1\n");
}

#[test]
fn far_more_files_are_read_than_may_be_open() {
    let folder = Folder::new();
    let deep = "many/".repeat(80);
    fs::create_dir_all(folder.path(&deep)).unwrap();
    (0..1000).for_each(|number| folder.write(&format!("{deep}{number}"), "word"));
    let ran = shell(&folder, r#"ulimit -n 64; "$0" count word many"#).ended(0);
    assert!(ran.stdout.ends_with("word\t1000\t1000\n"));
}

#[test]
fn endless_input_stops_at_the_limit() {
    let folder = Folder::new();
    shell(&folder, r#"yes | gzip -1 | "$0" stats --max-memory 8M"#)
        .refused("--max-memory is 8.0 MiB");
    #[cfg(target_os = "linux")]
    shell(&folder, r#"ulimit -v 400000; "$0" stats /dev/zero --threads 1"#).refused("is available");
}

#[test]
fn a_save_that_runs_out_of_room_leaves_the_old_index_whole() {
    let folder = Folder::new();
    folder.output("index --text banana -o saved.sfx");
    let before = folder.names();
    shell(&folder, r#"ulimit -f 100; "$0" index lambda.fa -o saved.sfx"#).refused("saved.sfx: ");
    assert_eq!(folder.names(), before);
    assert_eq!(folder.columns("count ana saved.sfx", "count"), "2");
}

#[test]
fn a_saved_index_answers_as_its_sources_do() {
    let folder = Folder::new();
    for (inputs, reading) in [
        ("prose.txt retelling.txt", "--unit word -i"),
        ("server.log", ""),
        ("lambda.fa", "--both-strands"),
    ] {
        folder.output(&format!("index {inputs} {reading} -o saved.sfx"));
        folder.output("verify saved.sfx");
        for question in ["repeats --rows occurrences", "longest", "stats"] {
            let saved = folder.output(&format!("{question} saved.sfx {reading}"));
            assert_eq!(saved, folder.output(&format!("{question} {inputs} {reading}")));
        }
    }
    folder.write("lambda.fa", ">changed\nA\n");
    assert!(folder.run("count ACGT saved.sfx").ended(0).stderr.contains("lambda.fa has changed"));
    folder
        .run_with("stats", fs::read(folder.path("saved.sfx")).unwrap())
        .refused("give it as a file");
}

#[test]
fn version_1_files_are_read_for_good() {
    let folder = Folder::new();
    copy_folder(&repository().join("tests/formats"), folder.0.path());
    for (file, question, rows) in [
        ("v1-text.sfx", "find ana", "text2 1 4 1 2|text2 3 6 1 4"),
        ("v1-text.sfx", "find déjà", "text1 12 18 2 2"),
        ("v1-words.sfx", "longest", "text1 0 9 1 1"),
        ("v1-dna.sfx", "find GGAT", "one 6 10  |two 0 4  "),
    ] {
        folder.output(&format!("verify {file}"));
        assert_eq!(
            folder.columns(&format!("{question} {file}"), "document,start,end,line,column"),
            rows
        );
    }
    assert_eq!(folder.columns("longest v1-long.sfx", "length,count"), "299 2");
}
