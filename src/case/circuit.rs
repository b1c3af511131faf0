//! `[[port]]`, `[[load]]` and `[[line]]`, and the wires that they sit on.

use super::domain::Domain;
use super::geometry::SIZES;
use super::ground::{Ground, Heights};
use super::matter::Materials;
use super::reader::{Table, Value};
use super::wires::Wire;
use crate::error::{Checked, Fault, Span};
use crate::quantity::{
    ANGLE, ATTENUATION, CAPACITANCE, CURRENT, FRACTION, INDUCTANCE, Kind, LENGTH, PER_METRE,
    RESISTANCE, SPEED, VOLTAGE,
};
use std::collections::HashSet;
use std::f64::consts::TAU;
use zenneck_mesh::{Point, distance};
use zenneck_solver::Complex;
use zenneck_solver::constants::LIGHT_SPEED;

const MOST_WIRES: usize = 10_000;
const MOST_PORTS: usize = 64;
const MOST_LOADS: usize = 10_000;
const MOST_LINES: usize = 1000;
const DEFAULT_REFERENCE: f64 = 50.0;
const ELEMENT_KEYS: [&str; 5] =
    ["resistance", "inductance", "capacitance", "reactance", "parallel"];

/// A stretch of wire that a voltage is spread over.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub at: Point,
    pub width: Option<f64>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feed {
    Voltage(Complex),
    Current(Complex),
}

#[derive(Clone, Debug)]
pub(crate) struct Port {
    pub name: String,
    /// `None` if only lines meet it.
    pub gap: Option<Gap>,
    pub feed: Feed,
    /// In series with its voltage.
    pub resistance: f64,
    /// What its reflection is measured against.
    pub reference: f64,
    pub span: Span,
}

/// Parts in series, or in parallel, and a reactance in series with them all.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub resistance: Option<f64>,
    pub inductance: Option<f64>,
    pub capacitance: Option<f64>,
    pub parallel: bool,
    /// The same at every frequency.
    pub reactance: f64,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Load {
    pub gap: Gap,
    pub element: Element,
}

#[derive(Clone, Debug)]
pub(crate) enum Terminal {
    Port(usize),
    Gap(Gap),
    Free,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub name: String,
    pub ends: [Terminal; 2],
    /// Across each end.
    pub loads: [Option<Element>; 2],
    pub length: f64,
    /// R, L, G and C.
    pub per_metre: [f64; 4],
    pub crossed: bool,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Circuitry {
    pub wires: Vec<Wire>,
    pub ports: Vec<Port>,
    pub loads: Vec<Load>,
    pub lines: Vec<Line>,
}

/// Where a gap may lie.
#[derive(Clone, Copy)]
struct Site<'a> {
    domain: &'a Domain,
    ground: Option<&'a Ground>,
}

fn optional(
    table: &Table,
    key: &str,
    kind: Kind,
    range: std::ops::RangeInclusive<f64>,
) -> Checked<Option<f64>> {
    table.optional(key, |value| value.quantity(kind, range))
}

impl Site<'_> {
    fn gap(self, table: &Table, place: &Value, width: &str, what: &str) -> Checked<Gap> {
        Ok(Gap {
            at: Heights::read(table, self.ground)?.point(self.domain, place, what)?,
            width: optional(table, width, LENGTH, SIZES)?,
            span: place.span.clone(),
        })
    }
}

impl Port {
    fn read(table: &Table, site: Site) -> Checked<Self> {
        table.only(&[
            "name",
            "at",
            "gap",
            "above_ground",
            "voltage",
            "current",
            "phase",
            "resistance",
            "reference",
        ])?;
        table.exclusive("voltage", "current")?;
        table.exclusive("current", "resistance")?;
        if let (Some(gap), None) = (table.get("gap"), table.get("at")) {
            return Err(gap.fault("has no wire to lie in", "add `at`"));
        }
        let name = table.require("name", "\"feed\"")?;
        let phase = Complex::cis(
            optional(table, "phase", ANGLE, -100.0 * TAU..=100.0 * TAU)?.unwrap_or(0.0),
        );
        let feed = match optional(table, "current", CURRENT, -1e12..=1e12)? {
            Some(current) => Feed::Current(current * phase),
            None => Feed::Voltage(
                optional(table, "voltage", VOLTAGE, -1e12..=1e12)?.unwrap_or(1.0) * phase,
            ),
        };
        Ok(Self {
            name: name.name()?,
            gap: table.optional("at", |at| site.gap(table, &at, "gap", "port"))?,
            feed,
            resistance: optional(table, "resistance", RESISTANCE, 0.0..=1e12)?.unwrap_or(0.0),
            reference: optional(table, "reference", RESISTANCE, 1e-3..=1e6)?
                .unwrap_or(DEFAULT_REFERENCE),
            span: name.span,
        })
    }

