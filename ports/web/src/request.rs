//! A call's options, read from JSON.

use std::cell::RefCell;

use exprloom::vm::{Dynamic, Number};
use exprloom::{
    Code, Definition, Error, Formula, Language, NumberVisitor, Options, Precedence, Severity,
    Source, Symbols, tcl,
};
use serde_json::Value;

use crate::answer::{Answer, DEFINITION, GRAMMAR, Refusal};

pub struct Request {
    pub options: Options,
    json: Value,
    definitions: Vec<Definition>,
    variables: Vec<(String, String)>,
}

thread_local! {
    /// The last grammar, since loading one takes far longer than using it.
    static LOADED: RefCell<Option<(String, Options)>> = const { RefCell::new(None) };
}

fn loaded(language: Language, grammar: &str) -> Result<Options, Error> {
    LOADED.with_borrow_mut(|last| match last {
        Some((text, options)) if text == grammar && options.language() == language => {
            Ok(options.clone())
        }
        _ => {
            let options = Options::new(language).grammar(Source::from(grammar).named(GRAMMAR))?;
            Ok(last.insert((grammar.to_owned(), options)).1.clone())
        }
    })
}

impl Request {
    pub fn new(json: &str, default: Language) -> Answer<Self> {
        Self::in_language(json, None, default)
    }

    /// `own` is the language that the text itself names.
    pub fn in_language(json: &str, own: Option<Language>, default: Language) -> Answer<Self> {
        let json = serde_json::from_str(json).map_err(|error| Refusal::Usage(error.to_string()))?;
        let mut request =
            Self { options: default.into(), json, definitions: Vec::new(), variables: Vec::new() };
        let languages =
            Vec::from_iter(Language::ALL.iter().map(|&language| (language.name(), language)));
        let language = own.or(request.choice("language", &languages)?).unwrap_or(default);
        let precedence = request.choice(
            "precedence",
            &[("mep", Precedence::Mep), ("textbook", Precedence::Textbook)],
        )?;
        let mark = |name| request.choice(name, &[(".", '.'), (",", ','), (";", ';')]);
        let options = request.json["grammar"]
            .as_str()
            .map_or(Ok(language.into()), |grammar| loaded(language, grammar))?;
        let allowed = request.texts("allow").map(|name| {
            let code = Code::from_name(name).filter(|code| code.severity() == Severity::Warning);
            code.ok_or_else(|| {
                Refusal::Usage(format!("`allow` has `{name}`, which is no warning's code"))
            })
        });
        let options =
            allowed.collect::<Answer<Vec<_>>>()?.into_iter().fold(options, Options::allow);
        request.options = options
            .precedence(precedence.unwrap_or_default())
            .decimal(mark("decimal")?.unwrap_or('.'))
            .separator(mark("separator")?.unwrap_or(','))
            .degrees(request.flag("degrees"))
            .inline(request.flag("inline"))
            .annotate(request.flag("annotate"))
            .escape_punctuation(request.flag("escapePunctuation"));
        let definitions = request
            .texts("definitions")
            .map(|text| Definition::parse(&request.options, Source::from(text).named(DEFINITION)));
        request.definitions = definitions.collect::<Result<_, _>>()?;
        let variables = request.json["variables"].as_object().into_iter().flatten();
        request.variables = variables
            .map(|(name, value)| (name.clone(), value.as_str().unwrap_or_default().to_owned()))
            .collect();
        Ok(request)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.json[name] == true
    }

    #[cfg(feature = "analysis")]
    pub fn option(&self, name: &str) -> &Value {
        &self.json[name]
    }

    pub fn texts(&self, name: &str) -> impl Iterator<Item = &str> {
        self.json[name].as_array().into_iter().flatten().filter_map(Value::as_str)
    }

    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[(impl AsRef<str>, T)],
    ) -> Answer<Option<T>> {
        let given = &self.json[name];
        let chosen =
            choices.iter().find(|(choice, _)| given == choice.as_ref()).map(|(_, value)| *value);
        if chosen.is_none() && !given.is_null() {
            let names = Vec::from_iter(choices.iter().map(|(choice, _)| choice.as_ref()));
            return Err(Refusal::Usage(format!(
                "`{name}` is {given}, but must be one of: {}",
                names.join(" ")
            )));
        }
        Ok(chosen)
    }

    /// Each number type would add a copy of the compiler to the module, so it has only these.
    pub fn in_its_type(&self, work: impl NumberVisitor<Output = Answer>) -> Answer {
        match self.choice("type", &[("f64", false), ("f32", true)])? {
            None if self.options.language() == Language::Tcl => work.visit::<Dynamic>(),
            Some(true) => work.visit::<f32>(),
            _ => work.visit::<f64>(),
        }
    }

    pub fn formula(&self, text: &str) -> Formula {
        Formula::parse_leniently(&self.options, text)
    }

    pub fn symbols<T>(&self) -> Symbols<T> {
        self.definitions.iter().cloned().fold(Symbols::new(), Symbols::define)
    }

    pub fn ordered<T>(&self, symbols: Symbols<T>) -> Symbols<T> {
        let order = Vec::from_iter(self.texts("order"));
        if order.is_empty() { symbols } else { symbols.variables(order) }
    }

    pub fn tcl(&self, formula: &Formula) -> Result<tcl::Program, Error> {
        tcl::Program::compile(formula, &self.definitions)
    }

    /// The variables that a formula reads before it assigns them.
    pub fn inputs(&self, text: &str) -> Vec<String> {
        let formula = self.formula(text);
        let Ok(program) = formula.compile(&self.symbols::<f64>()) else {
            return formula.variables();
        };
        let names = Vec::from_iter(program.variables());
        program.inputs().into_iter().map(|index| names[index].to_owned()).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|(name, _)| name.as_str())
    }

    #[cfg(feature = "analysis")]
    pub fn texts_of_variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().map(|(name, text)| (name.as_str(), text.trim()))
    }

    pub fn values<T: Number>(&self) -> Answer<Vec<(&str, T)>> {
        let refuse = |name, text| {
            Refusal::Usage(format!(
                "`{name}` is `{text}`, which is no number of the type {}",
                T::TYPE
            ))
        };
        self.variables
            .iter()
            .map(|(name, text)| {
                Ok((name.as_str(), T::parse(text.trim()).ok_or_else(|| refuse(name, text))?))
            })
            .collect()
    }

    pub fn scope(&self) -> tcl::Scope {
        let mut scope = tcl::Scope::new();
        self.variables.iter().for_each(|(name, text)| scope.set(name, text.as_str()));
        scope
    }
}
