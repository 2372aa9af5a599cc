//! A view of the distances to the sites.

use crate::simd::Matrix;

/// The distances between the sites and a set of members: the customers, or the sites themselves.
#[derive(Clone, Copy)]
pub struct Distances<'a> {
    /// How many members there are.
    pub members: usize,
    /// One row per site.
    pub by_site: Matrix<'a>,
    /// One row per member; large instances do without.
    pub by_member: Option<Matrix<'a>>,
    /// The largest distance.
    pub longest: f32,
    /// Whether every distance is an integer.
    pub whole: bool,
}
