//! What a formula may ask of a case and of its results.

use super::Unmet;
use crate::Case;
use crate::case::{Doublet, Face, Geometry, Material, MonitorKind, PlaneWave};
use crate::results::{Dataset, Values};
use zenneck_formulas::doublet::Mirror;
use zenneck_formulas::plasma::Plasma;
use zenneck_formulas::{Complex, wave};
use zenneck_mesh::{Fill, Interval, Point, Scene};

pub(super) struct Subject<'a> {
    pub case: &'a Case,
    pub scene: &'a Scene,
    pub monitor: &'a MonitorKind,
}

pub(super) fn require(holds: bool, need: &str) -> Result<(), Unmet> {
    if holds { Ok(()) } else { Err(need.into()) }
}

impl Material {
    pub(super) fn plasma(&self) -> Plasma {
        Plasma { density: self.electron_density, collisions: self.collisions }
    }

    /// The complex relative permittivity, from the formulas and not from the solver.
    pub(super) fn permittivity_at(&self, frequency: f64) -> Complex {
        wave::permittivity(self.permittivity, self.conductivity, frequency)
            + self.plasma().permittivity(frequency)
            - 1.0
    }
}

impl Subject<'_> {
    pub fn points(&self) -> Result<Vec<Point>, Unmet> {
        match self.monitor {
            MonitorKind::Points { at, .. } => Ok(at.clone()),
            _ => Err("a points monitor".into()),
        }
    }

    /// The doublets of a case in three dimensions that has no other source.
    pub fn doublets(&self) -> Result<&[Doublet], Unmet> {
        require(self.case.domain.geometry == Geometry::Volume, "the 3d geometry")?;
        require(self.case.sources.plane_waves.is_empty(), "doublets as the only sources")?;
        Ok(&self.case.sources.doublets)
    }

    /// The points of the monitor, none of which is on a doublet.
    pub fn points_off_doublets(&self) -> Result<Vec<Point>, Unmet> {
        let (points, doublets) = (self.points()?, self.doublets()?);
        require(
            doublets.iter().all(|doublet| !points.contains(&doublet.at)),
            "points that are not on a doublet",
        )?;
        Ok(points)
    }

    pub fn plane_wave(&self) -> Result<PlaneWave, Unmet> {
        match (&self.case.sources.plane_waves[..], &self.case.sources.doublets[..]) {
            ([wave], []) => Ok(wave.clone()),
            _ => Err("one plane wave as the only source".into()),
        }
    }

    /// The image planes, if no two face each other.
    pub fn mirrors(&self) -> Result<Vec<Mirror>, Unmet> {
        let mut mirrors = Vec::new();
        for &axis in self.case.domain.geometry.axes() {
            let faces = self.case.domain.faces[axis];
            require(
                faces.contains(&Face::Absorber),
                "an absorber at one end of each axis at least",
            )?;
            for side in (0..2).filter(|&side| faces[side] != Face::Absorber) {
                let at = self.scene.region()[axis].ends()[side];
                mirrors.push(Mirror { axis, at, electric: faces[side] == Face::Electric });
            }
        }
        Ok(mirrors)
    }

    pub fn require_empty(&self) -> Result<(), Unmet> {
        require(self.scene.bodies().is_empty(), "empty space, without objects or a lossy ground")
    }

    /// The material and the heights of the only body, which is a layer between absorbers.
    pub fn only_layer(&self) -> Result<(Material, Interval), Unmet> {
        let [body] = self.scene.bodies() else {
            return Err("one layer or ground, and no other object".into());
        };
        let reach = self.scene.reach(0);
        require(reach.is_layer() && !body.shape.is_curved(), "a layer that is endless sideways")?;
        require(self.case.domain.faces[2] == [Face::Absorber; 2], "absorbers above and below")?;
        match body.fill {
            Fill::Medium(medium) => Ok((self.case.materials.0[medium].clone(), reach[2])),
            Fill::Perfect => Err("a material that is not \"perfect\"".into()),
        }
    }
}

/// A monitor's results at one frequency.
pub(super) struct Observed<'a> {
    pub datasets: &'a [Dataset],
    pub index: usize,
    pub frequency: f64,
}

impl Observed<'_> {
    /// One value of a dataset that this kind of monitor has; `at` follows the frequency's index.
    pub fn get(&self, name: &str, at: &[usize]) -> Complex {
        let dataset = self.datasets.iter().find(|dataset| dataset.name == name);
        let index = [&[self.index], at].concat();
        match &dataset.expect("the formula checked the kind of monitor").values {
            Values::Real(values) => values[&index[..]].into(),
            Values::Complex(values) => values[&index[..]],
        }
    }
}
