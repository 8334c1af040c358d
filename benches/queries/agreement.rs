//! Answers on two strains of E. coli: against recorded figures, and row for row against peers.

use crate::support;
use crate::tools::{
    Match, Workshop, assert_same, lines, mummer_matches, number, rows, sorted, spectrum,
    sufflex_matches, vmatch_matches,
};

const GENOMES: [&str; 2] = ["ecoli536", "ecoli-k12"];
const REPEATS: &str = "repeats ecoli536.fa --min-length 100";
const COMMON: &str = "common ecoli-k12.fa ecoli536.fa --min-length 100";

/// The figures are those of Vmatch 2.3.1, MUMmer 3.23 and Jellyfish 2.3.0, which need not be here.
pub fn known_answers() {
    let workshop = Workshop::with(&GENOMES);
    let ask = |question: &str| workshop.run(&format!("sufflex {question}")).stdout;
    let pairs = |question: &str| sufflex_matches(&ask(question));
    let totals = |all: &[Match]| vec![all.len(), all.iter().map(|pair| pair.0).sum()];
    let longest = |all: &[Match]| all.last().map(|pair| vec![pair.0, pair.1, pair.2]).unwrap();
    let groups = |flags: &str| vec![rows(&ask(&format!("{REPEATS} {flags}"))).count()];
    let kmers = |flags: &str| {
        let bins = spectrum(rows(&ask(&format!("kmers ecoli536.fa -k 21 --spectrum {flags}"))));
        vec![bins.iter().map(|bin| bin.1).sum(), bins[0].1, bins[bins.len() - 1].0]
    };
    let both_strands = pairs(&format!("{REPEATS} --rows pairs --both-strands"));
    let reversed = both_strands.iter().filter(|pair| pair.3).count();
    let unique = pairs(&format!("{COMMON} --unique"));
    support::table("Known answers for E. coli", &["Question", "Answer"]);
    let check = |question: &str, found: Vec<usize>, expected: &[usize]| {
        assert_eq!(found, expected, "{question}");
        support::row(&[question, &format!("{found:?}")]);
    };
    let longest_repeat = longest(&pairs("longest ecoli536.fa --rows pairs"));
    check("Longest repeat: length, starts", longest_repeat, &[3353, 228_618, 4_419_726]);
    check("Maximal repeats", groups(""), &[168]);
    check("Pairs, bases", totals(&pairs(&format!("{REPEATS} --rows pairs"))), &[251, 114_616]);
    check("Reverse-strand pairs", vec![reversed], &[228]);
    check("Supermaximal repeats", groups("--kind supermaximal"), &[102]);
    check("21-mers: distinct, single, top count", kmers(""), &[4_863_207, 4_823_262, 36]);
    check("The same, canonical", kmers("--canonical"), &[4_836_681, 4_789_765, 57]);
    check("Matches with K-12, bases", totals(&pairs(COMMON)), &[9436, 1_747_306]);
    check("MUMs, bases", totals(&unique), &[9023, 1_618_668]);
    check("Longest MUM: length, starts", longest(&unique), &[2548, 3_443_015, 3_554_643]);
}

pub fn whole_outputs() {
    let workshop = Workshop::with(&GENOMES);
    let ask = |line: &str| workshop.run(line).stdout;
    support::table("Whole outputs for E. coli", &["Peer's command", "Equal rows"]);
    let report = |peer: &str, rows: usize| support::row(&[format!("`{peer}`"), rows.to_string()]);

    ask("mkvtree -db ecoli536.fa -dna -pl -allout -indexname index");
    let repeats = "repeats ecoli536.fa --rows pairs --min-length 20";
    let common = "common ecoli-k12.fa ecoli536.fa --min-length 20";
    for (question, flags, peer) in [
        (repeats, "", "vmatch -l 20 index"),
        (repeats, "--both-strands", "vmatch -d -p -l 20 index"),
        (repeats, "--kind supermaximal", "vmatch -supermax -l 20 index"),
        (common, "--unique", "mummer -mum -n -l 20 ecoli-k12.fa ecoli536.fa"),
        (common, "--both-strands", "mummer -maxmatch -n -b -c -l 20 ecoli-k12.fa ecoli536.fa"),
    ] {
        let ours = sufflex_matches(&ask(&format!("sufflex {question} {flags}")));
        let read = if peer.starts_with("vmatch") { vmatch_matches } else { mummer_matches };
        assert_same(peer, &ours, &read(&ask(peer)));
        report(peer, ours.len());
    }

    for (flag, peer) in [("", "jellyfish count -m 21"), ("--canonical", "jellyfish count -m 21 -C")]
    {
        let ours = ask(&format!("sufflex kmers ecoli536.fa -k 21 --sort text {flag}"));
        let theirs =
            ask(&format!("{peer} -s 10M -t 2 -o counts ecoli536.fa && jellyfish dump -c counts"));
        let ours: Vec<_> = rows(&ours).map(|row| (row[0], number(row[1]))).collect();
        assert_same(peer, &ours, &sorted(lines(&theirs).map(|line| (line[0], number(line[1])))));
        report(peer, ours.len());
    }
}
