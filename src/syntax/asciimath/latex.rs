//! Warns of LaTeX that AsciiMath reads differently.
//!
//! AsciiMath skips a backslash, so the commands that both languages share work. Any other command
//! is split into letters and symbols, which are still drawn and may still have a value.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::lexer::{Lexeme, Lexer};
use super::symbols::{Binary, Role, Unary};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Class, Notation, Tree};
use crate::language::Language;
use crate::options::Options;

/// Commands that both languages have, with different meanings.
const FALSE_FRIENDS: &[&str] = &["sup", "not", "tt", "sf", "AA"];

/// LaTeX commands that AsciiMath lacks, each with a replacement that reads the same.
const REPLACEMENTS: &[(&str, &str)] = &[
    ("dfrac", "\\frac"),
    ("tfrac", "\\frac"),
    ("cfrac", "\\frac"),
    ("displaystyle", ""),
    ("textstyle", ""),
    ("limits", ""),
    ("nolimits", ""),
    ("neq", "\\ne"),
    ("leqslant", "\\le"),
    ("geqslant", "\\ge"),
    ("dots", "\\ldots"),
    ("lceil", "\\lceiling"),
    ("rceil", "\\rceiling"),
    ("bmod", "\\mod"),
    ("textrm", "\\text"),
    ("operatorname", "\\text"),
    ("boldsymbol", "\\mathbf"),
    ("widehat", "\\hat"),
    ("widetilde", "\\tilde"),
    ("left", ""),
    ("right", ""),
    ("big", ""),
    ("Big", ""),
    ("bigl", ""),
    ("bigr", ""),
];

/// Returns true if AsciiMath reads all the LaTeX in a text as LaTeX does.
pub(in crate::syntax) fn reads_as_latex(text: &str) -> bool {
    let (options, mut report) = (Options::new(Language::AsciiMath), Report::new(text.into()));
    if let Some(tree) = super::parse(text, &options, &mut report) {
        check(text, &tree, &options, &mut report);
    }
    report.diagnostics().is_empty()
}

pub(in crate::syntax) fn check(
    text: &str,
    tree: &Tree<Notation>,
    options: &Options,
    report: &mut Report,
) {
    let trimmed = text.trim();
    let has_dollars = trimmed.len() > 2 && trimmed.starts_with('$') && trimmed.ends_with('$');
    if !has_dollars && !text.contains('\\') {
        return;
    }
    let lexemes = Vec::from_iter(Lexer::new(text, options));
    let mut checker =
        Checker { text, tree, options, report, node_starts: OnceCell::new(), has_warned: false };
    if has_dollars {
        let start = text.len() - text.trim_start().len();
        let whole = Span::new(start, start + trimmed.len());
        let fix = Some(trimmed.trim_matches('$').to_owned());
        checker.warn(whole, "its dollar signs are drawn", "remove the dollar signs", fix);
    }
    let mut has_command = false;
    for (index, &lexeme) in lexemes.iter().enumerate() {
        let earlier = index.checked_sub(1).map(|earlier| lexemes[earlier]);
        if !checker.follows_backslash(earlier, lexeme) {
            continue;
        }
        match letters(&text[lexeme.span.start()..]) {
            "" => checker.sign(lexeme),
            // In the dialect, `a\b` is two letters with a space between them.
            name if name.len() == 1 && options.is_dialect() => {}
            name => {
                has_command |= name.len() > 1;
                checker.command(name, lexeme, &lexemes[index + 1..]);
            }
        }
    }
    // The remaining checks would fire on ordinary AsciiMath, so they run only if a command shows
    // that the text is LaTeX.
    if has_command {
        checker.layout_signs(&lexemes);
        // The braces after a misread command are part of that mistake.
        if !checker.has_warned && !options.is_dialect() {
            checker.groups();
        }
    }
}

struct Checker<'a> {
    text: &'a str,
    tree: &'a Tree<Notation>,
    options: &'a Options,
    report: &'a mut Report,
    node_starts: OnceCell<HashSet<usize>>,
    has_warned: bool,
}

