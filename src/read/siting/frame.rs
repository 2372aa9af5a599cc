//! The surface on which areas are tested: the plane of the positions, or the globe.

use super::area::{Area, MAX_VERTICES};
use crate::geo::{
    Crs, Drawing, EARTH_METRES, Extent, MOST_DISTORTION, Outlines, Position, Shape, Transform,
    distortion, join_across_date_line, length_unit, metres_in, unwrap_longitudes,
};
use crate::support::message::setting_to;
use crate::{Error, Result};

/// An edge is straight in its own system, so it is cut into pieces of this length before it is moved to
/// another. They bend by a few centimetres at the most.
const PIECE_METRES: f64 = 1000.0;
/// A file's edge that spans more longitude than this is taken to go the other way, across the date line.
const LONGEST_EDGE_DEGREES: f64 = 270.0;
/// An area is drawn with at most this many vertices.
const DRAWN_VERTICES: usize = 30_000;

pub struct Frame {
    /// The system of the positions.
    crs: Option<Crs>,
    /// The globe's radius in `unit`, unless the frame is the plane of the positions.
    pub radius: Option<f64>,
    /// What the plane measures for one `unit`.
    pub scale: f64,
    /// The unit of buffers and spacings.
    pub unit: Option<String>,
    /// From the positions to the frame, and back.
    pub inward: Transform,
    pub outward: Transform,
    /// Where the places are, in the frame.
    places: Extent,
}

impl Frame {
    /// `unit` is that of the distances, and there must be a position.
    pub fn new(
        crs: Option<Crs>,
        unit: Option<&str>,
        positions: impl Iterator<Item = Position> + Clone,
    ) -> Result<Self> {
        let crs = crs.filter(|crs| crs.is_known() || crs.code().is_some());
        let is_round = crs.as_ref().is_some_and(|crs| match crs.is_geographic {
            true => unit != Some("degrees"),
            false => {
                distortion(crs, positions.clone()).is_some_and(|share| share > MOST_DISTORTION)
            }
        });
        let own_metres = crs.as_ref().and_then(|crs| {
            if crs.is_geographic {
                is_round.then_some(1000.0)
            } else {
                crs.metres
            }
        });
        let metres = own_metres.map(|own| unit.and_then(metres_in).unwrap_or(own));
        let [inward, outward] = match crs.as_ref().filter(|crs| is_round && !crs.is_geographic) {
            Some(crs) => [
                Transform::new(crs, &Crs::wgs84()),
                Transform::new(&Crs::wgs84(), crs),
            ]
            .map(|step| {
                step.map_err(|cause| {
                    Error::invalid(format!("{cause}; export the places in another system"))
                })
            }),
            None => [Ok(Transform::IDENTITY), Ok(Transform::IDENTITY)],
        };
        let (inward, step) = (inward?, positions.clone().count() / 100_000 + 1);
        let places = Extent::of(
            positions
                .step_by(step)
                .filter_map(|position| inward.apply(position)),
            is_round,
        );
        Ok(Self {
            radius: metres
                .filter(|_| is_round)
                .map(|metres| EARTH_METRES / metres),
            scale: metres
                .zip(own_metres)
                .map_or(1.0, |(metres, own)| metres / own),
            unit: metres
                .and_then(length_unit)
                .or(unit.filter(|&unit| unit == "degrees"))
                .map(str::to_owned),
            places: places.ok_or_else(|| {
                Error::invalid(
                    "the places have no position on Earth; check their coordinate system",
                )
            })?,
            crs,
            inward,
            outward: outward?,
        })
    }

    /// The system that the frame's coordinates are in.
    fn system(&self) -> Option<Crs> {
        if self.inward.is_identity() {
            self.crs.clone()
        } else {
            Some(Crs::wgs84())
        }
    }

