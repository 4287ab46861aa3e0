//! A language of your own: spreadsheet formulas, such as `=IF(A1>0, SUM(A1,B1)*10%, 0)`.
//!
//! The parser is written by hand here, but lalrpop or any other would call the builder the same way.

use std::ops::Range;

use exprloom::ir::{Constant, Operation};
use exprloom::{Builder, Code, Diagnostic, Error, Format, Formula, Handle, Markup, Symbols};

/// From the loosest to the tightest. All group to the left, and longer signs come first.
const TIERS: &[&[(&str, Operation)]] = &[
    &[
        ("<>", Operation::NotEqual),
        ("<=", Operation::LessOrEqual),
        (">=", Operation::GreaterOrEqual),
        ("<", Operation::Less),
        (">", Operation::Greater),
        ("=", Operation::Equal),
    ],
    &[("+", Operation::Add), ("-", Operation::Subtract)],
    &[("*", Operation::Multiply), ("/", Operation::Divide)],
    &[("^", Operation::Power)],
];

/// This parser recurses, so it must bound its own depth.
const MOST_DEPTH: usize = 64;

fn parse(text: &str) -> Result<Formula, Error> {
    let mut parser = Parser { text, at: 0, depth: 0, builder: Builder::new(text) };
    parser.take("=");
    let root = parser.tier(0).and_then(|root| match parser.rest() {
        "" => Ok(root),
        _ => Err(parser.expected("an operator")),
    });
    let (Ok(root) | Err(root)) = root;
    parser.builder.finish(root)
}

/// The error is the handle of what has been reported.
type Parsed = Result<Handle, Handle>;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    builder: Builder,
}

impl<'a> Parser<'a> {
    fn tier(&mut self, level: usize) -> Parsed {
        let Some(signs) = TIERS.get(level) else { return self.factor() };
        let start = self.start();
        let mut left = self.tier(level + 1)?;
        while let Some(&(_, operation)) = signs.iter().find(|(sign, _)| self.take(sign)) {
            let right = self.tier(level + 1)?;
            left = self.builder.apply(operation, &[left, right], start..self.at);
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed {
        if self.depth == MOST_DEPTH {
            return Err(self.expected("less nesting"));
        }
        self.depth += 1;
        let start = self.start();
        let mut value = if self.take("-") {
            let operand = self.factor()?;
            self.builder.apply(Operation::Negate, &[operand], start..self.at)
        } else {
            self.atom()?
        };
        while self.take("%") {
            value = self.builder.apply(Operation::Percent, &[value], start..self.at);
        }
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(") {
            let inner = self.tier(0)?;
            return self.close().map(|()| inner);
        }
        let start = self.start();
        let word = self
            .rest()
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '.')
            .next()
            .unwrap_or("");
        self.at = start + word.len();
        match word.chars().next() {
            None => Err(self.expected("a value")),
            Some('0'..='9' | '.') => Ok(self.builder.number(word, start..self.at)),
            Some(_) if self.take("(") => {
                let arguments = self.arguments()?;
                Ok(self.function(&word.to_lowercase(), &arguments, start..self.at))
            }
            Some(_) => Ok(self.builder.variable(&word.to_uppercase(), start..self.at)),
        }
    }

    fn arguments(&mut self) -> Result<Vec<Handle>, Handle> {
        let mut arguments = Vec::new();
        while !self.rest().starts_with(')') && (arguments.is_empty() || self.take(",")) {
            arguments.push(self.tier(0)?);
        }
        self.close().map(|()| arguments)
    }

    fn function(&mut self, name: &str, arguments: &[Handle], span: Range<usize>) -> Handle {
        let builder = &mut self.builder;
        match (name, arguments) {
            ("pi", _) => builder.apply(Operation::Constant(Constant::Pi), arguments, span),
            ("if", _) => builder.apply(Operation::If, arguments, span),
            ("sum", [first, rest @ ..]) => rest.iter().fold(*first, |total, &next| {
                builder.apply(Operation::Add, &[total, next], span.clone())
            }),
            // MEP knows SQRT, MAX and the like, and the caller may add others.
            _ => builder.call(name, arguments, span),
        }
    }

    fn close(&mut self) -> Result<(), Handle> {
        if self.take(")") { Ok(()) } else { Err(self.expected("`)`")) }
    }

    fn expected(&mut self, what: &str) -> Handle {
        let (source, at) = (self.builder.source().clone(), self.start());
        let error = Diagnostic::new(Code::UnexpectedToken, source, format!("expected {what}"));
        self.builder.report(error.with_label(at..at + 1, "here"))
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        if is_next {
            self.at = self.start() + sign.len();
        }
        is_next
    }

    fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start()
    }

    /// Where the next token starts.
    fn start(&self) -> usize {
        self.text.len() - self.rest().len()
    }
}

fn main() -> Result<(), Error> {
    let cells = Symbols::<f32>::new().variables(["A1", "B1"]);
    let formula = parse("=IF(A1>0, SUM(A1, B1) * 10%, 0)")?;
    println!("MEP:    {formula}");
    println!("MathML: {}", formula.render(Markup::MathMl));

    let program = formula.compile(&cells)?;
    let value = program.eval(&[30.0, 50.0])?;
    println!("Value:  {value}");
    assert_eq!(value, 8.0);

    let image = program.image();
    println!("Image:  {} bytes\n", image.len());
    let device = exprloom::vm::Table::<f32>::new(&["A1", "B1"]);
    let loaded = exprloom::vm::Program::load(&image, &device).expect("the image suits these cells");
    assert_eq!(loaded.run(&mut [30.0, 50.0], &mut [0.0; 4]), Ok(8.0));

    // The parser's own error, one from the builder, and one from the compiler.
    for (text, culprit) in
        [("=A1 * * 2", "*"), ("=1 + IF(A1, 2)", "IF(A1, 2)"), ("=SQRT(A1) + C7", "C7")]
    {
        let error = parse(text).and_then(|formula| formula.compile(&cells)).unwrap_err();
        print!("{}", error.first().render(Format::Plain));
        assert_eq!(&text[error.first().labels()[0].range()], culprit);
    }
    Ok(())
}
