//! Shapes in a tree of boxes, which tells whether a position is inside them, or near them.

use std::ops::Range;

use super::ground::unit_vector;
use super::shape::{Position, Shape, signed_area};

/// The edges in a leaf.
const RUN: usize = 16;

/// Some consecutive vertices of one point, line or ring.
struct Run {
    vertices: Range<usize>,
    /// What each upward crossing adds to the winding number: 0 unless it is of a ring.
    winding: i32,
}

/// Bounds on a vertex's position, and then on its place in space.
#[derive(Clone, Copy)]
struct Bounds([f64; 5], [f64; 5]);

pub struct Outlines {
    /// The sphere's radius, if positions are in degrees.
    radius: Option<f64>,
    vertices: Vec<[f64; 5]>,
    /// In the order of the leaves.
    runs: Vec<Run>,
    /// Each node's first child follows it. Its runs are halved between the two.
    boxes: Vec<Bounds>,
}

impl Outlines {
    /// On a sphere, edges must be short, since distances are measured to their chords.
    pub fn new(shape: &Shape, radius: Option<f64>) -> Self {
        let mut all = Self {
            radius,
            vertices: Vec::new(),
            runs: Vec::new(),
            boxes: Vec::new(),
        };
        shape
            .points
            .iter()
            .for_each(|&point| all.add([point, point].into_iter(), 0));
        shape
            .lines
            .iter()
            .for_each(|line| all.add(line.iter().chain(line.last()).copied(), 0));
        for (index, ring) in shape
            .polygons
            .iter()
            .flat_map(|rings| rings.iter().enumerate())
        {
            all.add(
                ring.iter().chain(ring.first()).copied(),
                if (index == 0) == (signed_area(ring) > 0.0) {
                    1
                } else {
                    -1
                },
            );
        }
        let bounded = |run: Run| {
            (
                Bounds::of(
                    all.vertices[run.vertices.clone()]
                        .iter()
                        .map(|&vertex| Bounds(vertex, vertex)),
                ),
                run,
            )
        };
        let mut leaves: Vec<(Bounds, Run)> = std::mem::take(&mut all.runs)
            .into_iter()
            .map(bounded)
            .collect();
        if !leaves.is_empty() {
            build(&mut leaves, &mut all.boxes);
        }
        all.runs = leaves.into_iter().map(|leaf| leaf.1).collect();
        all
    }

    fn in_space(&self, [x, y]: Position) -> [f64; 3] {
        self.radius.map_or([x, y, 0.0], |radius| {
            unit_vector([x, y]).map(|part| part * radius)
        })
    }

    fn add(&mut self, path: impl Iterator<Item = Position>, winding: i32) {
        let start = self.vertices.len();
        for position in path {
            let [x, y, z] = self.in_space(position);
            self.vertices.push([position[0], position[1], x, y, z]);
        }
        let end = self.vertices.len();
        let firsts = (start..end.saturating_sub(1)).step_by(RUN);
        self.runs.extend(firsts.map(|first| Run {
            vertices: first..end.min(first + RUN + 1),
            winding,
        }));
    }

    /// Whether a position is inside a polygon, or at most `distance` from any shape.
    pub fn is_within(&self, [x, y]: Position, distance: f64) -> bool {
        let chord = self.radius.map_or(distance, |radius| {
            2.0 * radius * (distance / radius / 2.0).min(1.57).sin()
        });
        let turns: &[f64] = if self.radius.is_some() {
            &[0.0, -360.0, 360.0]
        } else {
            &[0.0]
        };
        let all = 0..self.runs.len();
        !all.is_empty()
            && (self.is_near(0, all.clone(), self.in_space([x, y]), chord * chord)
                || turns.iter().any(|turn| self.winding([x + turn, y]) != 0))
    }

