//! Real values, from an arbitrary-precision crate and nothing of ours.

use astro_float_num::{BigFloat, Consts, Radix, RoundingMode::ToEven};

pub struct Reference {
    pub bits: usize,
    constants: Consts,
}

pub const TABLE: [(&str, &str); 4] = [("-2.1", "6"), ("0.3", "1.7"), ("3", "7"), ("100", "-40.1")];

impl Reference {
    pub fn new(bits: usize) -> Self {
        Self { bits, constants: Consts::new().unwrap() }
    }

    pub fn number(&mut self, text: &str) -> BigFloat {
        match text {
            "pi" => self.constants.pi(self.bits, ToEven),
            _ => BigFloat::parse(text, Radix::Dec, self.bits, ToEven, &mut self.constants),
        }
    }

    pub fn exactly(&self, x: f64) -> BigFloat {
        // By way of a normal number, since the crate halves a subnormal one.
        let scale = if x.abs() < 1e-300 { 2_f64.powi(100) } else { 1.0 };
        self.divide(&BigFloat::from_f64(x * scale, self.bits), &BigFloat::from_f64(scale, 64))
    }

    pub fn distance(&mut self, x: &BigFloat, y: &BigFloat) -> f64 {
        let mut distance = self.subtract(x, y).abs();
        distance.set_precision(64, ToEven).unwrap();
        distance.format(Radix::Dec, ToEven, &mut self.constants).unwrap().parse().unwrap()
    }

    fn subtract(&self, x: &BigFloat, y: &BigFloat) -> BigFloat {
        x.sub(y, self.bits, ToEven)
    }

    fn multiply(&self, x: &BigFloat, y: &BigFloat) -> BigFloat {
        x.mul(y, self.bits, ToEven)
    }

    fn divide(&self, x: &BigFloat, y: &BigFloat) -> BigFloat {
        x.div(y, self.bits, ToEven)
    }

    /// `None` where rounded numbers are too near each other to tell.
    pub fn order(&self, x: &BigFloat, y: &BigFloat) -> Option<i8> {
        let difference = self.subtract(x, y);
        let size = x.exponent()?.max(y.exponent()?).max(0);
        let is_close = difference.is_zero() || difference.exponent()? < size - self.bits as i32 / 2;
        (!is_close || !(x.inexact() || y.inexact())).then(|| x.cmp(y).unwrap().signum() as i8)
    }

    fn floor(&self, x: &BigFloat) -> Option<BigFloat> {
        let mut floor = x.floor();
        floor.set_inexact(false);
        self.order(x, &floor)?;
        self.order(x, &self.subtract(&floor, &self.exactly(-1.0)))?;
        Some(floor)
    }

    fn truncate(&self, x: &BigFloat) -> Option<BigFloat> {
        self.floor(&x.abs()).map(|size| if x.is_negative() { size.neg() } else { size })
    }

    fn whole(&mut self, x: &BigFloat) -> Option<i128> {
        let size = self.distance(x, &self.exactly(0.0));
        (x.is_int() && !x.inexact() && size < 9e15).then_some(if x.is_negative() {
            -size
        } else {
            size
        } as i128)
    }

    /// `None` if there is no real value, or it is in doubt.
    pub fn apply(&mut self, name: &str, x: &BigFloat, y: &BigFloat) -> Option<BigFloat> {
        let (bits, zero, one) = (self.bits, self.exactly(0.0), self.exactly(1.0));
        let truth = |holds: bool| if holds { one.clone() } else { zero.clone() };
        let mut on_bits = |operate: fn(i128, i128) -> i128| {
            Some(BigFloat::from_i128(operate(self.whole(x)?, self.whole(y)?), bits))
        };
        let value = match name {
            "&" => on_bits(|x, y| x & y)?,
            "|" => on_bits(|x, y| x | y)?,
            "xor" => on_bits(|x, y| x ^ y)?,
            "+" => x.add(y, bits, ToEven),
            "-" => self.subtract(x, y),
            "*" => self.multiply(x, y),
            "/" => self.order(y, &zero).map(|_| self.divide(x, y))?,
            "negate" => x.neg(),
            "square" => self.multiply(x, x),
            "fifth" => x.powi(5, bits, ToEven),
            "<" => truth(self.order(x, y)? < 0),
            ">=" => truth(self.order(x, y)? >= 0),
            "==" => truth(self.order(x, y)? == 0),
            "!=" => truth(self.order(x, y)? != 0),
            "abs" => x.abs(),
            "min" => x.min(y),
            "max" => x.max(y),
            "sign" => self.exactly(self.order(x, &zero)?.into()),
            "floor" => self.floor(x)?,
            "ceil" => self.floor(&x.neg())?.neg(),
            "trunc" => self.truncate(x)?,
            "round" => self.truncate(
                &self.subtract(x, &self.exactly(if x.is_negative() { 0.5 } else { -0.5 })),
            )?,
            "mod" => self.subtract(x, &self.multiply(y, &self.floor(&self.divide(x, y))?)),
            "fmod" => self.subtract(x, &self.multiply(y, &self.truncate(&self.divide(x, y))?)),
            "int8" | "uint8" | "~" => {
                let whole = self.whole(&if name == "~" { x.clone() } else { self.truncate(x)? })?;
                BigFloat::from_i128(
                    match name {
                        "int8" => (whole as i8).into(),
                        "uint8" => (whole as u8).into(),
                        _ => !whole,
                    },
                    bits,
                )
            }
            "<<" | ">>" => {
                let places = self.whole(y).filter(|places| places.abs() < 500)? as i32;
                let scaled = self.multiply(
                    x,
                    &self.exactly(2_f64.powi(if name == "<<" { places } else { -places })),
                );
                if name == "<<" { scaled } else { self.floor(&scaled)? }
            }
            "fdim" => self.subtract(x, y).max(&zero),
            // A real zero has no sign, and a float's has.
            "copysign" => match self.order(y, &zero)? {
                0 => return None,
                sign => self.multiply(&x.abs(), &self.exactly(sign.into())),
            },
            "ldexp" => self.apply("<<", x, &self.truncate(y)?)?,
            "roundto" => {
                self.whole(y)?;
                let scale = self.apply("pow", &self.exactly(10.0), y)?;
                let count = self.apply("round", &self.multiply(x, &scale), y)?;
                self.divide(&count, &scale)
            }
            "logbase" => {
                let (of_x, of_base) = (self.apply("ln", x, y)?, self.apply("ln", y, y)?);
                self.apply("/", &of_x, &of_base)?
            }
            "root" if x.is_negative() && self.whole(y)? % 2 != 0 => {
                self.apply("root", &x.abs(), y)?.neg()
            }
            "root" => {
                let exponent = self.apply("/", &one, y)?;
                self.apply("pow", x, &exponent)?
            }
            "t" => self.table(x),
            _ => self.smooth(name, x, y)?,
        };
        let is_moderate = value.exponent().is_some_and(|exponent| exponent.abs() < 5000);
        is_moderate.then_some(value)
    }

