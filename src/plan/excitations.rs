//! The runs that a case takes: one for its sources, and one for each generator of its circuit.

use super::Plan;
use crate::Case;
use crate::case::{Feed, MonitorKind};
use std::borrow::Cow;
use zenneck_solver::Model;
use zenneck_solver::circuit::Drive;

/// What is switched on in one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excitation {
    /// The doublets and the waves.
    Sources,
    Generator(usize),
    /// All that the case drives at once, only for its snapshots.
    Everything,
}

/// The runs, and whether the first has all that the case drives, so that its time series mean something.
pub(super) fn choose(case: &Case, generators: usize) -> (Vec<Excitation>, bool) {
    let driven =
        |number: &usize| case.circuit.ports.get(*number).is_some_and(|port| port.is_driven());
    let (first, rest): (Vec<usize>, Vec<usize>) = (0..generators).partition(driven);
    let alone = usize::from(case.sources.any()) + first.len() == 1;
    let films = !alone
        && case.monitors.iter().any(
            |monitor| matches!(&monitor.kind, MonitorKind::Dump(dump) if dump.snapshots.is_some()),
        );
    let leading = films
        .then_some(Excitation::Everything)
        .into_iter()
        .chain(case.sources.any().then_some(Excitation::Sources));
    (
        leading.chain(first.into_iter().chain(rest).map(Excitation::Generator)).collect(),
        alone || films,
    )
}

/// Each port's own amplitude, with its phase as a delay at the carrier.
pub(super) fn stated_drives(case: &Case, model: &Model) -> Vec<Drive> {
    let generators = model.circuit.iter().flat_map(|circuit| circuit.generators.iter().enumerate());
    let drive = |(number, generator): (usize, &zenneck_solver::circuit::Generator)| {
        let volts = match case.circuit.ports.get(number).map(|port| port.feed) {
            Some(Feed::Voltage(volts)) => volts,
            Some(Feed::Current(amperes)) => amperes * generator.resistance,
            None => return Drive::default(),
        };
        let sign = volts.re.signum();
        Drive {
            volts: sign * volts.norm(),
            delay: if volts.norm() > 0.0 {
                -(sign * volts).arg() / model.pulse.carrier()
            } else {
                0.0
            },
        }
    };
    generators.map(drive).collect()
}

impl Plan {
    /// Its own runs, and then that of its crossed plan.
    pub(crate) fn runs(&self) -> Vec<(&Self, Excitation)> {
        let own = self.excitations.iter().map(|&excitation| (self, excitation));
        own.chain(self.crossed.as_deref().map(|crossed| (crossed, Excitation::Sources))).collect()
    }

    pub(crate) fn model_for(&self, excitation: Excitation) -> Cow<'_, Model> {
        let mut model = Cow::Borrowed(&self.model);
        for (number, &stated) in self.model.drives.iter().enumerate() {
            model.to_mut().drives[number] = match excitation {
                Excitation::Everything => stated,
                Excitation::Generator(own) if own == number && stated.volts != 0.0 => stated,
                Excitation::Generator(own) if own == number => Drive { volts: 1.0, ..stated },
                _ => Drive::default(),
            };
        }
        if let Excitation::Generator(_) = excitation {
            model.to_mut().sources.clear();
        }
        model
    }
}
