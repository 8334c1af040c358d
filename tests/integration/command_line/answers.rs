//! Each question, on texts whose answers are known.

use super::Folder;

#[test]
fn textbook_strings_have_their_textbook_arrays() {
    let folder = Folder::new();
    for (text, starts, lcp) in [
        ("banana", "6 5 3 1 0 4 2", Some("0 0 1 3 0 0 2")),
        ("abracadabra", "11 10 7 0 3 5 8 1 4 6 9 2", None),
        ("abaaba", "6 5 2 3 0 4 1", None),
        ("cattcat", "7 5 1 4 0 6 3 2", None),
        ("yabbadabbado", "12 1 6 4 9 3 8 2 7 5 10 11 0", None),
        ("ababcabcabba", "12 11 0 8 5 2 10 1 9 6 3 7 4", Some("0 0 1 2 2 5 0 2 1 1 4 0 3")),
    ] {
        let command = format!("suffixes --sentinel --text {text}");
        assert_eq!(folder.columns(&command, "start").replace('|', " "), starts);
        if let Some(lcp) = lcp {
            assert_eq!(folder.columns(&command, "lcp").replace('|', " "), lcp);
        }
    }
}

/// Checks rows of a command, the columns to look at, and what they must hold.
#[track_caller]
fn check(folder: &Folder, cases: &[(&str, &str, &str)]) {
    for (command, columns, expected) in cases {
        assert_eq!(folder.columns(command, columns), *expected, "{command}");
    }
}

#[test]
#[rustfmt::skip]
fn the_tables_of_banana() {
    check(&Folder::new(), &[
        ("suffixes --text banana", "rank,text", "0 a|1 ana|2 anana|3 banana|4 na|5 nana"),
        ("suffixes --text banana --sentinel --limit 3", "rank,text", "0 $|1 a$|2 ana$"),
        ("suffixes --text banana --prefix an", "rank,start,lcp", "1 3 1|2 1 3"),
        ("suffixes --text banana --prefix an --text-width 3", "text", "ana|ana…"),
        ("suffixes --text banana --prefix x", "rank", ""),
        ("kmers -k 2 --text banana", "kmer,count,rank", "an 2 1|na 2 4|ba 1 3"),
        ("kmers -k 2 --text banana --sort text", "kmer", "an|ba|na"),
        ("kmers -k 2 --text banana --min-count 2", "kmer", "an|na"),
        ("kmers -k 2 --text banana --spectrum", "count,kmers", "1 1|2 2"),
        ("kmers -k 7 --text banana", "kmer", ""),
        ("unique --text banana", "start,text", "0 b|2 nan"),
        ("tree --text banana", "length,count,text", "0 6 |1 3 a|3 2 ana|2 2 na"),
        ("tree --text banana --depth 1", "text", "|a|na"),
        ("tree --text banana --prefix an", "text", "ana"),
    ]);
    let stats = Folder::new().columns("stats --text banana", "key,value");
    for fact in ["documents 1", "length 6", "alphabet_size 3", "max_lcp 3", "distinct_substrings 15"] {
        assert!(stats.split('|').any(|row| row == fact), "{fact} is not in {stats}");
    }
}

