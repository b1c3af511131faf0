//! Bodies in space, later ones covering earlier ones.

use crate::{Axis, Bounds, Grid, Interval, Point, Shape, Stagger};

/// What a body is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fill {
    /// A perfect conductor.
    Perfect,
    /// A medium, by its number.
    Medium(usize),
    /// A body that acts only through its surface impedance, by its number. It takes whole cells.
    Surface(usize),
}

impl Fill {
    /// What fills the space outside every body.
    pub const BACKGROUND: Self = Self::Medium(0);
}

/// A solid and its filling.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// The solid.
    pub shape: Shape,
    /// Its filling.
    pub fill: Fill,
}

/// The bodies in a region. Whatever reaches the region's edge continues straight on beyond it.
#[derive(Clone, Debug)]
pub struct Scene {
    bodies: Vec<Body>,
    /// Each body's bounding box, endless where it reaches the edge.
    reaches: Vec<Bounds>,
    region: Bounds,
    tolerance: f64,
}

impl Scene {
    /// The scene of `bodies` in `region`, which is endless along flat axes.
    pub fn new(region: Bounds, mut bodies: Vec<Body>) -> Self {
        let ends = region.0.iter().flat_map(|range| range.ends()).filter(|end| end.is_finite());
        let tolerance = 1e-12 * ends.fold(0.0, |largest, end| end.abs().max(largest));
        let reaches = bodies.iter_mut().map(|body| {
            let mut reach = body.shape.bounds();
            for axis in 0..3 {
                let (own, edge) = (reach[axis], region[axis]);
                let enters = own.intersect(edge).length() > 0.0;
                if enters && own.low <= edge.low + tolerance {
                    reach[axis].low = f64::NEG_INFINITY;
                }
                if enters && own.high >= edge.high - tolerance {
                    reach[axis].high = f64::INFINITY;
                }
            }
            if !body.shape.is_curved() {
                body.shape = Shape::Box(reach);
            }
            reach
        });
        Self { reaches: reaches.collect(), bodies, region, tolerance }
    }

    /// The bodies, in the order they are laid down.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// The bounding box of a body, endless where it reaches the edge of the region.
    pub fn reach(&self, body: usize) -> Bounds {
        self.reaches[body]
    }

    /// The region beyond which nothing changes.
    pub fn region(&self) -> Bounds {
        self.region
    }

    /// Coordinates closer than this count as equal.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// [`Shape::surface`] of a body that continues beyond the region.
    pub(crate) fn surface(&self, body: usize, point: Point) -> (f64, Point) {
        let shape = &self.bodies[body].shape;
        if matches!(shape, Shape::Sphere { .. } | Shape::Cylinder { .. }) {
            shape.surface(self.region.grown(-1e6 * self.tolerance).clamp(point))
        } else {
            shape.surface(point)
        }
    }

    /// The bodies whose bounding boxes touch `region`.
    pub fn touching(&self, region: &Bounds) -> Vec<usize> {
        let touches = |&body: &usize| self.reaches[body].distance(region) <= 8.0 * self.tolerance;
        (0..self.bodies.len()).filter(touches).collect()
    }

    /// The uppermost of `bodies` at `point`. A conductor's surface belongs to it.
    pub(crate) fn top_of(&self, bodies: &[usize], point: Point) -> Option<usize> {
        bodies.iter().rev().copied().find(|&body| {
            let skin = if self.bodies[body].fill == Fill::Perfect { 4.0 } else { 0.0 };
            self.surface(body, point).0 <= skin * self.tolerance
        })
    }

    /// The uppermost body at `point`.
    pub fn body_at(&self, point: Point) -> Option<usize> {
        self.top_of(&self.touching(&Bounds::at(point)), point)
    }

    /// What is at `point`.
    pub fn fill_at(&self, point: Point) -> Fill {
        self.body_at(point).map_or(Fill::BACKGROUND, |body| self.bodies[body].fill)
    }

    /// A body that waves do not enter whose surface is within `reach` of `point`, and the place on it.
    pub fn conductor_near(&self, point: Point, reach: f64) -> Option<(Fill, Point)> {
        self.touching(&Bounds::at(point).grown(reach)).into_iter().rev().find_map(|body| {
            let (fill, (apart, normal)) = (self.bodies[body].fill, self.surface(body, point));
            let below =
                |depth: f64| [0, 1, 2].map(|axis| point[axis] - (apart + depth) * normal[axis]);
            let shows =
                [0.0, 1e-3 * reach].into_iter().any(|depth| self.fill_at(below(depth)) == fill);
            (!matches!(fill, Fill::Medium(_)) && apart.abs() <= reach && shows)
                .then(|| (fill, below(0.0)))
        })
    }

