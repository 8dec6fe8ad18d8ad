//! Embeds each file of `models/` as a built-in model, and a wearer for each table of `models/specs/`.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use minijinja::{Environment, UndefinedBehavior, Value};

fn main() -> Result<(), Box<dyn Error>> {
    // `models` is a link, which packaging follows. Where git cannot make links, the folder is where it would lead.
    let folder = Path::new(if Path::new("models").is_dir() { "models" } else { "../../models" });
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut models = ron_files(folder)?;
    let specs = wearers(&folder.join("specs"))?;

    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    fs::write(output.join("specs.rs"), format!("&{:?}", Vec::from_iter(specs.keys())))?;
    models.extend(specs);
    Ok(fs::write(output.join("built_in.rs"), format!("&{:?}", Vec::from_iter(models)))?)
}

/// The text of each `.ron` file of `folder`, by its stem.
fn ron_files(folder: &Path) -> io::Result<BTreeMap<String, String>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if let Some(stem) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ron")) {
            files.insert(stem.to_owned(), fs::read_to_string(&path)?);
        }
    }
    Ok(files)
}

/// The formula in `folder`, filled in from each table there.
fn wearers(folder: &Path) -> Result<BTreeMap<String, String>, Box<dyn Error>> {
    let formula = fs::read_to_string(folder.join("formula.jinja"))?;
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.set_trim_blocks(true);
    templates.set_keep_trailing_newline(true);
    let wearer = |table: &str| -> Result<String, Box<dyn Error>> {
        Ok(templates.render_str(&formula, ron::from_str::<Value>(table)?)?)
    };
    let named = |(name, table): (String, String)| match wearer(&table) {
        Ok(text) => Ok((name, text)),
        Err(fault) => Err(format!("{name}.ron: {fault}").into()),
    };
    ron_files(folder)?.into_iter().map(named).collect()
}
