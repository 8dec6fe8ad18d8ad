//! Files as editors save them.

use std::fs;

use crate::{piped, run_in};

const MODEL: &str = "// Café\nModel(\n  name: \"Joy’s “trinket”\",\n  about: \"two\nlines\",\n  tick: 3,\n  procs: [Proc(name: \"hit\", roll: Chance(0.1))],\n)\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_result() {
    let windows_1252 = MODEL.chars().map(|character| match character {
        '’' => 0x92,
        '“' => 0x93,
        '”' => 0x94,
        other => other as u8,
    });
    let marked = format!("\u{feff}{MODEL}");
    let windows = MODEL.replace('\n', "\r\n");
    let clean = piped("solve - --format json", MODEL).json();
    assert_eq!(clean["model"], "Joy’s “trinket”");
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(MODEL, u16::to_be_bytes),
        marked.into_bytes(),
        windows.into_bytes(),
        MODEL.replace('\n', "\r").into_bytes(),
        windows_1252.collect(),
    ] {
        assert_eq!(piped("solve - --format json", bytes).json(), clean);
    }
}

#[test]
fn what_ron_allows_is_allowed() {
    let text = r##"#![enable(implicit_some)]
        (format: 1, name: r#"a "raw" name"#, tick: /* nested /* comment */ */ 3.0, // trailing
         buffs: [(name: "b", duration: Some(1_5), ramp: None, max_stacks: +1,),],
         procs: [(name: "hit", roll: Chance( r"1e-1" ), on_proc: [Apply("\x62")]), (name: "other", roll: Pity())]) // end"##;
    crate::assert_near(&piped("solve - --format json", text).json()["buffs"]["b"]["uptime"], 0.40951, 1e-15);
}

#[test]
fn bytes_that_are_not_text_are_refused() {
    piped("solve -", (0..=255).collect::<Vec<u8>>()).fails(2, "error");
}

#[test]
fn only_a_csv_file_begins_with_a_byte_order_mark() {
    let folder = tempfile::tempdir().unwrap();
    let printed = run_in(folder.path(), "solve simple --format csv").text();
    run_in(folder.path(), "solve simple -o out.csv").text();
    assert!(!printed.starts_with('\u{feff}'));
    assert_eq!(fs::read_to_string(folder.path().join("out.csv")).unwrap(), format!("\u{feff}{printed}"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_export_leaves_no_temporary_file() {
    let folder = tempfile::tempdir().unwrap();
    let long = r#"(tick: 1, buffs: [(name: "b", duration: 500000)], procs: [(name: "x", roll: Chance(0.3), on_proc: [Apply("b")])])"#;
    fs::write(folder.path().join("long.ron"), long).unwrap();
    let temporary_files = || {
        let names = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().starts_with('.')).count()
    };
    let mut export =
        crate::command(&["matrix", "long.ron", "-o", "long.tra"]).current_dir(folder.path()).spawn().unwrap();
    while temporary_files() == 0 && export.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    if export.try_wait().unwrap().is_none() {
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", export.id())]).status().unwrap();
    }
    export.wait().unwrap();
    assert_eq!(temporary_files(), 0);
}
