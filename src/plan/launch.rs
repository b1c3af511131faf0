//! Turns the sources of a case into currents on the mesh.

use super::setting::Setting;
use super::sky::IonizedAir;
use super::surface_wave;
use crate::case::{Doublet, Face, Geometry, PlaneWave};
use crate::error::{Checked, Fault};

use zenneck_mesh::{Bounds, Fill, Interval};
use zenneck_solver::constants::{LIGHT_SPEED, VACUUM_IMPEDANCE};
use zenneck_solver::{Conductor, Model, Oblique, Source};

/// A susceptibility below this counts as vacuum where a plane wave starts.
const THINNEST_PLASMA: f64 = 2e-4;

/// Refuses plane waves that the faces or the bodies would stop from being plane.
pub(super) fn check_plane_waves(setting: &Setting) -> Checked<()> {
    let (domain, waves) = (&setting.case.domain, &setting.case.sources.plane_waves);
    let geometry = domain.geometry;
    for wave in waves {
        let entry = geometry.face_name(2, wave.entry);
        let fault = |message: String, remedy: &str| Err(Fault::new(&wave.span, message, remedy));
        if wave.incidence != 0.0 {
            check_oblique(setting, wave)?;
        }
        if domain.faces[2][wave.entry] != Face::Absorber {
            return fault(
                format!("the plane wave must enter through an absorber, but {entry} is closed"),
                "reverse its `direction`, or open that face",
            );
        }
        let ionized = |air: &IonizedAir| {
            air.sites().into_iter().any(|[x, y, _]| {
                let medium = air.medium([x, y, setting.scene.region()[2].ends()[wave.entry]]);
                setting
                    .omegas
                    .iter()
                    .any(|&omega| (medium.permittivity_at(omega) - 1.0).norm() > THINNEST_PLASMA)
            })
        };
        if setting.air.as_ref().is_some_and(|air| ionized(&air.0)) {
            return fault(
                format!(
                    "the plane wave must enter through vacuum, but the ionosphere reaches {entry}"
                ),
                "extend `domain.z` beyond it, or reverse the wave's `direction`",
            );
        }
        if setting.is_magnetized(false)
            && geometry.lateral_axes().iter().any(|&axis| domain.faces[axis][0] != Face::Periodic)
        {
            return fault("a magnetized plasma turns the plane wave, which then cannot run along walls or absorbers".into(), "make the side faces periodic");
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

fn check_oblique(setting: &Setting, wave: &PlaneWave) -> Checked<()> {
    let case = setting.case;
    let fault = |message: &str, remedy: &str| {
        Err(Fault::new(&wave.span, format!("an oblique plane wave {message}"), remedy))
    };
    if setting.is_magnetized(true) {
        return fault(
            "cannot go with a magnetic field or with bound charges",
            "use normal incidence, or a doublet",
        );
    }
    if case.domain.geometry == Geometry::Line {
        if !case.sources.doublets.is_empty()
            || case.sources.plane_waves.iter().any(|other| other.incidence != wave.incidence)
        {
            return fault(
                "in 1d shares its angle with every other source",
                "remove the others, or use 2d",
            );
        }
        if setting.penetrable().any(|(_, medium)| medium.has_hysteresis()) {
            return fault("in 1d cannot go with a `hysteresis_angle`", "use 2d");
        }
        if setting
            .penetrable()
            .any(|(_, medium)| medium.permittivity.min(1.0) * medium.permeability.min(1.0) < 1.0)
        {
            return fault(
                "in 1d needs a `permittivity` and a `permeability` of at least 1",
                "describe the medium as a plasma, or use 2d",
            );
        }
        return Ok(());
    }
    if case.domain.faces[0] != [Face::Absorber; 2] {
        return fault("needs absorbers at both ends of x", "remove `x_min` and `x_max`");
    }
    let endless =
        |body: usize| setting.scene.reach(body)[0].ends().iter().any(|end| end.is_infinite());
    if !setting.irregularities().is_empty() || setting.scatterers().any(endless) {
        return fault(
            "needs level layers at both ends of x",
            "remove segments and terrain, and keep objects off those faces",
        );
    }
    Ok(())
}

/// The objects that carry a given current.
pub(super) fn conductors(setting: &Setting) -> Checked<Vec<Conductor>> {
    let case = setting.case;
    let mut conductors = Vec::new();
    for current in &case.sources.currents {
        let fault = |problem: &str, remedy: &str| {
            Err(Fault::new(
                &current.span,
                format!("a current cannot be forced through an object that {problem}"),
                remedy,
            ))
        };
        let reach = setting.scene.reach(setting.first_object() + current.object);
        let endless = |&axis: &usize| {
            (0..2).any(|side| {
                case.domain.faces[axis][side] == Face::Absorber
                    && reach[axis].ends()[side].is_infinite()
            })
        };
        match case.objects[current.object].fill {
            _ if case.domain.geometry.axes().iter().any(endless) => {
                return fault("goes on through an absorber", "keep it clear of the domain's edges");
            }
            _ if case.domain.geometry.is_round() && reach[0].low <= 0.0 => {
                return fault("reaches the axis", "make it a ring");
            }
            Fill::Medium(medium) if case.materials.0[medium].conductivity > 0.0 => {
                conductors.push(Conductor { medium, amperes: current.amperes, delay: 0.0 })
            }
            _ => {
                return fault(
                    "has no finite conductivity",
                    "make it of a metal, such as \"copper\"",
                );
            }
        }
    }
    conductors.sort_by_key(|conductor| conductor.medium);
    Ok(conductors)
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
            let message = "this doublet lies in a layer thinner than a cell or beside a steep slope, so its field is inaccurate";
            warnings.push(Fault::new(&doublet.span, message, "refine the mesh"));
        }
        warnings.extend(doubt(setting, model, doublet));
        model.sources.extend(currents);
    }
    for wave in &sources.plane_waves {
        let currents = if wave.incidence == 0.0 || model.lean != 0.0 {
            vec![sheet(model, wave)]
        } else {
            oblique(model, wave)?
        };
        model.sources.extend(currents);
    }
    if let Some(wave) = &sources.zenneck_wave {
        let sheets = surface_wave::sheets(setting, model, wave)?;
        model.sources.extend(sheets);
    }
    let origin = -model.excitation().low;
    model.sources.iter_mut().for_each(|source| source.delay += origin);
    model.drives.iter_mut().for_each(|drive| drive.delay += origin);
    model.conductors.iter_mut().for_each(|conductor| conductor.delay += origin);
    Ok(origin)
}

/// The field of a point current is singular at a corner of the terrain, and so is its loss in soil.
fn doubt(setting: &Setting, model: &Model, doublet: &Doublet) -> Option<Fault> {
    let [x, _, z] = doublet.at;
    let cell = model.grid.axes[2].spacing_at(z);
    let ground = setting.case.ground.as_ref();
    let relief = ground.and_then(|ground| ground.terrain.as_ref()).map(|terrain| &terrain.0);
    let around = Interval::at(x).grown(model.grid.axes[0].spacing_at(x));
    if relief.is_some_and(|relief| {
        relief.heights(around).length() > 0.02 * around.length()
            && (z - relief.at(x).0).abs() < cell
    }) {
        let message =
            "this doublet touches sloping terrain, where the mesh decides how much it radiates";
        return Some(Fault::new(
            &doublet.span,
            message,
            "level the terrain for a few cells around it, or raise it",
        ));
    }
    let lossy = |fill: Fill| match fill {
        Fill::Medium(medium) => model.media[medium].permittivity_at(setting.omegas[0]).im != 0.0,
        other => other != Fill::Perfect,
    };
    let near = model.scene.touching(&setting.flattened(Bounds::at(doublet.at).grown(3.0 * cell)));
    let absorbs = setting.measures_power()
        && model.grid.live_axes().count() > 1
        && near.iter().any(|&body| lossy(model.scene.bodies()[body].fill));
    absorbs.then(|| {
        Fault::new(
            &doublet.span,
            "a point current this near a lossy medium loses a power that the mesh decides",
            "move it away, or keep it out of the flux box",
        )
    })
}

fn currents(model: &Model, doublet: &Doublet) -> Checked<Vec<Source>> {
    if model.scene.is_buried(doublet.at) {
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
    let from_end = heights.absorber_cells()[wave.entry] + 1;
    let cell = if wave.entry == 0 { from_end } else { heights.cells() - 1 - from_end };
    let cosine = wave.incidence.cos();
    let delay = wave.heading() * cosine * heights.cell(cell).middle() / LIGHT_SPEED;
    // The sheet carries twice the wave's horizontal H.
    let current = -2.0 / VACUUM_IMPEDANCE * if wave.polarization == 0 { 1.0 } else { cosine };
    Source::sheet(&model.grid, [wave.polarization, 2], cell, current, |_| 1.0, delay)
}

fn oblique(model: &Model, wave: &PlaneWave) -> Checked<Vec<Source>> {
    let oblique =
        Oblique { sine: wave.incidence.sin(), polarization: wave.polarization, entry: wave.entry };
    oblique.sources(model).ok_or_else(|| {
        Fault::new(
            &wave.span,
            "the layers ring for too long under this wave to store its field",
            "give them some loss, or shrink the domain",
        )
    })
}
