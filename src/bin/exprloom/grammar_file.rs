//! The file of an edited grammar or operator table.

use std::path::Path;

use exprloom::{Code, Error, Language, Options, Source};

use crate::files;
use crate::outcome::{self, Outcome};

pub struct GrammarFile(pub Source);

impl GrammarFile {
    pub fn read(path: &Path) -> Outcome<Self> {
        Ok(Self(files::with_line_feeds(&files::read_text(path)?)))
    }

    /// The one that it names in a comment such as `// language: mep`; or else by its extension.
    pub fn language(&self) -> Option<Language> {
        let lines = self.0.text().lines();
        let mut comments =
            lines.filter_map(|line| line.strip_prefix("//").or(line.strip_prefix('#')));
        let named = comments.find_map(|comment| {
            Language::from_name(comment.trim().strip_prefix("language:")?.trim())
        });
        named.or(self.0.name().to_lowercase().ends_with(".toml").then_some(Language::EmExpr))
    }

    pub fn apply(&self, options: Options) -> Result<Options, Error> {
        if let Some(own) = self.language().filter(|&own| own != options.language()) {
            let message = format!("this is a grammar for {own}, not for {}", options.language());
            return Err(outcome::problem(self.0.name(), Code::BadGrammar, message)
                .with_help("leave `--lang` out")
                .into());
        }
        match options.language() {
            Language::EmExpr => options.operator_table(self.0.clone()),
            _ => options.grammar(self.0.clone()),
        }
    }
}
