//! Choosing a number type at run time.

use crate::vm::{Complex, Dynamic, Number, NumberType, Q16_16};

/// Work that is generic over the number type, for [`NumberType::visit`].
pub trait NumberVisitor {
    /// The result of the work.
    type Output;

    /// Does the work in the type `T`.
    fn visit<T: Number + Send + Sync>(self) -> Self::Output;
}

impl NumberType {
    /// The types that come with the crate.
    pub const ALL: &[Self] =
        &[Self::F64, Self::F32, Self::I32, Self::I64, Self::Q16_16, Self::COMPLEX, Self::DYNAMIC];

    /// Returns the type with this name, such as `f64` or `q16.16`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|number_type| number_type.to_string() == name)
    }

    /// Calls the visitor with the Rust type that this tag stands for. Returns `None` for a custom
    /// type.
    pub fn visit<V: NumberVisitor>(self, visitor: V) -> Option<V::Output> {
        Some(match self {
            Self::F64 => visitor.visit::<f64>(),
            Self::F32 => visitor.visit::<f32>(),
            Self::I32 => visitor.visit::<i32>(),
            Self::I64 => visitor.visit::<i64>(),
            Self::Q16_16 => visitor.visit::<Q16_16>(),
            Self::COMPLEX => visitor.visit::<Complex>(),
            Self::DYNAMIC => visitor.visit::<Dynamic>(),
            _ => return None,
        })
    }
}