    pub fn is_driven(&self) -> bool {
        let (Feed::Voltage(amplitude) | Feed::Current(amplitude)) = self.feed;
        amplitude != Complex::ZERO
    }
}

impl Element {
    fn read(table: &Table) -> Checked<Self> {
        let parallel = table.optional("parallel", |value| value.flag())?.unwrap_or(false);
        let least = |value: f64| if parallel { value } else { 0.0 };
        let element = Self {
            resistance: optional(table, "resistance", RESISTANCE, least(1e-9)..=1e15)?,
            inductance: optional(table, "inductance", INDUCTANCE, least(1e-18)..=1e6)?,
            capacitance: optional(table, "capacitance", CAPACITANCE, 1e-21..=1e3)?,
            reactance: optional(table, "reactance", RESISTANCE, -1e12..=1e12)?.unwrap_or(0.0),
            parallel,
            span: table.span.clone(),
        };
        if let Some(value) = table.get("reactance").filter(|_| parallel) {
            return Err(value.fault(
                "is always in series",
                "give it as a second load, or as an inductance or a capacitance",
            ));
        }
        if ELEMENT_KEYS[..4].iter().all(|key| table.get(key).is_none()) {
            return Err(Fault::new(
                &table.span,
                "the load is empty",
                "add `resistance`, `inductance`, `capacitance` or `reactance`",
            ));
        }
        Ok(element)
    }
}

impl Line {
    fn read(table: &Table, number: usize, site: Site, ports: &[Port]) -> Checked<Self> {
        const ENDS: [[&str; 3]; 2] =
            [["from", "from_gap", "from_load"], ["to", "to_gap", "to_load"]];
        let own = ["name", "length", "crossed", "above_ground"];
        table.only(&[&own[..], &ENDS.concat(), &RATINGS, &CONSTANTS].concat())?;
        table.require("from", "\"feed\"")?;
        let names: Vec<(&str, usize)> = ports.iter().map(|port| &port.name[..]).zip(0..).collect();
        let end = |[key, width, _]: [&str; 3]| match (table.get(key), table.get(width)) {
            (Some(value), _) if !value.is_text() => {
                site.gap(table, &value, width, "line").map(Terminal::Gap)
            }
            (_, Some(width)) => Err(width.fault(format!("needs a point as `{key}`"), "remove it")),
            (Some(value), None) => value.choice(&names).map(Terminal::Port),
            (None, None) => Ok(Terminal::Free),
        };
        let load = |[.., key]: [&str; 3]| {
            table.optional(key, |value| {
                let table = value.table()?;
                table.only(&ELEMENT_KEYS)?;
                Element::read(&table)
            })
        };
        let ends = [end(ENDS[0])?, end(ENDS[1])?];
        let places = ends.each_ref().map(|end| match end {
            Terminal::Port(port) => ports[*port].gap.as_ref().map(|gap| gap.at),
            Terminal::Gap(gap) => Some(gap.at),
            Terminal::Free => None,
        });
        let length = match (table.get("length"), places) {
            (None, [Some(from), Some(to)]) if from != to => distance(from, to),
            _ => table.require("length", "\"10 m\"")?.quantity(LENGTH, SIZES)?,
        };
        Ok(Self {
            name: table.optional("name", |value| value.name())?.unwrap_or(number.to_string()),
            loads: [load(ENDS[0])?, load(ENDS[1])?],
            per_metre: per_metre(table)?,
            crossed: table.optional("crossed", |value| value.flag())?.unwrap_or(false),
            span: table.span.clone(),
            ends,
            length,
        })
    }

    /// Metres per second, without losses.
    pub fn speed(&self) -> f64 {
        (self.per_metre[1] * self.per_metre[3]).sqrt().recip()
    }
}

/// The two ways to describe a line.
const RATINGS: [&str; 4] = ["impedance", "velocity", "velocity_factor", "loss"];
const CONSTANTS: [&str; 4] = ["resistance", "inductance", "conductance", "capacitance"];

