//! `[[source]]`.

use super::domain::Domain;
use super::reader::Table;
use crate::error::{Checked, Span};
use crate::quantity::{ANGLE, MOMENT};
use zenneck_mesh::Point;

#[derive(Clone, Debug)]
pub(crate) struct Doublet {
    pub at: Point,
    pub moment: [f64; 3],
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct PlaneWave {
    /// The side of the z axis through which it enters: 0 if it goes up.
    pub entry: usize,
    /// The axis of its horizontal electric field.
    pub polarization: usize,
    pub span: Span,
}

impl PlaneWave {
    /// +1 if it goes up, -1 if down.
    pub fn heading(&self) -> f64 {
        if self.entry == 0 { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub doublets: Vec<Doublet>,
    pub plane_waves: Vec<PlaneWave>,
}

impl Sources {
    pub(super) fn add(&mut self, table: &Table, domain: &Domain) -> Checked<()> {
        let kinds: [(_, &[&str]); 2] = [
            ("doublet", &["at", "moment"]),
            ("plane-wave", &["direction", "incidence", "polarization"]),
        ];
        match table.variant("kind", &[], &kinds)? {
            "doublet" => self.doublets.push(doublet(table, domain)?),
            _ => self.plane_waves.push(plane_wave(table)?),
        }
        Ok(())
    }
}

fn doublet(table: &Table, domain: &Domain) -> Checked<Doublet> {
    let place = table.require("at", domain.geometry.point_form())?;
    let at = domain.point_inside(&place, "source")?;
    let value = table.require("moment", "[0, 0, 1]")?;
    let mut moment = [0.0; 3];
    for (component, value) in moment.iter_mut().zip(value.list(3..=3)?) {
        *component = value.quantity(MOMENT, -1e30..=1e30)?;
    }
    if moment.iter().all(|component| component.abs() < 1e-30) {
        return Err(value.fault("is zero", "give a component of at least 1e-30 A m"));
    }
    Ok(Doublet { at, moment, span: place.span })
}

fn plane_wave(table: &Table) -> Checked<PlaneWave> {
    table.optional("incidence", |value| value.quantity(ANGLE, 0.0..=0.0))?;
    let polarization =
        table.optional("polarization", |value| value.choice(&[("tm", 0), ("te", 1)]))?;
    let entry = table.optional("direction", |value| value.choice(&[("up", 0), ("down", 1)]))?;
    Ok(PlaneWave {
        entry: entry.unwrap_or(1),
        polarization: polarization.unwrap_or(0),
        span: table.span.clone(),
    })
}
