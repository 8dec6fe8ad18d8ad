//! The format that the name of an output file asks for.

use std::path::Path;

use clap::ValueEnum;

use crate::failure::warn;

/// Each extension, and the format that it names.
const EXTENSIONS: [(&str, &str); 15] = [
    ("csv", "csv"),
    ("json", "json"),
    ("svg", "svg"),
    ("html", "html"),
    ("htm", "html"),
    ("tex", "latex"),
    ("py", "sympy"),
    ("mtx", "mtx"),
    ("dot", "dot"),
    ("gv", "dot"),
    ("drn", "drn"),
    ("tra", "prism"),
    ("all", "prism"),
    ("prism", "prism"),
    ("xlsx", "xlsx"),
];

/// The format that was `given`; or else the one that the extension of `output` names; or else the first of `formats`.
pub fn format_among<F: ValueEnum>(formats: &[F], given: Option<F>, output: Option<&Path>) -> F {
    if output.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        warn("the output is never compressed, whatever its name; pipe it through gzip instead");
    }
    let by_extension = || {
        let extension = output?.extension()?;
        let (_, name) = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))?;
        let names: Vec<_> = formats.iter().filter_map(F::to_possible_value).collect();
        let place = names.iter().position(|known| known.matches(name, false));
        if place.is_none() {
            let names: Vec<_> = names.iter().map(|known| known.get_name()).collect();
            warn(format!(
                "this command has no `{name}` format, so the file holds {}; it has {}",
                names[0],
                names.join(", ")
            ));
        }
        place
    };
    given.unwrap_or_else(|| formats[by_extension().unwrap_or(0)].clone())
}
