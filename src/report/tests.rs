//! Each format, on rows made by hand.

use unicode_width::UnicodeWidthStr;

use super::*;

fn written(
    format: Format,
    screen: Option<Screen>,
    heading: &Heading,
    rows: &[&[Cell<'_>]],
) -> String {
    let mut bytes = Vec::new();
    let mut destination = Destination::new("test", &mut bytes);
    destination.screen = screen;
    let style = Style { format, verbatim: false, bom: false };
    let mut sink = style.sink(heading.columns, &mut destination).unwrap();
    sink.begin(heading).unwrap();
    for cells in rows.iter().take(sink.default_limit().unwrap_or(usize::MAX)) {
        sink.row(Row::new(cells)).unwrap();
    }
    sink.finish(Total::Exactly(rows.len() as u64)).unwrap();
    drop(sink);
    String::from_utf8(bytes).expect("every format is UTF-8")
}

fn counts(format: Format, screen: Option<Screen>, rows: &[&[Cell<'_>]]) -> String {
    written(format, screen, &Heading::new("", &["text", "count"]), rows)
}

fn screen(width: usize, height: usize) -> Option<Screen> {
    Some(Screen { width, height, styled: false })
}

/// Short strings of the pieces that formats get wrong.
fn awkward_texts() -> impl Iterator<Item = Vec<u8>> {
    let valid = [
        "a",
        "x",
        "n",
        " ",
        ",",
        "\"",
        "'",
        "\\",
        "\n",
        "\r",
        "\t",
        "\0",
        "\x1b",
        "\x7f",
        "=",
        "é",
        "語",
        "e\u{301}",
        "👩‍🔬",
        "\u{9b}",
        "\u{202e}",
        "\u{2028}",
        "<",
        "&",
    ];
    let pieces: Vec<&[u8]> =
        valid.map(str::as_bytes).into_iter().chain([&b"\xff"[..], b"\xe8\xaa"]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    (0..2000).map(move |_| {
        (0..random.usize(..30))
            .flat_map(|_| pieces[random.usize(..pieces.len())])
            .copied()
            .collect()
    })
}

fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while !text.is_empty() {
        let (byte, length) = match text {
            [b'\\', b'x', rest @ ..] => {
                (u8::from_str_radix(str::from_utf8(&rest[..2]).unwrap(), 16).unwrap(), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            _ => (text[0], 1),
        };
        bytes.push(byte);
        text = &text[length..];
    }
    bytes
}

#[test]
fn escapes_are_as_documented() {
    assert_eq!(escape::line(b"a\\b\n\t\r\0\x7f\xff\xc3\xa9"), r"a\\b\n\t\r\x00\x7f\xffé");
    assert_eq!(escape::line("\u{9b}\u{202e}"), r"\xc2\x9b\xe2\x80\xae");
    assert_eq!(escape::message("C:\\a\x1b[2J\n"), r"C:\a\x1b[2J\n");
}

#[test]
fn every_format_gives_the_text_back_and_holds_no_control_character() {
    for text in awkward_texts() {
        let output = |format| {
            let output = counts(format, None, &[&[Cell::Text(&text), 7u64.into()]]);
            assert!(!output.chars().any(|c| escape::is_control(c) && !matches!(c, '\n' | '\t')));
            output
        };
        let tsv = output(Format::Tsv);
        let cell = tsv.strip_prefix("text\tcount\n").unwrap().strip_suffix("\t7\n").unwrap();
        assert!(!cell.contains(['\n', '\t']));
        assert_eq!(unescaped(cell.as_bytes()), text);

        let csv = output(Format::Csv);
        let record =
            csv::Reader::from_reader(csv.as_bytes()).into_records().next().unwrap().unwrap();
        let guard = if cell.trim_start().starts_with('=') { "'" } else { "" };
        assert_eq!(&record[0], format!("{guard}{cell}"));

        let json: serde_json::Value = serde_json::from_str(&output(Format::Json)).unwrap();
        assert_eq!(
            json[0],
            serde_json::from_str::<serde_json::Value>(&output(Format::Jsonl)).unwrap()
        );
        assert_eq!(json[0]["count"], 7);
        if let Ok(text) = str::from_utf8(&text) {
            assert_eq!(json[0]["text"], text);
        }
        output(Format::Table);
        output(Format::Html);
    }
}

#[test]
fn cutting_counts_characters_and_invalid_bytes() {
    for text in awkward_texts() {
        let characters: Vec<usize> = text
            .utf8_chunks()
            .flat_map(|chunk| {
                chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
            })
            .collect();
        for count in [0, 1, 5, 100] {
            let first: usize = characters.iter().take(count).sum();
            let last: usize = characters.iter().rev().take(count).sum();
            assert_eq!(escape::first_characters(&text, count), &text[..first]);
            assert_eq!(escape::last_characters(&text, count), &text[text.len() - last..]);
        }
    }
    assert_eq!(Cell::cut("ééé".as_bytes(), 3).escaped(), "ééé");
    assert_eq!(Cell::cut("ééé".as_bytes(), 2).escaped(), "éé…");
    assert_eq!(Cell::cut("ééé".as_bytes(), 0).escaped(), "ééé");
}

#[test]
fn numbers_are_plain() {
    let cells =
        [100.0.into(), 0.0.into(), (2.0 / 3.0).into(), f64::NAN.into(), Cell::Huge(&(1 << 70))];
    assert_eq!(cells.map(Cell::escaped), ["100", "0", "0.667", "", "1180591620717411303424"]);
    assert_eq!(
        [0u64, 999, 1000, 1234567].map(crate::numbers::grouped),
        ["0", "999", "1,000", "1,234,567"]
    );
}

#[test]
fn no_rows_still_give_a_header() {
    let formats = [Format::Table, Format::Csv, Format::Tsv, Format::Json, Format::Jsonl];
    let expected = ["text  count\n", "text,count\n", "text\tcount\n", "[]\n", ""];
    assert_eq!(formats.map(|format| counts(format, None, &[])), expected);
}

#[test]
fn a_table_is_aligned_by_display_width() {
    let rows: [&[Cell<'_>]; 2] =
        [&["日本語".into(), 1u64.into()], &["e\u{301}".into(), 200u64.into()]];
    assert_eq!(
        counts(Format::Table, None, &rows),
        "text    count\n日本語      1\ne\u{301}         200\n"
    );
}

#[test]
fn a_table_fits_the_screen() {
    for (text, width) in awkward_texts().zip((15..60).cycle()) {
        let table =
            counts(Format::Table, screen(width, 24), &[&[Cell::Text(&text), 12345u64.into()]]);
        let widths: Vec<usize> = table.lines().map(UnicodeWidthStr::width).collect();
        assert!(widths[0] == widths[1] && widths[0] <= width, "{table}");
    }
}

#[test]
fn a_table_stops_at_a_screenful_and_says_so() {
    let table = counts(Format::Table, screen(80, 24), &[&["a".into(), 1u64.into()][..]; 1234]);
    assert_eq!(table.lines().count(), 20);
    assert!(table.lines().last().unwrap().starts_with("18 of 1,234 rows; --limit"), "{table}");
}

#[test]
fn a_late_wide_row_is_not_cut_off_a_terminal() {
    let (narrow, wide) = (["a".into(), 1u64.into()], ["a longer text".into(), 123456789u64.into()]);
    let mut rows = vec![&narrow[..]; 3000];
    rows.push(&wide);
    assert!(counts(Format::Table, None, &rows).ends_with("a longer text  123456789\n"));
}

#[test]
fn a_narrow_table_says_constant_columns_once() {
    let heading = Heading::new("", &["length", "document", "line", "text"]);
    let row = |length: u64| {
        [
            length.into(),
            "a/long/path/to/a/file.txt".into(),
            Cell::Empty,
            "some repeated text".into(),
        ]
    };
    assert_eq!(
        written(Format::Table, screen(40, 24), &heading, &[&row(18), &row(7)]),
        "length  text\n    18  some repeated text\n     7  some repeated text\n\
         document: a/long/path/to/a/file.txt\n"
    );
}

#[test]
fn a_narrow_table_gives_up_offsets_for_text_and_says_so() {
    let heading = Heading::new("Places", &["line", "start", "end", "text"]);
    let row = [3u64.into(), 70u64.into(), 88u64.into(), "some repeated text, in full".into()];
    assert_eq!(
        written(Format::Table, screen(34, 24), &heading, &[&row]),
        "Places\nline  text\n   3  some repeated text, in full\nno room for start, end\n"
    );
}

#[test]
fn a_coloured_match_touches_its_context() {
    let heading = Heading::new("", &["before", "text", "after"]);
    let screen = Some(Screen { width: 80, height: 24, styled: true });
    let table =
        written(Format::Table, screen, &heading, &[&["a ripe ba", "nan", "a"].map(Cell::from)]);
    assert!(table.ends_with("\na ripe ba\x1b[1;31mnan\x1b[0ma\n"), "{table:?}");
}

#[test]
fn markup_stays_text() {
    assert_eq!(
        html::text(b"</pre>&\"\n\x1b\xff"),
        "&lt;/pre&gt;&amp;&quot;\n<span class=\"escape\">\\x1b</span><span class=\"escape\">\\xff</span>"
    );
    assert_eq!(html::line("'><b>\n"), "&#39;&gt;&lt;b&gt;\\n");
}
