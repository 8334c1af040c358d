//! `passages`, in each of its formats.

use super::Folder;

const SOURCE: &str = "Nobody asked.\nWe left the harbour at dawn with the wind behind us,\n\
                      and <b>saw</b> no land for nine days. Then came gulls.\n";
const COPY: &str = "He wrote that we LEFT the harbour at noon with the wind behind us and \
                    <b>saw</b> no land for nine long days\n";

fn texts() -> Folder {
    let folder = Folder::new();
    folder.write("a.txt", SOURCE);
    folder.write("b.txt", COPY);
    folder
}

/// Lambda's first 3,000 bases, and the same with the middle third turned round and a base cut out.
fn genomes() -> Folder {
    let folder = Folder::new();
    let bases: String = folder.read("lambda.fa").lines().skip(1).collect();
    let partner = |base| "TGCA".as_bytes()["ACGT".find(base).unwrap()] as char;
    let turned: String = bases[1000..2000].chars().rev().map(partner).collect();
    folder.write("a.fa", format!(">a\n{}\n", &bases[..3000]));
    let (start, end) = (&bases[..1000], &bases[2000..3000]);
    folder.write("b.fa", format!(">b\n{start}{}{}{end}\n", &turned[..400], &turned[401..]));
    folder
}

#[test]
fn a_reworded_passage_is_one_row() {
    let folder = texts();
    let output = folder.output("passages a.txt b.txt --min-length 10");
    let header = "id matched identity document start end line other_document other_start \
                  other_end other_line strand text other_text";
    assert_eq!(output.lines().next().unwrap(), header.replace(' ', "\t"));
    let columns = "matched,identity,start,end,line,other_start,other_line,strand";
    for inputs in ["a.txt b.txt", "a.txt b.txt retelling.txt"] {
        let row = folder.columns(&format!("passages {inputs} --min-length 10"), columns);
        assert_eq!(row, "18 0.947 14 98 2 14 1 forward");
    }
    let exact =
        folder.columns("passages a.txt b.txt --min-length 5 --max-gap 0", "matched,identity");
    assert_eq!(exact, "13 1|5 1");
}

#[test]
fn finding_none_says_how_to_find_more() {
    let ran = texts().run("passages a.txt b.txt").ended(0);
    assert!(ran.stdout.lines().count() == 1 && ran.stderr.contains("--min-length"), "{ran:?}");
}

#[test]
fn a_saved_index_of_characters_is_read_by_words() {
    let folder = texts();
    folder.output("index a.txt b.txt -o both.sfx");
    let saved = folder.run("passages both.sfx --min-length 10").ended(0);
    assert_eq!(saved.stdout, folder.output("passages a.txt b.txt --min-length 10"));
    assert!(saved.stderr.contains("indexed again"), "{saved:?}");
}

#[test]
fn the_page_marks_differences_and_links_the_plot() {
    let folder = texts();
    let page = folder.output("passages a.txt b.txt --min-length 10 --format html");
    for part in
        ["<mark>dawn</mark>", "<mark>noon</mark>", "href=\"#passage-1\"", "id=\"passage-1\""]
    {
        assert!(page.contains(part), "{part}");
    }
    assert!(page.contains("&lt;b&gt;saw") && !page.contains("<b>"));
}

#[test]
fn the_plot_draws_an_inversion_falling() {
    let folder = genomes();
    folder.output("passages a.fa b.fa -o plot.svg");
    let plot = folder.read("plot.svg");
    assert!(plot.starts_with("<svg xmlns=") && !plot.contains("href"));
    let line =
        plot.lines().find(|line| line.contains("class=\"reverse\"") && line.contains("Passage"));
    let path = line.unwrap().split('"').nth(3).unwrap();
    let numbers: Vec<f64> = path[1..].split([' ', 'L']).map(|n| n.parse().unwrap()).collect();
    assert!(numbers[0] < numbers[2] && numbers[1] < numbers[3], "{path}");
}

#[test]
fn paf_has_the_second_input_as_its_query() {
    let paf = genomes().output("passages a.fa b.fa --format paf");
    let rows: Vec<Vec<&str>> = paf.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 3, "{paf}");
    for row in &rows {
        assert_eq!([row[0], row[1], row[5], row[6]], ["b", "2999", "a", "3000"]);
        let number = |column: usize| row[column].parse::<usize>().unwrap();
        let length = |operations: &str| -> usize {
            let parts = row[13]["cg:Z:".len()..].split_inclusive(char::is_alphabetic);
            let parts = parts.map(|part| part.split_at(part.len() - 1));
            parts
                .filter(|part| operations.contains(part.1))
                .map(|part| part.0.parse::<usize>().unwrap())
                .sum()
        };
        let lengths = [number(3) - number(2), number(8) - number(7), number(10)];
        assert_eq!([length("MI"), length("MD"), length("MID")], lengths);
    }
    let reverse = rows.iter().find(|row| row[4] == "-").unwrap();
    assert!(reverse[12] == "NM:i:1" && reverse[13].contains("M1D"), "{reverse:?}");
}

#[test]
fn what_passages_cannot_do_is_refused_with_advice() {
    let folder = texts();
    folder.run("passages a.txt b.txt -o out.paf").refused("paf is for sequences");
    assert!(!folder.path("out.paf").exists());
    folder.run("passages a.txt --within line").refused("leave out --within");
    folder.run("passages a.txt --both-strands").refused("needs DNA");
}
