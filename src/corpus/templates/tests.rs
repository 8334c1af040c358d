//! Logs of many forms, whose events are known.

use super::fitting::fits;
use super::wording::plain;
use super::{TemplateOptions, TemplateOrder, Templates};
use crate::Corpus;

fn templates_of(log: impl AsRef<[u8]>) -> Templates {
    let options = TemplateOptions::default().order(TemplateOrder::Position);
    Corpus::from_bytes([log]).templates(&options).unwrap()
}

fn texts_of(log: &str) -> Vec<String> {
    templates_of(log).iter().map(|one| String::from_utf8_lossy(one.text).into()).collect()
}

/// `form` with a random value for each `«…»`: one of those between tildes, or one by its name.
fn filled(form: &str, random: &mut fastrand::Rng) -> String {
    let mut text = String::new();
    for (number, part) in form.split(['«', '»']).enumerate() {
        text += &match part {
            _ if number % 2 == 0 => part.to_owned(),
            "n" => random.u32(..100_000).to_string(),
            "id" => format!("{:016x}", random.u64(..)),
            "word" => (0..8).map(|_| random.lowercase()).collect(),
            "time" => {
                format!("{:02}:{:02}:{:02}", random.u8(..24), random.u8(..60), random.u8(..60))
            }
            "level" => filled("«INFO~WARN~ERROR»", random),
            "part" => filled("«auth~db~api»", random),
            "user" => filled("«ann~bob~cy~dee~eve~u17»", random),
            _ => random.choice(part.split('~').collect::<Vec<_>>()).unwrap().to_owned(),
        };
    }
    text
}

const EVENTS: [&str; 16] = [
    "User «user» logged in from 192.0.2.«1~20»",
    "User «user» logged out",
    "Request «id» completed in «n» «ms~s»",
    "Cache miss for key «word»",
    "Cache hit for key «word»",
    "Session «word» opened by «word» on port «n»",
    "Connection to «db.example.org~localhost~192.0.2.7»:«n» closed, «n» bytes«~ (1.2 KB)» sent",
    "Job '«nightly backup~sync~rebuild index~cleanup»' finished with status=ok",
    "Machine started (lifecycle event)",
    "Machine paused (lifecycle event)",
    "Machine resumed (lifecycle event)",
    "Machine stopped (lifecycle event)",
    "Error reading «/etc/shop.conf~https://example.org/a?b=c&d=e»",
    "Removed «1 file~2 files» at «Mon Jan~Tue Feb» 5 «time»",
    "用户«n»登录成功",
    "用户«n»登录失败",
];

/// The message takes the place of `§`.
const FORMS: [&str; 24] = [
    "§",
    "2024-03-05T«time».«n»Z «level» §",
    "2024-03-05 «time»,123 - «part» - «level» - §",
    "2024-03-05 «time».123  «level» «n» --- [«  main~handler 7 on 80»] o.e.«Shop~mail.Box»   : §",
    "2024-03-05 «time» «info~warn~error» «part» §",
    "2024-03-05 «time»,«level»,«part»,§",
    "«Feb  5~Mar 15» «time» «web~db-2» «sshd[7]~Mail Agent[81]~kernel»: §",
    "2024-03-05T«time»+01:00 «web~db» «cron~kernel»: §",
    "<«n»>1 2024-03-05T«time»Z «web~db».example.org «part» «n» ID7 - §",
    "«I~W~E»0305 «time».123456  «n» «server~leader».go:«n»] §",
    "03-05 «time».123  «n»  «n» «D~I~W» «Window~Power»: §",
    "[Tue Mar 05 «time» 2024] [«notice~error»] «~[client 192.0.2.1] »§",
    "[03.05 «time»] «mail.exe~web.exe *64» - §",
    "20240305-«time»:123|«Step_A~Sync»|«n»|§",
    "«n» node-«n» «disk~fan» «status~state.down» 1709625600 1 §",
    "240305 081500 «n» «level» shop.«Cart~Till$Drawer»: §",
    "[«n».123456] §",
    "«level»:«part»:§",
    "«web_1   ~worker_1» | 2024/03/05 «time» [«level»] §",
    "2024-03-05T«time»Z «stdout~stderr» F §",
    "\x1B[2m«time»\x1B[0m \x1B[«31~32»m«level»\x1B[0m «shop::db~net::http»: §",
    r#"{"ts":«n»,"level":"«level»","msg":"§","user":"«user»"«~,"retry":true»}"#,
    r#"{"log":"2024-03-05 «time» «level» §\n","stream":"«stdout~stderr»"}"#,
    r#"time="2024-03-05T«time»Z" level=«level» msg="§" part=«part»"#,
];

#[test]
fn lines_are_grouped_by_event_under_any_header() {
    let mut random = fastrand::Rng::with_seed(1);
    for form in FORMS {
        let events = || (0..40).flat_map(|_| EVENTS);
        let log: String =
            events().map(|event| filled(&form.replace('§', event), &mut random) + "\n").collect();
        let expected = (1..=EVENTS.len() as u32).cycle().take(events().count());
        let found = templates_of(&log);
        assert!(found.ids(0).iter().copied().eq(expected), "{form}: {:#?}", texts_of(&log));
    }
}

