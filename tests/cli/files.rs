//! Files as editors save them.

use crate::piped;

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
