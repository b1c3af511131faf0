//! What the physics asks of the cell size along each axis.

use super::setting::{Setting, coarsest_cell, wavelength};
use zenneck_mesh::{Bounds, Demand, Fill, Interval, Shape};
use zenneck_solver::Medium;
use zenneck_solver::constants::LIGHT_SPEED;

/// A wave is resolved until it has decayed by this many nepers.
const RESOLVED_NEPERS: f64 = 4.0;
/// And by up to this many more, if that is where it is observed.
const OBSERVED_NEPERS: f64 = 12.0;
/// A doublet's near field refines the mesh by at most this factor.
const FINEST_NEAR_FIELD: f64 = 32.0;

pub(super) struct Sizing<'a> {
    setting: &'a Setting<'a>,
    cells_per_wavelength: f64,
    coarsest: f64,
    /// Shrinks with the cell, so that grading keeps second order.
    growth: f64,
    pub demands: [Vec<Demand>; 3],
}

impl<'a> Sizing<'a> {
    pub fn new(setting: &'a Setting, cells_per_wavelength: f64) -> Self {
        let mut sizing = Self {
            setting,
            cells_per_wavelength,
            coarsest: coarsest_cell(setting.case, cells_per_wavelength),
            growth: (6.0 / cells_per_wavelength).min(0.25),
            demands: Default::default(),
        };
        for &axis in sizing.axes() {
            sizing.demands[axis].push(Demand::new(Interval::ALL, sizing.coarsest, 0.0));
        }
        let emitters = setting.emitters();
        for (body, medium) in setting.penetrable() {
            sizing.resolve_waves(body, medium, &emitters);
        }
        if sizing.axes().len() > 1 {
            (0..setting.scene.bodies().len()).for_each(|body| sizing.resolve_outline(body));
            sizing.resolve_near_fields();
        }
        sizing
    }

