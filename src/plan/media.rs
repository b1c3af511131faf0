//! The solver's medium for each material.

use crate::Case;
use crate::case::{Material, MonitorKind, Pole};
use std::f64::consts::TAU;
use zenneck_mesh::Fill;
use zenneck_solver::{Complex, Drude, Medium};

fn medium(material: &Material) -> Medium {
    let permittivity = material.permittivity * Complex::new(1.0, -material.loss_tangent);
    let permeability = Complex::from_polar(material.permeability, -material.hysteresis_angle);
    let [medium, dual] =
        [permittivity, permeability].map(|value| Medium::with_loss_angle(value, material.band));
    let mut medium = medium.with_permeability(dual);
    medium.conductivity += material.conductivity;
    medium.currents.extend(material.charges.currents());
    for &pole in &material.poles {
        match pole {
            Pole::Debye { strength, time } => medium.add_relaxation(strength, time.recip()),
            Pole::Lorentz { strength, frequency, damping } => {
                let resonance = TAU * frequency;
                medium.currents.push(Drude {
                    strength: strength * resonance * resonance,
                    collisions: damping,
                    resonance,
                    ..Drude::default()
                });
            }
        }
    }
    medium
}

impl Material {
    /// What conducts in it, without the polarization.
    pub(crate) fn free_charges(&self) -> Medium {
        Medium {
            permittivity: 0.0,
            conductivity: self.conductivity,
            currents: self.charges.currents(),
            ..Medium::VACUUM
        }
    }
}

impl Case {
    /// The objects whose losses are counted, or that carry a given current, ascending.
    pub(super) fn watched_objects(&self) -> Vec<usize> {
        let counted = self.monitors.iter().flat_map(|monitor| match &monitor.kind {
            MonitorKind::Losses { objects, .. } => &objects[..],
            _ => &[],
        });
        let mut objects: Vec<usize> = counted
            .copied()
            .chain(self.sources.currents.iter().map(|current| current.object))
            .collect();
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    /// Where any object is watched, each gets a medium of its own, by which the mesh tells it apart.
    pub(super) fn separate_media(&mut self) -> Vec<Medium> {
        let mut media: Vec<Medium> = self.materials.0.iter().map(medium).collect();
        let counts =
            self.monitors.iter().any(|monitor| matches!(monitor.kind, MonitorKind::Losses { .. }));
        for object in
            self.objects.iter_mut().filter(|_| counts || !self.sources.currents.is_empty())
        {
            let Fill::Medium(shared) = object.fill else { continue };
            media.push(media[shared].clone());
            object.fill = self.materials.add(self.materials.0[shared].clone());
            object.material = object.fill;
        }
        media
    }
}
