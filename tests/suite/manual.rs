//! Runs the `console` examples of the manual. With `UPDATE_MANUAL=1` it writes their output in.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use exprloom::Code;

use crate::support::exprloom;

/// Both streams of a shell command, as a terminal would mix them.
fn shell(command: &str, folder: &Path) -> String {
    let own = Path::new(env!("CARGO_BIN_EXE_exprloom")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1\n{command}")])
        .env("PATH", env::join_paths([own].into_iter().chain(env::split_paths(&path))).unwrap())
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    text.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The page with fresh output. A block that opens with ` ```lang file:NAME` is saved under that name.
fn with_fresh_output(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut fresh = String::new();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        fresh += &format!("{line}\n");
        let kind = line.trim_start_matches('`');
        let fence @ ("```" | "````") = &line[..line.len() - kind.len()] else { continue };
        let block: String = lines
            .by_ref()
            .take_while(|line| *line != fence)
            .map(|line| format!("{line}\n"))
            .collect();
        if let Some((_, name)) = kind.split_once(" file:") {
            fs::write(folder.path().join(name), &block).unwrap();
        }
        if kind == "console" {
            for command in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
                fresh += &format!("$ {command}\n{}", shell(command, folder.path()));
            }
        } else {
            fresh += &block;
        }
        fresh += &format!("{fence}\n");
    }
    fresh
}

fn pages() -> Vec<PathBuf> {
    let files = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = files("docs").chain(files("docs/languages")).chain([PathBuf::from("README.md")]);
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

#[test]
fn examples_print_what_the_manual_shows() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let fresh = with_fresh_output(&page);
        if env::var_os("UPDATE_MANUAL").is_some() && fresh != page {
            fs::write(&path, fresh).unwrap();
        } else if let Some((shown, printed)) = page.lines().zip(fresh.lines()).find(|(a, b)| a != b)
        {
            panic!("{}\n  shows: {shown}\n prints: {printed}", path.display());
        }
    }
}

#[test]
fn links_lead_to_files() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose: String =
            page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

/// The examples are run above, or as doctests, so a page that shows its code does give it.
#[test]
fn every_code_has_a_page_whose_example_gives_it() {
    for code in Code::ALL {
        let page = exprloom(&["explain", code.as_str()]).out;
        let shown = [format!("[{code}]"), format!("code().as_str(), \"{code}\")")];
        assert!(shown.iter().any(|text| page.contains(text)), "{code}: {page}");
    }
    assert_eq!(exprloom(&["explain"]).out.lines().count(), Code::ALL.len());
}
