//! The source against the rules that docs/architecture.md states.

use crate::support::*;
use std::path::Path;

/// The modules of each row of the page's table, from the top.
fn rows() -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Module |")).skip(2);
    let names = |row: &str| {
        row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).map(str::to_owned).collect()
    };
    table.take_while(|line| line.starts_with('|')).map(names).collect()
}

/// Each Rust file of the modules: its module, its path within `src`, and its code without comments.
fn sources() -> Vec<(String, String, String)> {
    let source = |file: &Path| {
        let name = file.strip_prefix(project("src")).unwrap().to_str().unwrap().replace('\\', "/");
        let text = std::fs::read_to_string(file).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let module = name.split(['/', '.']).next().unwrap().to_owned();
        (module, name, Vec::from_iter(code).join("\n"))
    };
    let all = files_ending(&project("src"), "rs").into_iter().map(|file| source(&file));
    all.filter(|(module, ..)| module != "lib" && module != "main").collect()
}

/// The first name of each path that starts at the crate's root, in a file so many modules deep.
fn used_modules(code: &str, depth: usize) -> Vec<&str> {
    fn first_name(path: &str) -> &str {
        path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
    }
    let upward = "super::".repeat(depth);
    // A file's tests lie one module deeper, so there `super` does not lead as far.
    let outside_tests = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let paths = code.split("crate::").skip(1).chain(outside_tests.split(&upward).skip(1));
    paths.map(first_name).collect()
}

#[test]
fn a_module_uses_only_the_rows_above_its_own() {
    let rows = rows();
    let row_of = |module: &str| rows.iter().position(|row| row.iter().any(|name| name == module));
    for (module, file, code) in sources() {
        let own_row = row_of(&module).unwrap_or_else(|| panic!("the table lacks `{module}`"));
        let depth = file.trim_end_matches("/mod.rs").split('/').count();
        for used in used_modules(&code, depth).into_iter().filter(|used| *used != module) {
            // A path such as `crate::Scene` or `crate::{..}` hides its module, and fails too.
            assert!(row_of(used).is_some_and(|row| row < own_row), "{file} uses `{used}`");
        }
    }
}

#[test]
fn paths_to_other_modules_are_found() {
    let code = "use crate::render::Film; use super::Own; super::super::job::run(crate::{a, b})";
    assert_eq!(used_modules(code, 2), ["render", "", "job"]);
}

#[test]
fn vector_code_and_unsafe_stay_in_accel_and_fast() {
    for (module, file, code) in sources() {
        let is_tuned = ["unsafe", "fearless_simd", "libc::"].iter().any(|word| code.contains(word));
        assert!(!is_tuned || module == "accel" || module == "fast", "{file}");
    }
}

#[test]
fn the_reference_tracer_knows_only_of_single_rays() {
    for (_, file, code) in sources().iter().filter(|(module, ..)| module == "reference") {
        for word in ["Bundle", "RayMask", "Soa", "Intersector", "#[inline"] {
            assert!(!code.contains(word), "{file} has `{word}`");
        }
    }
}
