mod languages;
mod members;

use super::*;

/// Each definition as `kind Container.name`, with `?` after a declaration.
fn outline(file: &str, text: &str) -> String {
    let parse = |language: &Language, piece: &str| Ok::<_, ()>(language.tags(piece, &|| ()));
    let extraction = extract(Language::of_path(file.as_ref()).unwrap(), text, &parse);
    let describe = |it: &Definition| {
        let container = it.container.clone().map_or(String::new(), |name| format!("{}.", &text[name]));
        format!("{} {container}{}{}", it.kind.name(), &text[it.name.clone()], if it.is_declaration { "?" } else { "" })
    };
    Vec::from_iter(extraction.definitions.iter().map(describe)).join(", ")
}

#[test]
fn rust() {
    let text = "mod net { fn dial() { call(); } }\nstruct Server<T>(T);\nenum Mode { Fast }\nconst PORT: u16 = 1;\n\
        impl<T> Run for Server<T> { fn start(&self) {} }\ntrait Run { fn start(&self); }\ntype Id = u8;\n\
        macro_rules! retry { () => {} }\n// fn commented() {}";
    let expected = "module net, function net.dial, struct Server, enum Mode, variant Mode.Fast, constant PORT, \
        method Server.start, interface Run, method Run.start?, type Id, macro retry";
    assert_eq!(outline("a.rs", text), expected);
}

#[test]
fn python() {
    let text = "PORT = 1\nlog = f()\nclass Server:\n    LIMIT = 2\n    @wrap\n    async def start(self):\n        \
        x = 1\n        def inner(): pass\ndef main(): pass\n";
    let expected = "constant PORT, variable log, class Server, constant Server.LIMIT, method Server.start, \
        function start.inner, function main";
    assert_eq!(outline("a.py", text), expected);
}

#[test]
fn javascript_and_typescript() {
    let text = "export const PORT = 1;\nconst dial = () => { const local = 1; };\nfunction* main() {}\n\
        class Server { start() {} #stop() {} onData = () => {}; }\nOld.prototype.run = function () {};\n";
    let expected = "constant PORT, function dial, function main, class Server, method Server.start, \
        method Server.#stop, method Server.onData, method Old.run";
    for file in ["a.js", "a.ts", "a.tsx"] {
        assert_eq!(outline(file, text), expected, "{file}");
    }
    let text = "interface Run { go(): void }\ntype Id = string;\nenum Mode { Fast, Slow = 2 }\n\
        namespace Net { export abstract class Base {} }\n";
    let expected = "interface Run, method Run.go?, type Id, enum Mode, variant Mode.Fast, variant Mode.Slow, \
        namespace Net, class Net.Base";
    assert_eq!(outline("a.ts", text), expected);
    assert_eq!(outline("a.tsx", "function App(): Node { return <p>hi</p>; }"), "function App");
}

#[test]
fn go() {
    let text = "package p\nconst A, B = 1, 2\nvar Log = 1\ntype Server struct{}\ntype Run interface { Go() }\n\
        type Id int\nfunc (s *Server) Start() { var local = 1 }\nfunc (l List[T]) Len() {}\nfunc main() {}\n";
    let expected = "constant A, constant B, variable Log, struct Server, interface Run, method Run.Go?, type Id, \
        method Server.Start, method List.Len, function main";
    assert_eq!(outline("a.go", text), expected);
}

#[test]
fn c() {
    let text = "#define PORT 1\n#define MAX(a) a\nstruct server { enum mode m; };\nenum mode { FAST };\n\
        typedef int (*hook)(void);\nint dial(void);\nstatic const int limit = 1;\nchar **names(void) { call(); }\n\
        static int __init setup(void)\n{\n\tfor_each(x) {\n\t}\n}\n";
    let expected = "macro PORT, macro MAX, struct server, field server.m, enum mode, variant mode.FAST, type hook, function dial?, \
        constant limit, function names, function setup";
    assert_eq!(outline("a.c", text), expected);
}

#[test]
fn stripping_c_bodies_keeps_their_definitions() {
    let text = "int plain(void)\n{\n\tcall();\nout:\n\treturn;\n}\nint holder(void)\n{\n\tstruct local {\n\t};\n}\n\
        int definer(void) {\n #define INNER 1\n}\nint unclosed(void)\n{\n\tcall();\nint last(void)\n{\n\tcall();\n}\n";
    let expected = "function plain, function holder, struct holder.local, function definer, macro definer.INNER, \
        function unclosed, function last";
    assert_eq!(outline("a.c", text), expected);
    assert_eq!(Stripped::new(text).text.matches("call").count(), 1);
}