/// A rated loss is shared between R and G, which keeps the impedance real.
fn per_metre(table: &Table) -> Checked<[f64; 4]> {
    RATINGS.iter().try_for_each(|rating| {
        CONSTANTS.iter().try_for_each(|constant| table.exclusive(rating, constant))
    })?;
    table.exclusive("velocity", "velocity_factor")?;
    if CONSTANTS.iter().any(|key| table.get(key).is_some()) {
        let loss =
            |n: usize| Ok(optional(table, CONSTANTS[n], PER_METRE[n], 0.0..=1e9)?.unwrap_or(0.0));
        let store = |n: usize| {
            table.require(CONSTANTS[n], PER_METRE[n].example)?.quantity(PER_METRE[n], 1e-18..=1e3)
        };
        return Ok([loss(0)?, store(1)?, loss(2)?, store(3)?]);
    }
    let impedance = table.require("impedance", 50)?.quantity(RESISTANCE, 1e-3..=1e6)?;
    let speed = table.optional("velocity", |value| {
        value.quantity(SPEED, 1e-3 * LIGHT_SPEED..=1.001 * LIGHT_SPEED).map_err(|mut fault| {
            fault.remedy += ", or a share of the speed of light as `velocity_factor`";
            fault
        })
    })?;
    let speed = speed.unwrap_or(
        LIGHT_SPEED * optional(table, "velocity_factor", FRACTION, 1e-3..=1.0)?.unwrap_or(1.0),
    );
    let loss = table.optional("loss", |value| match value.is_text() {
        true => value.quantity(ATTENUATION, 0.0..=1e6),
        false => Err(value.fault(
            "has no unit, and could be in dB or in nepers",
            format!("write, for example, {}", ATTENUATION.example),
        )),
    })?;
    let loss = loss.unwrap_or(0.0);
    Ok([loss * impedance, impedance / speed, loss / impedance, 1.0 / (impedance * speed)])
}

/// Refuses two of `named` with the same name.
pub(super) fn require_distinct<'a>(
    what: &str,
    named: impl Iterator<Item = (&'a String, &'a Span)>,
) -> Checked<()> {
    let mut seen = HashSet::new();
    named.into_iter().try_for_each(|(name, span)| match seen.insert(name) {
        true => Ok(()),
        false => Err(Fault::new(
            span,
            format!("two {what} are named `{name}`"),
            "give each its own name",
        )),
    })
}

impl Circuitry {
    pub(super) fn read(
        case: &Table,
        domain: &Domain,
        ground: Option<&Ground>,
        materials: &mut Materials,
    ) -> Checked<Self> {
        let site = Site { domain, ground };
        let mut numbers = 1..;
        let wires = case.each("wire", MOST_WIRES, |table| {
            Wire::read(table, numbers.next().unwrap_or(0), domain, ground, materials)
        })?;
        let ports = case.each("port", MOST_PORTS, |table| Port::read(table, site))?;
        let loads = case.each("load", MOST_LOADS, |table| {
            table.only(&[&["at", "gap", "above_ground"], &ELEMENT_KEYS[..]].concat())?;
            let gap = site.gap(
                table,
                &table.require("at", domain.geometry.point_form())?,
                "gap",
                "load",
            )?;
            Ok(Load { gap, element: Element::read(table)? })
        })?;
        let mut numbers = 1..;
        let lines = case.each("line", MOST_LINES, |table| {
            Line::read(table, numbers.next().unwrap_or(0), site, &ports)
        })?;
        require_distinct("wires", wires.iter().map(|wire| (&wire.name, &wire.span)))?;
        require_distinct("ports", ports.iter().map(|port| (&port.name, &port.span)))?;
        require_distinct("lines", lines.iter().map(|line| (&line.name, &line.span)))?;
        let fed = |port: usize| {
            lines
                .iter()
                .flat_map(|line| &line.ends)
                .any(|end| matches!(end, Terminal::Port(own) if *own == port))
        };
        if let Some((_, port)) =
            ports.iter().enumerate().find(|(number, port)| port.gap.is_none() && !fed(*number))
        {
            let remedy = "add `at`, a point on a wire, or name it at an end of a [[line]]";
            return Err(Fault::new(
                &port.span,
                format!("port `{}` is connected to nothing", port.name),
                remedy,
            ));
        }
        Ok(Self { wires, ports, loads, lines })
    }

    pub fn is_empty(&self) -> bool {
        self.wires.is_empty()
            && self.ports.is_empty()
            && self.loads.is_empty()
            && self.lines.is_empty()
    }
}
