//! The currents that radiate: those on the wires, or else those on a box around everything.

use super::space::{Arrival, Space};
use crate::case::{Face, GroundModel};
use crate::monitor::Site;
use crate::monitor::flux::Surface;
use crate::plan::Wiring;
use gauss_quad::GaussLegendre;
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};
use std::num::NonZeroUsize;
use std::sync::Arc;
use zenneck_mesh::{Bounds, Interval, Point};
use zenneck_solver::circuit::sum_of;
use zenneck_solver::constants::{LIGHT_SPEED, VACUUM_IMPEDANCE};
use zenneck_solver::{Complex, Gather, Tally};

/// Cells, and wavelengths if that is more, between the box and what it holds, where there is room.
const MARGIN: usize = 4;
const MARGIN_WAVELENGTHS: f64 = 0.1;
/// What is within this many cells of the ground touches it, as far as the box can tell.
const CLEAR_CELLS: f64 = 1.5;

/// An electric moment times eta0, and a magnetic one. In a round geometry it is a ring.
#[derive(Clone, Copy)]
struct Moment {
    at: Point,
    electric: [Complex; 3],
    magnetic: [Complex; 3],
}

/// A frame of its probe holds the fields on the box, if any, and then the circuit, if any.
#[derive(Debug)]
pub(super) struct Radiator {
    pub space: Space,
    wiring: Option<Arc<Wiring>>,
    surface: Option<Surface>,
    /// The surface impedance that the box stands on, if its loss is counted.
    floor: Option<Tally>,
    /// Whether the wires' currents are all that radiates.
    only_wires: bool,
    /// Whether the box keeps out of the ground, so that all the loss there is outside it.
    pub clears_ground: bool,
}

/// The currents at one frequency, with their images.
pub(super) struct Emission<'a> {
    space: &'a Space,
    omega: f64,
    moments: Vec<Moment>,
}

