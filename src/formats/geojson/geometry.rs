//! One position for a GeoJSON geometry.

use serde::Deserialize;
use serde_json::Value;

type Position = [f64; 2];

const MALFORMED: &str = "the coordinates do not fit the geometry's type; a position is [x, y]";

#[derive(Deserialize)]
struct Geometry {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    coordinates: Value,
}

/// A geometry, reduced as it is parsed so that outlines do not pile up in memory.
#[derive(Deserialize)]
#[serde(from = "Geometry")]
pub struct Centre {
    /// `None` for an empty geometry.
    pub position: Result<Option<Position>, &'static str>,
    pub is_centroid: bool,
    /// The extent along x.
    pub span: f64,
}

impl From<Geometry> for Centre {
    fn from(geometry: Geometry) -> Self {
        let mut moments = Moments::default();
        let position = moments.add(&geometry).map(|()| moments.centre());
        Self {
            position,
            is_centroid: geometry.kind != "Point",
            span: moments.east - moments.west,
        }
    }
}

/// Sums for a centroid. They are taken about the first vertex, which keeps them precise far from
/// the origin.
#[derive(Default)]
struct Moments {
    origin: Option<Position>,
    /// Σx, Σy and the number of vertices, for shapes that have no area.
    vertices: [f64; 3],
    /// The first moments in x and y, and the area, all doubled, by the shoelace formula.
    areas: [f64; 3],
    west: f64,
    east: f64,
}

fn list(value: &Value) -> Result<&[Value], &'static str> {
    value.as_array().map(Vec::as_slice).ok_or(MALFORMED)
}

impl Moments {
    fn add(&mut self, Geometry { kind, coordinates }: &Geometry) -> Result<(), &'static str> {
        match kind.as_str() {
            "Point" if list(coordinates)?.iter().all(Value::is_null) => Ok(()),
            "Point" => self.vertex(coordinates).map(drop),
            "MultiPoint" => list(coordinates)?
                .iter()
                .try_for_each(|point| self.vertex(point).map(drop)),
            "Polygon" => self.polygon(coordinates),
            "MultiPolygon" => list(coordinates)?
                .iter()
                .try_for_each(|part| self.polygon(part)),
            _ => Err(
                "the geometry is not a Point, MultiPoint, Polygon or MultiPolygon; convert it to a point",
            ),
        }
    }

    fn vertex(&mut self, value: &Value) -> Result<Position, &'static str> {
        let (x, y) = value[0].as_f64().zip(value[1].as_f64()).ok_or(MALFORMED)?;
        let origin = self.origin.get_or_insert([x, y]);
        let (x, y) = (x - origin[0], y - origin[1]);
        let [xs, ys, count] = self.vertices;
        self.vertices = [xs + x, ys + y, count + 1.0];
        (self.west, self.east) = (self.west.min(x), self.east.max(x));
        Ok([x, y])
    }

    fn polygon(&mut self, rings: &Value) -> Result<(), &'static str> {
        for (index, ring) in list(rings)?.iter().enumerate() {
            let ring = list(ring)?.iter().map(|vertex| self.vertex(vertex));
            let ring = ring.collect::<Result<Vec<Position>, _>>()?;
            let (mut xs, mut ys, mut area) = (0.0, 0.0, 0.0);
            for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let cross = a[0] * b[1] - b[0] * a[1];
                xs += cross * (a[0] + b[0]) / 3.0;
                ys += cross * (a[1] + b[1]) / 3.0;
                area += cross;
            }
            // Whichever way they wind, the first ring adds and the holes take away.
            let sign = if (index == 0) == (area > 0.0) {
                1.0
            } else {
                -1.0
            };
            for (sum, part) in self.areas.iter_mut().zip([xs, ys, area]) {
                *sum += sign * part;
            }
        }
        Ok(())
    }

    fn centre(&self) -> Option<Position> {
        let [x, y, mass] = if self.areas[2] > 0.0 {
            self.areas
        } else {
            self.vertices
        };
        self.origin
            .map(|origin| [origin[0] + x / mass, origin[1] + y / mass])
    }
}
