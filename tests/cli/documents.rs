//! The examples in the README, the docs and `--help`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::{files, piped, root, run, run_in};

/// After a change of output, run with `TRYCMD=overwrite` and read the difference.
#[test]
fn console_examples_print_what_they_show() {
    trycmd::TestCases::new().env("PROCCHAIN_QUIET", "1").case("README.md").case("docs/*.md");
}

#[test]
fn the_readme_opens_with_a_command_that_ranks_trinkets() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let first = readme.split("```sh\n").nth(1).and_then(|block| block.lines().next()).unwrap();
    let ranking = run(first.strip_prefix("cargo run --release -- ").unwrap()).text();
    assert!(ranking.contains("The best in fights of 240 to 360 s is Thok's Tail Tip"), "{ranking}");
}

/// The last digits of an estimate differ between processors, so these are compared as numbers.
#[test]
fn the_rankings_in_the_docs_are_what_their_commands_give() {
    // Each item's share of the base, and the size of its last digit.
    let shares = |text: &str| -> BTreeMap<String, [f64; 2]> {
        let row = |line: &str| {
            let cells = Vec::from_iter(line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()));
            let (share, _) = cells.iter().find_map(|cell| cell.strip_prefix('+')?.split_once('%'))?;
            let decimals = share.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            Some((cells.get(1)?.to_string(), [share.parse().ok()?, 0.1_f64.powi(decimals as i32)]))
        };
        text.lines().filter_map(row).collect()
    };
    for page in ["docs/guide.md", "docs/items.md"] {
        let text = fs::read_to_string(root().join(page)).unwrap();
        let block = text.split("```text\n$ procchain ").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
        let (command, shown) = block.split_once('\n').unwrap();
        let [shown, found] = [shown, &run_in(&root().join("docs/guide.in"), command).text()].map(shares);
        assert!(shown.len() > 2 && shown.keys().eq(found.keys()), "{page}");
        let is_alike = |(item, [share, digit]): (&String, &[f64; 2])| (share - found[item][0]).abs() < 1.5 * digit;
        assert!(shown.iter().all(is_alike), "{page}: {found:?}");
    }
}

#[test]
fn whole_models_in_the_docs_are_valid() {
    let pages =
        files("docs").into_iter().filter(|page| page.extension().unwrap() == "md").chain([root().join("README.md")]);
    let text: String = pages.map(|page| fs::read_to_string(page).unwrap()).collect();
    let models: Vec<_> = text
        .split("```ron\n")
        .skip(1)
        .filter_map(|block| block.split("```").next())
        .filter(|block| block.starts_with("Model("))
        .collect();
    assert!(models.len() >= 3);
    models.iter().for_each(|model| assert!(piped("check -", model).text().contains("ok")));
}

/// The commands of a page run in the folder beside it, on the files there.
#[test]
fn the_models_that_the_docs_run_are_those_that_they_show() {
    for page in ["docs/guide", "docs/recipes"] {
        let text = fs::read_to_string(root().join(format!("{page}.md"))).unwrap();
        for file in files(&format!("{page}.in")) {
            assert!(text.contains(&fs::read_to_string(&file).unwrap()), "{}", file.display());
        }
    }
}

#[test]
fn each_command_has_an_example_that_works() {
    let folder = tempfile::tempdir().unwrap();
    let help = run("--help").text();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.contains(&"solve") && commands.contains(&"completions"), "{commands:?}");
    for command in commands {
        let help = run(&format!("{command} --help")).text();
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  procchain ")?.split(" > ").next()).collect();
        assert!(!examples.is_empty(), "{command}");
        examples.iter().for_each(|example| assert_eq!(run_in(folder.path(), example).status, Some(0), "{example}"));
    }
}

#[test]
fn the_picture_of_a_sweep_is_what_its_command_draws() {
    let page = fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let command =
        page.lines().find_map(|line| line.strip_prefix("procchain ")?.strip_suffix(" -o docs/stacks.svg")).unwrap();
    assert_eq!(run(command).text(), fs::read_to_string(root().join("docs/stacks.svg")).unwrap());
}

/// The last digits of its bars are those of an estimate, so only its text is compared.
#[test]
fn the_chart_of_levels_has_the_items_that_its_command_draws() {
    let page = fs::read_to_string(root().join("docs/items.md")).unwrap();
    let command = page.lines().find_map(|line| line.strip_prefix("procchain ")?.strip_suffix(" -o docs/levels.svg"));
    let titles = |svg: String| {
        BTreeSet::from_iter(svg.split("<title>").skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()))
    };
    let shown = titles(fs::read_to_string(root().join("docs/levels.svg")).unwrap());
    assert!(shown.len() > 20);
    assert_eq!(titles(run(&format!("{} --format svg", command.unwrap())).text()), shown);
}
