//! The case before it is meshed: its media, its bodies, and where waves start and are observed.

use crate::Case;
use crate::case::{Face, Material, MonitorKind, Resolution};
use crate::error::{Checked, Fault, Span};
use std::f64::consts::TAU;
use zenneck_mesh::{Body, Bounds, Fill, Interval, Scene, Shape};
use zenneck_solver::constants::LIGHT_SPEED;
use zenneck_solver::{Drude, Medium};

/// Cells of soil below, and of air above, a surface that the domain does not enclose.
const SURFACE_CELLS: f64 = 4.0;
/// The most frequencies that the mesh and the timing are worked out for.
const BAND_SAMPLES: usize = 8;

pub(super) struct Setting<'a> {
    pub case: &'a Case,
    pub media: Vec<Medium>,
    /// The ground, if it is meshed, and then the objects.
    pub scene: Scene,
    /// Angular frequencies across the band, both ends included.
    pub omegas: Vec<f64>,
    /// Where results must be accurate.
    pub spots: Vec<Bounds>,
}

fn medium(material: &Material) -> Medium {
    let electrons = Drude::electrons(material.electron_density, material.collisions);
    Medium {
        permittivity: material.permittivity,
        permeability: material.permeability,
        conductivity: material.conductivity,
        currents: Vec::from_iter((electrons.strength > 0.0).then_some(electrons)),
    }
}

/// 2 pi / |k|: the wavelength, or its like for a wave that decays.
pub(super) fn wavelength(medium: &Medium, omega: f64) -> f64 {
    TAU / medium.wavenumber(omega).norm()
}

impl<'a> Setting<'a> {
    pub fn new(case: &'a Case) -> Checked<Self> {
        let media: Vec<Medium> = case.materials.0.iter().map(medium).collect();
        let mut omegas = case.omegas();
        omegas.sort_by(f64::total_cmp);
        let band = case.band();
        let bin = |omega: f64| {
            (BAND_SAMPLES as f64 * (omega / band.low).ln() / (band.high / band.low).ln()) as usize
        };
        omegas.dedup_by_key(|omega| bin(*omega));

        let mut region = case.domain.bounds;
        let mut bodies = Vec::new();
        if let Some(ground) = &case.ground {
            region[2] = region[2].hull(Interval::at(0.0));
            if let Fill::Medium(soil) = ground.fill {
                region[2] = enclose_surface(case, region[2], &media[soil])?;
                let shape = Shape::Box(Bounds::layer(f64::NEG_INFINITY, 0.0));
                bodies.push(Body { shape, fill: ground.fill });
            }
        }
        bodies.extend(
            case.objects.iter().map(|object| Body { shape: object.shape, fill: object.fill }),
        );
        let spots = case.monitors.iter().flat_map(|monitor| monitor.spots()).collect();
        Ok(Self { case, media, scene: Scene::new(region, bodies), omegas, spots })
    }

    /// The number of the first body that is an object.
    pub fn first_object(&self) -> usize {
        self.scene.bodies().len() - self.case.objects.len()
    }

    /// Where the case gives a body.
    pub fn span_of(&self, body: usize) -> &Span {
        match (body.checked_sub(self.first_object()), &self.case.ground) {
            (None, Some(ground)) => &ground.span,
            (object, _) => &self.case.objects[object.unwrap_or(0)].span,
        }
    }

    /// The bodies that waves can enter, with their media.
    pub fn penetrable(&self) -> impl Iterator<Item = (usize, &Medium)> {
        self.scene.bodies().iter().enumerate().filter_map(|(number, body)| match body.fill {
            Fill::Medium(medium) => Some((number, &self.media[medium])),
            Fill::Perfect => None,
        })
    }

    /// Where waves other than plane ones start: the doublets, and the bodies that scatter.
    pub fn emitters(&self) -> Vec<Bounds> {
        let doublets = self.case.sources.doublets.iter().map(|doublet| Bounds::at(doublet.at));
        let bodies = (0..self.scene.bodies().len()).filter(|&body| !self.is_layer(body));
        doublets.chain(bodies.map(|body| self.extent(body))).collect()
    }

    pub fn is_layer(&self, body: usize) -> bool {
        !self.scene.bodies()[body].shape.is_curved() && self.scene.reach(body).is_layer()
    }

    /// The part of a body's bounding box that is within the region.
    pub fn extent(&self, body: usize) -> Bounds {
        self.flattened(self.scene.reach(body).intersect(&self.scene.region()))
    }

    /// `bounds` with no extent along the axes that the geometry lacks.
    pub fn flattened(&self, mut bounds: Bounds) -> Bounds {
        let lacking = (0..3).filter(|axis| !self.case.domain.geometry.axes().contains(axis));
        lacking.for_each(|axis| bounds[axis] = Interval::at(0.0));
        bounds
    }

    /// The diagonal of `bounds` within the geometry.
    pub fn diagonal(&self, bounds: Bounds) -> f64 {
        self.flattened(bounds).0.iter().map(|side| side.length().powi(2)).sum::<f64>().sqrt()
    }

    /// The shortest wavelength in vacuum or in a body.
    pub fn shortest_wavelength(&self) -> f64 {
        let media = self.penetrable().map(|entry| entry.1).chain([&self.media[0]]);
        media.map(|medium| self.wavelength_in(medium)).fold(f64::INFINITY, f64::min)
    }

    /// The shortest wavelength in `medium` across the band.
    pub fn wavelength_in(&self, medium: &Medium) -> f64 {
        self.omegas.iter().map(|&omega| wavelength(medium, omega)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a result is a real power, which a strong near field can swamp.
    pub fn measures_power(&self) -> bool {
        self.case.monitors.iter().any(|monitor| matches!(monitor.kind, MonitorKind::Flux { .. }))
    }
}

/// The largest cell of an automatic mesh: enough for the wavelength, and for a small domain.
pub(super) fn coarsest_cell(case: &Case, cells_per_wavelength: f64) -> f64 {
    let axes = case.domain.geometry.axes();
    let longest = axes.iter().map(|&axis| case.domain.bounds[axis].length()).fold(0.0, f64::max);
    let for_size =
        if axes.len() == 1 { longest / 4.0 } else { 2.0 * longest / cells_per_wavelength };
    for_size.min(TAU * LIGHT_SPEED / case.band().high / cells_per_wavelength)
}

/// Extends `heights` so that there is soil below the surface and air above it.
fn enclose_surface(case: &Case, mut heights: Interval, soil: &Medium) -> Checked<Interval> {
    let (air, soil) = match case.domain.resolution {
        Resolution::Cell(cell) => (cell, cell),
        Resolution::CellsPerWavelength(count) => {
            let air = coarsest_cell(case, count);
            (air, air.min(wavelength(soil, case.band().high) / count))
        }
    };
    if heights.low == 0.0 {
        if let Some(buried) = case.objects.iter().find(|object| object.shape.bounds()[2].low < 0.0)
        {
            let message = "this object goes into the ground, but the domain does not";
            return Err(Fault::new(
                &buried.span,
                message,
                "lower the bottom of `domain.z` to take it in",
            ));
        }
        heights.low = -SURFACE_CELLS * soil;
    }
    if heights.high == 0.0 && case.domain.faces[2][1] == Face::Absorber {
        heights.high = SURFACE_CELLS * air;
    }
    Ok(heights)
}
