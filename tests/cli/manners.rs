//! Pipes, colour, output files and escaping.

use std::fs;
use std::io::{BufRead, BufReader};

use crate::{command, finish, piped, run_in};

#[test]
fn a_closed_pipe_ends_quietly() {
    for line in [
        "solve simple",
        "solve simple --format json",
        "matrix renataki --format drn",
        "sweep simple --vary p=0,1 --format csv",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = finish(command(&line.split(' ').collect::<Vec<_>>()).stdout(writer), "");
        assert_eq!((ended.status, ended.stderr.as_str()), (Some(0), ""), "{line}");
    }
}

#[test]
fn long_exact_work_says_so_even_into_a_pipe() {
    // It would take many minutes, and is stopped once it has spoken.
    let line = "sweep gaze-of-the-twins-5.4 --vary length=300:3000:0.1";
    let mut working = command(&line.split(' ').collect::<Vec<_>>()).env_remove("PROCCHAIN_QUIET").spawn().unwrap();
    let lines = BufReader::new(working.stderr.take().unwrap()).lines();
    let notice = Vec::from_iter(lines.take(3).map(Result::unwrap)).join("\n");
    working.kill().unwrap();
    working.wait().unwrap();
    assert!(notice.contains("the exact answer is taking a while") && notice.contains("--estimate"), "{notice}");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let is_coloured = |variables: &[&str]| {
        finish(command(&["solve", "nonesuch"]).envs(variables.iter().map(|name| (name, "1"))), "")
            .stderr
            .contains('\x1b')
    };
    assert_eq!([&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured), [false, true, false]);
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), "solve simple --output out.txt").text(), "");
    run_in(folder.path(), "solve simple --set p=7 --output out.txt").fails(2, "chance");
    run_in(folder.path(), "solve simple --output missing/out.txt").fails(2, "cannot write");
    run_in(folder.path(), "solve out.txt --output ./out.txt").fails(2, "overwrite");
    fs::create_dir(folder.path().join("chain.srew")).unwrap();
    run_in(folder.path(), "matrix simple --format prism --output chain.tra").fails(2, "cannot write");

    assert!(fs::read_to_string(folder.path().join("out.txt")).unwrap().contains("40.9510%"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_name_stays_text_in_every_format() {
    let model = r#"(name: "<b>&\"x\\ ^^M_%\u{1b}[2J\n1 1 1", about: "</p><script>", params: {"p_1": 0.1}, tick: 3, // </pre><img>
        buffs: [(name: "init", duration: 6)], procs: [(name: "hit", roll: Chance("p_1"), on_proc: [Apply("init")])])"#;
    for (line, expected) in [
        ("solve -", "[2J 1 1 1\n"),
        ("report -", "&lt;/p&gt;&lt;script&gt;"),
        ("report -", "&lt;/pre&gt;&lt;img&gt;"),
        ("sweep - --vary p_1=0,1 --format svg", "<title>&lt;b&gt;&amp;&quot;x"),
        ("matrix - --format dot", r#"label="<b>&amp;\"x\\ "#),
        ("matrix - --format latex --symbolic", r#"\&"x\textbackslash{} \^{}\^{}M\_\%"#),
        ("formula - --format latex", r"\mathit{p\_1}"),
        ("matrix - --format mtx", "[2J 1 1 1\n%"),
        ("matrix - --format drn", "state 0 [1.0, 1.0] init_\n"),
    ] {
        let text = piped(line, model).text();
        assert!(text.contains(expected) && !text.contains('\x1b'), "{line}:\n{text}");
    }
}
