//! The manual against the product. `LANCER_REWRITE=1 cargo test manual` rewrites the key tables.

use crate::support::*;
use std::path::PathBuf;

fn all_pages() -> Vec<(PathBuf, String)> {
    let paths = files_ending(&project("docs"), "md").into_iter().chain([project("README.md")]);
    paths
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")))
        .collect()
}

pub fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// What a part of the schema accepts, in a few words.
fn accepted(part: &Value, named: &Value) -> String {
    let each = |options: &[Value], word: &dyn Fn(&Value) -> String| {
        let values = options.iter().filter(|option| !option.is_null() && option["type"] != "null");
        values.map(word).collect::<Vec<_>>().join(", ")
    };
    let code = |value: &Value| format!("`{}`", value.to_string().replace('"', ""));
    let sort = part["type"].as_str().or(part["type"][0].as_str());
    match (part["$ref"].as_str().and_then(|path| path.rsplit('/').next()), sort) {
        (Some("Color"), _) => "colour".to_owned(),
        (Some("Paint"), _) => "colour, texture".to_owned(),
        (Some(name), _) if !keys(&named[name]).is_empty() => {
            name.replace("NormalMap", "normal map").to_lowercase()
        }
        (Some(name), _) => accepted(&named[name], named),
        _ if part["enum"].is_array() => each(list(&part["enum"]), &code),
        _ if part["oneOf"].is_array() => {
            each(list(&part["oneOf"]), &|option| code(&option["const"]))
        }
        _ if part["anyOf"].is_array() => {
            each(list(&part["anyOf"]), &|option| accepted(option, named))
                .replace("string, ", "name, ")
        }
        (_, Some("array")) => {
            let count = part["maxItems"].as_u64().filter(|_| part["minItems"] == part["maxItems"]);
            format!(
                "\\[{}{}\\]",
                count.map_or(String::new(), |count| format!("{count} x ")),
                accepted(&part["items"], named)
            )
        }
        (_, Some("object")) => {
            format!("{{name: {}}}", accepted(&part["additionalProperties"], named))
        }
        (_, sort) => sort.unwrap().to_owned(),
    }
}

/// Each key of an object, with the kinds that have it in this form, and whether it is required.
fn keys(part: &Value) -> Vec<(Vec<&str>, &str, &Value, bool)> {
    let mut rows: Vec<(Vec<&str>, &str, &Value, bool)> = Vec::new();
    for kind in part["oneOf"].as_array().map_or(std::slice::from_ref(part), Vec::as_slice) {
        let tag = kind["properties"]["type"]["const"].as_str();
        for (key, schema) in kind["properties"]
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, _)| tag.is_none() || *key != "type")
        {
            match rows.iter_mut().find(|row| row.1 == key && row.2 == schema) {
                Some(row) => row.0.extend(tag),
                None => rows.push((
                    tag.into_iter().collect(),
                    key,
                    schema,
                    list(&kind["required"]).contains(&json!(key)),
                )),
            }
        }
    }
    rows.sort_by_key(|row| row.0.len() != list(&part["oneOf"]).len());
    rows
}

fn table(part: &Value, named: &Value) -> String {
    let kinds = list(&part["oneOf"]);
    let kind_row = |kind: &Value| {
        format!(
            "| `{}` | {} |\n",
            kind["properties"]["type"]["const"].as_str().unwrap(),
            kind["description"].as_str().unwrap()
        )
    };
    let mut text = match kinds {
        [] => "| Key | Value | Default | Meaning |\n|---|---|---|---|\n".to_owned(),
        _ => format!(
            "| `type` | What it is |\n|---|---|\n{}\n| Key | For | Value | Default | Meaning |\n|---|---|---|---|---|\n",
            kinds.iter().map(kind_row).collect::<String>()
        ),
    };
    for (tags, key, schema, is_required) in keys(part) {
        let owners = if kinds.is_empty() {
            String::new()
        } else {
            format!(
                " {} |",
                if tags.len() == kinds.len() { "all".to_owned() } else { tags.join(", ") }
            )
        };
        let default = schema
            .get("default")
            .map_or(if is_required { "required" } else { "" }.to_owned(), |value| {
                format!("`{value}`")
            });
        text += &format!(
            "| `{key}` |{owners} {} | {default} | {} |\n",
            accepted(schema, named),
            schema["description"].as_str().unwrap()
        );
    }
    text
}

