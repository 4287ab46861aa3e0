//! The wording of what a number type or an image cannot do.

use super::emit::MOST_VALUES;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Remedy, Report, Span};
use crate::resolve::Site;
use crate::vm::{Fault, Number, NumberType};

pub(super) fn call_too_large(site: &mut Site<'_>, name: &str) {
    site.report(Code::ArgumentCount, |d| {
        d.says(format!("an image cannot hold this call to {}", quote(name)), "too large")
            .with_help("a call has at most 255 arguments, and reaches the first 256 functions")
    });
}

pub(super) fn not_on_a_device(site: &mut Site<'_>, what: &str) {
    site.report(Code::Unsupported, |d| {
        d.says(format!("Tcl on a device has no {what}"), "only the host can do this")
            .with_help("use numbers and variables alone, with 1 and 0 for true and false")
            .with_remedy(Remedy::EvaluateOnHost)
    });
}

pub(super) fn out_of_range<T: Number>(site: &mut Site<'_>, spelling: &str) {
    site.report(Code::LiteralOutOfRange, |d| {
        let d = d.says(format!("{} cannot hold {}", T::TYPE, quote(spelling)), "does not fit");
        match T::TYPE {
            NumberType::I32 => d.with_help("i32 holds whole numbers up to 2147483647"),
            NumberType::I64 => d.with_help("i64 holds whole numbers up to 9223372036854775807"),
            NumberType::Q16_16 => {
                d.with_help("q16.16 holds numbers below 32768, in steps of 0.000015")
            }
            NumberType::F32 => d.with_help("f32 holds numbers up to about 3.4e38"),
            NumberType::F64 => d.with_help("f64 holds numbers up to about 1.8e308"),
            _ => d,
        }
    });
}

pub(super) fn unsupported<T: Number>(site: &mut Site<'_>, what: &str) {
    site.report(Code::Unsupported, |d| {
        d.says(format!("{} has no {what}", T::TYPE), "not available in this number type")
            .with_remedy(Remedy::ChangeNumberType)
    });
}

pub(super) fn check_underflow(site: &mut Site<'_>, spelling: &str) {
    if spelling
        .split(['e', 'E'])
        .next()
        .is_some_and(|digits| digits.contains(|c| matches!(c, '1'..='9')))
    {
        site.report(Code::InexactConstant, |d| {
            d.says(format!("{} is 0 in f64", quote(spelling)), "too small")
                .with_help("f64 holds nothing smaller than about 5e-324")
        });
    }
}

pub(super) fn not_tcl_s_division<T: Number>(site: &mut Site<'_>) {
    site.report(Code::SurprisingReading, |d| {
        d.says(
            format!("this is divided in {}, and not as Tcl divides integers", T::TYPE),
            "called from another language",
        )
        .with_help("write `floor(…)` around it, or a `.0` after one of the numbers")
    });
}

pub(super) fn always_fails<T: Number>(report: &mut Report, span: Span, fault: Fault) {
    report.add(Code::AlwaysFails, span, |d| match fault {
        Fault::DivisionByZero => d.says("this always divides by zero", "never has a value"),
        Fault::Overflow => d
            .says(format!("this never fits {}", T::TYPE), "always too large")
            .with_remedy(Remedy::WidenNumberType),
        _ => d.says("this never has a finite value", "not defined for these constants"),
    });
}

/// `is_quotient` is for one that multiplying first would mend.
pub(super) fn inexact<T: Number>(
    report: &mut Report,
    span: Span,
    [actual, ideal]: [f64; 2],
    is_quotient: bool,
) {
    report.add(Code::InexactConstant, span, |d| {
        let (text, off) = (quote(span.of(d.source().text())), (actual / ideal - 1.0) * 100.0);
        if off.abs() < 1.0 {
            return d
                .says(format!("{text} is {} in {}", actual.display(), T::TYPE), "has other bits")
                .with_remedy(Remedy::WidenNumberType);
        }
        let message =
            format!("{text} is {:.4} in {}, not {:.4}", actual.display(), T::TYPE, ideal.display());
        let d = d.says(
            message,
            format!(
                "{:.2}% too {}",
                off.abs().display(),
                if off < 0.0 { "small" } else { "large" }
            ),
        );
        match is_quotient {
            true => d.with_help("multiply first, and divide last"),
            false => d.with_help("divide by its inverse, or work in other units"),
        }
        .with_remedy(Remedy::WidenNumberType)
    });
}

pub(super) fn needs_typed_numbers<T: Number>(report: &mut Report, whole: Span) {
    report.add(Code::Unsupported, whole, |d| {
        d.says(format!("Tcl cannot be calculated in {}", T::TYPE), "has both integers and floats")
            .with_remedy(Remedy::UseDynamicType)
    });
}

pub(super) fn too_large(report: &mut Report, span: Span) {
    report.add(Code::TooLong, span, |d| {
        d.says(
            format!("this passes the limit of {MOST_VALUES} variables, constants or slots"),
            "too large for an image",
        )
        .with_help("split it into several formulas")
    });
}
