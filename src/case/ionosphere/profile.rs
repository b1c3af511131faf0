//! Electron density and collision rate against height.

use crate::case::charges::{DENSITIES, RATES};
use crate::case::geometry::{COORDINATES, SIZES};
use crate::case::reader::{Table, Value};
use crate::case::table_file::{Column, TableFile};
use crate::error::{Checked, Fault};
use crate::quantity::{DENSITY, FREQUENCY, LENGTH, PER_LENGTH, RATE};
use std::f64::consts::TAU;
use std::path::Path;
use zenneck_solver::Drude;

const MOST_ROWS: usize = 100_000;
const HEIGHT: Column = Column {
    key: "height",
    names: &["height", "altitude", "alt", "h", "z", "km"],
    kind: LENGTH,
    needs_unit: true,
};
const ELECTRONS: Column = Column {
    key: "density",
    names: &["density", "ne", "n", "electron"],
    kind: DENSITY,
    needs_unit: true,
};
const COLLISIONS: Column = Column {
    key: "collisions",
    names: &["collisions", "collision", "nu"],
    kind: RATE,
    needs_unit: false,
};

const PEAK: [&str; 2] = ["critical_frequency", "electron_density"];
const TABLE_KEYS: &[&str] =
    &["file", "height_column", "height_unit", "density_column", "density_unit"];
/// Each profile and its keys.
pub(super) const PROFILES: [(&str, &[&str]); 7] = [
    ("wait", &["height", "sharpness"]),
    ("parabolic", &["base", "half_thickness", PEAK[0], PEAK[1]]),
    ("chapman", &["height", "scale_height", PEAK[0], PEAK[1]]),
    ("linear", &["base", "height", PEAK[0], PEAK[1]]),
    ("epstein", &["height", "scale_height", PEAK[0], PEAK[1]]),
    ("epstein-step", &["height", "scale_height", PEAK[0], PEAK[1]]),
    ("table", TABLE_KEYS),
];

/// Values against ascending heights, joined geometrically, or linearly next to a zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples(pub Vec<[f64; 2]>);

/// Densities are in 1/m^3.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Profile {
    Wait { height: f64, sharpness: f64 },
    Parabolic { base: f64, half_thickness: f64, peak: f64 },
    Chapman { height: f64, scale: f64, peak: f64 },
    Linear { base: f64, gradient: f64 },
    Epstein { height: f64, scale: f64, peak: f64, step: bool },
    Table(Samples),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Collisions {
    /// `rate` at `height`, falling by e in each `scale`, which may be endless.
    Exponential {
        rate: f64,
        height: f64,
        scale: f64,
    },
    Table(Samples),
}

impl Samples {
    /// Rows with a negative value are missing, and are bridged.
    fn read(table: &Table, folder: &Path, column: Column) -> Checked<Self> {
        let file = TableFile::read_keys(table, folder, [HEIGHT, column], MOST_ROWS)?;
        let rising = file.rows[1][0] > file.rows[0][0];
        let disordered = |&row: &usize| {
            file.rows[row][0] == file.rows[row - 1][0]
                || (file.rows[row][0] > file.rows[row - 1][0]) != rising
        };
        if let Some(row) = (1..file.rows.len()).find(disordered) {
            let [before, own] = [row - 1, row].map(|row| LENGTH.show(file.rows[row][0]));
            return Err(file.fault(
                row,
                format!("the height {own} follows {before}"),
                "give one profile, with its heights all rising or all falling",
            ));
        }
        if let Some(row) = file
            .rows
            .iter()
            .position(|row| !COORDINATES.contains(&row[0]) || row[1] > *DENSITIES.end())
        {
            return Err(file.fault(
                row,
                "a value is beyond its limit",
                "check the numbers and their units",
            ));
        }
        let mut rows: Vec<[f64; 2]> =
            file.rows.iter().copied().filter(|row| row[1] >= 0.0).collect();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        match rows.len() {
            0 | 1 => Err(file.fault(
                0,
                format!("the {} is missing in all rows, or all but one", column.key),
                "is it the right column?",
            )),
            _ => Ok(Self(rows)),
        }
    }

    /// The value at `z`; beyond the ends, that of the nearest.
    fn at(&self, z: f64) -> f64 {
        let next = self.0.partition_point(|row| row[0] <= z).clamp(1, self.0.len() - 1);
        let ([z0, v0], [z1, v1]) = (self.0[next - 1], self.0[next]);
        let along = ((z - z0) / (z1 - z0)).clamp(0.0, 1.0);
        if v0 > 0.0 && v1 > 0.0 { v0 * (v1 / v0).powf(along) } else { v0 + (v1 - v0) * along }
    }
}

