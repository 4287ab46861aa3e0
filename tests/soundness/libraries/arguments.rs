//! Seeded arguments, aimed at the places where math libraries go wrong.

use std::f64::consts::{E, FRAC_PI_2, LN_2, PI, SQRT_2};

use astro_float_num::{BigFloat, Consts, RoundingMode};
use num_bigint::BigUint;

/// A function's arguments. Those that it does not take are zero.
pub type Row = [f64; 3];

/// A type of float, whose values are held in `f64`.
#[derive(Clone, Copy, PartialEq)]
pub struct Format {
    digits: i32,
    /// The finite values are below 2 to this power.
    limit: i32,
}

impl Format {
    pub const F32: Self = Self { digits: 24, limit: 128 };
    pub const F64: Self = Self { digits: 53, limit: 1024 };

    pub fn round(self, x: f64) -> f64 {
        if self == Self::F32 { (x as f32).into() } else { x }
    }

    pub fn largest(self) -> f64 {
        if self == Self::F32 { f32::MAX.into() } else { f64::MAX }
    }

    /// The exponent of the least positive value.
    fn least(self) -> i32 {
        3 - self.limit - self.digits
    }

    /// One ULP at a value of this size.
    pub fn spacing(self, x: f64) -> f64 {
        let exponent = libm::ilogb(x).clamp(self.least(), self.limit - 1);
        two_to((exponent + 1 - self.digits).max(self.least()))
    }

    /// The positive numbers at which some function is exact, changes its method, or overflows.
    fn landmarks(self) -> Vec<f64> {
        let mut landmarks = vec![0.0, 0.5, 1.0, 2.0, 3.0, 10.0, 22.0, 30.0, 45.0, 90.0, 180.0];
        landmarks.extend([E, LN_2, LN_2 / 2.0, SQRT_2, SQRT_2 / 2.0, PI / 4.0, FRAC_PI_2, PI]);
        for exponent in [self.limit, self.limit + 1, self.limit - 2, 1 - self.least()] {
            landmarks.extend([f64::from(exponent), f64::from(exponent) * LN_2]);
        }
        let exponents = [self.least(), 2 - self.limit, self.limit / 2, -self.limit / 2, 31, 63];
        landmarks.extend(exponents.into_iter().chain([self.digits, -self.digits / 2]).map(two_to));
        landmarks.push(self.largest());
        landmarks.into_iter().map(|x| self.round(x)).collect()
    }

    /// For each exponent, a value that is about as close to a multiple of π/2 as any. Its significand
    /// is the denominator of the best fraction for 2^exponent / (π/2), as Euclid's algorithm finds it.
    fn hardest_angles(self) -> Vec<f64> {
        let (bits, mode) = (1280, RoundingMode::ToEven);
        let pi = Consts::new().unwrap().pi(bits, mode);
        let ratio = BigFloat::from_u8(2, bits).div(&pi, bits, mode);
        let bytes = ratio.mantissa_digits().unwrap().iter().flat_map(|word| word.to_le_bytes());
        let ratio = BigUint::from_bytes_le(&Vec::from_iter(bytes));
        let closest = |exponent: i32| {
            let mut divisor = BigUint::from(1_u8) << (bits as i32 - exponent);
            let mut rest = &ratio % &divisor;
            let (mut before, mut denominator) = (0.0, 1.0);
            loop {
                let quotient = u64::try_from(&divisor / &rest).unwrap_or(u64::MAX) as f64;
                let next = quotient * denominator + before;
                if next >= two_to(self.digits) {
                    return denominator * two_to(exponent);
                }
                (before, denominator) = (denominator, next);
                (rest, divisor) = (divisor % &rest, rest);
            }
        };
        (1 - self.digits..=self.limit - self.digits).map(closest).collect()
    }
}

fn two_to(exponent: i32) -> f64 {
    libm::ldexp(1.0, exponent)
}

