//! The columns of each command, and the formats that hold them.

use serde_json::{Value, json};

use super::Folder;

#[test]
#[rustfmt::skip]
fn columns_are_as_promised() {
    let folder = Folder::new();
    let groups = "id,length,count,documents,document,start,end,line,column,text";
    let pairs = "length,document,start,end,other_document,other_start,other_end,strand";
    for (command, header) in [
        ("stats", "key,value"),
        ("suffixes", "rank,document,start,lcp,text"),
        ("count a", "pattern,count,documents"),
        ("find a", "pattern,document,start,end,line,column,strand,before,text,after"),
        ("longest", groups),
        ("repeats", groups),
        ("repeats --rows occurrences", "id,length,count,document,start,end,line,column,strand,text"),
        ("repeats --rows pairs", pairs),
        ("repeats --rows ranges", "document,start,end,line,column"),
        ("repeats --kind tandem", "length,period,copies,document,start,end,line,column,text"),
        ("kmers -k 2", "kmer,count,documents,rank"),
        ("kmers -k 2 --spectrum", "count,kmers"),
        ("common", pairs),
        ("unique", "length,document,start,end,line,column,text"),
        ("tree", "id,parent,length,count,rank,suffix_link,text"),
    ] {
        let output = |format| folder.output(&format!("{command} --text banana --text bandana --format {format}"));
        let csv = output("csv");
        assert_eq!(csv.lines().next(), Some(header));
        let records = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).count();
        let rows: Vec<Value> = serde_json::from_str(&output("json")).unwrap();
        assert!(records > 0 && rows.len() == records, "{command}");
        assert_eq!(rows[0].as_object().unwrap().len(), header.split(',').count());
        assert_eq!(output("table").lines().count(), records + 1);
        assert_eq!(output("html").matches("<tr>").count(), records + 1);
    }
}

#[test]
fn the_extension_picks_the_format_unless_a_flag_does() {
    let folder = Folder::new();
    for (flags, name, start) in [
        ("", "a.csv", "id,length,"),
        ("", "a.CSV", "id,length,"),
        ("", "a.tsv", "id\tlength\t"),
        ("", "a.txt", "id\tlength\t"),
        ("", "a.json", "[\n{\"id\":1,"),
        ("", "a.jsonl", "{\"id\":1,"),
        ("", "a.bed", "prose.txt\t"),
        ("", "a.html", "<!DOCTYPE html>"),
        ("--format table", "b.csv", "id  length  "),
        ("--bom", "c.csv", "\u{feff}id,length,"),
    ] {
        assert_eq!(folder.output(&format!("repeats prose.txt {flags} -o {name}")), "");
        assert!(folder.read(name).starts_with(start), "{name}");
    }
    assert_eq!(folder.output("repeats prose.txt -o -"), folder.read("a.tsv"));
}

#[test]
fn text_is_escaped_in_lines_and_true_in_json() {
    let folder = Folder::new();
    let text = "=1+\"a\",\\\t\n\x1b[2Jé";
    folder.write("twice", format!("{text}x{text}"));
    let output = |flags| folder.output(&format!("longest twice {flags}"));
    assert!(output("").ends_with("\t=1+\"a\",\\\\\\t\\n\\x1b[2Jé\n"));
    assert!(output("--format csv").ends_with(",\"'=1+\"\"a\"\",\\\\\\t\\n\\x1b[2Jé\"\n"));
    assert!(output("--format csv --verbatim").contains(",\"=1+"));
    let row: Value = serde_json::from_str(&output("--format jsonl")).unwrap();
    assert_eq!((&row["text"], &row["length"]), (&json!(text), &json!(15)));
}

#[test]
fn json_says_when_it_cannot_hold_a_byte() {
    let folder = Folder::new();
    folder.write("bytes", b"\0\xff-\0\xff");
    assert!(folder.output("longest bytes").ends_with("\t\\x00\\xff\n"));
    let ran = folder.run("longest bytes --format json").ended(0);
    assert!(ran.stdout.contains("\\u0000\u{fffd}") && ran.stderr.contains("U+FFFD"), "{ran:?}");
    assert_eq!(folder.run("longest bytes --format json --quiet").stderr, "");
}

#[test]
fn text_is_cut_at_200_characters_unless_told_otherwise() {
    let folder = Folder::new();
    folder.write("run", "é".repeat(301));
    assert_eq!(folder.columns("longest run", "text"), "é".repeat(200) + "…");
    assert_eq!(folder.columns("longest run --text-width 0", "text"), "é".repeat(300));
}

#[test]
fn bed_has_six_columns_and_no_header() {
    let folder = Folder::new();
    folder.write("a.fa", ">chr1\nAACCTGGTT\n");
    assert_eq!(
        folder.output("find AACC a.fa --both-strands --format bed"),
        "chr1\t0\t4\tAACC\t0\t+\nchr1\t5\t9\tAACC\t0\t-\n"
    );
}

#[test]
fn dot_draws_edges_and_suffix_links() {
    let graph = Folder::new().output("tree --text banana --format dot");
    let edges = |dashed| {
        graph
            .lines()
            .filter(|line| line.contains("->") && line.contains("dashed") == dashed)
            .count()
    };
    assert!(graph.starts_with("digraph") && graph.ends_with("}\n"));
    assert_eq!((edges(false), edges(true)), (3, 3));
}

#[test]
fn a_page_keeps_text_as_text_and_loads_nothing() {
    let folder = Folder::new();
    let markup = "</script><img src=x><!-- &amp;";
    folder.write("a&b'.txt", format!("{markup} and {markup}"));
    for command in ["repeats", "find '<img src' --context 9", "kmers -k 4", "suffixes", "tree"] {
        let page = folder.output(&format!("{command} \"a&b'.txt\" --format html"));
        assert!(page.contains("&lt;img") && page.contains("a&amp;b"), "{command}");
        assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains("://"));
        assert_eq!(page.matches("</script>").count(), 1);
    }
}
