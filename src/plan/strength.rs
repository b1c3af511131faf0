//! The moment of a vertical doublet that is given by its power.

use crate::Case;
use crate::case::{Doublet, Face};
use crate::error::{Checked, Fault};
use std::f64::consts::PI;
use zenneck_solver::constants::{LIGHT_SPEED, VACUUM_IMPEDANCE};

impl Case {
    /// The moment, in A m, that would radiate the doublet's power over a flat, perfect ground, or in
    /// free space if the case has no ground.
    fn moment_for_power(&self, doublet: &Doublet, power: f64, omega: f64) -> f64 {
        let k = omega / LIGHT_SPEED;
        let wall = (self.domain.faces[2][0] == Face::Electric).then_some(self.domain.bounds[2].low);
        let surface = self.ground.as_ref().map(|ground| ground.height_at(doublet.at[0])).or(wall);
        let image = surface.map_or(0.0, |surface| {
            let x = 2.0 * k * (doublet.at[2] - surface).max(0.0);
            if x < 0.01 { 1.0 } else { 3.0 * (x.sin() / x - x.cos()) / (x * x) }
        });
        (12.0 * PI * power / (VACUUM_IMPEDANCE * (1.0 + image))).sqrt() / k
    }

    /// Gives each doublet that has a power its moment at the first frequency.
    pub(super) fn resolve_powers(&mut self) -> Checked<()> {
        let (band, omega) = (self.band(), self.omegas()[0]);
        let alone = self.sources.doublets.len() == 1 && self.sources.only_doublets();
        for number in 0..self.sources.doublets.len() {
            let doublet = &self.sources.doublets[number];
            let Some(power) = doublet.power else { continue };
            if self
                .ground
                .as_ref()
                .is_some_and(|ground| doublet.at[2] < ground.height_at(doublet.at[0]))
            {
                let message = "a doublet given by `power` is under the ground";
                return Err(Fault::new(
                    &doublet.span,
                    message,
                    "raise it, or count its height from the terrain with `above_ground = true`",
                ));
            }
            if !alone && band.length() > 0.0 {
                let message =
                    "with several frequencies, a doublet given by `power` must be the only source";
                return Err(Fault::new(
                    &doublet.span,
                    message,
                    "give its `moment`, or run one frequency at a time",
                ));
            }
            self.sources.doublets[number].moment[2] = self.moment_for_power(doublet, power, omega);
        }
        Ok(())
    }

    /// What the sources' moments are multiplied by at `omega`, to keep a power the same.
    pub(crate) fn strength(&self, omega: f64) -> f64 {
        match &self.sources.doublets[..] {
            [doublet @ Doublet { power: Some(power), .. }] if self.sources.only_doublets() => {
                self.moment_for_power(doublet, *power, omega) / doublet.moment[2]
            }
            _ => 1.0,
        }
    }
}