    fn axes(&self) -> &'static [usize] {
        self.setting.case.domain.geometry.axes()
    }

    /// The flat faces normal to `axis`, those of conductors first since they cannot be averaged.
    pub fn wanted_lines(&self, axis: usize) -> Vec<f64> {
        let mut bodies: Vec<_> = self.setting.scene.bodies().iter().collect();
        bodies.sort_by_key(|body| body.fill != Fill::Perfect);
        bodies.iter().flat_map(|body| body.shape.faces(axis)).collect()
    }

    fn demand(&mut self, axis: usize, demand: Demand) {
        if demand.size < self.coarsest && demand.span.length() >= 0.0 {
            self.demands[axis].push(demand);
        }
    }

    /// Resolves the wave in a body from where it enters to where it has died out.
    fn resolve_waves(&mut self, body: usize, medium: &Medium, emitters: &[Bounds]) {
        let setting = self.setting;
        let reach = setting.scene.reach(body);
        let curved = setting.scene.bodies()[body].shape.is_curved();
        let observed = self.deepest_observation(&reach);
        // The waves of other bodies matter along an axis that this one has no face on.
        let endless = self.axes().iter().any(|&axis| reach[axis] == Interval::ALL);
        let emitters =
            &emitters[..if endless { emitters.len() } else { setting.case.sources.doublets.len() }];
        for &omega in &setting.omegas {
            let k = medium.wavenumber(omega);
            let size = wavelength(medium, omega) / self.cells_per_wavelength;
            let decay = k.im.abs();
            let depth = (RESOLVED_NEPERS + (decay * observed).min(OBSERVED_NEPERS)) / decay;
            for &axis in self.axes() {
                let mut spans: Vec<(Interval, f64)> = Vec::new();
                let faces = reach[axis].ends().into_iter().filter(|face| face.is_finite());
                spans.extend(faces.map(|face| (Interval::at(face).grown(depth), size)));
                spans.extend(curved.then_some((reach[axis], size)));
                for emitter in emitters {
                    // Such a wave is evanescent in the air, and its error scales with its amplitude.
                    let gap = emitter.distance(&reach);
                    let nepers = gap * (k * k - (omega / LIGHT_SPEED).powi(2)).sqrt().re;
                    spans.push((emitter[axis].grown(depth), size * (0.5 * nepers).exp()));
                }
                for (span, size) in spans {
                    self.demand_within(body, medium, axis, span.intersect(reach[axis]), size);
                }
            }
        }
    }

    /// Beside a layer the cell may jump to the size that gives the same Courant limit in air.
    fn demand_within(
        &mut self,
        body: usize,
        medium: &Medium,
        axis: usize,
        span: Interval,
        size: f64,
    ) {
        let demand = Demand::new(span, size, self.growth);
        if axis == 2 && self.setting.is_layer(body) {
            self.demand(axis, Demand { within: self.setting.scene.reach(body)[2], ..demand });
            self.demand(
                axis,
                Demand { size: size * (LIGHT_SPEED / medium.front_speed()).max(1.0), ..demand },
            );
        } else {
            self.demand(axis, demand);
        }
    }

    /// The longest way through a body that a wave must take to reach a monitor in or behind it.
    fn deepest_observation(&self, reach: &Bounds) -> f64 {
        let doublets = &self.setting.case.sources.doublets;
        let depth = |spot: &Bounds| {
            let faces = self.axes().iter().flat_map(|&axis| {
                reach[axis].ends().map(|face| spot[axis].distance(Interval::at(face)))
            });
            let to_doublets = doublets.iter().map(|doublet| spot.distance(&Bounds::at(doublet.at)));
            faces.chain(to_doublets).fold(f64::INFINITY, f64::min)
        };
        let inside = self.setting.spots.iter().filter(|spot| spot.distance(reach) == 0.0);
        let beyond = self
            .setting
            .spots
            .iter()
            .any(|spot| spot[2].distance(reach[2].grown(-1e-9 * reach[2].length())) > 0.0);
        let through =
            if beyond && reach[2].length().is_finite() { 0.5 * reach[2].length() } else { 0.0 };
        inside.map(depth).fold(through, f64::max)
    }

    /// Resolves a small body as if its girth were a wavelength.
    fn resolve_outline(&mut self, body: usize) {
        let reach = self.setting.scene.reach(body);
        let sides =
            self.axes().iter().map(|&axis| reach[axis].length()).filter(|side| side.is_finite());
        let width = match self.setting.scene.bodies()[body].shape {
            Shape::Sphere { radius, .. } | Shape::Cylinder { radius, .. } => 2.0 * radius,
            Shape::Box(_) if sides.clone().count() > 1 => sides.fold(0.0, f64::max),
            Shape::Box(_) => return,
        };
        let size = std::f64::consts::PI * width / self.cells_per_wavelength;
        let shape = self.setting.scene.bodies()[body].shape;
        for &axis in self.axes().iter().filter(|_| size > 0.0) {
            // Along a cylinder only the ends need it.
            let spans: Vec<Interval> = match shape.is_curved() && shape.faces(axis).next().is_some()
            {
                true => shape.faces(axis).map(Interval::at).collect(),
                false => Vec::from_iter(
                    (reach[axis] != Interval::ALL || shape.is_curved()).then_some(reach[axis]),
                ),
            };
            spans
                .into_iter()
                .for_each(|span| self.demand(axis, Demand::new(span, size, self.growth)));
        }
    }

    /// Resolves a doublet's field as if twice the distance to its nearest monitor were a wavelength.
    fn resolve_near_fields(&mut self) {
        let growth = (2.0 / self.cells_per_wavelength).min(self.growth);
        let finest = self.coarsest / FINEST_NEAR_FIELD;
        for doublet in &self.setting.case.sources.doublets {
            let distances =
                self.setting.spots.iter().map(|spot| spot.distance(&Bounds::at(doublet.at)));
            // No mesh resolves a monitor on the doublet itself.
            let nearest =
                distances.filter(|&distance| distance > finest).fold(f64::INFINITY, f64::min);
            let size = (2.0 * nearest / self.cells_per_wavelength).max(finest);
            for &axis in self.axes() {
                let span = Interval::at(doublet.at[axis]).grown(nearest);
                self.demand(axis, Demand::new(span, size, growth));
            }
        }
    }
}
