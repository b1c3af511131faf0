//! What turns E into the current density.

use super::Site;
use std::collections::BTreeMap;
use zenneck_mesh::{Fill, Point};
use zenneck_solver::Complex;
use zenneck_solver::constants::VACUUM_PERMITTIVITY;

/// J / E for the free charges at each of some places; `None` if there are none, or a field turns them.
pub(super) fn conductivities(
    site: &Site,
    places: impl Iterator<Item = Point>,
) -> Option<Conductivities> {
    let (mut numbers, mut media) = (Vec::new(), BTreeMap::new());
    for place in places {
        let number =
            if let Fill::Medium(medium) = site.model.scene.fill_at(place) { medium } else { 0 };
        let material = &site.case.materials.0[number];
        if material.charges.is_magnetized() {
            return None;
        }
        let at = |omega: f64| {
            Complex::new(0.0, omega * VACUUM_PERMITTIVITY)
                * material.free_charges().permittivity_at(omega)
        };
        media
            .entry(number)
            .or_insert_with(|| site.case.omegas().into_iter().map(at).collect::<Vec<Complex>>());
        numbers.push(number);
    }
    media
        .values()
        .any(|values| values[0] != Complex::ZERO)
        .then_some(Conductivities { numbers, media })
}

#[derive(Debug)]
pub(super) struct Conductivities {
    /// The medium at each place, and its conductivity at each frequency.
    numbers: Vec<usize>,
    media: BTreeMap<usize, Vec<Complex>>,
}

impl Conductivities {
    pub fn at(&self, f: usize, place: usize) -> Complex {
        self.media[&self.numbers[place]][f]
    }
}
