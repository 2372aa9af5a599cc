//! A geometry of any kind, and the one position that stands for it.

use super::ground::wrap_longitude;

/// x and y, or longitude and latitude in degrees.
pub type Position = [f64; 2];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub points: Vec<Position>,
    pub lines: Vec<Vec<Position>>,
    /// Each is its outline, then its holes. Rings may wind either way.
    pub polygons: Vec<Vec<Vec<Position>>>,
}

impl Shape {
    pub fn point(position: Position) -> Self {
        Self {
            points: vec![position],
            ..Self::default()
        }
    }

    /// Every line and ring.
    pub fn paths_mut(&mut self) -> impl Iterator<Item = &mut Vec<Position>> {
        self.lines
            .iter_mut()
            .chain(self.polygons.iter_mut().flatten())
    }

    pub fn vertices(&self) -> impl Iterator<Item = Position> + Clone {
        let paths = self.lines.iter().chain(self.polygons.iter().flatten());
        self.points.iter().chain(paths.flatten()).copied()
    }

    pub fn append(&mut self, mut other: Self) {
        self.points.append(&mut other.points);
        self.lines.append(&mut other.lines);
        self.polygons.append(&mut other.polygons);
    }

    /// The area within a ring.
    pub fn area_of(ring: &[Position]) -> f64 {
        signed_area(ring).abs()
    }

    /// Whether [`centre`](Self::centre) is more than the one point that it has.
    pub fn has_extent(&self) -> bool {
        self.vertices().nth(1).is_some()
    }

    /// The centroid of its area, or else the mean of its points. None if it is empty.
    pub fn centre(&self, is_geographic: bool) -> Result<Option<Position>, &'static str> {
        if self.lines.iter().any(|line| !line.is_empty()) {
            return Err(
                "the geometry is not a Point, MultiPoint, Polygon or MultiPolygon; convert it to a point",
            );
        }
        let Some(origin) = self.vertices().next() else {
            return Ok(None);
        };
        let span = |east: &dyn Fn(f64) -> f64| {
            let offsets = self.vertices().map(|[x, _]| east(x - origin[0]));
            offsets.clone().fold(0.0, f64::max) - offsets.fold(0.0, f64::min)
        };
        let plain_span = span(&|east| east);
        let crosses_date_line = is_geographic && plain_span > 180.0 && plain_span <= 360.0;
        if crosses_date_line && span(&wrap_longitude) > 180.0 {
            return Err(
                "the shape spans over 180° of longitude, so it has no one centre; give a point for it",
            );
        }
        // Sums are taken about the first vertex, which keeps them precise far from the origin.
        let offset = |[x, y]: Position| {
            [
                if crosses_date_line {
                    wrap_longitude(x - origin[0])
                } else {
                    x - origin[0]
                },
                y - origin[1],
            ]
        };
        let mut moments = [0.0; 3];
        for (index, ring) in self
            .polygons
            .iter()
            .flat_map(|rings| rings.iter().enumerate())
        {
            let own = ring_moments(ring.iter().copied().map(offset));
            // Whichever way they wind, the first ring adds and the holes take away.
            let sign = if (index == 0) == (own[2] > 0.0) {
                1.0
            } else {
                -1.0
            };
            (0..3).for_each(|part| moments[part] += sign * own[part]);
        }
        let mean = || {
            self.vertices()
                .map(offset)
                .fold([0.0; 3], |[xs, ys, count], [x, y]| {
                    [xs + x, ys + y, count + 1.0]
                })
        };
        let [x, y, mass] = if moments[2] > 0.0 { moments } else { mean() };
        let [x, y] = [origin[0] + x / mass, origin[1] + y / mass];
        Ok(Some([
            if crosses_date_line {
                wrap_longitude(x)
            } else {
                x
            },
            y,
        ]))
    }
}

/// The first moments in x and y, and the signed area, all doubled, by the shoelace formula.
fn ring_moments(ring: impl Iterator<Item = Position> + Clone) -> [f64; 3] {
    ring.clone()
        .zip(ring.cycle().skip(1))
        .fold([0.0; 3], |[xs, ys, area], (a, b)| {
            let cross = a[0] * b[1] - b[0] * a[1];
            [
                xs + cross * (a[0] + b[0]) / 3.0,
                ys + cross * (a[1] + b[1]) / 3.0,
                area + cross,
            ]
        })
}

/// Positive for a ring that runs anticlockwise.
pub(super) fn signed_area(ring: &[Position]) -> f64 {
    let [x, y] = ring.first().copied().unwrap_or_default();
    ring_moments(ring.iter().map(|vertex| [vertex[0] - x, vertex[1] - y]))[2] / 2.0
}
