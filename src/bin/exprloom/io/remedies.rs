//! Describes a diagnostic's remedy in terms of the running command's flags. The library itself has
//! the text for `eval`.

use exprloom::{Diagnostic, Remedy};

/// How the user of a command supplies variables and functions.
#[derive(Clone, Copy, Default)]
pub enum Surface {
    /// With `--var` and `--def`.
    #[default]
    Values,
    /// With `--vars` and `--func`, which describe a device.
    Device,
    /// By typing lines into the REPL.
    Repl,
}

impl Surface {
    pub fn describe_remedy(self, diagnostic: Diagnostic) -> Diagnostic {
        let own = match (self, diagnostic.remedy()) {
            (Self::Device, Some(Remedy::GiveValue(_))) => "add it to `--vars`".to_owned(),
            (Self::Device, Some(Remedy::GiveRange(_))) => return diagnostic.word_remedy(|_| None),
            (Self::Device, Some(Remedy::DefineFunction(_))) => {
                "define it with `--def`, or declare the device's own with `--func NAME/ARITY`"
                    .to_owned()
            }
            (Self::Repl, Some(Remedy::GiveValue(_) | Remedy::SetInput(_))) => {
                "give it a value, as in `x = 3`".to_owned()
            }
            (Self::Repl, Some(Remedy::DefineFunction(_))) => {
                "define it, as in `f(x) = x^2`".to_owned()
            }
            (Self::Repl, Some(Remedy::DefineConstant)) => {
                "define the name, as in `n() = 10`".to_owned()
            }
            (Self::Repl, Some(Remedy::SwitchLanguage(language))) => {
                format!("enter `:lang {language}`")
            }
            _ => return diagnostic.for_command_line(),
        };
        diagnostic.word_remedy(|_| Some(own))
    }
}
