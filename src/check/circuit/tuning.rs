//! Checks of where a dipole or a monopole resonates, and of the circuit that it is near there.

use super::aerial::Aerial;
use crate::check::subject::{Observed, Subject, require};
use crate::check::{Comparison, Row, Unmet};
use std::f64::consts::PI;
use zenneck_formulas::tuning::{self, Circuit};
use zenneck_formulas::wave::wavenumber;

/// The frequencies of a case, which hold one resonance of the tube and its loads.
struct Sweep {
    /// The number and the value of the lowest and the highest.
    ends: [(usize, f64); 2],
    overtone: usize,
    resonance: f64,
}

impl Sweep {
    fn of(subject: &Subject, aerial: &Aerial) -> Result<Self, Unmet> {
        let mut frequencies: Vec<(usize, f64)> =
            subject.case.frequencies.iter().copied().enumerate().collect();
        frequencies.sort_by(|a, b| a.1.total_cmp(&b.1));
        frequencies.dedup_by_key(|entry| entry.1);
        let need = "three frequencies or more, from below one resonance to above it and short of the next antiresonance";
        let [low, _, .., high] = frequencies[..] else { return Err(need.into()) };
        let overtone = |frequency: f64| (wavenumber(frequency) * aerial.arm / PI) as usize;
        require(overtone(low.1) == overtone(high.1), need)?;
        let resonance =
            tuning::reactance_zero(|f| aerial.impedance(f).im, low.1, high.1).ok_or(need)?;
        Ok(Self { ends: [low, high], overtone: overtone(low.1), resonance })
    }

    /// Not a number if the run found no resonance.
    fn row(&self, aerial: &Aerial, observed: &Observed) -> Row {
        let found = observed.list(&aerial.port.path("resonances"));
        Row::new("resonance (Hz)", found.first().copied().unwrap_or(f64::NAN), self.resonance)
    }
}

pub(in crate::check) fn resonance(subject: &Subject) -> Result<Comparison, Unmet> {
    let aerial = Aerial::of(subject)?;
    require(aerial.loads.is_empty(), "no loads (`antenna-equivalent-circuit` allows for them)")?;
    let sweep = Sweep::of(subject, &aerial)?;
    let line = tuning::vertical_wire(aerial.arm, aerial.straight.wire.radius);
    let approximate = tuning::grounded_resonance(&line, aerial.arm, sweep.overtone);
    let compare = move |observed: &Observed| vec![sweep.row(&aerial, observed).beside(approximate)];
    Ok(Comparison { of_band: true, ..Comparison::real("resonant frequency", "Hz", compare) })
}

pub(in crate::check) fn equivalent_circuit(subject: &Subject) -> Result<Comparison, Unmet> {
    let aerial = Aerial::of(subject)?;
    require(aerial.grounded, "a wire on a perfect ground")?;
    require(
        aerial.loads.iter().all(|load| !load.parallel && load.reactance == 0.0),
        "loads of resistance, inductance and capacitance in series",
    )?;
    let sweep = Sweep::of(subject, &aerial)?;
    require(sweep.overtone == 0, "frequencies around the lowest resonance")?;
    let line = tuning::vertical_wire(aerial.arm, aerial.straight.wire.radius);
    let short = Circuit::of_short_wire(&line, aerial.arm);
    let coil = aerial.loads.iter().filter_map(|load| load.inductance).sum();
    let capacitors = aerial.loads.iter().filter_map(|load| load.capacitance);
    let thomson = capacitors.fold(short, Circuit::with_capacitor).resonance(coil);
    let compare = move |observed: &Observed| {
        let band = sweep.ends.map(|end| end.1);
        let stepped = sweep.ends.map(|(index, frequency)| {
            let whole =
                aerial.port.observed(&Observed { index, frequency, ..*observed }, "impedance");
            (whole - aerial.load_impedance(frequency)).im
        });
        let [found, exact] = [stepped, band.map(|f| aerial.solve(f).impedance.im)]
            .map(|reactances| Circuit::from_reactances(band, reactances));
        vec![
            sweep.row(&aerial, observed).beside(thomson),
            Row::new("Cp (F)", found.capacitance, exact.capacitance).beside(short.capacitance),
            Row::new("Lp (H)", found.inductance, exact.inductance).beside(short.inductance),
        ]
    };
    Ok(Comparison { of_band: true, ..Comparison::real("equivalent circuit", "SI units", compare) })
}
