//! `[run]` and `[[check]]`.

use super::monitors::{Monitor, MonitorKind};
use super::reader::Table;
use crate::check::{FORMULAS, Formula};
use crate::error::{Checked, Span};
use crate::quantity::{FRACTION, LENGTH};
use zenneck_solver::Precision;

/// The most steps that a run may take.
pub(crate) const MOST_STEPS: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Explicit,
    Implicit,
}

#[derive(Clone, Debug)]
pub(crate) struct RunSettings {
    pub method: Option<(Method, Span)>,
    pub steps: Option<u64>,
    pub max_steps: Option<u64>,
    /// The length of a moving window.
    pub window: Option<(f64, Span)>,
    /// The relative change below which results count as converged.
    pub tolerance: f64,
    pub phase_correction: Option<bool>,
    pub precision: Option<Precision>,
}

impl Default for RunSettings {
    fn default() -> Self {
        Self {
            steps: None,
            window: None,
            method: None,
            max_steps: None,
            tolerance: 1e-4,
            phase_correction: None,
            precision: None,
        }
    }
}

impl RunSettings {
    pub(super) fn read(table: &Table) -> Checked<Self> {
        table.only(&[
            "steps",
            "max_steps",
            "tolerance",
            "precision",
            "phase_correction",
            "method",
            "window",
        ])?;
        table.exclusive("steps", "window")?;
        table.exclusive("max_steps", "window")?;
        table.exclusive("steps", "max_steps")?;
        table.exclusive("steps", "tolerance")?;
        let steps =
            |key| table.optional(key, |value| Ok(value.count(1..=MOST_STEPS as usize)? as u64));
        let precisions = [("single", Precision::Single), ("double", Precision::Double)];
        let tolerance =
            table.optional("tolerance", |value| value.quantity(FRACTION, 1e-12..=0.1))?;
        Ok(Self {
            steps: steps("steps")?,
            window: table.optional("window", |value| {
                Ok((value.quantity(LENGTH, super::geometry::SIZES)?, value.span))
            })?,
            method: table.optional("method", |value| {
                Ok((
                    value.choice(&[
                        ("explicit", Method::Explicit),
                        ("implicit", Method::Implicit),
                    ])?,
                    value.span,
                ))
            })?,
            max_steps: steps("max_steps")?,
            phase_correction: table.optional("phase_correction", |value| value.flag())?,
            tolerance: tolerance.unwrap_or(Self::default().tolerance),
            precision: table.optional("precision", |value| value.choice(&precisions))?,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct CheckRequest {
    pub name: String,
    pub formula: &'static Formula,
    /// The number of its monitor.
    pub monitor: usize,
    pub tolerance: f64,
    pub span: Span,
}

impl CheckRequest {
    /// `taken` holds the names of the checks before it.
    pub(super) fn read(
        table: &Table,
        monitors: &[Monitor],
        taken: &mut Vec<String>,
    ) -> Checked<Self> {
        table.only(&["formula", "monitor", "tolerance", "name"])?;
        let value = table.require("formula", "\"doublet-field\"")?;
        let formula = value
            .choice(&FORMULAS.iter().map(|formula| (formula.id, formula)).collect::<Vec<_>>())?;
        let monitor = Self::monitor(table, formula, &value.span, monitors)?;
        let name = match table.get("name") {
            Some(name) if taken.contains(&name.name()?) => {
                return Err(name.fault("is that of an earlier check", "give each its own name"));
            }
            Some(name) => name.name()?,
            None => {
                let numbered = (2..).map(|number| format!("{}-{number}", formula.id));
                let mut candidates = std::iter::once(formula.id.to_string()).chain(numbered);
                candidates.find(|name| !taken.contains(name)).expect("the numbers do not run out")
            }
        };
        taken.push(name.clone());
        let tolerance =
            table.optional("tolerance", |value| value.quantity(FRACTION, 1e-15..=0.999))?;
        Ok(Self { name, formula, monitor, tolerance: tolerance.unwrap_or(0.01), span: value.span })
    }

    /// The circuit's if the formula reads that. Otherwise the one that is named, or the only one.
    fn monitor(
        table: &Table,
        formula: &Formula,
        span: &Span,
        monitors: &[Monitor],
    ) -> Checked<usize> {
        let circuit =
            monitors.iter().position(|monitor| matches!(monitor.kind, MonitorKind::Circuit));
        let given = &monitors[..circuit.unwrap_or(monitors.len())];
        let names: Vec<(&str, usize)> = given.iter().map(|m| m.name.as_str()).zip(0..).collect();
        match (formula.reads_circuit, table.get("monitor"), given) {
            (true, Some(value), _) => Err(value.fault(
                format!("is of no use to `{}`, which reads the wires, ports and lines", formula.id),
                "remove it",
            )),
            (true, None, _) => circuit.ok_or_else(|| formula.refusal(span, "a [[port]]")),
            (false, None, []) => Err(formula.refusal(span, "a [[monitor]]")),
            (false, None, [_]) => Ok(0),
            _ => table.require("monitor", "\"path\"")?.choice(&names),
        }
    }
}