#[test]
fn cpp() {
    let text = "namespace net {\nclass Server {\n  void start();\n  int &port() { return p; }\n};\n\
        void Server::start() {}\nusing Id = int;\nconstexpr int kPort = 1;\ntemplate <class T> T dial() {}\n}\n";
    let expected = "namespace net, class net.Server, method Server.start?, method Server.port, method Server.start, \
        type net.Id, constant net.kPort, function net.dial";
    assert_eq!(outline("a.cpp", text), expected);
    assert_eq!(outline("a.h", text), expected);
}

#[test]
fn java() {
    let text = "class Server { static final int PORT = 1; int n; Server() {} void start() {} }\n\
        interface Run { void go(); }\nenum Mode { FAST }\nrecord Pair(int a) {}";
    let expected = "class Server, constant Server.PORT, field Server.n, constructor Server.Server?, method Server.start, \
        interface Run, method Run.go?, enum Mode, variant Mode.FAST, class Pair, field Pair.a";
    assert_eq!(outline("a.java", text), expected);
}

#[test]
fn c_sharp() {
    let text = "namespace Net { class Server { const int Port = 1; int Size { get; } void Start() {} }\n\
        struct Pair {} enum Mode { Fast } interface IRun {} }";
    let expected = "namespace Net, class Net.Server, constant Server.Port, property Server.Size, \
        method Server.Start, struct Net.Pair, enum Net.Mode, variant Mode.Fast, interface Net.IRun";
    assert_eq!(outline("a.cs", text), expected);
}

#[test]
fn ruby() {
    let text = "module Net\n  class Server\n    PORT = 1\n    def up?; call; end\n    def self.make; end\n  end\nend\n";
    let expected = "module Net, class Net.Server, constant Server.PORT, method Server.up?, method Server.make";
    assert_eq!(outline("a.rb", text), expected);
}

#[test]
fn php() {
    let text = "<?php\nclass Server { const PORT = 1; public function start() {} }\nfunction main() {}\n\
        enum Mode { case Fast; }";
    let expected =
        "class Server, constant Server.PORT, method Server.start, function main, enum Mode, variant Mode.Fast";
    assert_eq!(outline("a.php", text), expected);
}

#[test]
fn lua() {
    let text = "local PORT = 1\nlocal function dial() end\nfunction M.setup() end\nfunction Server:start() end\n\
        M.stop = function() end\n";
    assert_eq!(
        outline("a.lua", text),
        "constant PORT, function dial, function M.setup, method Server.start, function M.stop"
    );
}

#[test]
fn markdown() {
    let text = "---\ntitle: x\n---\n# Guide #\n```sh\n# comment\n```\n#tag\n\nSet up\n------\n### C#\n\n---\n\
        <!--\n# hidden\n-->\n    # code\n## Use it\n";
    let expected = "heading Guide, heading Guide.Set up, heading Set up.C#, heading Guide.Use it";
    assert_eq!(outline("a.md", text), expected);
    assert_eq!(outline("a.md", &text.replace('\n', "\r\n")), expected);
}

#[test]
fn half_written_code_yields_its_symbols() {
    let cases = [
        ("a.rs", "fn before() {}\nfn half(a: {\n    let x = (\nfn after() {}\n"),
        ("a.py", "def before(): pass\ndef half(a,\n    x = [\ndef after():\n    pass\n"),
        ("a.js", "function before() {}\nfunction half(a {\n  if (x\nfunction after() {}\n"),
        ("a.ts", "function before() {}\nfunction half(a: {\n  if (x\nexport function after() {}\n"),
        ("a.go", "package p\nfunc before() {}\nfunc half(a {\n\tx := (\nfunc after() {}\n"),
        ("a.c", "int before(void) {}\nint half(void) {\n\tif (x\nint after(void) {}\n"),
        ("a.cpp", "int before() {}\nint half() {\n\twhile (x) {\nint after() {}\n"),
        ("a.php", "<?php\nfunction before() {}\nfunction half($a {\n  if ($x\nfunction after() {}\n"),
        ("a.lua", "function before() end\nfunction half(a\n  if x\nfunction after() end\n"),
    ];
    for (file, text) in cases {
        assert_eq!(outline(file, text), "function before, function half, function after", "{file}");
    }
    let cases = [
        ("a.py", "class A:\n    def half(self\n    def after(self): pass\n"),
        ("a.rb", "class A\n  def half(a\n  def after\n  end\n"),
        ("a.java", "class A {\n  void half(int {\n    if (\n  void after() {}\n"),
        ("a.cs", "class A {\n  void half(int {\n    if (\n  void after() {}\n"),
    ];
    for (file, text) in cases {
        assert_eq!(outline(file, text).replace('?', ""), "class A, method A.half, method A.after", "{file}");
    }
}