impl Checker<'_> {
    fn warn(&mut self, span: Span, label: &str, help: &str, fix: Option<String>) {
        let typed = span.of(self.text);
        self.has_warned = true;
        self.report.add(Code::UnreadLatex, span, |d| {
            let message = format!("AsciiMath does not read {} as LaTeX does", quote(typed));
            let d = d.says(message, label).with_help(help);
            fix.into_iter().fold(d, |d, fix| d.with_fix(span, fix))
        });
    }

    /// Returns true if the lexeme follows a backslash that the lexer skipped, or that the dialect
    /// read as a space.
    fn follows_backslash(&self, earlier: Option<Lexeme>, lexeme: Lexeme) -> bool {
        let start = lexeme.span.start();
        self.text[..start].ends_with('\\')
            && earlier
                .is_none_or(|earlier| earlier.span.end() < start || earlier.role() == Role::Space)
    }

    /// Checks a backslash before something other than a letter.
    fn sign(&mut self, lexeme: Lexeme) {
        let start = lexeme.span.start();
        let Some(sign) = self.text[start..].chars().next() else { return };
        let span = Span::new(start - 1, start + sign.len_utf8());
        let is_dialect = self.options.is_dialect();
        let (label, help, fix) = match sign {
            ',' | ';' | ':' | '>' | '!' => {
                ("read as a sign, not as spacing", "remove it; for a space, write `\\ `", Some(" "))
            }
            '{' | '}' if is_dialect => ("not drawn", "write `{:` and `:}`", None),
            '{' | '}' | '%' | '$' | '#' | '&' => return,
            _ if is_dialect => return,
            '(' | ')' | '[' | ']' => ("read as a bracket", "remove it", Some("")),
            '|' => ("read as a single bar", "write a norm as `norm(x)`", None),
            '_' => ("starts a subscript", "put the whole name in quotes", None),
            _ => ("the backslash is dropped", DROPPED_BACKSLASH, None),
        };
        self.warn(span, label, help, fix.map(str::to_owned));
    }

    fn command(&mut self, name: &str, lexeme: Lexeme, following: &[Lexeme]) {
        let (typed, start) = (lexeme.span.of(self.text), lexeme.span.start());
        let span = Span::new(start - 1, start + name.len());
        let is_known = match lexeme.role() {
            Role::Differential | Role::LetterFunction => false,
            Role::Text | Role::Unary(_) | Role::Open | Role::Close => letters(typed) == name,
            _ => name.len() > 1 && (typed == name || typed.contains('\\')),
        };
        let swaps_operands = self.options.is_dialect()
            && matches!(lexeme.role(), Role::Binary(Binary::Overset | Binary::Underset));
        if is_known && (FALSE_FRIENDS.contains(&typed) || swaps_operands) {
            let help = "for its meaning in AsciiMath, leave the backslash out";
            self.warn(span, "has another meaning here", help, None);
        } else if is_known {
            self.argument(span, lexeme, following);
        } else if name.len() == 1 {
            self.warn(span, "the backslash is dropped", DROPPED_BACKSLASH, None);
        } else if !self.is_added_by_grammar(span) {
            self.unknown_command(name, span);
        }
    }

    /// Returns true if an edited grammar read the command as one unit, although the symbol table
    /// lacks it.
    fn is_added_by_grammar(&self, command: Span) -> bool {
        let starts = || self.tree.ids().map(|node| self.tree.span(node).start()).collect();
        self.options.front_end.as_ref().is_some_and(|front_end| front_end.is_edited())
            && (command.start() + 2..command.end())
                .all(|inside| !self.node_starts.get_or_init(starts).contains(&inside))
    }

    fn unknown_command(&mut self, name: &str, span: Span) {
        let replacement = REPLACEMENTS.iter().find(|(command, _)| *command == name);
        let is_invisible_bracket = self.text[span.end()..].starts_with('.');
        let (help, fix) = match replacement {
            Some((_, "")) if is_invisible_bracket => {
                ("write an invisible bracket as `{:` or `:}`".to_owned(), None)
            }
            Some((_, "")) => ("remove it".to_owned(), Some("")),
            Some(&(_, own)) => (format!("write `{own}`"), Some(own)),
            None => ("write it in AsciiMath, or define a macro of this name".to_owned(), None),
        };
        self.warn(span, "read as separate letters and symbols", &help, fix.map(str::to_owned));
    }

    /// Checks the start of a shared command's argument, which LaTeX may delimit differently.
    fn argument(&mut self, command: Span, lexeme: Lexeme, following: &[Lexeme]) {
        let next = following.first().map(|next| (next.role(), next.span.of(self.text), next.span));
        match (lexeme.role(), next) {
            (Role::Text, _) if lexeme.span.of(self.text).contains(['\\', '$']) => {
                let help = "write the text with no backslash or dollar sign";
                self.warn(command.to(lexeme.span), "its text is drawn as typed", help, None);
            }
            (Role::Unary(Unary::SquareRoot), Some((_, "[", opener))) => {
                let closer = following.iter().take(32).find(|next| next.span.of(self.text) == "]");
                let index = closer.map(|closer| &self.text[opener.end()..closer.span.start()]);
                let (help, fix) = match self.options.is_dialect() {
                    true => ("write a root as in `root x 3`", None),
                    false => (
                        "write a root as in `root(3)(x)`",
                        index.map(|index| format!("\\root({index})")),
                    ),
                };
                let span = command.to(closer.map_or(opener, |closer| closer.span));
                self.warn(span, "read as the square root of the index", help, fix);
            }
            (
                Role::Unary(_) | Role::Binary(_),
                Some((Role::Atom(Class::Number), digits, number)),
            ) if digits.len() > 1 => {
                let label = "takes the whole number, where LaTeX takes one digit";
                self.warn(command.to(number), label, "put each argument in braces", None);
            }
            (Role::Unary(Unary::Font(_)), _) => self.braced_word(following),
            _ => {}
        }
    }

    /// Checks the word of `V_{in}` or `\mathrm{in}`, which LaTeX draws as letters.
    fn braced_word(&mut self, lexemes: &[Lexeme]) {
        let [opener, inside @ ..] = lexemes else { return };
        let word = letters(&self.text[opener.span.end()..]);
        let span = Span::new(opener.span.end(), opener.span.end() + word.len());
        let is_sign = |lexeme: &Lexeme| {
            let is_greek = lexeme.role() == Role::Atom(Class::Identifier);
            !is_greek && lexeme.glyph(self.text) != lexeme.span.of(self.text)
        };
        if opener.span.of(self.text) == "{"
            && self.text[span.end()..].starts_with('}')
            && inside.iter().take_while(|lexeme| lexeme.span.end() <= span.end()).any(is_sign)
        {
            let fix = Some(format!("\"{word}\""));
            self.warn(span, "holds the spelling of a symbol", "put it in quotes", fix);
        }
    }

    fn layout_signs(&mut self, lexemes: &[Lexeme]) {
        for (index, lexeme) in lexemes.iter().enumerate() {
            let is_escaped = self.text[..lexeme.span.start()].ends_with('\\');
            let (label, help) = match lexeme.span.of(self.text) {
                "_" => {
                    self.braced_word(&lexemes[index + 1..]);
                    continue;
                }
                "\\\\" => ("read as a set difference", ROWS),
                "&" if !is_escaped => ("drawn as it is", ROWS),
                "~" if !is_escaped => ("drawn as ∼", "for a space, write `\\ `; for ∼, `\\sim`"),
                _ => continue,
            };
            self.warn(lexeme.span, label, help, None);
        }
    }

    /// Checks for braces that are invisible grouping in LaTeX, but that AsciiMath draws.
    fn groups(&mut self) {
        const BEFORE_A_SET: [&str; 8] = ["\\", "=", "in", "cup", "cap", "minus", "set", "seteq"];
        const BRACES: Notation = Notation::Fence { open: Some('{'), close: Some('}') };
        let (tree, text) = (self.tree, self.text);
        let separates = |&node: &_| {
            matches!(
                tree.kind(node),
                Notation::Atom(Class::Punctuation | Class::Relation | Class::Bar, _)
            )
        };
        for node in tree.ids().filter(|&node| tree.kind(node) == BRACES) {
            let (span, inside) = (tree.span(node), tree.children(node));
            let before = text[..span.start()].trim_end();
            let is_set = (inside.len() > 1 && inside.iter().any(separates))
                || BEFORE_A_SET.iter().any(|sign| before.ends_with(sign));
            if !is_set {
                let help = "write `(…)` or the invisible `{:…:}`; for braces, `\\{…\\}`";
                self.warn(span, "these braces are drawn", help, None);
            }
        }
    }
}

const DROPPED_BACKSLASH: &str = "remove the backslash; to draw one, write `\\\\`";
const ROWS: &str = "write rows and columns as in `{:(a, b), (c, d):}`";

/// Returns the ASCII letters that start a text.
fn letters(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
}