    fn is_near(&self, node: usize, runs: Range<usize>, point: [f64; 3], square: f64) -> bool {
        let Bounds(low, high) = &self.boxes[node];
        let outside = |axis: usize| {
            (low[axis + 2] - point[axis])
                .max(point[axis] - high[axis + 2])
                .max(0.0)
        };
        if (0..3).map(|axis| outside(axis).powi(2)).sum::<f64>() > square {
            return false;
        }
        if runs.len() == 1 {
            let mut edges = self.vertices[self.runs[runs.start].vertices.clone()].windows(2);
            return edges
                .any(|edge| squared_distance(point, &edge[0][2..], &edge[1][2..]) <= square);
        }
        children(node, runs)
            .into_iter()
            .any(|(child, runs)| self.is_near(child, runs, point, square))
    }

    /// How often the rings wind around a position, by the crossings of a ray toward the east.
    fn winding(&self, position: Position) -> i32 {
        let is_west_of_all = position[0] < self.boxes[0].0[0];
        if is_west_of_all {
            0
        } else {
            self.crossings(0, 0..self.runs.len(), position)
        }
    }

    fn crossings(&self, node: usize, runs: Range<usize>, [x, y]: Position) -> i32 {
        let Bounds(low, high) = &self.boxes[node];
        if y < low[1] || y >= high[1] || x > high[0] {
            return 0;
        }
        if runs.len() > 1 {
            return children(node, runs)
                .into_iter()
                .map(|(child, runs)| self.crossings(child, runs, [x, y]))
                .sum();
        }
        let run = &self.runs[runs.start];
        let vertices = &self.vertices[run.vertices.clone()];
        let rise = |a: &[f64; 5], b: &[f64; 5]| i32::from(b[1] > y) - i32::from(a[1] > y);
        // Where a whole run lies to the east, its crossings cancel but for those of its ends.
        if x < low[0] {
            return run.winding * rise(&vertices[0], &vertices[vertices.len() - 1]);
        }
        let crossing = |edge: &[[f64; 5]]| {
            let (a, b) = (&edge[0], &edge[1]);
            let side = (b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1]);
            rise(a, b) * i32::from(side * f64::from(rise(a, b)) > 0.0)
        };
        run.winding * vertices.windows(2).map(crossing).sum::<i32>()
    }
}

fn children(node: usize, runs: Range<usize>) -> [(usize, Range<usize>); 2] {
    let half = runs.len() / 2;
    [
        (node + 1, runs.start..runs.start + half),
        (node + 2 * half, runs.start + half..runs.end),
    ]
}

impl Bounds {
    fn of(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self([f64::MAX; 5], [f64::MIN; 5]), |a, b| {
            Self(
                std::array::from_fn(|axis| a.0[axis].min(b.0[axis])),
                std::array::from_fn(|axis| a.1[axis].max(b.1[axis])),
            )
        })
    }
}

fn build(leaves: &mut [(Bounds, Run)], boxes: &mut Vec<Bounds>) {
    let whole = Bounds::of(leaves.iter().map(|leaf| leaf.0));
    boxes.push(whole);
    if leaves.len() > 1 {
        let (axis, half) = (
            usize::from(whole.1[1] - whole.0[1] > whole.1[0] - whole.0[0]),
            leaves.len() / 2,
        );
        let middle = |Bounds(low, high): &Bounds| low[axis] + high[axis];
        leaves.select_nth_unstable_by(half, |a, b| middle(&a.0).total_cmp(&middle(&b.0)));
        let (first, second) = leaves.split_at_mut(half);
        build(first, boxes);
        build(second, boxes);
    }
}

/// From a point to the edge between `a` and `b`.
fn squared_distance(point: [f64; 3], a: &[f64], b: &[f64]) -> f64 {
    let dot = |u: [f64; 3], v: [f64; 3]| u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    let [edge, offset] = [b, &point].map(|end| [0, 1, 2].map(|axis| end[axis] - a[axis]));
    let share = (dot(offset, edge) / dot(edge, edge).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let rest = [0, 1, 2].map(|axis| offset[axis] - share * edge[axis]);
    dot(rest, rest)
}
