//! Rewrites our LaTeX so that one text works on GitHub and in Pandoc.
//!
//! GitHub reads a formula as Markdown first, and Pandoc does not. So the text must hold nothing
//! that Markdown changes, such as `\%`, and only commands that both know. `scripts/check-latex`
//! tests this with cmark-gfm and Pandoc.

use super::parts::Context;

/// The row separator. Markdown turns it into `\\` and a space, and TeX itself reads it as `\\` and
/// a small gap.
const NEXT_ROW: &str = r"\\\ ";

pub(super) const COLOR: &str = r"\textcolor";

/// What an open brace or bracket belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Plain,
    Text,
    /// A function's name, whose subscripts and superscripts go beside it.
    Function,
    /// A name such as `Lim`, whose subscript goes below it.
    Limit,
    RootIndex,
}

struct Rewriter<'a> {
    rest: &'a str,
    out: String,
    groups: Vec<Group>,
    context: Context,
}

pub(super) fn portable(latex: &str, context: Context) -> String {
    let mut rewriter = Rewriter { rest: latex, out: String::new(), groups: Vec::new(), context };
    while let Some(token) = rewriter.next_token() {
        match rewriter.groups.last() {
            Some(Group::Text) => rewriter.in_text(token),
            _ => rewriter.in_math(token),
        }
    }
    // The `$` delimiters must not have a space just inside them, so trim the formula.
    match rewriter.out.trim() {
        "" => "{}".to_owned(),
        trimmed if trimmed.ends_with('\\') => format!("{trimmed} {{}}"),
        trimmed => trimmed.to_owned(),
    }
}

/// Returns a safe math-mode spelling for a character that is special in TeX or Markdown.
fn sign(token: &str) -> Option<&'static str> {
    Some(match token {
        r"\{" => r"\lbrace",
        r"\}" => r"\rbrace",
        "[" => r"\lbrack",
        "]" => r"\rbrack",
        r"\|" => r"\Vert",
        "|" | r"\textbar" => r"\vert",
        "*" => r"\ast",
        r"\_" => r"\underline{\ \ }",
        r"\textbackslash" => r"\backslash",
        r"\textasciicircum" => r"\hat{\ }",
        r"\textasciitilde" => r"\sim",
        r"\textless" => "<",
        r"\textgreater" => ">",
        _ => return None,
    })
}

/// Returns a Unicode lookalike for a character that no command draws both on GitHub and in Pandoc.
fn look_alike(token: &str) -> Option<char> {
    Some(match token {
        r"\%" => '％',
        r"\#" => '＃',
        r"\$" => '＄',
        r"\&" => '＆',
        "`" => '‘',
        _ => return None,
    })
}