#[test]
fn the_scene_reference_has_every_key_with_its_default_and_an_example() {
    let (schema, path) = (lancer::schema(), project("docs/scene-format.md"));
    let (named, text) =
        (&schema["$defs"], std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n"));
    let examples: String = blocks(&text, "json").collect();
    let mut expected = text.clone();
    let parts = named
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, part)| (name.as_str(), part))
        .chain([("Scene", &schema)]);
    for (name, part) in parts.filter(|(_, part)| !keys(part).is_empty()) {
        let marker = format!("<!-- keys of {name} -->\n");
        let start = expected.find(&marker).unwrap_or_else(|| panic!("the page lacks {marker}"))
            + marker.len();
        expected.replace_range(
            start..start + expected[start..].find("<!-- end -->").unwrap(),
            &table(part, named),
        );
        for word in keys(part).into_iter().flat_map(|(tags, key, ..)| tags.into_iter().chain([key]))
        {
            assert!(examples.contains(&format!("\"{word}\"")), "no example has `{word}` of {name}");
        }
    }
    if std::env::var_os("LANCER_REWRITE").is_some() {
        std::fs::write(&path, &expected).unwrap();
    } else {
        assert!(
            text == expected,
            "the tables are out of date: run LANCER_REWRITE=1 cargo test manual"
        );
    }
}

/// A folder like the top of the project, to run the manual's commands in.
fn checkout() -> Folder {
    let folder = Folder::new();
    for name in ["scenes", "scenes/meshes", "textures"] {
        for file in std::fs::read_dir(project(name))
            .unwrap()
            .map(Result::unwrap)
            .filter(|entry| entry.path().is_file())
        {
            folder.write(
                &format!("{name}/{}", file.file_name().display()),
                std::fs::read(file.path()).unwrap(),
            );
        }
    }
    folder.write("docs/images/.keep", "");
    folder
}

#[test]
fn every_example_scene_builds() {
    let folder = checkout();
    for (page, text) in all_pages() {
        for block in blocks(&text, "json").filter(|block| block.contains("\"objects\"")) {
            let scene = Description::load(folder.write("scenes/example.json", block))
                .and_then(|description| description.build());
            assert_eq!(
                warnings(&scene.unwrap_or_else(|error| panic!("{page:?}: {error}"))),
                "",
                "{page:?}"
            );
        }
    }
}

#[test]
fn every_bundled_scene_is_in_the_manual_and_its_commands_run() {
    let (folder, mut commands) = (checkout(), String::new());
    // The lessons' commands run in a folder of their own, and have their own test.
    let is_lesson = |page: &PathBuf| page.starts_with(project("docs/lessons"));
    for (page, text) in all_pages().into_iter().filter(|(page, _)| !is_lesson(page)) {
        for line in
            blocks(&text, "sh").flat_map(str::lines).filter(|line| line.starts_with("lancer "))
        {
            let first = line["lancer".len()..].split(" && ").next().unwrap();
            let arguments = first.split(" #").next().unwrap().replace('\'', "");
            let quickly = match Vec::from_iter(arguments.split_whitespace())[..] {
                ["compare", ..] if arguments.contains("--crop") => " --samples 1,4 --seeds 2",
                ["render" | "check" | "compare", scene, ..] if scene.starts_with("scenes/") => {
                    " --set image.width=48 --set image.height=32 --set sampler.samples=1"
                }
                ["explain" | "raster", scene, ..] if scene.starts_with("scenes/") => "",
                ["pattern", kind, ..] if !kind.contains('.') => "",
                ["integrate", ..] if !arguments.contains("file:") => " --trials 2",
                ["draw", ..] => "",
                _ => continue,
            };
            let run = folder.run(&(arguments + quickly)).done();
            assert!(!run.err.contains("warning"), "{page:?}: {line}\n{}", run.err);
            commands += line;
        }
    }
    for scene in std::fs::read_dir(project("scenes"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        assert!(
            commands.contains(&format!("scenes/{}", scene.file_name().display())),
            "no page renders {scene:?}"
        );
    }
}

#[test]
fn every_link_resolves() {
    let anchor = |heading: &str| {
        heading
            .trim_start_matches(['#', ' '])
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (page, text) in all_pages() {
        for (before, after) in
            text.match_indices("](").map(|(at, _)| (&text[..at], &text[at + 2..]))
        {
            let (label, link) =
                (before.rsplit('[').next().unwrap(), after.split(')').next().unwrap());
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{page:?} links to {link}");
            let content = || std::fs::read_to_string(&target).unwrap();
            assert!(
                part.is_empty()
                    || content().lines().any(|line| line.starts_with('#') && anchor(line) == part),
                "{page:?} links to {link}"
            );
            // A link to source that is labelled `Type::function` must find that function there.
            if let Some(name) =
                label.strip_prefix('`').filter(|_| file.ends_with(".rs") && !label.contains('.'))
            {
                let name = name.trim_end_matches('`').rsplit(':').next().unwrap();
                assert!(
                    ["fn", "struct", "trait", "enum", "const"]
                        .iter()
                        .any(|word| content().contains(&format!("{word} {name}"))),
                    "{link} has no {name}"
                );
            }
        }
    }
}
