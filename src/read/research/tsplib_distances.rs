//! The distance functions and matrix layouts of Reinelt's TSPLIB 95.

use std::sync::Arc;

use super::nodes::NodeDistances;

/// The specification's own value of π. The published distances depend on it.
#[expect(clippy::approx_constant)]
const PI: f64 = 3.141592;
const EARTH_KILOMETRES: f64 = 6378.388;

/// An `EDGE_WEIGHT_TYPE` that works on coordinates.
#[derive(Clone, Copy, PartialEq)]
pub enum WeightType {
    Euclidean,
    Ceiling,
    Manhattan,
    Maximum,
    PseudoEuclidean,
    Geographic,
}

/// Each type with its name and its number of coordinates.
pub const WEIGHT_TYPES: [(&str, (WeightType, usize)); 9] = [
    ("EUC_2D", (WeightType::Euclidean, 2)),
    ("EUC_3D", (WeightType::Euclidean, 3)),
    ("CEIL_2D", (WeightType::Ceiling, 2)),
    ("MAN_2D", (WeightType::Manhattan, 2)),
    ("MAN_3D", (WeightType::Manhattan, 3)),
    ("MAX_2D", (WeightType::Maximum, 2)),
    ("MAX_3D", (WeightType::Maximum, 3)),
    ("ATT", (WeightType::PseudoEuclidean, 2)),
    ("GEO", (WeightType::Geographic, 2)),
];

impl WeightType {
    pub fn distances(self, mut points: Vec<[f64; 3]>) -> NodeDistances {
        if self == Self::Geographic {
            for point in &mut points {
                *point = point.map(|angle| PI * degrees(angle) / 180.0);
            }
        }
        NodeDistances::Symmetric(Arc::new(move |a, b| {
            self.distance(points[a], points[b]) as f32
        }))
    }

    fn distance(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        let square = x * x + y * y + z * z;
        let nearest = |length: f64| (length + 0.5).floor();
        match self {
            Self::Euclidean => nearest(square.sqrt()),
            Self::Ceiling => square.sqrt().ceil(),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::PseudoEuclidean => (square / 10.0).sqrt().ceil(),
            Self::Geographic => {
                let (across, apart, sum) = (y.cos(), x.cos(), (a[0] + b[0]).cos());
                let cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * sum);
                (EARTH_KILOMETRES * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
            }
        }
    }
}

/// Decimal degrees from `DDD.MM`, degrees and minutes.
pub fn degrees(angle: f64) -> f64 {
    angle.trunc() + 5.0 * angle.fract() / 3.0
}

/// An `EDGE_WEIGHT_FORMAT`, by rows.
#[derive(Clone, Copy, PartialEq)]
pub enum WeightFormat {
    Full,
    Upper { diagonal: bool },
    Lower { diagonal: bool },
}

/// The formats by name. One triangle listed by columns is the same as the other listed by rows.
pub const WEIGHT_FORMATS: [(&str, WeightFormat); 9] = [
    ("FULL_MATRIX", WeightFormat::Full),
    ("UPPER_ROW", WeightFormat::Upper { diagonal: false }),
    ("LOWER_COL", WeightFormat::Upper { diagonal: false }),
    ("UPPER_DIAG_ROW", WeightFormat::Upper { diagonal: true }),
    ("LOWER_DIAG_COL", WeightFormat::Upper { diagonal: true }),
    ("LOWER_ROW", WeightFormat::Lower { diagonal: false }),
    ("UPPER_COL", WeightFormat::Lower { diagonal: false }),
    ("LOWER_DIAG_ROW", WeightFormat::Lower { diagonal: true }),
    ("UPPER_DIAG_COL", WeightFormat::Lower { diagonal: true }),
];

impl WeightFormat {
    pub fn cells(self, nodes: usize) -> usize {
        match self {
            Self::Full => nodes * nodes,
            Self::Upper { diagonal } | Self::Lower { diagonal } => triangle(nodes, diagonal),
        }
    }

    pub fn distances(self, nodes: usize, cells: Vec<f32>) -> NodeDistances {
        let directed = self == Self::Full
            && (0..nodes).any(|a| (0..a).any(|b| cells[a * nodes + b] != cells[b * nodes + a]));
        let distance = Arc::new(move |from: usize, to: usize| {
            let (low, high) = (from.min(to), from.max(to));
            cells[match self {
                Self::Full => from * nodes + to,
                Self::Lower { diagonal } => triangle(high, diagonal) + low,
                // Read backwards, an upper triangle is a lower one.
                Self::Upper { diagonal } => {
                    cells.len() - 1 - triangle(nodes - 1 - low, diagonal) - (nodes - 1 - high)
                }
            }]
        });
        match directed {
            true => NodeDistances::Directed(distance),
            false => NodeDistances::Symmetric(distance),
        }
    }
}

fn triangle(rows: usize, diagonal: bool) -> usize {
    rows * (rows + 1) / 2 - if diagonal { 0 } else { rows }
}
