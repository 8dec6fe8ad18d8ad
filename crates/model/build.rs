//! Embeds each file of `models/items/` as a built-in item.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `items` is a link, which packaging follows. Where git cannot make links, the folder is where it would lead.
    let items = if Path::new("items").is_dir() { "items" } else { "../../models/items" };
    println!("cargo::rerun-if-changed={items}");
    let mut names = Vec::new();
    for entry in fs::read_dir(items)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "ron") {
            names.extend(path.file_stem().and_then(|stem| stem.to_str()).map(str::to_owned));
        }
    }
    names.sort();
    let entry = |name: &String| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{items}/{name}.ron\"))),")
    };
    let folder = env::var_os("OUT_DIR").map(PathBuf::from).ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(Path::new(&folder).join("built_in.rs"), format!("&[{}]", names.iter().map(entry).collect::<String>()))
}
