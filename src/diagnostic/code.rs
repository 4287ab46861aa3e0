//! The diagnostic codes. A code keeps its meaning for good.

use std::fmt;

use super::Severity;

macro_rules! codes {
    ($($name:ident $text:literal $doc:literal,)*) => {
        /// The kind of a [`Diagnostic`](super::Diagnostic). It displays as `E0203` and the like.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!($text, ": ", $doc)] $name,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The code as it is printed.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

// New codes go at the end, since a caller may have cast one to an integer.
codes! {
    UnexpectedCharacter "E0101" "a character that the language does not use.",
    MissingOperand "E0102" "an operator lacks a value.",
    MissingOperator "E0103" "two values have nothing between them.",
    UnclosedBracket "E0104" "a bracket or quote is never closed.",
    UnopenedBracket "E0105" "a bracket closes nothing.",
    MisplacedComma "E0106" "a comma outside a function's brackets.",
    MalformedNumber "E0107" "a number is spelt wrongly.",
    ForeignNotation "E0108" "notation that belongs to another language.",
    EmptyFormula "E0109" "there is no formula.",
    UnexpectedToken "E0110" "something stands where the grammar does not allow it.",
    BadDefinition "E0111" "a definition does not start as `f(x) =` does.",
    MisplacedAssignment "E0112" "`=` stands anywhere but at the start of a statement.",
    BareWord "E0113" "a word in Tcl is neither a variable, a string nor a function.",
    UnknownVariable "E0201" "a variable has no value.",
    NotAFunction "E0202" "a variable is called like a function.",
    UnknownFunction "E0203" "no function has this name.",
    ArgumentCount "E0204" "a function gets the wrong number of arguments.",
    NotCalled "E0205" "a function lacks its brackets.",
    AmbiguousName "E0206" "one name stands for two things.",
    RecursiveDefinition "E0207" "a definition uses itself.",
    LiteralOutOfRange "E0301" "the number type cannot hold a number.",
    Unsupported "E0302" "the number type lacks an operation.",
    NoValue "E0401" "notation that has no single value is calculated.",
    TwoReadings "E0402" "notation that can be read in two ways is calculated.",
    BadBound "E0403" "a bound of a sum or a product is not a constant whole number.",
    NotFinite "E0501" "the result is infinite or not a number.",
    Overflow "E0502" "the result does not fit the number type.",
    DivisionByZero "E0503" "division by zero.",
    Domain "E0504" "an operation is not defined for its operands.",
    OperandType "E0505" "an operand is of the wrong kind.",
    FunctionFailed "E0506" "a function of the caller's failed.",
    BadInput "E0507" "what was given does not suit the call or the command.",
    TooLong "E0601" "a formula, or a text made from it, is too long.",
    TooDeep "E0602" "the formula nests too deeply.",
    TooMuchExpansion "E0603" "definitions or sums expand too far.",
    Omitted "E0604" "more problems were found than are shown.",
    IntegerTooLarge "E0605" "a Tcl integer is too large, or there is too much work on large values.",
    BadImage "E0701" "an image cannot be loaded.",
    File "E0702" "a file cannot be read or written.",
    BadCell "E0703" "a cell of a table is empty or no number.",
    BadTable "E0704" "a table can be read in more than one way, or not at all.",
    BadGrammar "E0801" "a grammar or an operator table is faulty.",
    UnplacedRule "E0802" "a rule of an edited grammar has no meaning where it stands.",
    RunawayGrammar "E0803" "a grammar takes too long on a text.",
    FailedCase "E0804" "a grammar does not give what a corpus expects.",
    SurprisingReading "W0101" "the formula may not mean what it seems to.",
    EmptyPlace "W0102" "a place in the notation is empty.",
    UnpairedBracket "W0103" "a bracket or quote has no partner.",
    OtherDialect "W0104" "the text seems to be in the other AsciiMath dialect.",
    IgnoredValue "W0105" "a colour, id or class is not a plain value.",
    EscapedMarkup "W0106" "markup in a text escape is shown as text.",
    UnknownSign "W0107" "a character that the asciimath2ml dialect does not know.",
    PastedCharacter "W0108" "a character that word processors put in, or that cannot be seen.",
    NoDerivative "E0404" "an operation has no derivative.",
    NotTransformable "E0405" "a part of a formula cannot be carried into a transformed one.",
    Unused "W0109" "a name or an option that was given has no effect.",
    SplitNumber "W0110" "what looks like one number is read as several things.",
    SplitName "W0111" "what looks like one name or sign is calculated as a product.",
    ConstantForVariable "W0112" "a name that may be meant as a variable is taken for a constant.",
    Equation "W0113" "an equation is calculated as a comparison.",
    SeparateLines "W0114" "lines that seem to belong together are read apart.",
    LostFault "W0201" "a step was infinite or not a number, though the result is finite.",
    AlwaysFails "W0202" "a step can never succeed.",
    InexactConstant "W0203" "the number type gets a constant wrong by more than 1%.",
    DoubtfulTable "W0301" "a table may not be read as it was meant.",
    BadStatement "E0901" "a line of a sheet is no statement, or one that does not fit the others.",
    DefinedTwice "E0902" "a sheet defines a name twice.",
    Circle "E0903" "the values of a sheet need each other.",
    BadPoints "E0904" "the points of a table do not rise, or are too much for the number type.",
    FailedExample "E0905" "an example of a sheet does not give what it says.",
    OutOfRange "W0204" "a value is outside the range that its sheet declares.",
    Unproved "E1001" "the analysis could not rule a fault out.",
    Inaccurate "E1002" "a result is not proved as accurate as was asked.",
    StateEscapes "E1003" "a state of a sheet can leave its range.",
    DoubtfulGrammar "W0401" "a part of a grammar is useless or slow.",
    IgnoredText "W0402" "a grammar passes over some of a text.",
    UnreadLatex "W0115" "AsciiMath reads some LaTeX differently than LaTeX does.",
    MissingFile "W0116" "an argument that looks like a file's name is read as a formula.",
    LoneAssignment "W0117" "a whole formula assigns a constant, where a test may be meant.",
    InaccurateState "W1001" "the error of a state, or what builds up over many runs, is not proved small enough.",
}

impl Code {
    /// The code that displays as this text, in either case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(name))
    }

    /// Whether it is an error or a warning.
    pub fn severity(self) -> Severity {
        if self.as_str().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Warnings that are not to be given.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowed(u128);

const _: () = assert!(Code::ALL.len() <= 128);

impl Allowed {
    pub(crate) fn with(self, code: Code) -> Self {
        Self(self.0 | u128::from(code.severity() == Severity::Warning) << code as u8)
    }

    pub(crate) fn has(self, code: Code) -> bool {
        self.0 >> code as u8 & 1 == 1
    }
}
