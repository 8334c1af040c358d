//! Rows of JSON, CSV, TSV and Parquet as inputs.

use super::Folder;

/// Each document's name and text, with `|` between documents.
#[track_caller]
pub(super) fn documents(folder: &Folder, arguments: &str) -> String {
    folder.columns(&format!("find --regex '(?s).+' {arguments} --text-width 0 -q"), "document,text")
}

#[track_caller]
fn read(content: impl AsRef<[u8]>, flags: &str) -> String {
    let folder = Folder::new();
    folder.write("in", content);
    documents(&folder, &format!("in {flags}"))
}

#[track_caller]
fn assert_refused(content: &str, flags: &str, words: &str) {
    Folder::new().run_with(&format!("count a {flags}"), content).refused(words);
}

#[test]
fn json_may_hold_what_python_writes() {
    let row =
        r#"{"score": NaN, "more": [-Infinity, Infinity, 1e-3], "text": "h\u00e9 \ud83d\ude00\/"}"#;
    assert_eq!(read(row, "--field text"), "in:1 hé 😀/");
}

#[test]
fn a_top_level_name_comes_before_a_path() {
    let rows = "{\"a\": {\"b\": \"in\"}}\n{\"a\": {\"b\": \"no\"}, \"a.b\": \"top\"}\n{\"a\": 3}\n";
    assert_eq!(read(rows, "--field a.b"), "in:1 in|in:2 top");
    let note = Folder::new().run_with("count in --field a.b", rows).ended(0).stderr;
    assert!(note.contains("left out 1 row with no \"a.b\", the first on line 3"), "{note}");
}

#[test]
fn each_element_is_a_document() {
    let row = r#"{"id": 7, "messages": [{"content": "ab"}, {"content": null}, {"content": "cd"}]}"#;
    assert_eq!(read(row, "--field messages[].content"), "in:1[0] ab|in:1[2] cd");
    assert_eq!(read(row, "--field messages[].content --id-field id"), "7[0] ab|7[2] cd");
    assert_eq!(read(row, "--field .messages[2].content"), "in:1 cd");
    assert_eq!(read("[\"ab\", \"cd\"]\n[\"e\"]", "--field []"), "in:1[0] ab|in:1[1] cd|in:2[0] e");
    Folder::new().run_with("count bc --field messages[].content", row).ended(1);
    assert_refused(
        row,
        "--field messages",
        "holds an array; name a field of text with --field (\"messages[].content\")",
    );
}

#[test]
fn rows_may_be_an_array_or_spread_over_lines() {
    let array = "\u{feff}[\r\n {\r\n  \"text\": \"a\"\r\n },\r\n {\"text\": \"b\"}\r\n]\r\n";
    assert_eq!(read(array, "--field text"), "in:1 a|in:2 b");
    assert_eq!(
        read("{\n \"text\": \"a\"\n}\n{\n \"text\": \"b\"\n}", "--field text"),
        "in:1 a|in:4 b"
    );
    Folder::new().run_with("count a --field text", "[]").ended(1);
    assert_refused("[{\"text\": \"a\"},\n", "--field text", "ends inside its array");
    assert_refused(
        "[{\"text\": \"a\"}\n{\"text\": \"b\"}]",
        "--field text",
        "line 2: expected `,`",
    );
}

#[test]
fn rows_are_the_same_wherever_a_read_ends() {
    let text =
        |row: usize| format!("é\"{row},{}", "x".repeat(if row == 9 { 300_000 } else { row % 7 }));
    let lines =
        |line: &dyn Fn(String) -> String| (0..12_000).map(text).map(line).collect::<String>();
    let json = |text: String| format!("{{\"n\": 1.5, \"text\": {text:?}}}");
    let folder = Folder::new();
    folder.write("lines", lines(&|text| json(text) + "\r\n"));
    folder.write(
        "array",
        format!("[{}]", lines(&|text| json(text) + " , ").trim_end_matches([' ', ','])),
    );
    folder.write(
        "table",
        format!("n,text\r\n{}", lines(&|text| format!("1,\"{}\"\r\n", text.replace('"', "\"\"")))),
    );
    for (file, last) in [("lines", 12_000), ("array", 12_000), ("table", 12_001)] {
        let found =
            folder.columns(&format!("find 'é\"11999,' {file} --field text"), "document,start");
        assert_eq!(found, format!("{file}:{last} 0"));
        assert_eq!(
            folder.columns(&format!("count 'é\"' {file} --field text"), "count,documents"),
            "12000 12000"
        );
    }
}

