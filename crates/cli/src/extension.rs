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

/// The format that was `given`; or else the one that the extension of `output` names; or else the command's first.
pub fn format_for<F: ValueEnum>(given: Option<F>, output: Option<&Path>) -> F {
    if output.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        warn("the output is never compressed, whatever its name; pipe it through gzip instead");
    }
    let by_extension = || {
        let extension = output?.extension()?;
        let (_, name) = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))?;
        let lacking = || {
            let formats: Vec<_> = F::value_variants().iter().filter_map(F::to_possible_value).collect();
            let names: Vec<_> = formats.iter().map(|format| format.get_name()).collect();
            format!("this command has no `{name}` format, so the file holds {}; it has {}", names[0], names.join(", "))
        };
        F::from_str(name, false).inspect_err(|_| warn(lacking())).ok()
    };
    given.or_else(by_extension).unwrap_or_else(|| F::value_variants()[0].clone())
}