/// The kinds of arguments that a function needs.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Any,
    Positive,
    WithinOne,
    FromOne,
    /// Up to the size at which an exponential overflows.
    Exponent,
    Radians,
    Degrees,
    Pair,
    Power,
    /// A number, and often a small whole number.
    WithCount,
    Counts,
    /// A product and an addend that nearly cancels it.
    Triple,
}

impl Shape {
    pub fn arity(self) -> usize {
        match self {
            Self::Pair | Self::Power | Self::WithCount | Self::Counts => 2,
            Self::Triple => 3,
            _ => 1,
        }
    }
}

/// Arguments at which a library has gone wrong, and which only a long search finds.
const FOUND_BEFORE: &[(Shape, f64, f64)] = &[
    (Shape::Radians, 3.141_543_15, 0.0),
    (Shape::Radians, 3_202.853_76, 0.0),
    (Shape::Power, 0.999_999_46, 138_256_864.0),
    (Shape::Power, 0.999_999_46, -138_256_864.0),
    (Shape::Power, 1.000_000_165_283_302, 3_841_421_737.727_900_5),
    (Shape::Pair, 8.859e-320, 0.999_997_197_836_837_6),
    (Shape::Any, -7_411_829.8, 0.0),
    (Shape::Any, 2_189_763.53, 0.0),
    (Shape::Any, 1.036e78, 0.0),
];

pub struct Arguments {
    format: Format,
    shape: Shape,
    landmarks: Vec<f64>,
    state: u64,
}

impl Arguments {
    pub fn new(format: Format, shape: Shape) -> Self {
        Self { format, shape, landmarks: format.landmarks(), state: 1 }
    }

    /// Each landmark with its neighbours, and for two arguments each pair of simple values.
    pub fn exact_cases(&self) -> Vec<Row> {
        let signed = |x: f64| [x, 0.0 - x];
        let rows: Vec<Row> = if self.shape.arity() == 1 {
            let with_neighbours = |&x: &f64| {
                let spacing = self.format.spacing(x);
                [x, x + spacing, x - spacing, x - spacing / 2.0]
            };
            let values = self.landmarks.iter().flat_map(with_neighbours).flat_map(signed);
            let angles = (self.shape == Shape::Radians).then(|| self.format.hardest_angles());
            values.chain(angles.into_iter().flatten()).map(|x| [x, 0.0, 0.0]).collect()
        } else {
            let (tiny, huge) = (two_to(self.format.least()), two_to(self.format.limit - 1));
            let values = [0.0, 0.5, 1.0, 2.0, 3.0, 10.0, tiny, huge].map(signed);
            let values = values.as_flattened();
            values.iter().flat_map(|&x| values.iter().map(move |&y| [x, y, 0.0])).collect()
        };
        let known = FOUND_BEFORE.iter().filter(|found| found.0 == self.shape);
        rows.into_iter()
            .chain(known.map(|&(_, x, y)| [x, y, 0.0]))
            .filter_map(|row| self.rounded(row))
            .collect()
    }

    pub fn fresh(&mut self) -> Row {
        loop {
            let row = self.draw();
            if let Some(row) = self.rounded(row) {
                return row;
            }
        }
    }

    /// Arguments close to those that gave a large error, since errors come in clusters.
    pub fn close_to(&mut self, row: Row) -> Row {
        let moved = row.map(|x| if self.below(4) == 0 { x } else { self.near(x) });
        self.rounded(moved).unwrap_or(row)
    }

    /// The analysis takes no input that is infinite or −0.
    fn rounded(&self, row: Row) -> Option<Row> {
        let row = row.map(|x| self.format.round(x) + 0.0);
        row.iter().all(|x| x.is_finite()).then_some(row)
    }

