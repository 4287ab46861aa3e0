//! Imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

fn text_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => String::new(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

/// For each of a crate's outermost modules, the others that its code names.
fn imports(folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let modules = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let modules =
        modules.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path));
    let modules = modules.filter(|(name, _)| !["lib", "main", "bin"].contains(&&**name));
    let named = |(name, path): (String, std::path::PathBuf)| {
        let text = text_under(&path);
        let code: String =
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        let lists = code.split("crate::").skip(1).map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap(),
            None => rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap(),
        });
        let others = lists.flat_map(|list| list.split(',')).map(|other| other.trim().to_owned());
        (name.clone(), others.filter(|other| *other != name).collect())
    };
    modules.map(named).collect()
}

#[test]
fn no_modules_import_each_other() {
    for folder in ["src", "src/bin/exprloom", "ports/c/rust", "ports/web/src"] {
        // A name from the top of the crate could be any module's, so it is never settled.
        let mut unsettled = imports(folder);
        let mut settled = BTreeSet::new();
        while let Some(name) = unsettled
            .iter()
            .find(|(_, others)| others.is_subset(&settled))
            .map(|found| found.0.clone())
        {
            unsettled.remove(&name);
            settled.insert(name);
        }
        assert!(unsettled.is_empty(), "in {folder}: {unsettled:?}");
    }
}

#[test]
fn front_ends_and_back_ends_do_not_know_each_other() {
    let imports = imports("src");
    assert!(imports["vm"].is_empty());
    for back_end in ["markup", "resolve", "compile", "runtime"] {
        assert!(
            !imports["syntax"].contains(back_end) && !imports[back_end].contains("syntax"),
            "{back_end}"
        );
    }
}
