//! The grid's error in phase over the longest path, and its correction.

use super::setting::Setting;
use crate::error::Fault;
use crate::quantity::digits;
use std::f64::consts::TAU;
use zenneck_mesh::{Bounds, Interval};
use zenneck_solver::Model;
use zenneck_solver::constants::LIGHT_SPEED;

/// The highest frequency over the lowest in a band that counts as narrow.
const NARROW: f64 = 1.500_001;
/// A path is long from this many wavelengths, and this many times its rise.
const LONG: f64 = 3.0;
/// The error in degrees above which the user is warned.
const NOTABLE_DEGREES: f64 = 15.0;

/// Along each axis, the longest way from a doublet to a monitor.
fn longest_path(setting: &Setting) -> Option<Bounds> {
    let case = setting.case;
    let monitors =
        case.monitors.iter().filter_map(|monitor| monitor.extent()).reduce(|a, b| a.hull(&b))?;
    let far_corner = |at: [f64; 3]| {
        [0, 1, 2]
            .map(|a| if at[a] < monitors[a].middle() { monitors[a].high } else { monitors[a].low })
    };
    let starts = case
        .origins()
        .into_iter()
        .chain(case.sources.zenneck_wave.iter().map(|wave| [wave.x, 0.0, 0.0]));
    let paths = starts.map(|at| Bounds::between(at, far_corner(at)));
    paths.max_by(|a, b| setting.diagonal(*a).total_cmp(&setting.diagonal(*b)))
}

/// The wavenumber to tune the grid to: the band's, if that is narrow and the path long and level.
pub(super) fn tuned_wavenumber(setting: &Setting) -> Option<f64> {
    let (case, band) = (setting.case, setting.case.band());
    // The error goes as the difference of the squares.
    let k = (0.5 * (band.low.powi(2) + band.high.powi(2))).sqrt() / LIGHT_SPEED;
    let long = longest_path(setting)
        .is_some_and(|path| setting.diagonal(path) > LONG * (TAU / k).max(path[2].length()));
    let possible = case.domain.geometry.axes().len() > 1 && case.sources.plane_waves.is_empty();
    (possible && case.run.phase_correction.unwrap_or(long && band.high <= NARROW * band.low))
        .then_some(k)
}

/// The largest error in degrees, across the band, of a wave in vacuum along the longest path.
pub(super) fn error(setting: &Setting, model: &Model, warnings: &mut Vec<Fault>) -> Option<f64> {
    let path = longest_path(setting).filter(|path| setting.diagonal(*path) > 0.0)?;
    let length = setting.diagonal(path);
    let at = |omega: f64| {
        let k = omega / LIGHT_SPEED;
        let in_time = 2.0 * (0.5 * omega * model.time_step).sin() / model.light_step() / k - 1.0;
        let in_space =
            model.grid.live_axes().filter(|&axis| path[axis].length() > 0.0).map(|axis| {
                let (along, cosine) = (&model.grid.axes[axis], path[axis].length() / length);
                let of_cell = |cell: Interval| {
                    let half_turn = 0.5 * k * cosine * cell.length();
                    let excess = half_turn / half_turn.sin()
                        * model.grid.shrinkage(axis, cell.length())
                        - 1.0;
                    excess * cell.intersect(path[axis]).length().max(0.0) / path[axis].length()
                };
                cosine
                    * cosine
                    * (0..along.cells()).map(|cell| of_cell(along.cell(cell))).sum::<f64>()
            });
        (k * length * (in_time + in_space.sum::<f64>())).abs().to_degrees()
    };
    let degrees = setting.omegas.iter().copied().map(at).fold(0.0, f64::max);
    if degrees > NOTABLE_DEGREES {
        let message = format!(
            "the grid's dispersion turns the phase by up to {} degrees at the farthest monitor",
            digits(degrees.round())
        );
        warnings.push(Fault::new(
            &setting.case.domain.resolution_span,
            message,
            "if phase matters, refine the mesh or narrow the band",
        ));
    }
    Some(degrees)
}
