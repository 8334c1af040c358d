mod unusual;

use bstr::ByteSlice;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{LexemeKind, UNSEEN_SPACES, lex};
use crate::dups::language::{LANGUAGES, Language, PLAIN_TEXT};

/// The lexemes with a space between them: strings in `«»`, comments in `⟦⟧`, markup in `‹›`.
fn lexed(extension: &str, text: &str) -> String {
    let shown = lex(text.as_bytes(), Language::named(extension).unwrap(), false)
        .lexemes
        .into_iter()
        .map(|lexeme| {
            let text = &text[lexeme.range()];
            match lexeme.kind {
                LexemeKind::String => format!("«{text}»"),
                LexemeKind::Comment => format!("⟦{text}⟧"),
                LexemeKind::Markup => format!("‹{text}›"),
                _ => text.to_owned(),
            }
        });
    shown.collect::<Vec<_>>().join(" ")
}

/// Each case is written as its lexemes should come out. Without the brackets, and with `·` for a
/// space that is not in the code, it is the code.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (extension, case) in cases {
        let code = case.replace(['«', '»', '⟦', '⟧', '‹', '›', '·'], "").replace('¶', "\n");
        assert_eq!(
            lexed(extension, &code),
            case.replace(['·', '¶'], " "),
            "in {extension}: {code}"
        );
    }
}