#[test]
#[rustfmt::skip]
fn repeats_of_each_kind_and_shape() {
    let of = |flags| format!("repeats --text mississippi --min-length 1 {flags}");
    check(&Folder::new(), &[
        (&of(""), "id,count,text", "1 2 issi|2 4 i|3 4 s|4 2 p"),
        (&of("--kind supermaximal"), "text", "issi|p"),
        (&of("--kind all"), "text", "issi|ssi|si|i|s|p"),
        (&of("--kind tandem"), "length,period,copies,start,text", "7 3 2 1 iss|2 1 2 2 s|2 1 2 5 s|2 1 2 8 p"),
        (&of("--sort count"), "text", "i|s|issi|p"),
        (&of("--max-length 1 --min-count 3"), "text", "i|s"),
        (&of("--matching 's+i'"), "text", "issi"),
        (&of("--rows occurrences --limit 3"), "id,start,end", "1 1 5|1 4 8|2 1 2"),
        (&of("--rows pairs --min-length 2"), "length,start,other_start", "4 1 4"),
        ("repeats --text abcd-abcd --rows ranges", "start,end", "0 4|5 9"),
        ("repeats --text abcd-abcd --rows ranges --keep-first", "start,end", "5 9"),
        ("longest --text abxabycdzcd", "length,text", "2 ab|2 cd"),
        ("longest --text abxabycdzcd --rows pairs", "start,other_start", "0 3|6 9"),
        ("longest --text mississippi --min-count 3", "text", "i|s"),
        ("longest --text abc", "text", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn units_case_and_documents() {
    let folder = Folder::new();
    folder.write("accents.txt", "été\nun été");
    folder.write("b.txt", "xxcadxx");
    check(&folder, &[
        ("longest accents.txt --rows occurrences", "length,start,end,line,column", "3 0 5 1 1|3 9 14 2 4"),
        ("longest accents.txt --unit byte", "length", "5"),
        ("longest --text 'To be, or not to be' --unit word -i", "length,text", "2 To be"),
        ("longest --text 'To be, or not to be' --unit word", "length,text", "1 be"),
        ("longest --text 'a\nb\nc\na\nb\n' --unit line", "length,count,line", "2 2 1"),
        ("longest --text ab --text ab --text ab", "count,documents,text", "3 3 ab"),
        ("longest --text xyzxyzab --text ab --min-documents 2", "text", "ab"),
        ("common --text abracadabra b.txt --limit 1", "length,start,other_document,other_start", "3 4 b.txt 2"),
        ("common b.txt --text abracadabra --limit 1", "document,start,other_start", "b.txt 2 4"),
        ("common --text ab-ab-cd --text cd+ab --unique", "start,other_start", "6 0"),
    ]);
}

#[test]
#[rustfmt::skip]
fn searches() {
    let folder = Folder::new();
    folder.write("patterns.txt", "na\nx\nban\nna\n");
    folder.write("dna.fa", ">one first\nAACC\nGNTT\n>two\nggtt\n");
    folder.write("probes.fa", ">left\naac\n");
    check(&folder, &[
        ("count ana --text banana --text ana", "pattern,count,documents", "ana 3 2"),
        ("count -e a.a --text banana", "count", "1"),
        ("count -i -w the --text 'The theme of the day'", "count", "2"),
        ("count --mismatches 1 bana --text banana", "count", "2"),
        ("count --text a-b -- -b", "count", "1"),
        ("count -f patterns.txt --text banana", "pattern,count", "na 2|x 0|ban 1|na 2"),
        ("find -f patterns.txt --text banana --limit 3", "pattern,start", "na 2|na 4|ban 0"),
        ("find nan --text banana --context 1", "before,text,after", "a nan a"),
        ("find -i NAN --text banana", "pattern,text", "NAN nan"),
        ("find -f probes.fa dna.fa --both-strands", "pattern,document,start,strand,line", "left one 0 forward |left two 1 reverse "),
        ("kmers -k 4 dna.fa --canonical --limit 1", "kmer,count,rank", "AACC 2 "),
        // The five EcoRI sites of phage lambda, as restriction maps give them.
        ("find GAATTC lambda.fa", "start", "21225|26103|31746|39167|44971"),
    ]);
    assert_eq!(folder.run("count ab --text a --text b").ended(1).stdout.lines().last(), Some("ab\t0\t0"));
    assert_eq!(folder.run("find GNT dna.fa").ended(1).stdout.lines().count(), 1);
    assert!(folder.run_with("count ana", "banana").ended(0).stdout.ends_with("ana\t2\t1\n"));
    assert!(folder.run_with("count -f - --text banana", "ana\r\n").ended(0).stdout.ends_with("ana\t2\t1\n"));
}

const QUESTIONS: [&str; 13] = [
    "suffixes --text-width 8",
    "longest",
    "repeats --min-length 9",
    "repeats --min-length 9 --kind supermaximal --rows occurrences",
    "repeats --min-length 12 --rows pairs",
    "repeats --min-length 12 --rows ranges",
    "repeats --min-length 6 --kind tandem",
    "kmers -k 5",
    "kmers -k 5 --spectrum",
    "unique",
    "tree --depth 3",
    "find -f patterns.txt",
    "count -f patterns.txt",
];

/// A folder with a script of all [`QUESTIONS`], and the patterns that it needs.
fn folder_with_questions() -> Folder {
    let folder = Folder::new();
    folder.write("patterns.txt", "the\nkettle\nGAATTC\nAC\nnowhere at all\nq\n".repeat(3));
    folder.write("all.txt", QUESTIONS.join("\n"));
    folder
}

#[test]
fn no_algorithm_search_or_thread_count_changes_an_answer() {
    let folder = folder_with_questions();
    // Long enough to be shared between threads.
    let mut random = fastrand::Rng::with_seed(7);
    let mut bases: Vec<u8> = (0..70_000).map(|_| b"ACGT"[random.usize(..4)]).collect();
    bases.extend_from_within(1000..1600);
    folder.write("long.fa", [b">long\n", &bases[..]].concat());
    for inputs in ["prose.txt retelling.txt", "long.fa"] {
        let expected = folder.output(&format!("run all.txt {inputs}"));
        for flags in [
            "--algorithm sais --search plain --threads 1",
            "--algorithm divsufsort --search simple --threads 2",
            "--algorithm doubling --search super --lcp-algorithm kasai",
            "--algorithm dc3 --search lookup",
            "--algorithm multikey",
            "--threads 7",
        ] {
            let is_same = folder.output(&format!("run all.txt {inputs} {flags}")) == expected;
            assert!(is_same, "{inputs} {flags}");
        }
    }
}

#[test]
fn a_command_a_script_and_a_saved_index_agree() {
    let folder = folder_with_questions();
    folder.output("index prose.txt retelling.txt -o both.sfx");
    assert!(folder.output("verify both.sfx").starts_with("both.sfx: ok"));
    let one_by_one = |inputs: &str| {
        QUESTIONS.map(|question| folder.output(&format!("{question} {inputs}"))).concat()
    };
    let expected = one_by_one("prose.txt retelling.txt");
    assert!(one_by_one("both.sfx") == expected);
    assert!(folder.output("run all.txt prose.txt retelling.txt") == expected);
    assert_eq!(folder.output("common both.sfx"), folder.output("common prose.txt retelling.txt"));
    // One pattern is looked for by a scan unless there is an index.
    for search in ["find the", "find -i -w THE", "find -e 'k\\w+'", "count --mismatches 1 light"] {
        let scanned = folder.output(&format!("{search} prose.txt retelling.txt"));
        assert_eq!(folder.output(&format!("{search} both.sfx")), scanned);
    }
}

#[test]
fn an_empty_input_gives_only_the_header() {
    let folder = folder_with_questions();
    folder.write("empty.txt", "");
    for question in QUESTIONS.iter().filter(|question| !question.contains("-f")) {
        for input in ["empty.txt", "--text '' --text ''", "-"] {
            let output = folder.output(&format!("{question} {input}"));
            assert_eq!(output.lines().count(), 1, "{question} {input}: {output}");
        }
    }
    folder.run("find a empty.txt").ended(1);
    assert!(folder.output("stats empty.txt").contains("\nlength\t0\n"));
}

#[test]
fn a_limit_gives_the_first_rows_of_the_whole_answer() {
    let folder = folder_with_questions();
    for question in QUESTIONS {
        let whole = folder.output(&format!("{question} prose.txt"));
        for limit in [0, 1, 7, usize::MAX] {
            let first: String = whole.split_inclusive('\n').take(limit.saturating_add(1)).collect();
            let limited = folder.output(&format!("{question} prose.txt --limit {limit}"));
            assert!(limited == first, "{question} --limit {limit}");
        }
    }
}
