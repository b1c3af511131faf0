//! Checks of doublets in vacuum and beside image planes.

use super::subject::{Observed, Subject, require};
use super::{Comparison, Row, Unmet};
use crate::case::MonitorKind;
use crate::monitor::norm;
use zenneck_formulas::constants::ETA0;
use zenneck_formulas::doublet::{self, Doublet, Fields, Mirror};
use zenneck_mesh::Point;

/// At a null, errors count against this share of the field that a doublet can make at that range.
const NULL_FLOOR: f64 = 0.05;

pub(super) fn free_field(subject: &Subject) -> Result<Comparison, Unmet> {
    require(
        subject.mirrors()?.is_empty(),
        "absorbers on every face (`image-principle` allows for walls)",
    )?;
    field(subject)
}

pub(super) fn image_field(subject: &Subject) -> Result<Comparison, Unmet> {
    require(!subject.mirrors()?.is_empty(), "a perfect ground or another image plane")?;
    field(subject)
}

fn field(subject: &Subject) -> Result<Comparison, Unmet> {
    subject.require_empty()?;
    let (points, mirrors, geometry) =
        (subject.points_off_doublets()?, subject.mirrors()?, subject.case.domain.geometry);
    let own =
        subject.doublets()?.iter().map(|source| Doublet { at: source.at, moment: source.moment });
    let doublets: Vec<Doublet> = own.flat_map(|doublet| doublet.with_images(&mirrors)).collect();
    let compare = move |observed: &Observed| {
        let rows = |(number, &point): (usize, &Point)| {
            let exact: Fields =
                doublets.iter().map(|doublet| doublet.field(point, observed.frequency)).sum();
            let [e_floor, h_floor] =
                broadside(&doublets, point, observed.frequency).map(|size| NULL_FLOOR * size);
            let row = |name: &str, exact: [_; 3], scale: f64, floor: f64| {
                let simulated =
                    (0..3).map(|axis| scale * observed.get(name, &[number, axis])).collect();
                let label = format!(
                    "{} at {}",
                    if scale == 1.0 { "E" } else { "eta0 H" },
                    geometry.show(point)
                );
                Row::vector(
                    label,
                    simulated,
                    exact.map(|value| observed.strength * scale * value).to_vec(),
                )
                .above(observed.strength * scale * floor)
            };
            [row("E", exact.e, 1.0, e_floor), row("H", exact.h, ETA0, h_floor)]
        };
        points.iter().enumerate().flat_map(rows).collect()
    };
    Ok(Comparison::complex("E and eta0 H", "V/m", compare))
}

fn length(vector: [f64; 3]) -> f64 {
    norm(vector.map(Into::into))
}

/// The largest |E| and |H| that any of the doublets would make at `point` if it were broadside.
fn broadside(doublets: &[Doublet], point: Point, frequency: f64) -> [f64; 2] {
    doublets.iter().fold([0.0; 2], |[e, h], doublet| {
        let range = length([0, 1, 2].map(|axis| point[axis] - doublet.at[axis]));
        let upright = Doublet { at: [0.0; 3], moment: [0.0, 0.0, length(doublet.moment)] };
        let fields = upright.field([range, 0.0, 0.0], frequency);
        [norm(fields.e).max(e), norm(fields.h).max(h)]
    })
}

/// The single doublet of the case, which the monitor's box must enclose.
fn enclosed(subject: &Subject, mirrors: &[Mirror]) -> Result<Doublet, Unmet> {
    subject.require_empty()?;
    let [source] = subject.doublets()? else { return Err("a single doublet".into()) };
    let MonitorKind::Flux { region, normal: None } = subject.monitor else {
        return Err("a flux monitor that is a box".into());
    };
    let round = subject.case.domain.geometry.is_round();
    let on_mirror = |axis: usize, face: f64| {
        round && axis < 2 || mirrors.iter().any(|mirror| (mirror.axis, mirror.at) == (axis, face))
    };
    let clear = |axis: usize| {
        region[axis].ends().iter().all(|&face| face != source.at[axis] || on_mirror(axis, face))
    };
    require(
        region.contains(source.at) && (0..3).all(clear),
        "a flux box that encloses the doublet",
    )?;
    Ok(Doublet { at: source.at, moment: source.moment })
}

/// 2 P / |I l|^2: the radiation resistance over the square of the length.
fn simulated_resistance(observed: &Observed, doublet: &Doublet) -> f64 {
    2.0 * observed.get("power", &[]).re / (observed.strength * length(doublet.moment)).powi(2)
}

pub(super) fn resistance(subject: &Subject) -> Result<Comparison, Unmet> {
    require(subject.mirrors()?.is_empty(), "absorbers on every face")?;
    let doublet = enclosed(subject, &[])?;
    let compare = move |observed: &Observed| {
        vec![Row::new(
            "R / l^2",
            simulated_resistance(observed, &doublet),
            doublet::resistance(1.0, observed.frequency),
        )]
    };
    Ok(Comparison::real("radiation resistance", "ohm/m^2", compare))
}

pub(super) fn elevated_resistance(subject: &Subject) -> Result<Comparison, Unmet> {
    let mirrors = subject.mirrors()?;
    let [Mirror { axis: 2, electric: true, at }] = mirrors[..] else {
        return Err("a perfect ground, and absorbers on the other faces".into());
    };
    let doublet = enclosed(subject, &mirrors)?;
    require(doublet.moment[..2] == [0.0; 2], "a vertical doublet")?;
    let compare = move |observed: &Observed| {
        let ratio =
            simulated_resistance(observed, &doublet) / doublet::resistance(1.0, observed.frequency);
        vec![Row::new(
            "R / R0",
            ratio,
            doublet::elevated_resistance_ratio((doublet.at[2] - at).abs(), observed.frequency),
        )]
    };
    Ok(Comparison::real("radiation resistance", "1", compare))
}
