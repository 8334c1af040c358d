//! The examples that end each command's help. A test runs them in `corpora/`.

/// For each command, what an example is for and its line.
#[rustfmt::skip]
const EXAMPLES: &[(&str, &[(&str, &str)])] = &[
    ("sufflex", &[
        ("Explore a file", "sufflex prose.txt"),
        ("List what repeats in it", "sufflex repeats prose.txt"),
        ("Save the repeated phrases as a web page", "sufflex repeats prose.txt --unit word -o phrases.html"),
    ]),
    ("stats", &[
        ("Size, alphabet and LCP figures", "sufflex stats lambda.fa"),
        ("How many words, and how many different ones", "sufflex stats prose.txt --unit word -i"),
    ]),
    ("suffixes", &[
        ("The textbook suffix array", "sufflex suffixes --text banana --sentinel"),
        ("Everything that follows a phrase", "sufflex suffixes prose.txt --prefix 'The keeper' --text-width 40"),
    ]),
    ("count", &[
        ("A word, in any case", "sufflex count -i -w kettle prose.txt"),
        ("A restriction site on either strand, with one substitution", "sufflex count GGTCTC lambda.fa --both-strands --mismatches 1"),
        ("Many patterns at once", r"printf 'lamp\nsea\n' | sufflex count -f - prose.txt"),
    ]),
    ("find", &[
        ("A concordance", "sufflex find kettle prose.txt --context 30"),
        ("A regular expression", r"sufflex find -e 'GET \S+ 404' server.log"),
        ("Sites for a genome browser", "sufflex find GAATTC lambda.fa -o sites.bed"),
    ]),
    ("longest", &[
        ("The longest repeat", "sufflex longest prose.txt"),
        ("Each place of the longest that occurs three times", "sufflex longest server.log --min-count 3 --rows occurrences"),
    ]),
    ("repeats", &[
        ("Repeated phrases, most frequent first", "sufflex repeats prose.txt --unit word -i --sort count"),
        ("Repeated blocks of a log, as a web page", "sufflex repeats server.log --unit line -o blocks.html"),
        ("Tandem runs in a genome", "sufflex repeats lambda.fa --kind tandem --min-length 12"),
        ("What to cut from a corpus so that one copy stays", "sufflex repeats articles.jsonl --field text --min-length 50 --rows ranges --keep-first"),
    ]),
    ("kmers", &[
        ("The commonest three-word phrases", "sufflex kmers -k 3 prose.txt --unit word -i --limit 10"),
        ("The spectrum of canonical 9-mers", "sufflex kmers -k 9 lambda.fa --canonical --spectrum"),
    ]),
    ("common", &[
        ("Passages of eight words or more in both texts", "sufflex common prose.txt retelling.txt --unit word --min-length 8"),
        ("The longest common substring", "sufflex common --text abracadabra --text cadaver --limit 1"),
    ]),
    ("unique", &[
        ("The shortest sequences that occur once", "sufflex unique lambda.fa --sort length --limit 10"),
        ("Lines that occur once", "sufflex unique server.log --unit line --max-length 1"),
    ]),
    ("tree", &[
        ("For Graphviz", "sufflex tree --text mississippi -o tree.dot"),
        ("How a phrase goes on", "sufflex tree prose.txt --prefix 'the tide' --depth 2"),
    ]),
    ("dups", &[
        ("Copies that differ only in layout and comments", "sufflex dups shop"),
        ("Also renamed and edited copies, side by side in a web page", "sufflex dups shop --match near -o clones.html"),
        ("Accept today's clones", "sufflex dups shop --baseline clones.json --update-baseline"),
        ("Fail on any new one", "sufflex dups shop --baseline clones.json"),
    ]),
    ("run", &[
        ("Two reports from one index", r"printf 'repeats -o repeats.csv\nkmers -k 8 -o kmers.csv\n' | sufflex run - prose.txt"),
    ]),
    ("index", &[
        ("Save an index, then ask it", "sufflex index lambda.fa -o lambda.sfx && sufflex count GAATTC lambda.sfx"),
        ("An index of words, without case", "sufflex index prose.txt --unit word -i -o words.sfx"),
    ]),
    ("verify", &[
        ("Check an index after copying it", "sufflex verify lambda.sfx"),
    ]),
    ("explore", &[
        ("Explore a file", "sufflex explore prose.txt"),
        ("Explore the lines that another program prints", "cat server.log | sufflex explore --unit line"),
    ]),
    ("completions", &[
        ("For bash; source the file, or put it where bash-completion looks", "sufflex completions bash > sufflex.bash"),
    ]),
    ("man", &[
        ("One page with every command", "sufflex man > sufflex.1"),
        ("A page for each command too", "sufflex man -o man1"),
    ]),
];

/// What each example of `command` is for, and its line.
pub(super) fn of(command: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.iter().filter(move |(name, _)| *name == command).flat_map(|(_, all)| *all).copied()
}

/// The end of the help of `command`.
pub(super) fn help(command: &str) -> String {
    let example = |(purpose, line)| format!("\n  # {purpose}\n  {line}");
    format!("Examples:{}", of(command).map(example).collect::<Vec<_>>().join("\n"))
}