impl Profile {
    pub(super) fn read(table: &Table, name: &str, folder: &Path) -> Checked<Self> {
        let height = |key| table.require(key, "\"100 km\"")?.quantity(LENGTH, COORDINATES);
        let size = |key| table.require(key, "\"10 km\"")?.quantity(LENGTH, SIZES);
        let peak = || {
            table.exclusive(PEAK[0], PEAK[1])?;
            match table.get(PEAK[1]) {
                Some(density) => density.quantity(DENSITY, DENSITIES),
                None => Ok((TAU
                    * table.require(PEAK[0], "\"3 MHz\"")?.quantity(FREQUENCY, 0.0..=1e15)?)
                .powi(2)
                    / Drude::electrons(1.0, 0.0, [0.0; 3]).strength),
            }
        };
        Ok(match name {
            "wait" => Self::Wait {
                height: height("height")?,
                sharpness: table
                    .require("sharpness", PER_LENGTH.example)?
                    .quantity(PER_LENGTH, 1.5e-4..=0.01)?,
            },
            "parabolic" => Self::Parabolic {
                base: height("base")?,
                half_thickness: size("half_thickness")?,
                peak: peak()?,
            },
            "chapman" => Self::Chapman {
                height: height("height")?,
                scale: size("scale_height")?,
                peak: peak()?,
            },
            "linear" if height("height")? <= height("base")? => {
                return Err(Fault::new(
                    &table.span,
                    "a linear profile's `height` is not above its `base`",
                    "raise it",
                ));
            }
            "linear" => Self::Linear {
                base: height("base")?,
                gradient: peak()? / (height("height")? - height("base")?),
            },
            "table" => Self::Table(Samples::read(table, folder, ELECTRONS)?),
            _ => Self::Epstein {
                height: height("height")?,
                scale: size("scale_height")?,
                peak: peak()?,
                step: name != "epstein",
            },
        })
    }

    pub fn density(&self, z: f64) -> f64 {
        let density = match *self {
            Self::Wait { height, sharpness } => {
                1.43e13 * (-1.5e-4 * height + (sharpness - 1.5e-4) * (z - height)).exp()
            }
            Self::Parabolic { base, half_thickness, peak } => {
                peak * (1.0 - ((z - base) / half_thickness - 1.0).powi(2))
            }
            Self::Chapman { height, scale, peak } => {
                let x = (z - height) / scale;
                peak * (0.5 * (1.0 - x - (-x).exp())).exp()
            }
            Self::Linear { base, gradient } => gradient * (z - base),
            Self::Epstein { height, scale, peak, step: true } => {
                peak / (1.0 + ((height - z) / scale).exp())
            }
            Self::Epstein { height, scale, peak, step: false } => {
                peak / (0.5 * (z - height) / scale).cosh().powi(2)
            }
            Self::Table(ref samples) => samples.at(z) * f64::from(z >= samples.0[0][0]),
        };
        density.max(0.0).min(*DENSITIES.end())
    }

    /// Heights at which the density has a kink, a step or its peak.
    pub fn landmarks(&self) -> Vec<f64> {
        match *self {
            Self::Parabolic { base, half_thickness, .. } => {
                vec![base, base + 2.0 * half_thickness, base + half_thickness]
            }
            Self::Linear { base, .. } => vec![base],
            Self::Table(ref samples) => vec![samples.0[0][0]],
            Self::Wait { height, .. }
            | Self::Chapman { height, .. }
            | Self::Epstein { height, .. } => vec![height],
        }
    }
}

impl Collisions {
    pub const NONE: Self = Self::Exponential { rate: 0.0, height: 0.0, scale: f64::INFINITY };
    pub const WAIT: Self = Self::Exponential { rate: 1.816e11, height: 0.0, scale: 1.0 / 1.5e-4 };

    pub(super) fn read(value: &Value, folder: &Path) -> Checked<Self> {
        if !value.is_table() {
            return match value.text() {
                Ok(word) if word.starts_with(char::is_alphabetic) => {
                    value.choice(&[("wait", Self::WAIT), ("none", Self::NONE)])
                }
                _ => Ok(Self::Exponential {
                    rate: value.quantity(RATE, RATES)?,
                    height: 0.0,
                    scale: f64::INFINITY,
                }),
            };
        }
        let table = value.table()?;
        if table.get("file").is_some() {
            table.only(&[
                "file",
                "height_column",
                "height_unit",
                "collisions_column",
                "collisions_unit",
            ])?;
            return Ok(Self::Table(Samples::read(&table, folder, COLLISIONS)?));
        }
        table.only(&["rate", "height", "scale_height", "file"])?;
        Ok(Self::Exponential {
            rate: table.require("rate", RATE.example)?.quantity(RATE, RATES)?,
            height: table.require("height", "\"100 km\"")?.quantity(LENGTH, COORDINATES)?,
            scale: table.require("scale_height", "\"7 km\"")?.quantity(LENGTH, SIZES)?,
        })
    }

    pub fn rate(&self, z: f64) -> f64 {
        match *self {
            Self::Exponential { rate, height, scale } => {
                rate * ((height - z) / scale).min(100.0).exp()
            }
            Self::Table(ref samples) => samples.at(z),
        }
        .min(*RATES.end())
    }
}