impl Radiator {
    /// With `for_power`, it has a box only where that tells the losses apart.
    pub fn new(site: &Site, for_power: bool) -> Result<(Self, Vec<Gather>), &'static str> {
        let (case, model) = (site.case, &*site.model);
        let space = Space::new(case, model)?;
        let only_wires = case.objects.is_empty() && (for_power || case.sources.doublets.is_empty());
        if !only_wires && !for_power && !case.sources.plane_waves.is_empty() {
            return Err("wires alone under a plane wave, without objects or doublets");
        }
        let objects = (model.scene.bodies().len() - case.objects.len()..model.scene.bodies().len())
            .map(|body| model.scene.reach(body));
        let doublets = case.sources.doublets.iter().map(|doublet| Bounds::at(doublet.at));
        let things =
            case.circuit.wires.iter().map(|wire| wire.bounds()).chain(objects).chain(doublets);
        let hull = things.reduce(|a, b| a.hull(&b)).ok_or("something that radiates")?;
        let cell = model
            .grid
            .live_axes()
            .map(|axis| model.grid.axes[axis].spacing_at(hull[axis].low))
            .fold(0.0, f64::max);
        let clears_ground = !space.has_ground() || hull[2].low > CLEAR_CELLS * cell;
        let stands = for_power && site.ground_model == Some(GroundModel::Surface);
        let boxed = !only_wires || stands || for_power && space.has_ground() && clears_ground;
        let mut radiator = Self {
            space,
            wiring: site.wiring.cloned(),
            surface: None,
            floor: None,
            only_wires,
            clears_ground: clears_ground || stands,
        };
        if !boxed {
            return Ok((radiator, Vec::new()));
        }
        let (mut region, faces) = enclose(site, hull, &radiator.space, clears_ground && !stands);
        let (surface, mut gathers) = Surface::new(model, &region, &faces);
        region[2] = Interval::ALL;
        radiator.floor = stands.then(|| {
            Tally::new(
                model,
                model.scene.bodies()[0].fill,
                Bounds::layer(0.0, 0.0),
                region,
                &mut gathers,
            )
        });
        radiator.surface = Some(surface);
        Ok((radiator, gathers))
    }

    /// The power out of the box, if it has one.
    pub fn flux(&self, phasors: &[Complex], omega: f64) -> Option<f64> {
        let floor = self
            .floor
            .as_ref()
            .map_or(0.0, |floor| floor.integrals(omega, phasors, &[]).surface_loss);
        Some(
            floor
                + self.surface.as_ref()?.patches(phasors).map(|patch| patch.flow().re).sum::<f64>(),
        )
    }

    /// The values of a frame that decide the far field, on a common scale.
    pub fn sources(&self, phasors: &[Complex]) -> Vec<Complex> {
        self.moments(phasors)
            .into_iter()
            .flat_map(|moment| moment.electric.into_iter().chain(moment.magnetic))
            .collect()
    }

    fn moments(&self, phasors: &[Complex]) -> Vec<Moment> {
        let zero = [Complex::ZERO; 3];
        if let (Some(wiring), true) = (&self.wiring, self.only_wires) {
            let currents = &phasors[phasors.len() - wiring.circuit.frame_size()..];
            let halves = wiring
                .segments
                .iter()
                .flat_map(|segment| [-1.0, 1.0].map(|side| (segment, 0.5 + side / 12_f64.sqrt())));
            let moment = |(segment, share): (&zenneck_solver::wire::Segment, f64)| {
                let current = sum_of(&segment.current_at(share, 0.5 * VACUUM_IMPEDANCE), currents);
                let [from, to] = segment.ends;
                Moment {
                    at: segment.at(share),
                    electric: [0, 1, 2].map(|axis| current * (to[axis] - from[axis])),
                    magnetic: zero,
                }
            };
            return halves.map(moment).collect();
        }
        // J = n x H and M = E x n.
        let patches = self.surface.iter().flat_map(|surface| surface.patches(phasors));
        Vec::from_iter(patches.map(|patch| {
            let ([e_b, h_c, e_c, h_b], [b, c]) = (
                patch.fields.map(|field| patch.area * field),
                [1, 2].map(|turn| (patch.normal + turn) % 3),
            );
            let mut moment = Moment { at: patch.at, electric: zero, magnetic: zero };
            (moment.electric[b], moment.electric[c]) =
                (-VACUUM_IMPEDANCE * h_c, VACUUM_IMPEDANCE * h_b);
            (moment.magnetic[b], moment.magnetic[c]) = (e_c, -e_b);
            moment
        }))
    }

    pub fn emission(&self, phasors: &[Complex], omega: f64) -> Emission<'_> {
        let mut moments = self.moments(phasors);
        for mirror in &self.space.mirrors {
            for mut image in moments.clone() {
                image.at[mirror.axis] = 2.0 * mirror.at - image.at[mirror.axis];
                for axis in 0..3 {
                    let sign = if (axis == mirror.axis) == mirror.electric { 1.0 } else { -1.0 };
                    image.electric[axis] *= sign;
                    image.magnetic[axis] *= -sign;
                }
                moments.push(image);
            }
        }
        moments.sort_by(|a, b| a.at[2].total_cmp(&b.at[2]));
        Emission { space: &self.space, omega, moments }
    }
}

/// A box around `hull`, and its faces. It is open where it stands on a wall, or on a ground's surface impedance.
fn enclose(
    site: &Site,
    hull: Bounds,
    space: &Space,
    clears_ground: bool,
) -> (Bounds, Vec<(usize, f64, f64)>) {
    let (domain, grid) = (&site.case.domain, &site.model.grid);
    let margin = MARGIN_WAVELENGTHS * TAU * LIGHT_SPEED / site.case.band().high;
    let (mut region, mut faces) = (Bounds::at([0.0; 3]), Vec::new());
    for &axis in domain.geometry.axes() {
        let along = &grid.axes[axis];
        let [low, high] = along.absorber_cells();
        let lines = [
            along
                .cell_at(hull[axis].low)
                .saturating_sub(MARGIN)
                .min(along.cell_at(hull[axis].low - margin))
                .max(low + 1),
            (along.cell_at(hull[axis].high) + 1 + MARGIN)
                .max(along.cell_at(hull[axis].high + margin))
                .min(along.cells() - high - 1),
        ];
        let ends = [0, 1].map(|side| {
            let (at, outward) = (along.lines()[lines[side]], [-1.0, 1.0][side]);
            let on_ground = (axis, side) == (2, 0)
                && space.has_ground()
                && (clears_ground || site.ground_model == Some(GroundModel::Surface));
            let (at, closed) = match domain.faces[axis][side] {
                _ if on_ground => (at.max(0.0), clears_ground),
                Face::Absorber => (at, true),
                _ => (along.span().ends()[side], false),
            };
            faces.extend(closed.then_some((axis, at, outward)));
            at
        });
        region[axis] = Interval::new(ends[0], ends[1]);
    }
    (region, faces)
}

