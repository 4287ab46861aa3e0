//! A number type of your own: intervals, which carry a measurement's tolerance through a formula.

use std::cmp::Ordering;
use std::fmt;

use exprloom::vm::{Builtin, Decimal, Fault, Number, NumberType, Routine};
use exprloom::{Formula, Language, Symbols};

#[derive(Clone, Copy)]
struct Interval(f32, f32);

impl Number for Interval {
    const TYPE: NumberType = NumberType::custom(0);
    const SIZE: usize = 8;
    const ORDERED: bool = false;
    const LIBRARY: &'static [Routine<Self>] =
        &[Routine::unary(Builtin::SQRT, |Self(low, high)| {
            if low < 0.0 { Err(Fault::Domain) } else { Ok(Self(low.sqrt(), high.sqrt())) }
        })];

    fn from_bool(truth: bool) -> Self {
        Self(f32::from_bool(truth), f32::from_bool(truth))
    }

    fn from_decimal(decimal: Decimal) -> Option<Self> {
        f32::from_decimal(decimal).map(|value| Self(value, value))
    }

    fn decode(bytes: &[u8]) -> Self {
        Self(f32::decode(&bytes[..4]), f32::decode(&bytes[4..]))
    }

    fn encode(&self, bytes: &mut [u8]) {
        self.0.encode(&mut bytes[..4]);
        self.1.encode(&mut bytes[4..]);
    }

    fn try_add(self, other: Self) -> Result<Self, Fault> {
        Ok(Self(self.0 + other.0, self.1 + other.1))
    }

    fn try_sub(self, other: Self) -> Result<Self, Fault> {
        Ok(Self(self.0 - other.1, self.1 - other.0))
    }

    fn try_mul(self, other: Self) -> Result<Self, Fault> {
        let mut corners = [self.0 * other.0, self.0 * other.1, self.1 * other.0, self.1 * other.1];
        corners.sort_by(f32::total_cmp);
        Ok(Self(corners[0], corners[3]))
    }

    fn try_div(self, other: Self) -> Result<Self, Fault> {
        if other.0 <= 0.0 && 0.0 <= other.1 {
            return Err(Fault::DivisionByZero);
        }
        self.try_mul(Self(1.0 / other.1, 1.0 / other.0))
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        ((self.0, self.1) == (other.0, other.1)).then_some(Ordering::Equal)
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:.3}, {:.3}]", self.0, self.1)
    }
}

fn main() -> Result<(), exprloom::Error> {
    let formula = Formula::parse(Language::Mep, "sqrt(watts / ohms)")?;
    let program = formula.compile::<Interval>(&Symbols::new())?;
    let watts = Interval(4.9, 5.1);
    println!("{} amperes", program.eval(&[watts, Interval(7.6, 8.4)])?.display());
    if let Err(error) = program.eval(&[watts, Interval(-0.1, 0.1)]) {
        println!("{error}: {}", error.first().labels()[0].message());
    }
    Ok(())
}
