//! Turns the sources of a case into currents on the mesh.

use super::lines::LAUNCH_CELLS;
use super::setting::Setting;
use crate::case::{Doublet, Face, PlaneWave};
use crate::error::{Checked, Fault};
use zenneck_mesh::Fill;
use zenneck_solver::constants::LIGHT_SPEED;
use zenneck_solver::{Model, Source};

/// Refuses plane waves that the faces or the bodies would stop from being plane.
pub(super) fn check_plane_waves(setting: &Setting) -> Checked<()> {
    let (domain, waves) = (&setting.case.domain, &setting.case.sources.plane_waves);
    let geometry = domain.geometry;
    for wave in waves {
        let entry = geometry.face_name(2, wave.entry);
        let fault = |message: String, remedy: &str| Err(Fault::new(&wave.span, message, remedy));
        if domain.faces[2][wave.entry] != Face::Absorber {
            return fault(
                format!("the plane wave must enter through an absorber, but {entry} is a wall"),
                "reverse its `direction`, or open that face",
            );
        }
        let blocks = |body| setting.scene.reach(body)[2].ends()[wave.entry].is_infinite();
        if let Some(body) = (0..setting.scene.bodies().len()).find(|&body| blocks(body)) {
            let name = setting.case.materials.name(setting.scene.bodies()[body].fill);
            return fault(
                format!("the plane wave must enter through vacuum, but `{name}` reaches {entry}"),
                "extend `domain.z` beyond it, or reverse the wave's `direction`",
            );
        }
        for &axis in geometry.lateral_axes() {
            let fitting = if axis == wave.polarization { Face::Electric } else { Face::Magnetic };
            for (side, face) in domain.faces[axis].into_iter().enumerate() {
                let name = geometry.face_name(axis, side);
                if matches!(face, Face::Electric | Face::Magnetic) && face != fitting {
                    let message = format!(
                        "a plane wave of this polarization cannot run along the {} wall {name}",
                        face.name()
                    );
                    return fault(
                        message,
                        &format!(
                            "make that face \"{}\", or change the polarization",
                            fitting.name()
                        ),
                    );
                }
                if face == Face::Absorber && wave.polarization != waves[0].polarization {
                    return fault(
                        format!(
                            "plane waves of both polarizations cannot run along the absorber {name}"
                        ),
                        "make the side faces periodic, or run each wave on its own",
                    );
                }
            }
        }
    }
    Ok(())
}

/// Adds the sources to `model`. Returns the time at which the pulse counts as starting.
///
/// A plane wave has zero phase at z = 0, so it leads or lags the doublets by its way from there.
pub(super) fn add_sources(
    setting: &Setting,
    model: &mut Model,
    warnings: &mut Vec<Fault>,
) -> Checked<f64> {
    let sources = &setting.case.sources;
    for doublet in &sources.doublets {
        let currents = currents(model, doublet)?;
        if currents.iter().any(Source::straddles) {
            let message =
                "this doublet lies in a layer thinner than a cell, so its field is inaccurate";
            warnings.push(Fault::new(&doublet.span, message, "refine the mesh"));
        }
        model.sources.extend(currents);
    }
    for wave in &sources.plane_waves {
        model.sources.push(sheet(model, wave));
    }
    let origin = -model.excitation().low;
    model.sources.iter_mut().for_each(|source| source.delay += origin);
    Ok(origin)
}

fn currents(model: &Model, doublet: &Doublet) -> Checked<Vec<Source>> {
    if model.scene.is_buried_in(Fill::Perfect, doublet.at) {
        return Err(Fault::new(
            &doublet.span,
            "this doublet lies inside a perfect conductor",
            "move it out",
        ));
    }
    let currents = Source::doublet(model, doublet.at, doublet.moment);
    if currents.iter().all(|current| model.is_shorted(current)) {
        let message =
            "this doublet radiates nothing: its image in the wall that it lies on cancels it";
        return Err(Fault::new(&doublet.span, message, "move it off the wall, or turn it"));
    }
    Ok(currents)
}

fn sheet(model: &Model, wave: &PlaneWave) -> Source {
    let heights = &model.grid.axes[2];
    let from_end = heights.absorber_cells()[wave.entry] + LAUNCH_CELLS / 2;
    let cell = if wave.entry == 0 { from_end } else { heights.cells() - 1 - from_end };
    let delay = wave.heading() * heights.cell(cell).middle() / LIGHT_SPEED;
    Source::sheet(&model.grid, wave.polarization, cell, delay)
}
