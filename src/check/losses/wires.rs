//! Checks of the skin and proximity effects in one round wire.

use super::Counted;
use crate::case::Geometry;
use crate::check::subject::{Subject, require};
use crate::check::{Comparison, Row, Unmet};
use std::f64::consts::PI;
use zenneck_formulas::conductor::{self, Wire};
use zenneck_formulas::constants::ETA0;
use zenneck_formulas::wave;
use zenneck_mesh::Shape;

/// The most that a wave may turn across wires whose field is taken as static, in radians.
const WIDEST: f64 = 0.01;

/// Round wires of one metal and size in open space, which the monitor counts together.
pub(super) struct Wires {
    pub wire: Wire,
    /// x or r, and z, of the middle of each.
    pub places: Vec<[f64; 2]>,
    pub counted: Counted,
}

impl Wires {
    pub fn of(subject: &Subject, geometry: Geometry) -> Result<Self, Unmet> {
        let (case, region) = (subject.case, subject.scene.region());
        require(case.domain.geometry == geometry, &format!("the {} geometry", geometry.name()))?;
        subject.require_only_objects()?;
        subject.require_open()?;
        let section = |number: usize| {
            let Shape::Cylinder { from: [x, _, z], radius, .. } = case.objects[number].shape else {
                return Err("cylinders as the only objects".into());
            };
            let reach = subject.scene.reach(number);
            require(
                [0, 2].into_iter().all(|axis| region[axis].covers(reach[axis])),
                "cylinders that are clear of the edges of the domain",
            )?;
            let metal = subject.meshed(number)?;
            metal.require_metal(&case.frequencies)?;
            let (conductivity, permeability) = (metal.conductivity, metal.permeability);
            Ok((Wire { radius, conductivity, permeability }, [x, z]))
        };
        let sections = (0..case.objects.len()).map(section).collect::<Result<Vec<_>, Unmet>>()?;
        let (wires, places): (Vec<Wire>, _) = sections.into_iter().unzip();
        let &wire = wires.first().ok_or("a cylinder of metal")?;
        require(wires.iter().all(|&other| other == wire), "wires of one metal and one radius")?;
        Ok(Self { wire, places, counted: subject.counted(0)? })
    }

    fn single(subject: &Subject) -> Result<Self, Unmet> {
        let wires = Self::of(subject, Geometry::Plane)?;
        require(wires.places.len() == 1, "one wire, and no other object").map(|()| wires)
    }
}

/// Refuses a `width` too great for the field to be static.
pub(super) fn require_small(subject: &Subject, width: f64) -> Result<(), Unmet> {
    require(
        subject.at_every_frequency(|frequency| wave::wavenumber(frequency) * width <= WIDEST),
        "conductors within 1/630 of a wavelength in all",
    )
}

pub(in crate::check) fn kelvin(subject: &Subject) -> Result<Comparison, Unmet> {
    let Wires { wire, counted, .. } = Wires::single(subject)?;
    subject.common_current()?;
    Ok(Comparison::real("internal impedance", "ohm/m", move |observed| {
        let simulated = counted.get(observed, "internal_impedance", &[]);
        let exact = wire.internal_impedance(observed.frequency);
        vec![Row::new("R", simulated.re, exact.re), Row::new("X", simulated.im, exact.im)]
    }))
}

pub(in crate::check) fn skin_resistance(subject: &Subject) -> Result<Comparison, Unmet> {
    let Wires { wire, counted, .. } = Wires::single(subject)?;
    let direct = 0.5 * subject.common_current()?.powi(2) * wire.direct_resistance();
    Ok(Comparison::real("resistance over that to direct current", "1", move |observed| {
        let z = wire.argument(observed.frequency);
        let simulated = counted.loss(observed, "total") / direct;
        vec![
            Row::new("1 + F", simulated, conductor::skin_factor(z))
                .beside(conductor::thick_skin_factor(z)),
        ]
    }))
}

/// An open wire carries no net current, so all it feels of a long wave is the uniform H.
pub(in crate::check) fn proximity(subject: &Subject) -> Result<Comparison, Unmet> {
    let (Wires { wire, counted, .. }, sources) = (Wires::single(subject)?, &subject.case.sources);
    require(
        matches!(&sources.plane_waves[..], [wave] if wave.polarization == 1)
            && matches!(&sources.currents[..], [open] if open.amperes == 0.0)
            && sources.doublets.is_empty()
            && sources.zenneck_wave.is_none(),
        "one plane wave with E along the wire, and a `current` of zero, which leaves the wire open",
    )?;
    require_small(subject, 2.0 * wire.radius)?;
    let field = ETA0.recip();
    let unit = 8.0 * PI * field * field / wire.conductivity;
    Ok(Comparison::real("loss over 8 pi H^2 / sigma", "1", move |observed| {
        let z = wire.argument(observed.frequency);
        let limit = match z {
            _ if wire.permeability != 1.0 => None,
            ..1.0 => Some(conductor::thin_proximity_factor(z)),
            3.0.. => Some(conductor::thick_proximity_factor(z)),
            _ => None,
        };
        let exact = wire.proximity_loss(field, observed.frequency);
        vec![Row::new("G", counted.loss(observed, "total") / unit, exact / unit).beside_any(limit)]
    }))
}