    /// Whether `point` is inside a body that waves do not enter, and not on its surface.
    pub fn is_buried(&self, point: Point) -> bool {
        let around = Bounds::at(point).grown(16.0 * self.tolerance);
        let corner = |number: usize| [0, 1, 2].map(|axis| around[axis].ends()[number >> axis & 1]);
        (0..8).all(|number| !matches!(self.fill_at(corner(number)), Fill::Medium(_)))
    }

    /// Whether `body` shows at the centre of some cell. A box may be thin along one axis.
    pub fn covers_a_cell(&self, body: usize, grid: &Grid, zones: &[Vec<usize>; 3]) -> bool {
        let range = self.reaches[body].intersect(&self.region);
        let mut thin_axes = 0;
        let centres = [0, 1, 2].map(|direction| {
            let (axis, range) = (&grid.axes[direction], range[direction]);
            let mut cells: Vec<usize> =
                (axis.cell_at(range.low)..=axis.cell_at(range.high)).collect();
            cells.retain(|&cell| range.contains(axis.position(Stagger::Cell, cell)));
            cells.dedup_by_key(|cell| zones[direction][*cell]);
            if cells.is_empty() && range.length() >= 0.0 {
                thin_axes += 1;
                return vec![range.middle()];
            }
            let middle = (cells.len() == 1 && !axis.is_flat()).then(|| range.middle());
            cells.into_iter().map(|cell| axis.position(Stagger::Cell, cell)).chain(middle).collect()
        });
        let near = self.touching(&range);
        let shows = |point| self.top_of(&near, point) == Some(body);
        let [xs, ys, zs] = &centres;
        thin_axes <= usize::from(!self.bodies[body].shape.is_curved())
            && xs.iter().any(|&x| ys.iter().any(|&y| zs.iter().any(|&z| shows([x, y, z]))))
    }

    /// For each sample index along an axis, the first index whose surroundings are the same.
    pub fn zones(&self, axis: &Axis, direction: usize) -> Vec<usize> {
        let mut special = vec![false; axis.samples()];
        special[0] = axis.is_periodic();
        let mut mark = |range: Interval| {
            let range = range.grown(8.0 * self.tolerance);
            let last = (axis.cell_at(range.high) + 1).min(axis.samples() - 1);
            special[axis.cell_at(range.low)..=last].fill(true);
        };
        for (body, reach) in self.bodies.iter().zip(&self.reaches) {
            if let Shape::Terrain { relief, .. } = &body.shape {
                let sloping = relief.slopes().map(|(ranges, _)| ranges).filter(|_| direction == 0);

                let heights = (direction == 2).then(|| relief.heights(Interval::ALL));
                let faces = body.shape.faces(direction).map(Interval::at);
                sloping.chain(heights).chain(faces).for_each(&mut mark);
            } else if body.shape.is_curved() {
                mark(reach[direction]);
            } else {
                body.shape.faces(direction).for_each(|face| mark(Interval::at(face)));
            }
        }
        let mut first = 0;
        let zone = |index: usize| {
            if special[index] || special[index.saturating_sub(1)] {
                first = index;
            }
            first
        };
        (0..axis.samples()).map(zone).collect()
    }

    /// Where surfaces cross `region` along `axis`, ascending: no interpolation may span these.
    ///
    /// Each is nudged so that a point on a surface falls on the background's side, or else on the
    /// upper side. Curved surfaces count only if `region` is a line along the axis, and
    /// [`hard_terrain`](Self::hard_terrain) never does.
    pub fn interfaces(&self, axis: usize, region: &Bounds) -> Vec<f64> {
        let is_line = (0..3).all(|other| other == axis || region[other].length() == 0.0);
        let mut point = region.middle();
        let mut along = *region;
        along[axis] = Interval::ALL;
        let near = self.touching(&along);
        let mut crossings = Vec::new();
        for shape in near.iter().map(|&body| &self.bodies[body].shape) {
            let hard = matches!(shape, Shape::Terrain { .. }) && self.hard_terrain().is_some();
            if shape.is_curved() && is_line && !hard {
                crossings.extend(
                    shape
                        .crossings(point, axis)
                        .into_iter()
                        .filter(|&x| self.region[axis].contains(x)),
                );
            } else {
                crossings.extend(shape.faces(axis));
            }
        }
        for crossing in &mut crossings {
            point[axis] = *crossing - 16.0 * self.tolerance;
            let open_below = self.top_of(&near, point).is_none();
            *crossing += if open_below { self.tolerance } else { -self.tolerance };
        }
        crossings.sort_by(f64::total_cmp);
        crossings
    }
}