    /// Reads an area into the frame.
    pub fn place(&self, area: &Area, warnings: &mut Vec<String>) -> Result<Shape> {
        let (mut shape, own) = area.read()?;
        let (path, mut warn) = (&area.path, |text: String| {
            warnings.push(format!("{}: {text}", area.path.display()))
        });
        let is_assumed = own.is_none() != self.crs.is_none();
        let own = own.filter(|_| self.crs.is_some()).or(self.crs.clone());
        if let Some((from, to)) = own.as_ref().zip(self.system()) {
            let transform = Transform::new(from, &to).map_err(|cause| {
                Error::file(
                    path,
                    format!("{cause}; export it in the system of the places"),
                )
            })?;
            let is_bent = !transform.is_identity() || self.radius.is_some();
            let piece = if from.is_geographic {
                (PIECE_METRES / EARTH_METRES).to_degrees()
            } else {
                PIECE_METRES / from.metres.unwrap_or(1.0)
            };
            if from.is_geographic {
                join_across_date_line(&mut shape, LONGEST_EDGE_DEGREES);
            }
            // Of a world's layer, what is far away may have no place in a local projection.
            let places = Transform::new(&to, from).ok().and_then(|back| {
                Extent::of(
                    corners(&self.places).filter_map(|corner| back.apply(corner)),
                    from.is_geographic,
                )
            });
            let near = places
                .filter(|_| from.is_geographic && !to.is_geographic)
                .map(|places| places.widened(places.size().max(10.0)));
            near.into_iter()
                .for_each(|near| keep_near(&mut shape, &near));
            if is_bent && !cut_and_move(&mut shape, piece, &transform) {
                return Err(Error::file(
                    path,
                    format!(
                        "some of it lies outside what {} and {} cover, or it is too large; clip it to the study's area",
                        from.name(),
                        to.name()
                    ),
                ));
            }
            if to.is_geographic && !from.is_geographic {
                join_across_date_line(&mut shape, 180.0);
            } else if to.is_geographic && !transform.is_identity() {
                shape.paths_mut().for_each(|path| unwrap_longitudes(path));
            }
        }
        let view = self
            .view()
            .widened(self.radius.map_or(area.buffer * self.scale, |radius| {
                (area.buffer / radius).to_degrees()
            }));
        let is_near = Extent::of(shape.vertices(), false).is_some_and(|extent| {
            [0.0, -360.0, 360.0]
                .iter()
                .take(if self.radius.is_some() { 3 } else { 1 })
                .any(|turn| extent.meets(&view.shifted(*turn)))
        });
        match (is_assumed, is_near) {
            (true, false) if self.crs.is_none() => {
                return Err(Error::file(
                    path,
                    format!(
                        "lies far from the places, whose coordinate system is not known; name that with {}",
                        setting_to("customer_crs", "EPSG:CODE")
                    ),
                ));
            }
            (true, false) => {
                return Err(Error::file(
                    path,
                    "states no coordinate system, and lies far from the places if \
                        it is in theirs; export it with its system, which a shapefile \
                        has in its .prj file",
                ));
            }
            (true, true) => warn(
                "it or the places state no coordinate system, so they are taken to share one"
                    .into(),
            ),
            (false, false) => {
                warn("has no shape near the places; check that it is the right file".into())
            }
            (false, true) => {}
        }
        Ok(shape)
    }

    /// The places and their surroundings.
    fn view(&self) -> Extent {
        let least = self.radius.map_or(0.0, |_| 0.5);
        self.places.widened(self.places.size().max(least))
    }

    /// Lets the view take in a shape, such as the region.
    pub fn include(&mut self, shape: &Shape) {
        let all = corners(&self.places).chain(shape.vertices());
        self.places = Extent::of(all, self.radius.is_some()).unwrap_or(self.places);
    }

    pub fn index(&self, shape: &Shape) -> Outlines {
        Outlines::new(shape, self.radius)
    }

    /// A shape of the frame as the map draws it: in degrees where that can be.
    pub fn drawing(&self, shape: &Shape) -> Option<Drawing> {
        let system = self.system().filter(Crs::is_known);
        let drawing = Drawing::new(
            shape,
            &self.view(),
            system.as_ref().is_some_and(|crs| crs.is_geographic),
            DRAWN_VERTICES,
        );
        match system.filter(|crs| !crs.is_geographic) {
            Some(crs) => Some(drawing.in_degrees(&Transform::to_degrees(&crs)?)),
            None => Some(drawing),
        }
    }
}

fn corners(extent: &Extent) -> impl Iterator<Item = Position> + use<> {
    let Extent { low, high } = *extent;
    [low, high, [low[0], high[1]], [high[0], low[1]]].into_iter()
}

/// Drops what is outside `near`, which is in degrees, and clips the rings to it.
fn keep_near(shape: &mut Shape, near: &Extent) {
    if near.low[0] < -180.0 || near.high[0] > 180.0 {
        return;
    }
    shape.points.retain(|&point| near.holds(point));
    shape.lines = shape
        .lines
        .iter()
        .flat_map(|line| near.parts_of(line))
        .collect();
    shape
        .polygons
        .iter_mut()
        .flatten()
        .for_each(|ring| *ring = near.clipped(std::mem::take(ring)));
}

/// False if a vertex cannot be moved, or there would be too many.
fn cut_and_move(shape: &mut Shape, piece: f64, transform: &Transform) -> bool {
    shape.polygons.iter_mut().flatten().for_each(|ring| {
        ring.extend(
            ring.first()
                .copied()
                .filter(|first| ring.last() != Some(first)),
        )
    });
    let count = |a: &Position, b: &Position| {
        (((b[0] - a[0]).abs().max((b[1] - a[1]).abs()) / piece) as usize).saturating_add(1)
    };
    let counts = shape
        .paths_mut()
        .flat_map(|path| path.windows(2).map(|edge| count(&edge[0], &edge[1])));
    if counts.fold(0, usize::saturating_add) > MAX_VERTICES {
        return false;
    }
    let cut = |path: &mut Vec<Position>| {
        let mut pieces = Vec::with_capacity(path.len());
        for (a, b) in path.iter().zip(path.iter().skip(1).chain(path.last())) {
            let count = count(a, b);
            for share in (0..count).map(|step| step as f64 / count as f64) {
                pieces.push(
                    transform.apply([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])))?,
                );
            }
        }
        *path = pieces;
        Some(())
    };
    let moved = |point: &mut Position| {
        transform
            .apply(*point)
            .map(|moved| *point = moved)
            .is_some()
    };
    shape.paths_mut().all(|path| cut(path).is_some()) && shape.points.iter_mut().all(moved)
}
