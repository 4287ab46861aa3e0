//! Reads a file that holds an edited grammar or operator table.

use std::path::Path;

use exprloom::{Code, Error, Language, Options, Source};

use super::files;
use super::outcome::{self, Outcome};

pub struct GrammarFile(pub Source);

impl GrammarFile {
    pub fn read(path: &Path) -> Outcome<Self> {
        Ok(Self(files::with_line_feeds(&files::read_text(path)?)))
    }

    /// Returns the language that the file declares, or else EmExpr if it is a `.toml` file.
    pub fn language(&self) -> Option<Language> {
        self.named_language().or(self.is_table().then_some(Language::EmExpr))
    }

    /// Returns true if the grammar loads as MEP but not as `usual`, the command's default language.
    pub fn suits_only_mep(&self, usual: Language) -> bool {
        let suits = |language| self.apply(Options::new(language)).is_ok();
        usual != Language::Mep && !suits(usual) && suits(Language::Mep)
    }

    fn is_table(&self) -> bool {
        self.0.name().to_lowercase().ends_with(".toml")
    }

    /// Returns the language declared in a comment such as `// language: mep`.
    fn named_language(&self) -> Option<Language> {
        let lines = self.0.text().lines();
        let mut comments =
            lines.filter_map(|line| line.strip_prefix("//").or(line.strip_prefix('#')));
        comments.find_map(|comment| {
            Language::from_name(comment.trim().strip_prefix("language:")?.trim())
        })
    }

    pub fn apply(&self, options: Options) -> Result<Options, Error> {
        let has_table = options.language().has_operator_table();
        let own = if has_table { self.named_language() } else { self.language() };
        if let Some(own) = own.filter(|&own| own != options.language()) {
            let message = format!("this is a grammar for {own}, not for {}", options.language());
            return Err(outcome::problem(self.0.name(), Code::BadGrammar, message)
                .with_help("leave `--lang` out")
                .into());
        }
        if has_table {
            options.operator_table(self.0.clone())
        } else {
            options.grammar(self.0.clone())
        }
    }
}
