//! Translates LaTeX into a calculator language, to suggest as a fix.

/// Returns the translation, or `None` if the text has a command with no equivalent or unbalanced
/// braces.
pub(super) fn translate(text: &str, power: &str) -> Option<String> {
    let mut rest = text.trim().trim_matches('$');
    let mut plain = String::new();
    // This stack holds, for each open brace, the text to add after its closing bracket.
    let mut open: Vec<&str> = Vec::new();
    let mut after_next_group = "";
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '{' => {
                plain.push('(');
                open.push(std::mem::take(&mut after_next_group));
            }
            '}' => {
                let after = open.pop()?;
                plain.extend([")", after]);
                // The whole fraction gets brackets, so that `1/\frac{2}{3}` keeps its meaning.
                after_next_group = if after == "/" { ")" } else { "" };
            }
            '^' => plain.push_str(power),
            '\\' => {
                let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count().max(1);
                let command;
                (command, rest) = rest.split_at_checked(length)?;
                let takes_group = rest.trim_start().starts_with('{');
                let is_applied =
                    takes_group || rest.trim_start().starts_with('(') || rest.starts_with("\\left");
                let written = match command {
                    "frac" | "dfrac" | "tfrac" if takes_group => {
                        after_next_group = "/";
                        "("
                    }
                    "cdot" | "times" => "*",
                    "div" => "/",
                    "le" | "leq" => "<=",
                    "ge" | "geq" => ">=",
                    "ne" | "neq" => "!=",
                    "%" => "%",
                    "displaystyle" | "left" | "right" | "," | ";" | "!" | " " => "",
                    "arcsin" if is_applied => "asin",
                    "arccos" if is_applied => "acos",
                    "arctan" if is_applied => "atan",
                    "sqrt" | "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "exp" | "ln"
                    | "log" | "min" | "max"
                        if is_applied =>
                    {
                        command
                    }
                    _ => crate::ir::symbols::letter_name(command)?,
                };
                // Two names must not run together.
                let next = if written.is_empty() && command != "left" { rest } else { written };
                if plain.ends_with(char::is_alphabetic) && next.starts_with(char::is_alphabetic) {
                    plain.push('*');
                }
                plain.push_str(written);
            }
            _ => plain.push(c),
        }
    }
    open.is_empty().then_some(plain)
}
