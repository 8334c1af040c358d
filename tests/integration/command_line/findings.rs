//! `report` and `repeats --distinct`.

use super::Folder;

/// Sentences of made-up words, none of which comes twice by design.
fn filler(random: &mut fastrand::Rng, sentences: usize) -> String {
    let mut word = || match random.usize(..5) {
        0 => "of the".to_owned(),
        _ => (0..4).map(|_| random.char('a'..='j')).collect(),
    };
    (0..sentences).map(|_| format!("So {}.\n", [(); 9].map(|()| word()).join(" "))).collect()
}

fn rows_of(folder: &Folder, arguments: &str, section: &str, columns: &str) -> Vec<String> {
    let all = folder.columns(arguments, &format!("section,{columns}"));
    all.split('|')
        .filter_map(|row| row.strip_prefix(&format!("{section} ")))
        .map(str::to_owned)
        .collect()
}

#[test]
fn each_kind_is_guessed_aloud_and_has_its_sections() {
    let folder = Folder::new();
    for (input, kind, sections) in [
        ("prose.txt", "prose", "passages phrases"),
        ("server.log", "a log", "noise rare sequences"),
        ("lambda.fa", "sequence", "repeats tandem"),
        ("shop", "code", "clones"),
        ("articles.jsonl --field text", "a corpus", "copies boilerplate passages"),
        ("articles.jsonl", "a corpus", "copies boilerplate passages"),
    ] {
        let ran = folder.run(&format!("report {input}")).ended(0);
        assert!(ran.stderr.contains(&format!("taken as {kind}, since")), "{ran:?}");
        let mut names: Vec<&str> =
            ran.stdout.lines().skip(1).filter_map(|line| line.split('\t').next()).collect();
        names.dedup();
        assert_eq!(names.join(" "), sections);
        // Each section ends with a command that works.
        let page = folder.output(&format!("report {input} --format table"));
        let commands: Vec<&str> =
            page.lines().filter_map(|line| line.strip_prefix("More: sufflex ")).collect();
        assert_eq!(commands.len(), names.len(), "{page}");
        commands
            .iter()
            .for_each(|command| assert!(folder.output(command).lines().count() > 1, "{command}"));
    }
    let ran = folder.run("report server.log --as prose --limit 1").ended(0);
    assert_eq!((ran.stderr.as_str(), ran.stdout.lines().count()), ("", 3));
    folder.run("report prose.txt --as sequence").refused("--input-format fasta");
    folder.run("report lambda.fa --as log").refused("--input-format text");
}

#[test]
fn a_book_s_contents_licence_and_grammar_are_no_findings() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let titles = ["storm", "harbour", "letter", "winter", "return", "garden"]
        .map(|name| format!("In which we hear a long tale of the {name} and its end\n\n"));
    let refrain = "Nobody came down to meet the boat that night.\nThen Captain Marrow slept.\n";
    let chapter = |(number, title): (usize, &String)| {
        format!(
            "{title}{}{}So Captain Marrow {number}.\n\n",
            filler(&mut random, 120),
            if number < 2 { refrain } else { "" }
        )
    };
    let chapters: String = titles.iter().enumerate().map(chapter).collect();
    let licence =
        "You may copy this file and give it away under the terms that follow below. ".repeat(2);
    folder.write(
        "book.txt",
        format!(
            "Contents\n\n{}{}{chapters}*** END OF THE BOOK ***\n{licence}",
            titles.concat(),
            filler(&mut random, 9)
        ),
    );
    let stderr = folder.run("report book.txt").stderr;
    assert!(stderr.contains("the table of contents (lines 3-13), the licence"), "{stderr}");
    let passages = rows_of(&folder, "report book.txt", "passages", "text");
    assert!(
        passages[0].contains("Nobody came down") && !passages.concat().contains("You may"),
        "{passages:?}"
    );
    let phrases = rows_of(&folder, "report book.txt", "phrases", "text");
    assert!(
        phrases.contains(&"Captain Marrow".into()) && !phrases.contains(&"of the".into()),
        "{phrases:?}"
    );
}

#[test]
fn a_log_has_noise_rare_lines_and_sequences() {
    let folder = Folder::new();
    let rows = |section, columns| rows_of(&folder, "report server.log --limit 2", section, columns);
    assert_eq!(rows("noise", "count,line"), ["120 7", "37 61"]);
    assert!(rows("rare", "count,text").iter().all(|row| row.starts_with("1 <*> ERROR")));
    assert_eq!(rows("sequences", "count,length,line")[0], "7 7 59");
    assert!(folder.output("report server.log --format table").contains("→ at <*> ×5"));
}

#[test]
fn a_corpus_tells_each_thing_in_one_section() {
    let folder = Folder::new();
    let arguments = "report articles.jsonl --field text";
    assert_eq!(rows_of(&folder, arguments, "copies", "count,document"), ["3 articles.jsonl:1"]);
    assert_eq!(
        rows_of(&folder, arguments, "boilerplate", "count,text"),
        ["3 Subscribe to our newsletter for a new article every week"]
    );
    assert_eq!(
        rows_of(&folder, arguments, "passages", "document"),
        ["articles.jsonl:3", "articles.jsonl:2"]
    );
}

#[test]
fn copies_with_changes_are_one_passage_within_one_input_and_between_two() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(2));
    let passage = filler(&mut random, 8);
    let changed = passage.replace("So ", "Then ");
    folder.write("a.txt", [filler(&mut random, 30), passage].concat());
    folder.write("b.txt", [changed, filler(&mut random, 30)].concat());
    folder
        .write("both.txt", folder.read("a.txt") + &filler(&mut random, 30) + &folder.read("b.txt"));
    for inputs in ["a.txt b.txt", "both.txt"] {
        let first = rows_of(&folder, &format!("report {inputs}"), "passages", "count,line,length")
            .remove(0);
        assert!(first.starts_with("2 31 ") && first[5..].parse::<usize>().unwrap() > 70, "{first}");
    }
}

#[test]
fn odd_inputs_get_an_answer_and_text_stays_text() {
    let folder = Folder::new();
    for kind in ["prose", "log", "code", "corpus"] {
        for text in ["", "\n\n", "one line", &"12:00:00 same\n".repeat(500)] {
            folder.run_with(&format!("report - --as {kind} --format html"), text).ended(0);
        }
    }
    folder.write("x.log", "12:00:00 <script>alert(x)</script> \u{1b}[2J\u{202e} said\n".repeat(5));
    assert!(!folder.output("report x.log --format html").contains("<script>alert"));
    assert!(!folder.output("report x.log --format table").contains(['\u{1b}', '\u{202e}']));
    assert_eq!(folder.output("report --text '' --limit 0").lines().count(), 1);
}

#[test]
fn distinct_goes_with_lists_only() {
    let folder = Folder::new();
    let count = |flags| folder.output(&format!("repeats server.log {flags}")).lines().count();
    assert!(count("--distinct") * 10 < count(""));
    assert!(
        folder
            .columns("repeats server.log --distinct --limit 2 --rows occurrences", "id")
            .starts_with("1|1")
    );
    folder.run("repeats server.log --distinct --rows pairs").refused("leave out --rows");
    folder.run("repeats server.log --max-period 3").refused("--kind tandem");
    assert_eq!(
        folder.columns(
            "repeats --text xaaaybcbcbcz --kind tandem --min-length 2 --min-period 2",
            "text"
        ),
        "bc"
    );
}