impl<'a> Rewriter<'a> {
    /// Consumes and returns the next command or character.
    fn next_token(&mut self) -> Option<&'a str> {
        let first = self.rest.chars().next()?;
        let after = &self.rest[first.len_utf8()..];
        let name = match (first, after.bytes().take_while(u8::is_ascii_alphabetic).count()) {
            ('\\', 0) => after.chars().next().map_or(0, char::len_utf8),
            ('\\', letters) => letters,
            _ => 0,
        };
        let (token, rest) = self.rest.split_at(first.len_utf8() + name);
        self.rest = rest;
        Some(token)
    }

    fn skip(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).inspect(|rest| self.rest = rest).is_some()
    }

    /// Consumes and returns a braced argument, which must not contain nested braces.
    fn take_argument(&mut self) -> &'a str {
        let (argument, rest) =
            self.rest.split_at(self.rest.find('}').map_or(self.rest.len(), |end| end + 1));
        self.rest = rest;
        argument
    }

    fn open(&mut self, latex: &str, group: Group) {
        self.out += latex;
        self.groups.push(group);
    }

    fn in_math(&mut self, token: &str) {
        match token {
            "{" => self.open("{", Group::Plain),
            "}" => self.close(),
            r"\text" if self.skip("{") => self.open(r"\text{", Group::Text),
            // GitHub rejects `\operatorname`.
            r"\operatorname" if self.skip("{") => self.open(r"\mathop{\mathrm{", Group::Function),
            r"\operatorname" if self.skip("*{") => self.open(r"\mathop{\mathrm{", Group::Limit),
            // Without braces, `[3]` would be a link in a document that defines one of that name.
            r"\sqrt" if self.skip("[") => self.open(r"\sqrt[{", Group::RootIndex),
            "]" if self.groups.pop_if(|group| *group == Group::RootIndex).is_some() => {
                self.out += "}]";
            }
            r"\begin" => self.environment(),
            r"\\" => {
                // Drop any `\hline`. It must come first in its row, where `NEXT_ROW` now puts a
                // gap.
                _ = self.skip(r" \hline ") || self.skip(" ");
                self.out += NEXT_ROW;
            }
            COLOR => _ = self.take_argument(),
            r"\char" => self.numbered_character(),
            r"\," | r"\;" => self.out += r"\ ",
            r"\enspace" => self.out += r"\ \ ",
            // Pandoc fails on `\bmod` if nothing follows it.
            r"\bmod" => self.out += r"\mathbin{\mathrm{mod}}",
            r"\biggm" if self.skip("|") => self.out += r"\mathrel{\bigg\vert}",
            "<" if !self.rest.starts_with(' ') => self.out += "< ",
            "_" => self.subscript(),
            _ => match (sign(token), look_alike(token)) {
                (Some(sign), _) => {
                    self.out += sign;
                    if self.rest.starts_with(|c: char| c.is_alphanumeric() || c == '@') {
                        self.out.push(' ');
                    }
                }
                (_, Some(c)) => self.out += &format!(r"\text{{{c}}}"),
                _ => self.unlinked(token),
            },
        }
    }

    fn in_text(&mut self, token: &str) {
        match (token, sign(token), look_alike(token)) {
            ("}", ..) => self.close(),
            (r"\char", ..) => self.numbered_character(),
            (_, Some(sign), _) => {
                self.skip("{}");
                self.out += &format!(r"}}{{{sign}}}\text{{");
            }
            (.., Some(c)) => self.out.push(c),
            _ => self.unlinked(token),
        }
    }

    fn environment(&mut self) {
        let name = self.take_argument();
        let columns = if name == "{array}" { self.take_argument() } else { "" };
        // A `|` would end the cell of a Markdown table, and Pandoc does not accept an escaped one
        // here.
        let rule = if self.context.is_in_table { "" } else { "|" };
        // Pandoc needs at least one cell.
        let cell = if self.rest.starts_with(r" \end{") { " {}" } else { "" };
        self.out.extend([r"\begin", name, &columns.replace('|', rule), cell]);
    }

    fn close(&mut self) {
        self.out += match self.groups.pop() {
            Some(Group::Function) if self.rest.starts_with(['_', '^']) => r"}}\nolimits",
            Some(Group::Function | Group::Limit) => "}}",
            _ => "}",
        };
    }

    /// Writes `_`, with spaces around it if Markdown could read it as the start or end of emphasis.
    fn subscript(&mut self) {
        let is_alphanumeric = |c: char| c.is_ascii_alphanumeric();
        let may_start = !self.out.ends_with(is_alphanumeric);
        let may_end = self.context.follows_underscore && !self.rest.starts_with(is_alphanumeric);
        self.out += if may_start || may_end { " _ " } else { "_" };
    }

    /// Writes a token, after empty braces if GitHub would otherwise link it as a web or mail
    /// address.
    fn unlinked(&mut self, token: &str) {
        let is_address = match token {
            "@" => true,
            "." => self.out.ends_with("www"),
            "/" => self.out.ends_with(':'),
            _ => false,
        };
        self.out.extend([if is_address { "{}" } else { "" }, token]);
    }

    /// Replaces a command such as `\char"2916` with the character, since Pandoc does not support
    /// it.
    fn numbered_character(&mut self) {
        self.skip("\"");
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_hexdigit).count());
        self.rest = rest;
        self.skip("{}");
        match u32::from_str_radix(digits, 16).ok().and_then(char::from_u32) {
            // A private-use character would be missing from readers' fonts.
            None | Some('\u{E000}'..='\u{F8FF}') => self.out.push(char::REPLACEMENT_CHARACTER),
            Some(accent @ '\u{300}'..='\u{36F}') if self.out.ends_with(['{', '}', ' ']) => {
                self.out.extend(['◌', accent]);
            }
            Some(c) => self.out.push(c),
        }
    }
}
