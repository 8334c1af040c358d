//! Whole processes on genomes, index building included.

use crate::support::{self, Finished};
use crate::tools::{
    Workshop, assert_same, lines, mummer_matches, rows, spectrum, sufflex_matches, vmatch_matches,
};

pub fn race_peers() {
    let workshop = Workshop::with(&["chrx", "ecoli-k12", "ecoli536"]);
    let columns = ["Job", "Peer", "Peer s", "sufflex s", "Speed-up", "Peer MB", "sufflex MB"];
    support::table("Genomes, whole process", &columns);

    // Only the tables that this search reads are built.
    let vmatch =
        "mkvtree -db chrx.fa -dna -pl -tis -suf -lcp -bwt -indexname index && vmatch -l 100 index";
    let pairs = "sufflex repeats chrx.fa --rows pairs --min-length 100";
    race(
        &workshop,
        ["chrx, maximal pairs of 100 or more", "Vmatch"],
        [vmatch, pairs],
        |theirs, ours| {
            assert_same("pairs", &sufflex_matches(ours), &vmatch_matches(theirs));
        },
    );

    let threads = rayon::current_num_threads();
    for (job, kmc_flag, flag) in [
        ("chrx, 21-mer spectrum", "-b", ""),
        ("chrx, canonical 21-mer spectrum", "", "--canonical"),
    ] {
        let kmc = format!(
            "kmc -k21 -fm -ci1 -cs65535 -t{threads} -hp {kmc_flag} chrx.fa counts . \
             && kmc_tools -hp transform counts histogram spectrum -cx65535"
        );
        let kmers = format!("sufflex kmers chrx.fa -k 21 --spectrum {flag}");
        race(&workshop, [job, "KMC"], [&kmc, &kmers], |_, ours| {
            assert_same(job, &spectrum(rows(ours)), &spectrum(lines(&workshop.read("spectrum"))));
        });
    }

    let mummer = "mummer -mum -n -l 20 ecoli-k12.fa ecoli536.fa";
    let common = "sufflex common ecoli-k12.fa ecoli536.fa --unique --min-length 20";
    race(
        &workshop,
        ["two E. coli, MUMs of 20 or more", "MUMmer"],
        [mummer, common],
        |theirs, ours| {
            assert_same("MUMs", &sufflex_matches(ours), &mummer_matches(theirs));
        },
    );
}

/// Runs the peer's command line and sufflex's in turns, and prints each one's quickest run.
fn race(
    workshop: &Workshop,
    [job, peer]: [&str; 2],
    lines: [&str; 2],
    compare: impl Fn(&[u8], &[u8]),
) {
    let rounds: Vec<[Finished; 2]> =
        (0..support::runs()).map(|_| lines.map(|line| workshop.run(line))).collect();
    rounds.iter().for_each(|[theirs, ours]| compare(&theirs.stdout, &ours.stdout));
    let [theirs, ours] = [0, 1].map(|side| {
        let runs = rounds.iter().map(|round| &round[side]);
        runs.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("at least one run")
    });
    support::row(&[
        job.to_owned(),
        peer.to_owned(),
        format!("{:.2}", theirs.seconds),
        format!("{:.2}", ours.seconds),
        format!("{:.2}", theirs.seconds / ours.seconds),
        format!("{:.0}", theirs.peak_megabytes()),
        format!("{:.0}", ours.peak_megabytes()),
    ]);
}
