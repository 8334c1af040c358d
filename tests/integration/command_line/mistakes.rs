//! Bad input gets one line that says what to do, status 2, and no output.

use super::Folder;

#[test]
#[rustfmt::skip]
fn each_mistake_gets_one_line_of_advice() {
    let folder = Folder::new();
    let before = folder.names();
    for (command, advice) in [
        ("prose.txt", "the explorer needs a terminal"),
        ("repeat prose.txt", "did you mean `sufflex repeats`?"),
        ("prose.txt repeats", "put the command first"),
        ("-i repeats prose.txt", "put the command first"),
        ("repeats missing.txt -o out.csv", "missing.txt"),
        ("repeats prose.txt --min-lenght 3", "--min-length"),
        ("repeats prose.txt --min-length many", "give a whole number"),
        ("repeats prose.txt --limit -1", "give a whole number"),
        ("repeats prose.txt --kind longest", "choose from maximal, supermaximal, all, tandem"),
        ("repeats prose.txt --min-length 9 --max-length 3", "swap them"),
        ("repeats prose.txt --keep-first", "add --rows ranges"),
        ("repeats prose.txt --rows ranges --sort count", "leave out --sort"),
        ("repeats prose.txt --kind tandem --rows pairs", "leave out --rows"),
        ("repeats prose.txt --both-strands -o out.csv", "DNA"),
        ("repeats prose.txt --matching '('", "unclosed group"),
        ("repeats prose.txt --threads 0", "from 1 to 1024"),
        ("repeats prose.txt --encoding klingon", "--encoding"),
        ("repeats prose.txt --max-memory 1K", "--max-memory"),
        ("repeats prose.txt --format sarif", "sufflex dups"),
        ("repeats prose.txt --format dot", "sufflex tree"),
        ("repeats prose.txt --format json --bom", "--bom is for csv and tsv"),
        ("repeats prose.txt -o out.csv.gz", "pipe it through a compressor"),
        ("repeats prose.txt -o out.xlsx", "write a .csv file"),
        ("repeats prose.txt -o nowhere/out.csv", "nowhere/out.csv"),
        ("repeats prose.txt -o prose.txt", "one of the inputs"),
        ("repeats . -g '*.txt' -o prose.txt", "one of the inputs"),
        ("kmers prose.txt", "-k"),
        ("kmers prose.txt -k 0", "1 or more"),
        ("kmers prose.txt -k 3 --canonical", "--canonical is for DNA"),
        ("kmers lambda.fa -k 3 --both-strands", "use --canonical"),
        ("kmers lambda.fa -k 3 --format bed", "bed needs rows with a document, a start and an end"),
        ("count", "give a PATTERN"),
        ("count '' prose.txt", "the pattern is empty"),
        ("count prose.txt kettle", "`sufflex count kettle prose.txt`"),
        ("count -f missing.txt prose.txt", "missing.txt"),
        ("count -f - -", "standard input cannot hold both"),
        ("count -f retelling.txt prose.txt -o retelling.txt", "one of the inputs"),
        ("find -e '[a' prose.txt -o out.csv", "unclosed character class"),
        ("find -e '(\\w{999}){999}' prose.txt", "regex"),
        ("find -e a --mismatches 1 prose.txt", "leave out --regex"),
        ("find kettle prose.txt --both-strands", "DNA"),
        ("common prose.txt", "two inputs"),
        ("common prose.txt retelling.txt server.log", "repeats --min-documents 2"),
        ("index prose.txt", "--output"),
        ("index prose.txt -o prose.txt", "one of the inputs"),
        ("index prose.txt -o -", "give -o a name"),
        ("verify prose.txt", "prose.txt"),
    ] {
        folder.run(command).refused(advice);
    }
    assert_eq!(folder.names(), before);
    assert!(folder.read("prose.txt").starts_with("The Keeper"));
}

#[test]
fn a_failure_leaves_the_old_output_whole() {
    let folder = Folder::new();
    folder.write("out.csv", "old");
    folder.write("cut.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b\x4a");
    folder.run("repeats cut.gz -o out.csv").refused("cut.gz");
    folder.run("find -e '(' prose.txt -o out.csv").refused("unclosed group");
    assert_eq!(folder.read("out.csv"), "old");
}

#[test]
fn an_unreadable_file_is_named_and_the_rest_is_answered() {
    let ran = Folder::new().run("find 'Ninth Light' missing.txt prose.txt").ended(2);
    assert!(ran.stderr.contains("missing.txt") && ran.stdout.contains("\tprose.txt\t"), "{ran:?}");
}

#[test]
fn a_saved_index_names_the_flag_that_it_cannot_serve() {
    let folder = Folder::new();
    folder.output("index prose.txt -o prose.sfx");
    for flag in ["--unit word", "--encoding utf-8", "--field text"] {
        let name = flag.split(' ').next().unwrap();
        folder.run(&format!("repeats prose.sfx {flag}")).refused(name);
    }
    folder.output("index prose.txt --unit word -i -o words.sfx");
    assert_eq!(
        folder.output("repeats words.sfx"),
        folder.output("repeats prose.txt --unit word -i")
    );
}

#[test]
fn k_mers_need_a_saved_index_of_the_right_strands() {
    let folder = Folder::new();
    folder.output("index lambda.fa -o one.sfx");
    folder.output("index lambda.fa --both-strands -o both.sfx");
    folder.run("kmers -k 3 one.sfx --canonical").refused("sufflex index --both-strands");
    folder.run("kmers -k 3 both.sfx").refused("add --canonical");
    folder.run("suffixes both.sfx").refused("give the original file");
    let canonical = |input| folder.output(&format!("kmers -k 3 --canonical {input}"));
    assert_eq!(canonical("both.sfx"), canonical("lambda.fa"));
}

#[test]
fn a_message_holds_no_control_character() {
    let folder = Folder::new();
    folder.run("stats 'a\x1b[2J\nb'").refused(r"a\x1b[2J\nb");
}

#[test]
fn an_answer_that_may_surprise_gets_a_note() {
    let folder = Folder::new();
    for (arguments, note) in [
        ("count GGWCC lambda.fa", "add --iupac"),
        ("count kettle prose.txt --unit line", "only whole lines"),
        ("repeats prose.txt --min-count 50", "none of 20 characters or more"),
    ] {
        let ran = folder.run(arguments);
        assert!(ran.stderr.contains(note), "{ran:?}");
    }
    assert_eq!(folder.columns("repeats --text mississippi --max-length 4", "text"), "issi|i|s|p");
}

#[test]
fn what_was_read_earlier_is_not_overwritten() {
    let folder = Folder::new();
    let before = folder.read("prose.txt");
    folder.run("index -o prose.txt retelling.txt").refused("no saved index");
    folder.output("index prose.txt -o saved");
    folder.output("index prose.txt -o saved");
    folder.run("repeats saved -o prose.txt").refused("one of the inputs");
    folder.run_with("run - --text abab", "count -f prose.txt\nlongest -o prose.txt\n").ended(2);
    assert_eq!(folder.read("prose.txt"), before);
}
