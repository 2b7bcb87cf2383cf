//! Every example in the help, the manual and the standard library runs.

use super::{rsl, succeed, text};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const REFERENCE: &str = "docs/commands.md";

struct Example {
    /// Such as `tutorial.md-12`, which an error then shows as the name of its file.
    place: String,
    code: String,
    is_slow: bool,
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect()
}

/// The blocks marked `rsl` or `rsl slow`.
fn fences(name: &str, page: &str) -> Vec<Example> {
    let (mut examples, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        if let Some(mark) = line.trim().strip_prefix("```rsl") {
            assert!(matches!(mark, "" | " slow"), "{name}:{number}: {line}");
            let body = lines.by_ref().map(|(line, _)| line);
            let body: Vec<&str> = body.take_while(|line| line.trim() != "```").collect();
            examples.push(Example {
                place: format!("{name}-{number}"),
                code: body.join("\n"),
                is_slow: !mark.is_empty(),
            });
        }
    }
    examples
}

/// The examples of each page that is not generated.
fn pages() -> Vec<Vec<Example>> {
    let paths = files("docs", "md").into_iter().chain(files(".", "md"));
    let read = |path: PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        fences(&name, &fs::read_to_string(&path).unwrap())
    };
    paths
        .filter(|path| !path.ends_with(REFERENCE))
        .map(read)
        .collect()
}

fn run_in_one_session<'a>(examples: impl IntoIterator<Item = &'a Example>) {
    let folder = tempfile::tempdir().unwrap();
    let mut scripts = Vec::new();
    for example in examples {
        fs::write(folder.path().join(&example.place), &example.code).unwrap();
        scripts.push(example.place.as_str());
    }
    let output = rsl(folder.path(), &scripts);
    assert!(output.status.success(), "{}", text(&output.stderr));
}

/// By name and away from the checkout, so that a script that is not embedded fails.
fn load_library_scripts(slow: bool) {
    for path in files("stdlib", "rsl") {
        let script = fs::read_to_string(&path).unwrap();
        if script.lines().any(|line| line.trim() == "# slow") == slow {
            let name = path.file_stem().unwrap().to_string_lossy();
            succeed(&["-e", &format!("load(\"{name}\")")]);
        }
    }
}

#[test]
fn every_command_has_an_example_that_runs() {
    let reference = succeed(&["--reference"]);
    let entries: Vec<&str> = reference.split("\n### ").skip(1).collect();
    assert!(entries.iter().any(|entry| entry.starts_with("solve\n")));
    for entry in entries {
        let name = entry.lines().next().unwrap();
        let examples = fences(name, entry);
        assert!(examples[0].code.contains(&format!("{name}(")), "{entry}");
        run_in_one_session(&examples);
    }
}

#[test]
fn the_reference_is_current() {
    let page = fs::read(Path::new(ROOT).join(REFERENCE)).unwrap();
    assert!(
        text(&page) == succeed(&["--reference"]),
        "{REFERENCE} is out of date: run `make docs`"
    );
}

#[test]
fn the_table_of_limits_is_current() {
    let read = |path| fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
    let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
    let (code, page) = (read("src/limits.rs"), read("docs/limits.md"));
    let in_code = code.split(" limit(").filter_map(|call| {
        let (what, rest) = call.trim_start().strip_prefix('"')?.split_once('"')?;
        Some((what, digits(rest.split_once(')')?.0)))
    });
    let (sizes, _) = page.split_once("### Long polynomials").unwrap();
    let in_table = sizes.lines().filter_map(|row| {
        let mut cells = row.strip_prefix("| ")?.split(" | ");
        Some((cells.next()?, digits(cells.next()?))).filter(|(_, most)| !most.is_empty())
    });
    let in_code: BTreeMap<_, _> = in_code.collect();
    assert!(in_code.contains_key("the degree"));
    assert_eq!(in_code, in_table.collect(), "src/limits.rs, docs/limits.md");
}

#[test]
fn the_examples_of_the_manual_run() {
    for page in pages() {
        run_in_one_session(page.iter().filter(|example| !example.is_slow));
    }
}

#[test]
#[ignore = "slow"]
fn the_slow_examples_of_the_manual_run() {
    for page in pages() {
        if page.iter().any(|example| example.is_slow) {
            run_in_one_session(&page);
        }
    }
}

#[test]
fn the_scripts_of_the_library_run() {
    load_library_scripts(false);
}

#[test]
#[ignore = "slow"]
fn the_slow_scripts_of_the_library_run() {
    load_library_scripts(true);
}