#[test]
fn raw_strings() {
    check(&[
        ("rs", r###"«r#"a "b" \"#» «br##"x"# /*"##» «r"\"» r·#·type"###),
        ("cpp", r#"«R"x(a )" // b)x"» «u8R"(\)"» Real"#),
        ("cs", r#"«@"a""b\"» «"""a "b" \"""» x"#),
        ("go", "«`a\\`» «`b\n// c`» x"),
        ("swift", r##"«#"a"b\(c"#» #·if x"##),
        ("dart", r#"«r'a\'» «r"${"» x"#),
        ("lua", "«[==[a]]\n-- b]==]» t·[·i·]"),
        ("r", r#"«r"-(a)" # b)-"» x"#),
        ("zig", "«\\\\a \" // b»¶x"),
        ("sql", "«'it''s -- a\\'» x «'it\\'s'» ⟦# it's⟧"),
        ("cs", r#"«""""a """ b""""» x"#),
        ("jl", r#"«raw"$("» «r"a$("» x"#),
        ("ex", "«~S'''\n' \"\n'''» x"),
        ("sh", "«'a\\'» «$'b\\'c'» \\\" x"),
    ]);
}

#[test]
fn strings_over_several_lines() {
    check(&[
        ("py", "x = «\"\"\"a \"b\"\n# c\"\"\"» + «'''d\\''''»"),
        ("java", "«\"\"\"\n a \"b\" // c\n\"\"\"» x"),
        ("rs", "«\"a\n// b\"» x"),
        ("c", "«\"a\\\nb\"» x"),
        ("scala", "«\"\"\"a\\\"\"\"» x"),
        ("ex", "«~S\"\"\"\n#{ \"\n\"\"\"» «~r/a#\"/i» «?\"» x"),
    ]);
}

#[test]
fn an_unclosed_string_ends_with_its_line() {
    check(&[("c", "#·error don·«'t do it»¶int x ;"), ("py", "«\"a»¶b")]);
}

#[test]
fn comments() {
    check(&[
        ("rs", "⟦/* a /* b */ c */⟧ x ⟦// d⟧"),
        ("c", "⟦/* a /* b */⟧ x «\"/*\"»"),
        ("kt", "⟦/* /* */ */⟧ x"),
        ("hs", "⟦{- a {- b -} -}⟧ x ⟦-- c⟧"),
        ("jl", "⟦#= a #= b =# =#⟧ x ⟦# c⟧"),
        ("lua", "⟦--[[ a\n]]⟧ x ⟦--[ b⟧¶y"),
        ("pl", "x¶⟦=pod\n'\n=cut⟧¶y¶⟦__END__\n\"⟧"),
        ("rb", "⟦=begin\n'\n=end⟧¶x"),
        ("py", "def f·(·)·:¶⟦\"\"\"Says \\\"\"\" so.\"\"\"⟧¶x"),
        ("sh", "echo $·# $·{·#·a·} a·#·b ⟦# c⟧"),
        ("pl", "$#·list $' ⟦# c⟧"),
        ("css", "a { background-image : «url(//host/*.png)» ⟦/* b */⟧ }"),
        ("text", "/ * a # \" b"),
    ]);
}

#[test]
fn template_strings() {
    check(&[
        ("js", "«`a ${»·f·(·{ b : «`c ${»·d·«}`» }·)·«} // e`» x"),
        ("js", "«`\\${`» x"),
        ("rb", "«\"a #{»·h·[·«\"k\"»·]·«}\"» x"),
        ("php", "‹<?php› «\"{$»·a·[·«\"it's\"»·]·«}\"» x"),
        ("kt", "«\"${»·f·(·«\"}\"»·)·«}\"» x"),
        ("swift", "«\"a \\(»·f·(·«\")\"»·)·«)\"» x"),
        ("sh", "«\"$(»·basename «\"a b\"»·«)\"» x"),
    ]);
}

#[test]
fn regular_expressions_against_division() {
    check(&[
        ("js", "x = «/[/\"]\\/+/g»·.·test·(·y·)"),
        ("js", "a / b / c ; f·(·a·) / 2 / d ; i·++ / 2 / e"),
        ("js", "return «/'/» ; a·.·of / 2 / b"),
        ("pl", "$·x =·~ «m$\"$g» ; $·x !·~ «s,',,» ; f·(·s·, «'a'»·)"),
        ("pl", "$·x //= «'a/b'» ; $·y // «'/c'» ; split «//»·, $·z"),
        ("rb", "match «/it's/»·, a / b / c ; puts «%(it's)» ; f·(·«?\"»·) ; a ?·«\"b\"»"),
        ("rb", "a·.·nil·? ?·«'b'» ; @·w /·2 ; «\"a/b\"» ; a·.·match·? «/'/»"),
        ("ts", "a·! / b / c ; !·«/'/»"),
        ("js", "x = ⟦/* a */⟧ «/'/» ⟦// b⟧"),
        ("rb", "x =·~ «/#'/» ; «%w(a ' (b))» ; a % (·b·)"),
        ("pl", "$·x =·~ «s/'/#/g» ; «s{a}\n{'}e» ; «qw(a ')» ; $·s / 2 ; $·h·{·s·} ; y => 1"),
    ]);
}

#[test]
fn lifetimes_primes_and_characters() {
    check(&[
        ("rs", "&·'·a T·<·'·a·, '·static·> «'a'» «'\\''» «'\"'» «'é'» «'\\u{1F600}'» b·«'\"'»"),
        ("hs", "f' x'' «'\"'»"),
        ("jl", "a·'·*·b·' + «'c'»"),
    ]);
}

#[test]
fn heredocs() {
    check(&[
        ("sh", "cat «<<-'END'» | wc¶«it's\n\tEND»¶x"),
        ("sh", "cat «<< eof»¶«\" eof\neofs\neof»¶x <<< y $·(·(·1 << n·)·)¶z"),
        ("rb", "f·(·«<<~A»·, «<<B»·)¶«'\n  A»·«\n#\nB»¶list << item¶x"),
        ("pl", "print «<<\"END\"»·;¶«'\nEND»¶1·<<·BITS¶x"),
        ("pl", "$·a = «<< 'END'»¶«\"\nEND»¶x"),
        ("rb", "list << «'END'»¶x"),
        ("php", "‹<?php› $·a = «<<<SQL»¶«'\n  SQL»·; x"),
        ("php", "‹<?php› [·«<<<A»¶«' AB\nA»·] . $·a <<·B¶B"),
        ("sh", "cat >·f1·«<<END-OF.1»¶«'\nEND-OF.1»¶cat «<< 'A B'» «<<!»¶«'\nA B»·«\n'\n!»¶x"),
        ("pl", "«<<'EOF!HEAD'» . «<<eos»¶«'\nEOF!HEAD»·«\n'\neos»¶x"),
        ("sh", "cat «<<A»¶«A»¶$·[·1 << n·]¶x"),
        ("sh", "$·(·(·1 << n·)·)¶n·)¶n¶$·(·cat «<<A»¶«'\n A\nA»·) x"),
        ("sh", "cat «<<A»·\\¶«| wc\n'\nA»¶x"),
        ("rb", "class <<·Foo¶list·<<·item¶end"),
    ]);
}

#[test]
fn a_heredoc_is_known_after_any_number_of_shifts() {
    let text = "a<<b;\n".repeat(500) + "<<END;\n'\nEND\nx";
    assert!(lexed("pl", &text).ends_with("«'\nEND» x"));
}

#[test]
fn numbers() {
    check(&[
        ("cpp", "1'000'000 0xFF'FF 1.5e-3f 0x1p+4 0xE·+·1 «'a'»"),
        ("rs", "1_000u32 0·..·10 1·.·max·(·2·)"),
    ]);
}

#[test]
fn shebangs() {
    check(&[("js", "⟦#!/usr/bin/env node⟧¶x"), ("rs", "#·!·[·x·]")]);
    let name = |line: &str| Language::of_shebang(line.as_bytes()).map(|language| language.name);
    assert_eq!(name("#!/usr/bin/env -S python3.12 -u\n"), Some("python"));
    assert_eq!(name("#! /bin/sh"), Some("shell"));
    assert_eq!(name("#!/usr/bin/awk -f\nsh"), None);
}

#[test]
fn jsx() {
    check(&[
        ("jsx", "x = <·a b·=·«\"\\\"» c·=·{·d·}·>·«it's» «/*» {·e && <·br />·}·</·a·> ; «'f'»"),
        ("jsx", "x = <·p·>·«(a)» «b/*.js»·</·p·> ; y"),
        ("vue", "‹<script lang=\"tsx\">›·x = <·p·>·«it's»·</·p·>·‹</script>›"),
        ("tsx", "f = <·T·,·>·(·a·) => a < b ; «'c d'»"),
        ("ts", "x = <·T·>·y ; «'c d'»"),
    ]);
}

#[test]
fn code_inside_markup() {
    check(&[
        (
            "html",
            "‹<p>it's</p><SCRIPT a=\">\">›·x ⟦// y⟧·‹</script><script type=\"application/json\">1</script>›",
        ),
        ("vue", "⟦<!-- <script>a</script> -->⟧·‹<script lang=\"ts\">›·b·‹</script>›"),
        ("php", "‹it's <?php› #·[·A·] ⟦# b ⟧·‹?> it's <?=› c"),
    ]);
}

/// Pieces that start and end the awkward forms.
const PIECES: &[&str] = &[
    "\"",
    "'",
    "`",
    "\\",
    "\n",
    " ",
    "/",
    "*",
    "#",
    "<",
    ">",
    "<<",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "=",
    "-",
    "$",
    "%",
    "~",
    "?",
    "r",
    "R",
    "s",
    "q",
    "A",
    "a",
    "1",
    "é",
    "\0",
    "<script>",
    "</script>",
    "<?php",
    "<!--",
    "url(",
    "\"\"\"",
    "${",
    "#{",
    ":",
    "@",
    "\n```js\n",
    "\n> ```html\n",
    "<style>",
    "\n```\n",
    "$$",
    "/*",
    "*/",
    ",",
    "|",
    "x",
];

fn is_blank(text: &[u8]) -> bool {
    UNSEEN_SPACES
        .iter()
        .fold(text.to_vec(), |text, space| text.replace(space, ""))
        .trim_ascii()
        .is_empty()
}

fn assert_covers(text: &[u8]) {
    for language in LANGUAGES.iter().chain([&PLAIN_TEXT]) {
        let mut reached = 0;
        for lexeme in lex(text, language, false).lexemes {
            assert!(is_blank(&text[reached..lexeme.start as usize]), "{}", language.name);
            assert!(lexeme.start < lexeme.end, "{}", language.name);
            reached = lexeme.end as usize;
        }
        assert!(is_blank(&text[reached..]), "{}", language.name);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_are_covered(text in prop::collection::vec(any::<u8>(), 0..200)) {
        assert_covers(&text);
    }

    #[test]
    fn any_mix_of_delimiters_is_covered(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..40)) {
        assert_covers(pieces.concat().as_bytes());
    }
}

#[test]
fn deep_nesting_takes_no_stack() {
    for (extension, opener) in
        [("js", "`${"), ("jsx", "<a>{"), ("rs", "/*"), ("rb", "\"#{"), ("rb", "\n<<A")]
    {
        let text = opener.repeat(200_000);
        let lexemes = lex(text.as_bytes(), Language::named(extension).unwrap(), false).lexemes;
        assert_eq!(lexemes.last().unwrap().end as usize, text.len());
    }
}