#[test]
fn a_broken_row_is_named() {
    let flags = "--field text";
    assert_refused(
        "{\"text\": \"a\"}\n{\"text\": \"b\n{\"text\": \"c\"}\n",
        flags,
        "line 2, byte 12",
    );
    assert_refused(
        "{\"text\": \"a\",\n{\"text\": \"c\"}\n",
        flags,
        "line 2, in the row from line 1",
    );
    assert_refused("{\"text\": \"a\\q\"}", flags, "invalid escape");
    assert_refused("{\"text\": \"a\", \"n\": None}", flags, "expected a value");
    assert_refused(&format!("{{\"text\": {}", "[".repeat(100_000)), flags, "ends inside this row");
    assert_refused(
        "n,text\n1,a\n2,b,c\n",
        flags,
        "line 3: this row has 3 cells, but the header has 2",
    );
    assert_refused(
        "n,text\n1,\"a\n2,b\n",
        flags,
        "line 2, byte 3 of the row: this quote is never closed",
    );
    assert_refused("n,text\n1,\"a \\\"b\\\" c\"\n", flags, "goes on after its closing quote");
}

#[test]
fn ids_name_the_documents() {
    let rows = "{\"m\": {\"id\": \"x\"}, \"text\": \"a\"}\n{\"text\": \"b\"}\n";
    assert_eq!(read(rows, "--field text --id-field m.id"), "x a|in:2 b");
    assert_eq!(read("text;id\na; x \nb;\n", "--field text --id-field id"), "x a|in:3 b");
    assert_refused(
        rows,
        "--field text --id-field id",
        "no row has a field \"id\"; name one with --id-field (\"m.id\", \"text\")",
    );
    assert_refused(rows, "--field text --id-field m", "not one string or number");
}

#[test]
fn tables_however_they_are_saved() {
    let clean = "id,text,n\n1,\"café, \"\"so\"\"\n€\",2\n2,b,3\n";
    let wide: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let delimited = |by: &str| clean.replace(',', by).replace(&format!("é{by}"), "é,");
    let texts = [
        clean.to_owned(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.trim_end().to_owned(),
        delimited("\t"),
        delimited("|"),
        format!("sep=;\n{}", delimited(";")),
        format!("Sales, by \"month\"\n,,\n# made today\n{clean},,\n\n\x1a"),
        clean.replace("id,text,n", "\"id\", text ,n,").replace("1,\"", "1, \""),
        clean.replace("id,text,n", "ID, Text, N").replace("2,b", "2, b"),
        clean.replace("2,b", "id,text,n\n2,b"),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain([wide]) {
        let found = read(&content, "--field text --id-field id");
        assert_eq!(found, "1 café, \"so\"\\n€|2 b", "{}", content.escape_ascii());
    }
    assert_eq!(read(b"n,text\n1,caf\xe9\n", "--field text --encoding latin1"), "in:2 café");
    assert_eq!(read("text\na, b\n\"c\"\n", "--input-format csv"), "in:2 a, b|in:3 c");
}

#[test]
fn quotes_are_text_in_tsv_that_does_not_pair_them() {
    let rows = "n\ttext\n1\t\"No,\" he said\n2\t\"Go\n3\ton\"\n";
    assert_eq!(read(rows, "--field text"), "in:2 \"No,\" he said|in:3 \"Go|in:4 on\"");
}

#[test]
fn a_wrong_column_lists_the_others() {
    assert_refused(
        "id,text\n1,body\n",
        "--field body",
        "no column \"body\"; name one with --field (\"id\", \"text\")",
    );
    assert_refused("text,text\na,b\n", "--field text", "two columns are named");
    assert_refused("Just a line of prose, with a comma.\n", "--field text", "leave out --field");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_columns_are_named_as_json_fields_are() {
    let folder = Folder::new();
    for codec in ["snappy", "zstd", "gzip"] {
        let bytes =
            std::fs::read(super::repository().join(format!("tests/rows/{codec}.parquet"))).unwrap();
        folder.write("in", &bytes);
        assert_eq!(documents(&folder, "in --field meta.body"), "in:1 one|in:4 four");
        let cells = "10[0][0] a|10[2][0] b|10[2][1] c|30[0][1] d|9223372036854775813[0][0] e";
        assert_eq!(documents(&folder, "in --field grid[][] --id-field id"), cells);
        assert_eq!(documents(&folder, "in --field messages[1].role"), "in:1 bot|in:3 bot");
        let piped = folder.run_with("count Café --field text", &bytes).ended(0);
        assert!(
            piped.stderr.contains("left out 1 row with no \"text\", the first in row 2"),
            "{piped:?}"
        );
        let columns =
            r#"("text", "meta.body", "messages[].role", "messages[].content", "grid[][]")"#;
        folder.run("count a in --field price").refused(columns);
        folder.run("count a in --field body").refused(columns);
        folder
            .run_with("count a --field text", &bytes[..bytes.len() - 9])
            .refused("no whole Parquet file");
    }
}