    fn table(&mut self, x: &BigFloat) -> BigFloat {
        let points = TABLE.map(|(x, y)| (self.number(x), self.number(y)));
        let x = x.clamp(&points[0].0, &points[3].0);
        let [(x0, y0), (x1, y1)] = points.windows(2).find(|pair| x <= pair[1].0).unwrap() else {
            unreachable!()
        };
        let share = self.divide(&self.subtract(&x, x0), &self.subtract(x1, x0));
        self.subtract(y0, &self.multiply(&share, &self.subtract(y0, y1)))
    }

    fn smooth(&mut self, name: &str, x: &BigFloat, y: &BigFloat) -> Option<BigFloat> {
        let (bits, zero, one, pi) =
            (self.bits, self.exactly(0.0), self.exactly(1.0), self.number("pi"));
        let degree = self.divide(&pi, &self.exactly(180.0));
        match name {
            "sind" | "cosd" | "tand" => {
                return self.smooth(&name[..3], &self.multiply(x, &degree), y);
            }
            "asind" | "acosd" | "atand" | "atan2d" => {
                return self
                    .smooth(&name[..name.len() - 1], x, y)
                    .map(|angle| self.divide(&angle, &degree));
            }
            "expm1" => return self.smooth("exp", x, y).map(|power| self.subtract(&power, &one)),
            "log1p" => return self.smooth("ln", &self.subtract(&one, &x.neg()), y),
            "exp2" => return self.smooth("pow", &self.exactly(2.0), x),
            "hypot" => {
                return Some(
                    self.subtract(&self.multiply(x, x), &self.multiply(y, y).neg())
                        .sqrt(bits, ToEven),
                );
            }
            "atan2" => {
                return match (self.order(x, &zero)?, self.order(y, &zero)?) {
                    (sign, 0) => Some(self.multiply(&pi, &self.exactly(f64::from(sign) / 2.0))),
                    (sign, side) => {
                        let turn = self.multiply(
                            &pi,
                            &self.exactly(if side > 0 {
                                0.0
                            } else if sign < 0 {
                                1.0
                            } else {
                                -1.0
                            }),
                        );
                        self.smooth("atan", &self.divide(x, y), y)
                            .map(|angle| self.subtract(&angle, &turn))
                    }
                };
            }
            "pow" if y.is_int() && !y.inexact() && (y.exponent()? <= 12 || *x <= zero) => {
                let exponent = self.whole(y).filter(|exponent| exponent.abs() < 5000)?;
                let power = if exponent == 0 {
                    one.clone()
                } else {
                    x.powi(exponent.unsigned_abs() as usize, bits, ToEven)
                };
                return Some(if exponent < 0 { self.divide(&one, &power) } else { power });
            }
            "pow" if self.order(x, &zero)? == 0 => {
                return (self.order(y, &zero)? > 0).then_some(zero);
            }
            "pow" => {
                return self
                    .smooth("ln", x, y)
                    .and_then(|logarithm| self.smooth("exp", &self.multiply(&logarithm, y), y));
            }
            // The crate takes long over these.
            "exp" | "sinh" | "cosh" | "tanh" if x.exponent()? > 11 => return None,
            _ => {}
        }
        let function = match name {
            "sqrt" => return Some(x.sqrt(bits, ToEven)),
            "cbrt" => return Some(x.cbrt(bits, ToEven)),
            "exp" => BigFloat::exp,
            "ln" => BigFloat::ln,
            "log2" => BigFloat::log2,
            "log10" => BigFloat::log10,
            "sin" => BigFloat::sin,
            "cos" => BigFloat::cos,
            "tan" => BigFloat::tan,
            "asin" => BigFloat::asin,
            "acos" => BigFloat::acos,
            "atan" => BigFloat::atan,
            "sinh" => BigFloat::sinh,
            "cosh" => BigFloat::cosh,
            "tanh" => BigFloat::tanh,
            "asinh" => BigFloat::asinh,
            "acosh" => BigFloat::acosh,
            "atanh" => BigFloat::atanh,
            _ => panic!("no reference for {name}"),
        };
        // With no mode of rounding, it does not search for ever for the last bit of an exact result.
        let mut value = function(x, bits, astro_float_num::RoundingMode::None, &mut self.constants);
        value.set_inexact(true);
        (!value.is_inf()).then_some(value).filter(|value| !value.is_nan())
    }
}
