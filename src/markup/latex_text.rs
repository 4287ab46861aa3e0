//! Low-level LaTeX output: escaping, and the commands for brackets, accents and functions.

use crate::ir::{Class, symbols};

/// The functions that have a LaTeX command of the same name, such as `\sin`.
const FUNCTIONS: &[&str] = &[
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "arcsin", "arccos",
    "arctan", "exp", "log", "ln", "det", "dim", "gcd", "lim", "min", "max",
];

pub(super) fn text(text: &str) -> String {
    let mut out = Output::default();
    out.push_text(text);
    out.finish()
}

pub(super) fn relation(sign: &str) -> String {
    let mut out = Output::default();
    out.push_operator(Class::Relation, sign);
    out.finish()
}

#[derive(Default)]
pub(super) struct Output {
    text: String,
    /// True if the text ends in a command name, so that a following letter needs a space before it.
    after_command: bool,
}

impl Output {
    pub(super) fn finish(self) -> String {
        // In a final `\ `, the space is part of the command and must not be trimmed.
        let trimmed = self.text.trim_end();
        if self.text.ends_with("\\ ") { self.text + "{}" } else { trimmed.to_owned() }
    }

    /// Appends LaTeX without escaping it, so it must not contain the user's text.
    pub(super) fn push(&mut self, latex: &str) {
        let at_start = self.text.is_empty() || self.text.ends_with([' ', '{']);
        let latex = if at_start { latex.trim_start() } else { latex };
        if latex.is_empty() {
            return;
        }
        // KaTeX counts `@` as a letter of a command's name.
        if self.after_command && latex.starts_with(|c: char| c.is_alphanumeric() || c == '@') {
            self.text.push(' ');
        }
        // A preceding `\\` or `\begin{aligned}` would read a leading `[` or `*` as its own option.
        if (self.text.ends_with("\\\\ ") || self.text.ends_with("{aligned} "))
            && latex.starts_with(['[', '*'])
        {
            self.text.push_str("{}");
        }
        self.text.push_str(latex);
        let before_letters = latex.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        self.after_command = before_letters.len() < latex.len() && before_letters.ends_with('\\');
    }

    /// Adds the user's text as the argument of `\text`.
    pub(super) fn push_text(&mut self, text: &str) {
        let mut escaped = String::new();
        for c in text.chars() {
            match c {
                '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
                '\\' => escaped.push_str("\\textbackslash{}"),
                '^' => escaped.push_str("\\textasciicircum{}"),
                '~' => escaped.push_str("\\textasciitilde{}"),
                '<' => escaped.push_str("\\textless{}"),
                '>' => escaped.push_str("\\textgreater{}"),
                '|' => escaped.push_str("\\textbar{}"),
                _ if c.is_whitespace() => escaped.push(' '),
                _ if c.is_control() => escaped.push(char::REPLACEMENT_CHARACTER),
                '\u{300}'..='\u{36F}' | '\u{E000}'..='\u{F8FF}' => {
                    escaped += &format!("\\char\"{:04X}{{}}", u32::from(c))
                }
                _ => {
                    match symbols::latex_of(c.encode_utf8(&mut [0; 4])).filter(|_| !c.is_ascii()) {
                        // Close the text to write the symbol. Using `$…$` inside it would end the
                        // enclosing formula in Markdown.
                        Some(sign) => escaped += &format!("}}{{{sign}}}\\text{{"),
                        None => escaped.push(c),
                    }
                }
            }
        }
        self.push(&format!("\\text{{{escaped}}}"));
    }

    /// Adds an operator, with the spacing of its class even if LaTeX has no command for it.
    pub(super) fn push_operator(&mut self, class: Class, sign: &str) {
        let spacing = match class {
            Class::Binary => "\\mathbin",
            Class::Relation => "\\mathrel",
            Class::Large => "\\mathop",
            _ => "",
        };
        match (symbols::latex_of(sign), sign.chars().next()) {
            (Some(command), _) => self.push(command),
            (_, Some('–')) => self.push("-"),
            (_, Some('&')) if !spacing.is_empty() => self.push("\\mathbin{\\&}"),
            (_, Some(c)) if !spacing.is_empty() && !c.is_ascii() && c.len_utf8() == sign.len() => {
                self.push(&format!("{spacing}{{\\char\"{:04X}}}", u32::from(c)));
            }
            _ => self.push_signs(sign, false),
        }
    }

    /// Adds the user's characters in math mode.
    pub(super) fn push_signs(&mut self, text: &str, is_number: bool) {
        for c in text.chars() {
            let mut buffer = [0; 4];
            let sign = &*c.encode_utf8(&mut buffer);
            match (c, symbols::latex_of(sign)) {
                (',', _) if is_number => self.push("{,}"),
                (' ', _) => self.push("\\ "),
                ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => self.push(&format!("\\{c}")),
                ('\\', _) => self.push("\\backslash"),
                ('^' | '~' | '\'' | '`' | '′', _) => self.push_text(sign),
                _ if c.is_ascii_graphic() => self.push(sign),
                (_, Some(command)) => self.push(command),
                _ => self.push_text(sign),
            }
        }
    }

    pub(super) fn push_function(&mut self, name: &str, has_limits: bool) {
        if FUNCTIONS.contains(&name) {
            return self.push(&format!("\\{name}"));
        }
        self.push(if has_limits { "\\operatorname*{" } else { "\\operatorname{" });
        self.push_signs(name, false);
        self.push("}");
    }
}

pub(super) fn delimiter(glyph: Option<char>) -> &'static str {
    match glyph {
        Some('(') => "(",
        Some(')') => ")",
        Some('[') => "[",
        Some(']') => "]",
        Some('|') => "|",
        Some('‖') => "\\|",
        _ => {
            glyph.and_then(|glyph| symbols::latex_of(glyph.encode_utf8(&mut [0; 4]))).unwrap_or(".")
        }
    }
}

pub(super) fn accent(glyph: char, narrow: bool) -> &'static str {
    match (glyph, narrow) {
        ('^', true) => "\\hat",
        ('^', false) => "\\widehat",
        ('~', true) => "\\tilde",
        ('~', false) => "\\widetilde",
        ('¯', true) => "\\bar",
        ('¯', false) => "\\overline",
        ('→', true) => "\\vec",
        ('→', false) => "\\overrightarrow",
        ('˙', _) => "\\dot",
        ('¨', _) => "\\ddot",
        ('⏞', _) => "\\overbrace",
        ('⏟', _) => "\\underbrace",
        ('⏜', _) => "\\overset{\\frown}",
        _ => "\\underline",
    }
}
