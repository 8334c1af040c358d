//! `templates` and `--unit template`.

use super::Folder;

const LOG: &str = "\
08:00:01 WARN disk is full
08:00:02 INFO opened cart 17
08:00:03 INFO paid 5 items
08:00:04 INFO opened cart 18
08:00:05 INFO paid 12 items
08:00:06 INFO opened cart 19
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("shop.log", LOG);
    folder
}

#[test]
fn templates_come_in_each_order_with_the_same_ids() {
    let folder = folder();
    let expected = "\
id\tcount\tshare\tdocument\tline\ttemplate\texample
1\t3\t0.5\tshop.log\t2\t<*> INFO opened cart <*>\t08:00:02 INFO opened cart 17
2\t2\t0.333\tshop.log\t3\t<*> INFO paid <*> items\t08:00:03 INFO paid 5 items
3\t1\t0.167\tshop.log\t1\t<*> WARN disk is full\t08:00:01 WARN disk is full
";
    assert_eq!(folder.output("templates shop.log"), expected);
    assert_eq!(folder.columns("templates shop.log --sort rare", "id"), "3|2|1");
    assert_eq!(folder.columns("templates shop.log --sort position --limit 2", "id"), "3|1");
    let lines = folder.columns("templates shop.log --rows lines", "line,id");
    assert_eq!(lines, "1 3|2 1|3 2|4 1|5 2|6 1");
}

#[test]
fn each_document_counts_its_own_lines() {
    let folder = folder();
    folder.write("empty.log", "");
    folder.write("next.log", "\u{FEFF}09:00:00 INFO paid 1 item\r\n\r\n09:00:01 WARN disk is full");
    let lines = folder.columns(
        "templates empty.log next.log shop.log --rows lines --limit 4",
        "document,line,id",
    );
    assert_eq!(lines, "next.log 1 1|next.log 2 4|next.log 3 3|shop.log 1 3");
    assert_eq!(folder.columns("templates empty.log", "id"), "");
}

#[test]
fn what_templates_cannot_use_is_named() {
    let folder = folder();
    folder.run("templates lambda.fa").refused("--input-format text");
    assert!(folder.run("templates shop.log -i").ended(0).stderr.contains("no use of -i"));
    assert!(folder.run("templates shop.log").ended(0).stderr.is_empty());
}

#[test]
fn sequences_of_events_repeat_and_loop() {
    let folder = folder();
    assert_eq!(folder.columns("longest shop.log --unit template", "length,count,line"), "3 2 2");
    let loops = "repeats shop.log --unit template --kind tandem --min-length 4";
    assert_eq!(folder.columns(loops, "period,line"), "2 2");
}

#[test]
fn a_pattern_is_a_template_a_line_or_a_message() {
    let folder = folder();
    folder.output("index shop.log --unit template -o shop.sfx");
    folder.output("index shop.log --unit template -i --within paragraph -o folded.sfx");
    for input in ["shop.log", "shop.sfx", "folded.sfx"] {
        for (pattern, count) in [
            ("'<*> INFO opened cart <*>'", "3"),
            ("'08:00:02 INFO opened cart 17'", "3"),
            ("'23:59:59 INFO opened cart 4'", "3"),
            ("'paid 9 items'", "2"),
            ("'PAID 9 ITEMS' -i", "2"),
            ("'disk is full\nopened cart 1'", "1"),
        ] {
            let arguments = format!("count {pattern} {input} --unit template");
            assert_eq!(folder.columns(&arguments, "count"), count, "{arguments}");
        }
        for absent in ["items", "'PAID 9 ITEMS'", "'closed cart 17'"] {
            folder.run(&format!("count {absent} {input} --unit template")).ended(1);
        }
    }
    folder.output("verify shop.sfx");
    folder.output("verify folded.sfx");
    assert_eq!(folder.output("templates shop.sfx"), folder.output("templates shop.log"));
}

#[test]
fn logs_of_odd_sizes_get_an_answer() {
    let folder = Folder::new();
    let counts = |log: String| {
        folder.write("odd.log", log);
        folder.columns("templates odd.log", "count")
    };
    assert_eq!(counts("ready".into()), "1");
    assert_eq!(counts("08:00:00 ready\n".repeat(20_000)), "20000");
    assert_eq!(
        counts((1..4).map(|line| format!("got {line} {}\n", "a b ".repeat(50_000))).collect()),
        "3"
    );
    let mut random = fastrand::Rng::with_seed(1);
    let letter = |at: usize| match at % 24 {
        23 => '\n',
        5 | 11 | 17 => ' ',
        _ => random.char('g'..='z'),
    };
    assert_eq!(counts((0..24 * 2000).map(letter).collect()), ["1"; 2000].join("|"));
}
