//! Embeds each file of `models/` as a built-in model.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // `models` is a link, which packaging follows. Where git cannot make links, the folder is where it would lead.
    let models = if Path::new("models").is_dir() { "models" } else { "../../models" };
    println!("cargo::rerun-if-changed={models}");
    let mut names = Vec::new();
    for entry in fs::read_dir(models)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "ron") {
            names.extend(path.file_stem().and_then(|stem| stem.to_str()).map(str::to_owned));
        }
    }
    names.sort();
    let entry = |name: &String| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{models}/{name}.ron\"))),")
    };
    let folder = env::var_os("OUT_DIR").map(PathBuf::from).ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(Path::new(&folder).join("built_in.rs"), format!("&[{}]", names.iter().map(entry).collect::<String>()))
}
