//! Sources that make a grammar fail. The server's tests use them too.

/// File names and texts. Each fails an assertion in the C code, some after writing past a buffer.
pub fn crashing() -> [(&'static str, String); 4] {
    let heredocs = Vec::from_iter((0..200).map(|number| format!("TEXT{number}")));
    let blocks = String::from_iter((0..600).map(|depth| format!("{}if x:\n", " ".repeat(depth))));
    [
        ("deep.py", format!("{blocks}{}print('x')\n", " ".repeat(600))),
        ("many.rb", format!("call(<<{})\n{}\n", heredocs.join(", <<"), heredocs.join("\n"))),
        ("shift.rb", format!("html<<\"<p>{}</p>\"\n", "x".repeat(290))),
        ("unclosed.rb", format!("query = <<'SQL\n{}", "select name from users\n".repeat(20))),
    ]
}

/// Python that takes hours: at each continuation line, the scanner reads all the others.
pub fn stalling() -> String {
    format!("def f():\n    x = 1\n{}y\n", "\\\n".repeat(500_000))
}