impl Emission<'_> {
    /// r exp(j k r) E along theta and phi, in volts, at each of the `azimuths` of one cone.
    pub fn cone(&self, cosine: f64, azimuths: &[f64]) -> Vec<[Complex; 2]> {
        let arrival: Arrival = self.space.arrival(self.omega, cosine);
        let mut sums = vec![[Complex::ZERO; 2]; azimuths.len()];
        let bearings: Vec<(f64, f64)> = azimuths
            .iter()
            .map(|phi| if self.space.round { (0.0, 1.0) } else { phi.sin_cos() })
            .collect();
        for level in self.moments.chunk_by(|a, b| a.at[2] == b.at[2]) {
            let [tm, te] = arrival.at(level[0].at[2]);
            for (sum, &(sin, cos)) in sums.iter_mut().zip(&bearings) {
                for Moment { at, electric, magnetic } in level {
                    let turn = arrival.level_wavenumber() * (at[0] * cos + at[1] * sin);
                    // Round a ring, the phase averages to Bessel's functions.
                    let (flat, upright) = match self.space.round {
                        true => (Complex::new(0.0, libm::j1(turn)), libm::j0(turn).into()),
                        false => (Complex::cis(turn), Complex::cis(turn)),
                    };
                    let [j, m] = [electric, magnetic].map(|[x, y, z]| {
                        [flat * (x * cos + y * sin), flat * (y * cos - x * sin), upright * z]
                    });
                    sum[0] += j[0] * tm[0] + j[2] * tm[2] - m[1] * tm[1];
                    sum[1] += j[1] * te[0] - m[0] * te[1] - m[2] * te[2];
                }
            }
        }
        let factor = Complex::new(0.0, -self.omega / LIGHT_SPEED / (4.0 * PI));
        sums.into_iter().map(|sum| sum.map(|part| factor * part)).collect()
    }

    /// The watts that reach the open sky.
    pub fn power(&self) -> f64 {
        let hull =
            self.moments.iter().map(|moment| Bounds::at(moment.at)).reduce(|a, b| a.hull(&b));
        let Some(hull) = hull else { return 0.0 };
        let (k, ground) = (self.omega / LIGHT_SPEED, self.space.has_ground());
        let width = if self.space.round {
            2.0 * hull[0].high
        } else {
            hull[0].length().hypot(hull[1].length())
        };
        let height = if ground { 2.0 * hull[2].high.abs() } else { hull[2].length() };
        let turns = if self.space.round { 1 } else { (1.1 * k * width) as usize + 12 };
        let azimuths: Vec<f64> = (0..turns).map(|n| TAU * n as f64 / turns as f64).collect();
        let count = NonZeroUsize::MIN
            .saturating_add((0.7 * k * width.hypot(height)) as usize + if ground { 24 } else { 8 });
        let on_cone = |&(x, weight): &(f64, f64)| {
            // Over a ground the cones crowd towards the horizon, where the field falls to zero.
            let (cosine, weight) = if ground {
                (0.25 * (1.0 + x).powi(2), 0.5 * (1.0 + x) * weight)
            } else {
                (x, weight)
            };
            weight
                * self.cone(cosine, &azimuths).iter().flatten().map(Complex::norm_sqr).sum::<f64>()
        };
        let cones: Vec<f64> =
            GaussLegendre::new(count).as_node_weight_pairs().par_iter().map(on_cone).collect();
        cones.iter().sum::<f64>() * TAU
            / turns as f64
            / (2.0 * VACUUM_IMPEDANCE)
            / f64::from(1 << self.space.mirrors.len())
    }
}
