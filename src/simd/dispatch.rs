//! Chooses a back end, and runs the kernels on it.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::bands::{self, Band};
use super::bounds::{self, ColumnBound, Term};
use super::matrix::Matrix;
use super::nearest::{self, Touched, TwoNearest};
use super::price::{self, Weights};
use super::{lanes, portable, scalar};
use crate::{Error, Result};

/// The instruction set for the inner loops. All of them give the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// AVX2, on x86-64.
    Avx2,
    /// What every CPU of the build's target has: SSE2 or NEON.
    Portable,
    /// One value at a time.
    Scalar,
}

impl Simd {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
            Self::Scalar => "scalar",
        }
    }
}

/// The kernels of one back end. All rows that they take are padded.
#[derive(Clone, Copy, Debug)]
pub struct Kernels(Backend);

#[derive(Clone, Copy, Debug)]
enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable,
    Scalar,
}

impl Kernels {
    /// Fails if this CPU lacks the instruction set.
    pub fn new(simd: Simd) -> Result<Self> {
        #[cfg(target_arch = "x86_64")]
        if let (Simd::Auto | Simd::Avx2, Some(lanes)) = (simd, avx2::Avx2::detect()) {
            return Ok(Self(Backend::Avx2(lanes)));
        }
        match simd {
            Simd::Auto | Simd::Portable => Ok(Self(Backend::Portable)),
            Simd::Scalar => Ok(Self(Backend::Scalar)),
            Simd::Avx2 => Err(Error::invalid(
                "this CPU has no AVX2; choose the auto or portable instruction set",
            )),
        }
    }

    /// The instruction set in use.
    pub fn simd(self) -> Simd {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => Simd::Avx2,
            Backend::Portable => Simd::Portable,
            Backend::Scalar => Simd::Scalar,
        }
    }

    /// Every back end that this CPU runs.
    #[cfg(any(test, feature = "unstable"))]
    pub fn available() -> Vec<Self> {
        let all = [Simd::Scalar, Simd::Portable, Simd::Avx2];
        all.into_iter().flat_map(Self::new).collect()
    }
}

/// Turns generic kernels into methods that choose the back end once, before their loop.
macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $module:ident::$name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        impl Kernels {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($argument: $type),*) -> $result {
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2")]
                fn with_avx2(lanes: avx2::Avx2, $($argument: $type),*) -> $result {
                    $module::$name(lanes, $($argument),*)
                }
                #[inline(never)]
                fn with(lanes: impl lanes::Lanes, $($argument: $type),*) -> $result {
                    $module::$name(lanes, $($argument),*)
                }
                match self.0 {
                    #[cfg(target_arch = "x86_64")]
                    // SAFETY: `lanes` exists only on a CPU with AVX2.
                    Backend::Avx2(lanes) => unsafe { with_avx2(lanes, $($argument),*) },
                    Backend::Portable => with(portable::Portable, $($argument),*),
                    Backend::Scalar => with(scalar::Scalar, $($argument),*),
                }
            }
        )*}
    };
}

dispatch! {
    /// The weighted sum of the members' nearest distances once `slot` holds the site of `row`.
    fn price::swap_total(nearest: &TwoNearest, row: &[f32], slot: u32, weights: Weights) -> f64;
    /// The same sum of what those distances, which are at most 1, lack of 1.
    fn price::swap_shortfall(nearest: &TwoNearest, row: &[f32], slot: u32, weights: Weights) -> f64;
    /// The weighted sum of a row.
    fn price::total(row: &[f32], weights: Weights) -> f64;
    /// Sets `nearest` to the least of `start` and the rows of `sites`.
    fn nearest::least(nearest: &mut [f32], start: &[f32], by_site: Matrix, sites: &[u32]) -> ();
    /// Adds every band to `sums`, wrapping on overflow.
    fn bands::add_bands(sums: &mut [u32], by_member: Matrix, bands: &[Band]) -> ();
    /// Sets `scores` to `bias` plus the weighted terms, and returns the position of the largest.
    fn bounds::weigh(scores: &mut [f32], bias: &[f32], terms: &[Term]) -> usize;
    /// Sets the bits of the sites for which the bound exceeds `threshold`.
    fn bounds::promising_sites(bound: &ColumnBound, threshold: f32, bits: &mut [u16]) -> ();
    /// Sets the bits where either row exceeds its threshold.
    fn bounds::either_above(a: (&[f32], f32), b: (&[f32], f32), bits: &mut [u16]) -> ();
    /// Opens the site of `row` in `slot`, which no member may name yet.
    fn nearest::admit(nearest: &mut TwoNearest, row: &[f32], slot: u32) -> ();
    /// Puts the site of `row` in `slot`, as far as that needs no other row.
    fn nearest::replace(nearest: &mut TwoNearest, row: &[f32], slot: u32, touched: &mut Touched) -> ();
}
