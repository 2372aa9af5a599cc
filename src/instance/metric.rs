//! Distances from coordinates.

use super::builder::SiteRows;
use crate::Result;

/// The Earth's mean radius.
const EARTH_KILOMETRES: f64 = 6371.0088;

/// How far apart two positions are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// In a straight line.
    Euclidean,
    /// Along the axes.
    Manhattan,
    /// Along a great circle, in kilometres, between `[longitude, latitude]` in degrees.
    Haversine,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Self] = &[Self::Euclidean, Self::Manhattan, Self::Haversine];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Euclidean => "euclidean",
            Self::Manhattan => "manhattan",
            Self::Haversine => "haversine",
        }
    }

    /// The distances from `sites` to `columns`. Exchanging two positions gives the same bits.
    pub(crate) fn rows(self, sites: &[[f64; 2]], columns: &[[f64; 2]]) -> Box<dyn SiteRows> {
        let embed = |&[x, y]: &[f64; 2]| match self {
            // On the unit sphere, a chord is twice the square root of the haversine.
            Self::Haversine => {
                let (longitude, latitude) = (x.to_radians(), y.to_radians());
                [
                    latitude.cos() * longitude.cos(),
                    latitude.cos() * longitude.sin(),
                    latitude.sin(),
                ]
            }
            _ => [x, y, 0.0],
        };
        Box::new(MetricRows {
            metric: self,
            sites: sites.iter().map(embed).collect(),
            columns: std::array::from_fn(|axis| {
                columns
                    .iter()
                    .map(|position| embed(position)[axis])
                    .collect()
            }),
        })
    }
}

struct MetricRows {
    metric: Metric,
    sites: Vec<[f64; 3]>,
    /// By axis, so that the loops vectorise.
    columns: [Vec<f64>; 3],
}

impl MetricRows {
    #[inline(always)]
    fn fill_row(
        &self,
        [a, b, c]: [f64; 3],
        row: &mut [f32],
        length: impl Fn(f64, f64, f64) -> f64,
    ) {
        let [xs, ys, zs] = &self.columns;
        for ((cell, x), (y, z)) in row.iter_mut().zip(xs).zip(ys.iter().zip(zs)) {
            *cell = length(x - a, y - b, z - c) as f32;
        }
    }
}

impl SiteRows for MetricRows {
    fn fill(&self, first_site: usize, band: &mut [f32], stride: usize) -> Result<()> {
        for (&site, row) in self.sites[first_site..].iter().zip(band.chunks_mut(stride)) {
            match self.metric {
                Metric::Euclidean => self.fill_row(site, row, |x, y, _| (x * x + y * y).sqrt()),
                Metric::Manhattan => self.fill_row(site, row, |x, y, _| x.abs() + y.abs()),
                Metric::Haversine => self.fill_row(site, row, |x, y, z| {
                    let chord = (x * x + y * y + z * z).sqrt();
                    2.0 * EARTH_KILOMETRES * (0.5 * chord).min(1.0).asin()
                }),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distance(metric: Metric, a: [f64; 2], b: [f64; 2]) -> f32 {
        let mut cells = [0.0; 4];
        metric
            .rows(&[a, b], &[a, b])
            .fill(0, &mut cells, 2)
            .unwrap();
        assert_eq!(cells, [0.0, cells[2], cells[1], 0.0]);
        cells[1]
    }

    #[test]
    fn distances_match_those_worked_by_hand() {
        assert_eq!(distance(Metric::Euclidean, [1.0, 2.0], [-2.0, 6.0]), 5.0);
        assert_eq!(distance(Metric::Manhattan, [1.0, 2.0], [-2.0, 6.0]), 7.0);
        for (a, b, degrees) in [
            ([179.5, 0.0], [-179.5, 0.0], 1.0),
            ([10.0, 60.0], [-170.0, 70.0], 50.0),
            ([0.0, 0.0], [180.0, 0.0], 180.0),
            ([5.0, 45.0], [5.0, 45.00001], 0.00001_f64),
        ] {
            let expected = (degrees.to_radians() * 6371.0088) as f32;
            assert!((distance(Metric::Haversine, a, b) / expected - 1.0).abs() < 1e-6);
        }
    }
}