#[test]
fn a_template_keeps_what_its_lines_share() {
    let log = "\
Mar  5 08:00:01 gate sshd[71]: Accepted key for ann from 192.0.2.1 port 4001 ssh2
Mar  5 08:00:02 gate sshd[72]: Accepted key for bob from 192.0.2.2 port 4002 ssh2
Mar 15 08:00:03 gate sshd[73]: Accepted key for cy from a.example.org port 4003 ssh2
Mar 15 08:00:04 gate sshd[74]: Accepted key for dee from 192.0.2.4 port 4004 ssh2
2024-03-05 08:00:05,120 INFO [main] shop.Cart: read /etc/shop.conf in 12 ms
2024-03-05 08:00:06,450 WARN [pool 2] shop.Cart: read /etc/shop.conf in 950 ms
{\"at\":1709625600,\"msg\":\"paid 5 items\",\"user\":\"ann\"}
{\"at\":1709625601,\"msg\":\"paid 7 items\",\"user\":\"bob\"}";
    let expected = [
        "<*> gate sshd[<*>]: Accepted key for <*> from <*> port <*> ssh2",
        "<*> shop.Cart: read /etc/shop.conf in <*> ms",
        r#"{"at":<*>,"msg":"paid <*> items","user":"<*>"}"#,
    ];
    assert_eq!(texts_of(log), expected);
}

#[test]
fn requests_go_by_method_and_status() {
    let log = r#"192.0.2.1 - - [05/Mar/2024:08:00:01 +0000] "GET /a HTTP/1.1" 200 51 "-" "curl/8.1"
192.0.2.2 - ann [05/Mar/2024:08:00:02 +0000] "GET /b?q=1 HTTP/1.1" 200 7 "-" "Mozilla/5.0 (X11)"
192.0.2.1 - - [05/Mar/2024:08:00:03 +0000] "GET /c HTTP/1.1" 404 0 "-" "curl/8.1"
192.0.2.1 - - [05/Mar/2024:08:00:04 +0000] "POST /a HTTP/1.1" 200 2 "-" "curl/8.1""#;
    assert_eq!(templates_of(log).ids(0), [1, 1, 2, 3]);
    assert_eq!(texts_of(log)[0], r#"<*> [<*>] "GET <*> HTTP/1.1" 200 <*> "-" "<*>""#);
}

#[test]
fn the_frames_of_a_stack_trace_are_one_kind() {
    let log = "\
java.io.IOException: closed
\tat shop.Cart.add(Cart.java:12)
\tat java.base/java.lang.Thread.run(Native Method)
Traceback (most recent call last):
  File \"shop.py\", line 3, in main
    total = add(cart)
  File \"cart.py\", line 9, in add
    return cart.first + 1

KeyError: 5";
    let expected = [
        "java.io.IOException: closed",
        "\tat <*>",
        "Traceback (most recent call last):",
        "  File \"<*>\", line <*>, in <*>",
        "    <*>",
        "",
        "KeyError: <*>",
    ];
    assert_eq!(texts_of(log), expected);
}

#[test]
fn every_line_of_any_bytes_fits_its_template() {
    let parts = "a b ab Jan INFO error at 1 25 08:00:01 0x1f msg \"msg\": x.y <*> < > * . ... : , - / \\ \
                 = \" ' [ ] ( ) { } | # ! é 中 。 \t \x1B[0m \x1B \0 \r \\u00 HTTP/1.1";
    let mut parts: Vec<&[u8]> = parts.split(' ').map(str::as_bytes).collect();
    parts.extend([&b" "[..], b" ", b" ", b" ", b"\xFF", b"\xE4"]);
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..400 {
        let few: Vec<_> =
            (0..random.usize(2..12)).map(|_| parts[random.usize(..parts.len())]).collect();
        let line = |_| -> Vec<u8> {
            (0..random.usize(..12))
                .flat_map(|_| few[random.usize(..few.len())])
                .copied()
                .chain(*b"\n")
                .collect()
        };
        let lines: Vec<_> = (0..40).map(line).collect();
        let templates = templates_of(lines.concat());
        assert_eq!(templates.iter().map(|template| template.count).sum::<usize>(), lines.len());
        for (number, (line, &id)) in lines.iter().zip(templates.ids(0)).enumerate() {
            let template = templates.by_id(id as usize).unwrap();
            let first = templates.ids(0).iter().position(|&other| other == id);
            assert!(first == Some(template.line - 1) && template.line <= number + 1);
            let (text, line) = (template.text, plain(line, &mut Vec::new()).to_vec());
            assert!(naive_fits(text, &line), "{} {}", text.escape_ascii(), line.escape_ascii());
            let other = &lines[random.usize(..lines.len())];
            assert_eq!(
                fits(text, other.trim_ascii_end()),
                naive_fits(text, other.trim_ascii_end())
            );
        }
    }
}

fn naive_fits(template: &[u8], line: &[u8]) -> bool {
    match (template.strip_prefix(b"<*>"), template, line) {
        (Some(rest), ..) => (0..=line.len()).any(|skipped| naive_fits(rest, &line[skipped..])),
        (None, [one, template @ ..], [other, line @ ..]) => {
            one == other && naive_fits(template, line)
        }
        _ => template.is_empty() && line.is_empty(),
    }
}