    fn draw(&mut self) -> Row {
        let x = self.number();
        let is_aimed = self.below(2) == 0;
        let is_whole = self.below(2) == 0;
        let one = |x: f64| [x, 0.0, 0.0];
        match self.shape {
            Shape::Positive => one(x.abs()),
            Shape::WithinOne if x.abs() > 1.0 => one(x.recip()),
            Shape::FromOne if x < 1.0 => one(1.0 + x.abs()),
            Shape::Exponent if is_aimed => one(self.logarithm()),
            Shape::Radians if is_aimed => one(self.near_multiple(FRAC_PI_2)),
            Shape::Degrees if is_aimed => one(self.near_multiple(15.0)),
            Shape::Pair if is_aimed => [x, x * self.of_any_binade(-4, 4), 0.0],
            Shape::Power if is_aimed => self.finite_power(x.abs()),
            Shape::Power if is_whole => [x, self.whole(6), 0.0],
            Shape::WithCount if is_aimed => [x, self.whole(8), 0.0],
            Shape::Pair | Shape::Power | Shape::WithCount => [x, self.number(), 0.0],
            Shape::Counts => [self.whole(16).abs(), self.whole(8).abs(), 0.0],
            Shape::Triple => {
                let y = self.number();
                [x, y, if is_aimed { self.near(-x * y) } else { self.number() }]
            }
            _ => one(x),
        }
    }

    /// A power whose result the type holds. A base near 1 then has a huge exponent.
    fn finite_power(&mut self, base: f64) -> Row {
        let base = match self.below(4) {
            0 => self.near(1.0),
            1 => self.of_any_binade(-1, 1).abs(),
            2 => {
                // Libraries change their method at about this size of exponent.
                let size = if self.format == Format::F32 { 26 } else { 31 };
                libm::exp(self.logarithm() / self.of_any_binade(size - 2, size + 4))
            }
            _ => base,
        };
        let base = self.format.round(base);
        let exponent = self.logarithm() / libm::log(base);
        if self.below(4) == 0 { [-base, exponent.round(), 0.0] } else { [base, exponent, 0.0] }
    }

    /// The logarithm of some value of the type, often one at the end of its range.
    fn logarithm(&mut self) -> f64 {
        let (least, limit) = (f64::from(self.format.least()), f64::from(self.format.limit));
        LN_2 * match self.below(8) {
            0 => self.near(limit),
            1 | 2 => self.of_any_binade(-30, 6),
            _ => least + (limit - least) * self.fraction(),
        }
    }

    fn number(&mut self) -> f64 {
        match self.below(10) {
            0 | 1 => self.of_any_binade(self.format.least(), self.format.limit),
            2 => self.of_any_binade(-32, 32),
            3 | 4 => self.of_any_binade(-4, 4),
            5 => self.whole(self.format.digits) / [1.0, 1.0, 2.0][self.below(3)],
            6 => {
                let base = [2.0, 10.0, self.whole(8)][self.below(3)];
                libm::pow(base, self.whole(6))
            }
            7 => self.near(1.0) * self.sign(),
            _ => {
                let index = self.below(self.landmarks.len());
                self.near(self.landmarks[index]) * self.sign()
            }
        }
    }

    /// The distance from `x` is of any size, from less than an ULP up to half of `x`.
    fn near(&mut self, x: f64) -> f64 {
        x + x * self.of_any_binade(-self.format.digits - 1, -1)
    }

    fn near_multiple(&mut self, step: f64) -> f64 {
        let multiple = self.whole(24) * step;
        if self.below(2) == 0 { multiple } else { self.near(multiple) }
    }

    fn whole(&mut self, bits: i32) -> f64 {
        self.of_any_binade(0, bits).trunc()
    }

    fn of_any_binade(&mut self, least: i32, limit: i32) -> f64 {
        let exponent = least + self.below((limit - least) as usize) as i32;
        libm::ldexp(1.0 + self.fraction(), exponent) * self.sign()
    }

    fn sign(&mut self) -> f64 {
        [1.0, -1.0][self.below(2)]
    }

    fn fraction(&mut self) -> f64 {
        // Knuth's linear congruential generator. Its high bits are the good ones.
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 12) as f64 * f64::EPSILON
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.fraction() * limit as f64) as usize
    }
}
