//! `[domain]` and `[boundary]`.

use super::geometry::{Geometry, SIZES, range, show_range};
use super::reader::{Table, Value};
use crate::error::{Checked, Span};
use crate::quantity::{LENGTH, NUMBER};
use zenneck_mesh::{Bounds, Interval, Point};

const DEFAULT_CELLS_PER_WAVELENGTH: f64 = 30.0;
/// The shortest side, as a share of the largest coordinate, that rounding leaves intact.
const THINNEST: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Resolution {
    CellsPerWavelength(f64),
    Cell(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    Absorber,
    Electric,
    Magnetic,
    Periodic,
}

impl Face {
    const NAMES: [(&str, Self); 4] = [
        ("absorber", Self::Absorber),
        ("electric", Self::Electric),
        ("magnetic", Self::Magnetic),
        ("periodic", Self::Periodic),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub geometry: Geometry,
    /// Endless along the axes that the geometry lacks.
    pub bounds: Bounds,
    pub resolution: Resolution,
    pub resolution_span: Span,
    /// Periodic along the axes that the geometry lacks.
    pub faces: [[Face; 2]; 3],
    /// Where each face was set, if it was.
    pub face_spans: [[Option<Span>; 2]; 3],
    pub absorber_cells: Option<(usize, Span)>,
}

impl Domain {
    pub(super) fn read(case: &Table) -> Checked<Self> {
        let table = case.require("domain", "{ geometry = \"1d\", z = [0, 100] }")?.table()?;
        let variants: [(_, &[&str]); 3] =
            [("3d", &["x", "y", "z"]), ("2d", &["x", "z"]), ("1d", &["z"])];
        table.variant("geometry", &["cells_per_wavelength", "cell"], &variants)?;
        let geometry = table.require("geometry", "")?.choice(&Geometry::NAMES)?;
        table.exclusive("cells_per_wavelength", "cell")?;
        let (resolution, resolution_span) =
            match (table.get("cell"), table.get("cells_per_wavelength")) {
                (Some(cell), _) => (Resolution::Cell(cell.quantity(LENGTH, SIZES)?), cell.span),
                (_, Some(count)) => {
                    (Resolution::CellsPerWavelength(count.quantity(NUMBER, 4.0..=1e6)?), count.span)
                }
                _ => (
                    Resolution::CellsPerWavelength(DEFAULT_CELLS_PER_WAVELENGTH),
                    table.span.clone(),
                ),
            };
        let mut domain = Self {
            geometry,
            bounds: Bounds::ALL,
            resolution,
            resolution_span,
            faces: [[Face::Periodic; 2]; 3],
            face_spans: Default::default(),
            absorber_cells: None,
        };
        let mut farthest = 0.0_f64;
        let mut sides = Vec::new();
        for &axis in geometry.axes() {
            let value = table.require(geometry.axis_name(axis), "[\"-50 m\", \"50 m\"]")?;
            domain.bounds[axis] = range(&value)?;
            domain.faces[axis] = [Face::Absorber; 2];
            farthest = farthest.max(-domain.bounds[axis].low).max(domain.bounds[axis].high);
            sides.push((domain.bounds[axis].length(), value));
        }
        let least = (THINNEST * farthest).max(*SIZES.start());
        if let Some((length, value)) = sides.iter().find(|side| side.0 < least) {
            let remedy = format!("make it at least {}", LENGTH.show(least));
            return Err(value.fault(format!("is only {} long", LENGTH.show(*length)), remedy));
        }
        if let Some(boundary) = case.get("boundary") {
            domain.read_boundary(&boundary.table()?)?;
        }
        Ok(domain)
    }

    fn read_boundary(&mut self, table: &Table) -> Checked<()> {
        let geometry = self.geometry;
        let faces = || geometry.axes().iter().flat_map(|&axis| [(axis, 0), (axis, 1)]);
        let names: Vec<String> =
            faces().map(|(axis, side)| geometry.face_name(axis, side)).collect();
        table.only(
            &names.iter().map(String::as_str).chain(["absorber_cells"]).collect::<Vec<_>>(),
        )?;
        self.absorber_cells =
            table.optional("absorber_cells", |v| Ok((v.count(4..=200)?, v.span)))?;
        for ((axis, side), name) in faces().zip(&names) {
            if let Some(value) = table.get(name) {
                self.faces[axis][side] = value.choice(&Face::NAMES)?;
                self.face_spans[axis][side] = Some(value.span);
            }
        }
        for ((axis, side), name) in faces().zip(&names) {
            if self.faces[axis][side] == Face::Periodic
                && self.faces[axis][1 - side] != Face::Periodic
            {
                let remedy =
                    format!("set {} = \"periodic\" too", geometry.face_name(axis, 1 - side));
                return Err(table
                    .require(name, "")?
                    .fault("is periodic, but the opposite face is not", remedy));
            }
        }
        Ok(())
    }

    /// Reads a point that must lie in the domain. `what` names its owner.
    pub(super) fn point_inside(&self, value: &Value, what: &str) -> Checked<Point> {
        let point = self.geometry.point(value)?;
        let mut inside = point;
        for &axis in self.geometry.axes() {
            inside[axis] = self.coordinate_inside(value, axis, point[axis], what)?;
        }
        Ok(inside)
    }

    pub(super) fn coordinate_inside(
        &self,
        value: &Value,
        axis: usize,
        x: f64,
        what: &str,
    ) -> Checked<f64> {
        let range = self.bounds[axis];
        // A unit's factor may round a point on the edge to just outside it.
        if range.distance(Interval::at(x)) <= 4.0 * f64::EPSILON * x.abs() {
            return Ok(range.clamp(x));
        }
        let name = self.geometry.axis_name(axis);
        let problem = format!("puts the {what} outside the domain, at {name} = {}", LENGTH.show(x));
        Err(value.fault(
            problem,
            format!("move it within {}, or widen `domain.{name}`", show_range(range)),
        ))
    }
}