#[test]
fn comments_and_strings_hold_no_symbols_even_in_broken_code() {
    assert_eq!(outline("a.rs", "/*\nfn no() {}\n*/\nfn yes( {"), "function yes");
    assert_eq!(outline("a.py", "'''\ndef no(): pass\n'''\ndef yes(:"), "function yes");
}

#[test]
fn a_long_text_is_read_in_pieces_that_lose_nothing() {
    let function = |number| format!("def f{number}():\n    return '{}'\n\n", "é".repeat(5000));
    let found = outline("a.py", &String::from_iter((0..250).map(function)));
    assert_eq!(found, Vec::from_iter((0..250).map(|number| format!("function f{number}"))).join(", "));
}

#[test]
fn long_comments_and_deep_nesting_hide_nothing_after_them() {
    assert_eq!(outline("a.js", &("// c\n".repeat(50_000) + "function after() {}")), "function after");
    let nest = format!("const A: u8 = {}1{};\nfn after() {{}}", "(".repeat(20_000), ")".repeat(20_000));
    assert_eq!(outline("a.rs", &nest), "constant A, function after");
}

#[test]
fn a_failure_keeps_the_pieces_before_it() {
    let first = format!("fn first() {{\n// {}\n}}\n", "x".repeat(PIECE - 100));
    let text = format!("{first}fn second() {{ /* {} */ }}", "x".repeat(200));
    let parse = |language: &Language, piece: &str| {
        if piece.contains("second") { Err("crash") } else { Ok(language.tags(piece, &|| ())) }
    };
    let extraction = extract(Language::of_id("rust").unwrap(), &text, &parse);
    assert_eq!(Vec::from_iter(extraction.definitions.iter().map(|it| &text[it.name.clone()])), ["first"]);
    assert_eq!(extraction.failure, Some((first.len(), "crash")));
}

#[test]
fn joining_python_comments_changes_no_definition() {
    for end in ["\n", "\r\n", "\n\n"] {
        let run = format!("    # é def no(): pass{end}").repeat(100);
        let text = format!(
            "class A:\n{run}    def one(self):\n        s = \'\'\'\n{run}# \'\'\'\n{run}    def two(self): pass\n{run}X = 1\n{run}"
        );
        let joined = comments::join_runs(&text, "#");
        assert_eq!(joined.len(), text.len());
        assert_eq!(joined.lines().filter(|line| line.contains('#')).count(), 4 * 16);
        assert_eq!(outline("a.py", &text), "class A, method A.one, method A.two, constant X");
    }
}

#[test]
fn joining_script_comments_changes_no_definition() {
    let run = "// function no() {}\n".repeat(100);
    let text = format!(
        "const A = `\n{run}// `\n{run}function one() {{}}\n/*\n{run}// */ function two() {{}}\n{run}class B {{}}"
    );
    assert_eq!(outline("a.js", &text), "constant A, function one, function two, class B");
}

#[test]
fn no_text_makes_it_panic() {
    let parts =
        ["fn ", "def ", "class ", "#define ", "é", "😀", "(", "{", "}", "\n", "\r", "# ", "\"", "x", " ", "---", "\0"];
    let mut random = fastrand::Rng::with_seed(1);
    let more =
        ["CREATE TABLE ", "/*", "'", "\\", "`", "[", "=", ":", ".", ";", ")", "API ", "<script>", "message ", "@"];
    let parts = [&parts[..], &more].concat();
    for file in
        ["a.rs", "a.py", "a.c", "a.md", "a.rb", "a.js", "a.sql", "a.css", "a.toml", "a.yml", "a.vue", "a.proto", "a.pl"]
    {
        for _ in 0..200 {
            outline(file, &String::from_iter((0..random.usize(..30)).map(|_| parts[random.usize(..parts.len())])));
        }
    }
}
