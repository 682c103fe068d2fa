//! The lessons against the product: their commands, the output and the code that they quote, and the
//! numbers of their worked examples.

use crate::manual::blocks;
use crate::support::*;
use std::path::PathBuf;

/// The path and the text of each numbered lesson.
fn lessons() -> Vec<(PathBuf, String)> {
    let mut paths = files_ending(&project("docs/lessons"), "md");
    paths.retain(|path| !path.ends_with("README.md"));
    let text = |path: &PathBuf| std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    paths.iter().map(|path| (path.clone(), text(path))).collect()
}

/// The names of the pictures that a lesson shows from one folder of `docs/images`.
fn pictures<'a>(text: &'a str, folder: &str) -> Vec<&'a str> {
    let start = format!("](../images/{folder}/");
    text.split(&start).skip(1).map(|rest| rest.split(')').next().unwrap()).collect()
}

/// The words and numbers of a line of output, without the bars that show the ray tree.
fn words(line: &str) -> Vec<&str> {
    line.split([' ', '│', '(', ')', ',']).filter(|word| !word.is_empty()).collect()
}

/// Whether a quoted line is this line of output. It may end early, with …, and a number's last
/// digit may depend on the processor's rounding.
fn is_quote_of(quoted: &str, printed: &str) -> bool {
    let (start, printed) = (words(quoted.trim_end_matches('…')), words(printed));
    let is_same = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() < 1.5e-4,
        _ => a == b,
    };
    let has_length =
        printed.len() == start.len() || quoted.ends_with('…') && printed.len() > start.len();
    has_length && start.iter().zip(&printed).all(is_same)
}

#[test]
fn quotes_must_match_but_for_rounding() {
    assert!(is_quote_of("│ t = 9.1651, P = (0, …", "│ │ t = 9.1652, P = (0, 1, 2)"));
    assert!(!is_quote_of("t = 9.165", "t = 9.1652") && !is_quote_of("t = 9", "t = 9, P = 0"));
}

#[test]
fn their_commands_run_in_an_empty_folder_and_print_what_is_quoted() {
    let folder = Folder::new();
    folder.run("course .").done();
    for (page, text) in lessons() {
        let run = |command: &str| {
            assert!(!command.contains("docs/"), "{page:?}: {command}");
            let run =
                folder.run(&command.strip_prefix("lancer ").unwrap().replace('\'', "")).done();
            assert!(!run.err.contains("warning"), "{page:?}: {command}\n{}", run.err);
            run.out
        };
        let shown = pictures(&text, "lessons");
        assert!(shown.iter().all(|name| !folder.path(name).exists()), "{page:?} reuses a name");
        blocks(&text, "sh").flat_map(str::lines).for_each(|command| drop(run(command)));
        for session in blocks(&text, "console").flat_map(|block| block.split("$ ").skip(1)) {
            let (command, quoted) = session.split_once('\n').unwrap();
            let output = run(command);
            let mut printed = output.lines();
            for line in quoted.lines().filter(|line| !words(line.trim_end_matches('…')).is_empty())
            {
                assert!(printed.any(|own| is_quote_of(line, own)), "{page:?}: {line}\n{output}");
            }
        }
        for name in shown {
            assert!(folder.path(name).exists(), "no command of {page:?} writes {name}");
        }
    }
}

#[test]
fn the_bold_results_of_each_worked_example_are_in_its_output() {
    for (page, text) in lessons() {
        let example =
            text.split("\n## ").find(|part| part.starts_with("A worked example")).unwrap();
        let spaced = |text: &str| {
            format!(" {} ", words(&text.replace('−', "-").replace('\n', " ")).join(" "))
        };
        let output = spaced(&String::from_iter(blocks(example, "console")));
        let results = Vec::from_iter(example.split("**").skip(1).step_by(2));
        assert!(results.len() >= 3, "{page:?}");
        for result in results {
            assert!(output.contains(&spaced(result)), "{page:?}: nothing confirms {result}");
        }
    }
}

/// A block of Rust comes from the source file that was linked last before it. A line `// …` stands
/// for lines that are left out.
#[test]
fn their_code_is_in_the_source() {
    let trimmed = |code: &str| Vec::from_iter(code.lines().map(str::trim)).join("\n");
    for (page, text) in lessons() {
        assert!(text.contains("```rust"), "{page:?}");
        for (start, _) in text.match_indices("```rust") {
            let before = &text[..text[..start].rfind(".rs)").unwrap()];
            let file = page.with_file_name(format!("{}.rs", before.rsplit('(').next().unwrap()));
            let mut source = trimmed(&std::fs::read_to_string(&file).unwrap());
            for piece in trimmed(blocks(&text[start..], "rust").next().unwrap()).split("\n// …\n")
            {
                let place = source.find(piece);
                source
                    .drain(..place.unwrap_or_else(|| panic!("{page:?}: {file:?} lacks\n{piece}")));
            }
        }
    }
}

#[test]
fn each_has_diagrams_captions_a_slip_and_an_answer_to_each_exercise() {
    for (page, text) in lessons() {
        assert!(!pictures(&text, "diagrams").is_empty() && text.contains("ommon slip"), "{page:?}");
        let paragraphs = Vec::from_iter(text.split("\n\n"));
        for pair in paragraphs.windows(2).filter(|pair| pair[0].contains("![")) {
            assert!(pair[1].starts_with('*'), "{page:?}: no caption under {}", pair[0]);
        }
        let count = |heading: &str| {
            let part = text.split("\n## ").find(|part| part.starts_with(heading)).unwrap();
            part.lines().filter(|line| line.starts_with(char::is_numeric)).count()
        };
        assert!(count("Exercises") >= 3 && count("Exercises") == count("Answers"), "{page:?}");
    }
}

#[test]
fn every_picture_and_scene_that_is_kept_for_them_is_used() {
    let all = String::from_iter(lessons().into_iter().map(|(_, text)| text));
    for folder in ["docs/images/diagrams", "docs/images/lessons", "scenes/lessons"] {
        for entry in std::fs::read_dir(project(folder)).unwrap().map(Result::unwrap) {
            let path =
                format!("{}/{}", folder.trim_start_matches("docs/"), entry.file_name().display());
            assert!(all.contains(&path), "no lesson has {path}");
        }
    }
}
