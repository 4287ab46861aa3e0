//! Completes `asciimath.pest` with the symbols of each dialect.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;
use std::{env, fs};

use crate::symbol_table::{Row, rows};

const RULES: &str = include_str!("../grammars/asciimath.pest");
const WIDTH: usize = 96;
const RANGES: [RangeInclusive<char>; 7] =
    ['!'..='9', ':'..='@', 'A'..='Z', '['..='`', 'a'..='z', '{'..='~', '¡'..=char::MAX];

/// Each pest rule, with the roles in the symbol table that it matches. `unary` takes all other roles.
const GROUPS: &[(&str, &[&str])] = &[
    (
        "plain",
        &["identifier", "upright", "postfix", "closing", "lone-bar", "differential", "space"],
    ),
    (
        "operator",
        &[
            "binary",
            "relation",
            "relation-limits",
            "prefix",
            "punctuation",
            "other",
            "large",
            "large-limits",
            "name",
            "name-limits",
            "word",
            "opening",
        ],
    ),
    ("minus", &[]),
    ("function", &["function"]),
    ("letter_function", &["letter-function"]),
    ("unary", &[]),
    ("binary", &["fraction", "root", "overset", "underset"]),
    ("open", &["open"]),
    ("close", &["close"]),
    ("bar", &["bar"]),
    ("matrix_open", &["matrix-open"]),
    ("matrix_close", &["matrix-close"]),
    ("next_cell", &["next-cell"]),
    ("next_row", &["next-row"]),
    ("slash", &["slash"]),
    ("underscore", &["subscript"]),
    ("caret", &["superscript"]),
    ("quote", &["quote"]),
    ("text_command", &["text"]),
    ("attribute_command", &["color", "id", "class"]),
];

pub fn write_parsers() {
    let folder = env::var_os("OUT_DIR").expect("cargo sets it");
    for (language, dialect) in [("asciimath", false), ("asciimath2ml", true)] {
        let grammar = format!("// language: {language}\n//\n{RULES}\n{}", symbol_rules(dialect));
        let parser = format!(
            "pub const SOURCE: &str = {grammar:?};\n\
             #[derive(pest_derive::Parser)]\n#[grammar_inline = {grammar:?}]\npub struct Parser;"
        );
        let path = Path::new(&folder).join(format!("{language}_pest.rs"));
        fs::write(path, parser).expect("the build folder is writable");
    }
}

fn group_of(row: &Row) -> &'static str {
    let listed = GROUPS.iter().find(|(_, roles)| roles.contains(&row.role));
    if row.glyph == "−" { "minus" } else { listed.map_or("unary", |(group, _)| group) }
}

fn symbol_rules(dialect: bool) -> String {
    let mut groups = BTreeMap::new();
    for row in rows() {
        let group = group_of(&row);
        for spelling in row.spellings_and_glyph(dialect) {
            groups.entry(spelling).or_insert(group);
        }
    }
    let mut text =
        "// The longest spelling wins, so each one looks out for longer ones in other rules.\n"
            .to_owned();
    text += &rule("any_symbol = _", GROUPS.iter().map(|(group, _)| (*group).to_owned()).collect());
    for (group, _) in GROUPS {
        let mut own: Vec<&String> =
            groups.keys().filter(|spelling| groups[*spelling] == *group).collect();
        own.sort_by_key(|spelling| Reverse(spelling.len()));
        text += &rule(&format!("{group} = @"), by_first_character(&own, &groups));
    }
    text + &format!(
        "dialect = _{{ {} }}\nnever = _{{ !ANY ~ ANY }}\n",
        if dialect { "\"\"" } else { "never" }
    )
}

/// Groups a long list of spellings behind lookaheads on the first character, so that pest tries
/// only a few.
fn by_first_character(spellings: &[&String], groups: &BTreeMap<String, &str>) -> Vec<String> {
    let mut ranges = BTreeMap::<_, BTreeMap<char, Vec<String>>>::new();
    for spelling in spellings {
        let first = spelling.chars().next().expect("no spelling is empty");
        let range = RANGES.iter().position(|range| range.contains(&first));
        ranges.entry(range).or_default().entry(first).or_default().push(guarded(spelling, groups));
    }
    let behind = |lookahead: String, alternatives: Vec<String>, least: usize| match alternatives
        .len()
        < least
    {
        true => alternatives,
        false => {
            let mut grouped = alternatives;
            grouped[0].insert_str(0, &format!("\n&{lookahead} ~ ("));
            grouped.last_mut().into_iter().for_each(|last| last.push(')'));
            grouped
        }
    };
    let range = |(range, firsts): (Option<usize>, BTreeMap<char, Vec<String>>)| {
        let range = &RANGES[range.expect("the ranges hold every character")];
        let first = |(first, own): (char, _)| behind(format!("{:?}", first.to_string()), own, 5);
        behind(
            format!("{:?}..{:?}", range.start(), range.end()),
            firsts.into_iter().flat_map(first).collect(),
            4,
        )
    };
    ranges.into_iter().flat_map(range).collect()
}

/// Returns a pest expression for a spelling, which fails where a longer spelling of another group
/// matches.
fn guarded(spelling: &str, groups: &BTreeMap<String, &str>) -> String {
    let others = groups.iter().filter(|(_, group)| **group != groups[spelling]);
    let mut endings = Vec::from_iter(others.filter_map(|(other, _)| other.strip_prefix(spelling)));
    endings.dedup_by(|longer, shorter| longer.starts_with(*shorter));
    let endings = endings.iter().map(|ending| format!("{ending:?}"));
    match Vec::from_iter(endings).as_slice() {
        [] => format!("{spelling:?}"),
        [ending] => format!("{spelling:?} ~ !{ending}"),
        endings => format!("{spelling:?} ~ !({})", endings.join(" | ")),
    }
}

/// Formats a pest rule, wrapping long lines. An alternative that begins with a line feed starts a
/// new line.
fn rule(head: &str, alternatives: Vec<String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for alternative in alternatives {
        let starts_line = alternative.starts_with('\n');
        let alternative = alternative.replace('\n', "");
        match lines
            .last_mut()
            .filter(|line| !starts_line && line.len() + alternative.len() + 3 <= WIDTH)
        {
            Some(line) => *line += &format!(" | {alternative}"),
            None => lines.push(alternative),
        }
    }
    match lines.as_slice() {
        [] => format!("{head}{{ never }}\n"),
        [line] => format!("{head}{{ {line} }}\n"),
        lines => format!("{head}{{\n    {}\n}}\n", lines.join("\n  | ")),
    }
}
