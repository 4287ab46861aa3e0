//! The number types that come with the VM.

mod bits;
#[cfg(feature = "complex")]
mod complex;
#[cfg(feature = "libm")]
pub(super) mod dynamic;
#[cfg(feature = "fixed")]
mod fixed_point;
mod float;
#[cfg(feature = "libm")]
mod float_library;
mod integer;
#[cfg(feature = "libm")]
mod polygamma;
mod rounding;
#[cfg(feature = "libm")]
mod special;
#[cfg(feature = "libm")]
pub(crate) mod tcl_spelling;

/// Returns the first `N` bytes, or zeros if there are fewer, which cannot happen in verified code.
fn array<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.first_chunk().copied().unwrap_or([0; N])
}

fn write_array<const N: usize>(value: [u8; N], bytes: &mut [u8]) {
    if let Some(place) = bytes.first_chunk_mut() {
        *place = value;
    }
}
