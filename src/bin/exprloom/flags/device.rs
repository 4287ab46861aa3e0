//! The flags that describe a device: its number type, variables and functions.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use exprloom::session::Session;
use exprloom::vm::{Arity, NumberType};
use exprloom::{Code, Definition, Diagnostic};

#[derive(Args, Clone)]
pub struct TypeFlag {
    /// The number type [default: f64. For tcl: its own values, or dynamic when compiling]
    #[arg(long = "type", value_name = "TYPE", value_parser = type_parser())]
    pub number_type: Option<NumberType>,
}

#[derive(Args, Clone)]
pub struct OrderFlag {
    /// The variables, in the order that the device keeps them. Without it, any name is a variable,
    /// in order of first use; a stripped image needs it to run
    #[arg(long = "vars", value_name = "A,B", value_parser = names)]
    listed: Option<Names>,
}

/// What a device offers to its formulas.
#[derive(Args)]
pub struct DeviceFlags {
    #[command(flatten)]
    pub order: OrderFlag,
    /// A function that the device has, in the order of its table: adc/1, or mean/2+ for two or more
    #[arg(long = "func", value_name = "NAME/ARITY", value_parser = function, allow_hyphen_values = true)]
    functions: Vec<(String, Arity)>,
}

impl DeviceFlags {
    /// Returns a warning for each definition that shadows a device function, which the image would
    /// then never call.
    pub fn hidden_by(&self, definitions: &[Definition]) -> Vec<Diagnostic> {
        let hides = |definition: &&Definition| {
            self.functions.iter().any(|(name, arity)| {
                name == definition.name() && arity.accepts(definition.parameters().len())
            })
        };
        let warning = |definition: &Definition| {
            let message = format!(
                "`--func {}` has no effect, since this is compiled in its place",
                definition.name()
            );
            Diagnostic::new(Code::Unused, definition.source().clone(), message)
                .with_label(0..definition.source().text().len(), "hides the device's function")
                .with_help("remove this `--def` when you compile")
        };
        definitions.iter().filter(hides).map(warning).collect()
    }

    pub fn apply(&self, session: Session) -> Session {
        let declare = |session: Session, (name, arity): &(String, Arity)| {
            session.device_function(name, *arity)
        };
        self.functions.iter().fold(self.order.apply(session), declare)
    }
}

fn function(text: &str) -> Result<(String, Arity), &'static str> {
    let parsed =
        text.rsplit_once('/').filter(|(name, _)| !name.is_empty()).and_then(|(name, arity)| {
            let arity = match arity.strip_suffix('+') {
                Some(least) => Arity::at_least(least.parse().ok()?),
                None => Arity::exactly(arity.parse().ok()?),
            };
            Some((name.to_owned(), arity))
        });
    parsed.ok_or("write it as in `--func adc/1`, with at most 255 arguments")
}

#[derive(Clone)]
struct Names(Vec<String>);

impl OrderFlag {
    pub fn apply(&self, session: Session) -> Session {
        self.listed.iter().fold(session, |session, Names(names)| session.variables(names))
    }
}

fn names(list: &str) -> Result<Names, String> {
    let names: Vec<String> =
        list.split_terminator(',').map(|name| name.trim().to_owned()).collect();
    let mut seen = std::collections::HashSet::new();
    match names.iter().find(|name| name.is_empty() || !seen.insert(*name)) {
        Some(name) if name.is_empty() => Err("a name is empty".to_owned()),
        Some(name) => Err(format!("`{name}` is listed twice")),
        None => Ok(Names(names)),
    }
}

fn type_parser() -> impl TypedValueParser<Value = NumberType> {
    let names = NumberType::ALL.iter().map(NumberType::to_string);
    PossibleValuesParser::new(names)
        .try_map(|name| NumberType::from_name(&name).ok_or("no such type"))
}
