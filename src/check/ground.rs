//! Checks of waves over a uniform ground.

use super::subject::{Observed, Subject, require};
use super::{Comparison, Row, Unmet};
use crate::case::{Material, MonitorKind};
use rayon::prelude::*;
use zenneck_formulas::sommerfeld::HalfSpace;
use zenneck_formulas::{Complex, ground, wave};
use zenneck_mesh::Point;

/// Errors in a reflection coefficient smaller than this count against this instead.
pub(super) const REFLECTION_FLOOR: f64 = 0.1;

/// The material below and the height of its surface.
fn half_space(subject: &Subject) -> Result<(Material, f64), Unmet> {
    let (soil, heights) = subject.only_layer()?;
    require(
        heights.low.is_infinite() && heights.high.is_finite(),
        "a ground with open air above it",
    )?;
    Ok((soil, heights.high))
}

pub(super) fn reflection(subject: &Subject) -> Result<Comparison, Unmet> {
    let &MonitorKind::Reflection { reference, .. } = subject.monitor else {
        return Err("a reflection monitor".into());
    };
    let (incident, (soil, surface)) = (subject.plane_wave()?, half_space(subject)?);
    let compare = move |observed: &Observed| {
        let fresnel =
            ground::reflection(soil.permittivity_at(observed.frequency), soil.permeability, 0.0);
        let at_surface =
            if incident.polarization == 0 { -fresnel.vertical } else { fresnel.horizontal };
        let way = Complex::cis(-2.0 * wave::wavenumber(observed.frequency) * (reference - surface));
        vec![
            Row::new("r", observed.get("reflection", &[incident.polarization]), at_surface * way)
                .above(REFLECTION_FLOOR),
        ]
    };
    Ok(Comparison {
        quantity: "reflection coefficient",
        units: "1",
        complex: true,
        compare: Box::new(compare),
    })
}

pub(super) fn sommerfeld(subject: &Subject) -> Result<Comparison, Unmet> {
    let (points, doublets) = (subject.points_off_doublets()?, subject.doublets()?.to_vec());
    let (soil, surface) = half_space(subject)?;
    require(subject.mirrors()?.is_empty(), "absorbers on every face")?;
    require(
        soil.permeability == 1.0 && soil.electron_density == 0.0,
        "a ground that is neither magnetic nor a plasma",
    )?;
    require(doublets.iter().all(|doublet| doublet.moment[..2] == [0.0; 2]), "vertical doublets")?;
    require(
        doublets.iter().all(|doublet| doublet.at[2] >= surface),
        "doublets on or above the ground",
    )?;
    let geometry = subject.case.domain.geometry;
    let exact = move |frequency: f64, point: Point| -> Complex {
        let fields = doublets.iter().map(|doublet| {
            let space = HalfSpace {
                permittivity: soil.permittivity_at(frequency),
                height: doublet.at[2] - surface,
                frequency,
            };
            let range = (point[0] - doublet.at[0]).hypot(point[1] - doublet.at[1]);
            doublet.moment[2] * space.vertical_field(range, point[2] - surface)
        });
        fields.sum()
    };
    let compare = move |observed: &Observed| {
        let row = |(number, &point): (usize, &Point)| {
            Row::new(
                format!("Ez at {}", geometry.show(point)),
                observed.get("E", &[number, 2]),
                exact(observed.frequency, point),
            )
        };
        points.par_iter().enumerate().map(row).collect()
    };
    Ok(Comparison { quantity: "Ez", units: "V/m", complex: true, compare: Box::new(compare) })
}
