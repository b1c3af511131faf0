//! TL.

use crate::cards::Card;
use crate::loads::parts;
use crate::problem::Checked;
use crate::sources::{Feed, Source, port_name};
use crate::structure::{Segment, Structure};
use crate::text::{Text, quantity};

pub(crate) const MOST_LINES: usize = 1000;
/// Less than this many siemens is an open circuit.
const LEAST_ADMITTANCE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    ends: [Segment; 2],
    /// Negative if the line is crossed.
    impedance: f64,
    /// Zero for the distance between its ends.
    length: f64,
    /// The conductance and the susceptance across each end.
    shunts: [[f64; 2]; 2],
}

impl Line {
    pub fn read(card: &Card, structure: &Structure) -> Checked<Self> {
        let ends = [structure.segment(card, 0)?, structure.segment(card, 2)?];
        let ([impedance, length], shunts) = (card.numbers(4), [card.numbers(6), card.numbers(8)]);
        if impedance == 0.0 {
            return card.refuse("has no impedance", "give it in ohms in field 5");
        }
        if length < 0.0 || length == 0.0 && structure.centre(ends[0]) == structure.centre(ends[1]) {
            return card.refuse("has no positive length", "give it in metres in field 6");
        }
        if shunts.iter().any(|shunt| shunt[0] < 0.0) {
            return card.refuse(
                "has a negative conductance, which is not supported",
                "make fields 7 and 9 positive, or 0",
            );
        }
        Ok(Self { ends, impedance, length, shunts })
    }

    pub fn write(
        &self,
        card: &Card,
        sources: &[(&Card, Source)],
        structure: &Structure,
        text: &mut Text,
    ) -> Checked<()> {
        text.table(card, "[[line]]");
        for ((key, segment), [conductance, susceptance]) in
            ["from", "to"].into_iter().zip(self.ends).zip(self.shunts)
        {
            match sources.iter().position(|source| source.1.segment() == Some(segment)) {
                Some(port)
                    if matches!(sources[port].1, Source::Port { feed: Feed::SlopeVoltage, .. }) =>
                {
                    return card.refuse(
                        format!("ends on the type 5 source of {}", **sources[port].0),
                        "use EX 0 there",
                    );
                }
                Some(port) => text.name(key, &port_name(port)),
                None => {
                    text.key(key, text.point(structure.centre(segment)));
                    text.key(&format!("{key}_gap"), quantity(structure.length(segment), "m"));
                }
            }
            // A fixed admittance is a fixed impedance, whose parts are in series.
            let size = conductance.hypot(susceptance);
            if size >= LEAST_ADMITTANCE {
                let values = [conductance, 0.0, 0.0, -susceptance].map(|part| part / size / size);
                let keys =
                    Vec::from_iter(parts(values).map(|(key, value)| format!("{key} = {value}")));
                text.key(&format!("{key}_load"), format!("{{ {} }}", keys.join(", ")));
            }
        }
        text.key("impedance", quantity(self.impedance.abs(), "ohm"));
        if self.length > 0.0 {
            text.key("length", quantity(self.length, "m"));
        }
        if self.impedance < 0.0 {
            text.key("crossed", true);
        }
        Ok(())
    }
}
