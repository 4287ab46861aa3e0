//! Writes an operator table as TOML.

use std::fmt::Write;

use super::{ANY_CASE, FORMAT, LAZY, LITERAL_FORMS};
use crate::emexpr::extensions::Extensions;
use crate::emexpr::{Binding, Fixity, Grammar};
use crate::language::Language;
use crate::operation::Operation;

pub(in crate::workbench) fn to_toml(language: Language, grammar: &Grammar<'_>) -> String {
    let Grammar { assignment, operator_calls, postfix_functions, .. } = grammar;
    let mut toml = format!(
        "# language: {language}\nformat = {FORMAT}\n\n\
         # Whether a statement may start with `name =`.\nassignment = {assignment}\n\
         # Whether an operator may be called as a function: `-(1, 2)`.\noperator_calls = {operator_calls}\n\
         # The precedence of a function after its operand, as in `900 K`. Zero forbids that.\npostfix_functions = {postfix_functions}\n"
    );
    if grammar.is_extended {
        toml += &extensions(&grammar.extensions);
    }
    toml += "\n# A higher precedence binds tighter. `prefix` is the precedence before an operand, and `postfix`\n\
             # after one. An operator calls the function of its own name, or the one named by `function`.\n";
    if grammar.is_extended {
        toml +=
            "# Or else it is the `builtin` function of that name, or a `lazy` \"and\" or \"or\".\n";
    }
    toml += "[operators]\n";
    let signs = grammar.operators.iter().map(|operator| (operator.spelling(), operator.binding));
    let words = grammar
        .extensions
        .words
        .iter()
        .map(|(word, operator)| ((*word).to_owned(), operator.binding));
    let operators: Vec<(String, Binding)> = signs.chain(words).collect();
    for (spelling, binding) in &operators {
        _ = writeln!(
            toml,
            "{:4} = {{ {} }}",
            format!("{spelling:?}"),
            fields(spelling, *binding, grammar).join(", ")
        );
    }
    let others = grammar
        .aliases
        .iter()
        .filter(|(alias, _)| operators.iter().all(|(spelling, _)| spelling != alias));
    for (index, (alias, name)) in others.enumerate() {
        _ = writeln!(toml, "{}{alias:?} = {name:?}", if index == 0 { "\n[aliases]\n" } else { "" });
    }
    toml
}

fn extensions(extensions: &Extensions<'_>) -> String {
    let Extensions {
        conditional,
        line_comment,
        block_comments,
        name_characters,
        name_indices,
        assignment_sign,
        compound_assignment,
        locals,
        c_library,
        ..
    } = extensions;
    let forms = Vec::from_iter(
        LITERAL_FORMS
            .iter()
            .filter(|(_, form)| extensions.literal_forms.has(*form))
            .map(|(name, _)| name),
    );
    let any_case = ANY_CASE
        .iter()
        .find(|(_, names)| *names == extensions.any_case)
        .map_or("none", |(name, _)| name);
    format!(
        "# The precedence of `a ? b : c`. Zero forbids it.\nconditional = {conditional}\n\
         # How else a number may be written: .5, 0x1F, 0b101, 017, 1.5f.\nliteral_forms = {forms:?}\n\
         # What starts a comment to the line's end, and whether /* this */ is one.\nline_comment = {line_comment:?}\nblock_comments = {block_comments}\n\
         # Signs that count as letters, and whether `data[2]` is a name.\nname_characters = {name_characters:?}\nname_indices = {name_indices}\n\
         # What may be written in any case: \"none\", \"functions\", or all \"names\".\nany_case = {any_case:?}\n\
         # One more sign that assigns, such as \":=\"; and whether `+=` and its like do.\nassignment_sign = {assignment_sign:?}\ncompound_assignment = {compound_assignment}\n\
         # Whether a statement may assign to a name that is no variable.\nlocals = {locals}\n\
         # Whether the standard names are cexpr's, and bit operations work in every number type.\nc_library = {c_library}\n"
    )
}

fn fields(spelling: &str, binding: Binding, grammar: &Grammar<'_>) -> Vec<String> {
    let after = match binding.fixity {
        Fixity::Left => format!("precedence = {}, associativity = \"left\"", binding.after),
        Fixity::Right => format!("precedence = {}, associativity = \"right\"", binding.after),
        Fixity::Postfix => format!("postfix = {}", binding.after),
    };
    let meanings = grammar.extensions.meanings.iter().filter(|(known, _)| *known == spelling);
    let mut meaning = meanings.map(|&(_, operation)| {
        match (operation, LAZY.iter().find(|lazy| lazy.1 == operation)) {
            (_, Some((name, _))) => format!("lazy = {name:?}"),
            (Operation::Builtin(builtin), _) => format!("builtin = {:?}", builtin.name()),
            (Operation::Power, _) => "builtin = \"pow\"".to_owned(),
            _ => {
                let entry = crate::emexpr::standard::LIBRARY
                    .iter()
                    .find(|entry| entry.operation == operation);
                format!("function = {:?}", entry.map_or(spelling, |entry| entry.name))
            }
        }
    });
    let function = Some(grammar.resolve(spelling)).filter(|function| *function != spelling);
    let fields = [
        (binding.after > 0).then_some(after),
        (binding.prefix > 0).then(|| format!("prefix = {}", binding.prefix)),
        meaning.next().or(function.map(|function| format!("function = {function:?}"))),
    ];
    fields.into_iter().flatten().collect()
}
