//! Each query flag reaches the search.

use crate::support::{Folder, search};

const FORMS: &str = "form\nforum\nfrm\nfarm\nfrom\nzzzz\n";

#[test]
fn budgets() {
    assert_eq!(search(FORMS, "form"), "form\n");
    assert_eq!(search("receive\n", "recieve"), "receive\n");
    for one in ["-1", "-k1", "--max-cost 1", "-k 3 -1", "-3 -k 1"] {
        assert_eq!(search(FORMS, &format!("{one} -c form")), "5\n", "{one}");
    }
    assert_eq!(search(FORMS, "-4 -k auto form"), "form\n");
    assert_eq!(search(FORMS, "-4c form"), "6\n");
}

#[test]
fn costs_name_each_edit() {
    for (edit, line) in [("ins", "forum"), ("del", "frm"), ("sub", "farm"), ("swap", "from")] {
        let args = format!("-x -3 --show-cost --costs ins=off,del=off,sub=off,swap=off,{edit}=3 form");
        assert_eq!(search(FORMS, &args), format!("0:form\n3:{line}\n"));
    }
}

#[test]
fn the_last_case_flag_wins() {
    let text = "form\nForm\n";
    for (args, count) in
        [("form", 2), ("Form", 1), ("-s -i Form", 2), ("-i -s form", 1), ("-s -S form", 2), ("-S -i Form", 2)]
    {
        assert_eq!(search(text, &format!("-c {args}")), format!("{count}\n"), "{args}");
    }
}

#[test]
fn words_whole_lines_and_literals() {
    let text = "a.b\naxb\nxa.b\na.b c\n";
    assert_eq!(search(text, "-Fw a.b"), "a.b\na.b c\n");
    assert_eq!(search(text, "-x a.b"), "a.b\naxb\n");
    assert_eq!(search(text, "-x --syntax literal a.b"), "a.b\n");
    assert_eq!(search(text, "-x -F --syntax regex a.b"), "a.b\naxb\n");
}

#[test]
fn patterns_combine() {
    let text = "red apple\ngreen aple\nred cherry\n-dash\n";
    assert_eq!(search(text, "-e cherry -e -dash"), "red cherry\n-dash\n");
    assert_eq!(search(text, "--show-cost apple --and grean"), "2:green aple\n");
    assert_eq!(search(text, "apple --not red"), "green aple\n");
    assert_eq!(search(text, "-nv apple"), "3:red cherry\n4:-dash\n");
}

#[test]
fn pattern_lists_as_people_save_them() {
    let folder = Folder::with(&[("text", "one\ntwo\nthree\n"), ("crlf", "\u{FEFF}one\r\n\r\ntwo\r\n"), ("empty", "")]);
    folder.write("wide", b"\xFF\xFEt\0w\0o\0\r\0\n\0");
    assert_eq!(folder.found("-f crlf text"), "one\ntwo\n");
    assert_eq!(folder.found("-f wide -e three text"), "two\nthree\n");
    assert_eq!(folder.pipe("one\n", "-f - text").found(), "one\n");
    folder.run("-f empty text").finds_nothing();
    assert_eq!(folder.found("-cv -f empty text"), "3\n");
    folder.run("-f absent text").fails_with("absent: ");
    folder.pipe("one\n", "-f - -").fails_with("standard input cannot be both");
}

#[test]
fn weights_by_name_or_from_a_file() {
    let table = "\u{FEFF}{\r\n\"sub\": {\"O0\": 0}\r\n}\r\n";
    let folder = Folder::with(&[("text", "USER_NAME\nB00K\n"), ("w.json", table), ("bad.json", "{\"sub\":{\"O\":0}}")]);
    assert_eq!(folder.found("-0 --weights code userName text"), "USER_NAME\n");
    assert_eq!(folder.found("-0 --weights w.json BOOK text"), "B00K\n");
    folder.run("--weights bad.json x text").fails_with("bad.json: the sub key \"O\"");
    folder.run("--weights absent.json x text").fails_with("absent.json: ");
    folder.run("--weights keybord x text").fails_with("keyboard");
}

#[test]
fn best_looks_at_all_that_is_searched() {
    let folder = Folder::with(&[("a", "abcXXXXh\nnothing\n"), ("b", "abXdXfXh\nabcdXXXh\n")]);
    assert_eq!(folder.found("--best --show-cost abcdefgh"), "b:3:abXdXfXh\nb:3:abcdXXXh\n");
    assert_eq!(folder.found("--best --show-cost abcdefgh a"), "4:abcXXXXh\n");
    folder.run("--best -2 abcdefgh").finds_nothing();
    assert_eq!(folder.pipe("abcdefgX\n", "--best abcdefgh a -").found(), "<stdin>:abcdefgX\n");
    assert_eq!(search("zz\nq\n", "--best --show-cost -x q{20}"), "19:q\n");
}

#[test]
fn a_delimiter_makes_records_of_several_lines() {
    let text = "the kernel\r\nhas a driver\r\n\r\nno kernel\n\n\nkernal\ndriver\n";
    let args = r"-d \n\n+ kernel --and driver";
    assert_eq!(search(text, &format!("-n {args}")), "1:the kernel\n2:has a driver\n--\n7:kernal\n8:driver\n");
    assert_eq!(search(text, &format!("-c {args}")), "2\n");
    assert_eq!(search(text, &format!("-no {args}")), "1:kernel\n2:driver\n7:kernal\n8:driver\n");
    assert_eq!(search(text, r"-0no -d \n\n+ nel\nhas"), "1:nel\n2:has\n");
}

#[test]
fn a_delimiter_that_begins_a_line_is_printed_and_never_matched() {
    let mail = "From:ann\nhello\nFrom:bob\nFrom here\nFrom:eve\nhello\n";
    assert_eq!(search(mail, "-d ^From: --context-separator == hello"), "From:ann\nhello\n==\nFrom:eve\nhello\n");
    assert_eq!(search(mail, "-d ^From: From"), "From:bob\nFrom here\n");
    assert_eq!(search("a;b;c\n", "-d ; b"), "b\n");
}

#[test]
fn dialects_are_chosen_by_name() {
    assert_eq!(search("ABC124 red\nABD123 red\nABC123\n", "-1 --syntax agrep <ABC>123;r#d"), "ABC124 red\n");
    assert_eq!(search("Latin America\nLatinAmerica\n", "-0 --syntax nrgrep Latin#+America"), "Latin America\n");
    assert_eq!(search("ANASA\nANPSA\n", "--syntax prosite N-{P}-[ST]"), "ANASA\n");
}

#[test]
fn engines_are_explained_and_can_be_forced() {
    let folder = Folder::with(&[("text", "receive\n")]);
    assert!(folder.found("--explain recieve").starts_with("budget: 1"));
    assert_eq!(folder.found("--engine dp recieve text"), "receive\n");
    folder.run("--engine exact recieve text").fails_with("exact");
}

#[test]
fn json_can_say_which_pattern_matched() {
    let json = search("dog cat\n", "--json --pattern-index -e cat -e dog");
    assert!(
        json.contains(r#"[{"start":0,"end":3,"cost":0,"pattern":1},{"start":4,"end":7,"cost":0,"pattern":0}]"#),
        "{json}"
    );
    assert!(!search("dog\n", "--json -e cat -e dog").contains("pattern"));
}
