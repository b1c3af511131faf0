//! `[material.NAME]` and `[[object]]`.

use super::charges::{Charges, DENSITIES, Ion, RATES, magnetic_field};
use super::geometry::{Geometry, SIZES, range};
use super::named::GROUNDS;
use super::reader::{Table, Value};
use crate::error::{Checked, Fault, Span, suggestion};
use crate::quantity::{CONDUCTIVITY, DENSITY, FREQUENCY, LENGTH, NUMBER, RATE};
use zenneck_mesh::{Bounds, Fill, Interval, Shape};

const MOST_MATERIALS: usize = 10_000;

/// A material as the case gives it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    pub permittivity: f64,
    pub permeability: f64,
    pub conductivity: f64,
    pub charges: Charges,
}

/// The materials of a case; the first is vacuum.
#[derive(Clone, Debug)]
pub(crate) struct Materials(pub Vec<Material>);

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub shape_name: &'static str,
    pub shape: Shape,
    pub fill: Fill,
    pub span: Span,
}

impl Material {
    fn vacuum() -> Self {
        Self {
            name: "vacuum".into(),
            permittivity: 1.0,
            permeability: 1.0,
            conductivity: 0.0,
            charges: Charges::default(),
        }
    }

    fn read(value: &Value) -> Checked<Self> {
        if ["perfect", "vacuum"].contains(&value.key) {
            return Err(value.fault("is a built-in material", "give this one another name"));
        }
        let table = value.table().map_err(|mut fault| {
            fault.remedy = "head each material with [material.NAME]".into();
            fault
        })?;
        table.only(&[
            "permittivity",
            "permeability",
            "conductivity",
            "electron_density",
            "collisions",
            "magnetic_field",
            "resonance",
            "ion",
        ])?;
        let dependent = ["collisions", "magnetic_field", "resonance", "ion"]
            .into_iter()
            .find_map(|key| table.get(key));
        if let (Some(value), None) = (dependent, table.get("electron_density")) {
            return Err(value.fault("has no electrons to act on", "add `electron_density`"));
        }
        let read = |key, kind, range, default| {
            Ok(table.optional(key, |value| value.quantity(kind, range))?.unwrap_or(default))
        };
        Ok(Self {
            name: value.key.escape_debug().to_string(),
            permittivity: read("permittivity", NUMBER, 0.01..=1e9, 1.0)?,
            permeability: read("permeability", NUMBER, 0.01..=1e9, 1.0)?,
            conductivity: read("conductivity", CONDUCTIVITY, 0.0..=1e9, 0.0)?,
            charges: Charges {
                density: read("electron_density", DENSITY, DENSITIES, 0.0)?,
                collisions: read("collisions", RATE, RATES, 0.0)?,
                field: table
                    .optional("magnetic_field", |value| magnetic_field(&value))?
                    .unwrap_or_default(),
                resonance: read("resonance", FREQUENCY, 0.0..=1e15, 0.0)?,
                ions: Ion::read_all(&table)?,
            },
        })
    }
}

impl Materials {
    pub(super) fn read(case: &Table) -> Checked<Self> {
        let mut materials = vec![Material::vacuum()];
        if let Some(all) = case.get("material") {
            let values = all.table()?.values();
            if values.len() > MOST_MATERIALS {
                let remedy = format!("give at most {MOST_MATERIALS}");
                return Err(all.fault(format!("has {} entries", values.len()), remedy));
            }
            materials.extend(values.iter().map(Material::read).collect::<Checked<Vec<_>>>()?);
        }
        Ok(Self(materials))
    }

    /// The material that `table` names. A built-in ground joins the list when it is first named.
    pub(super) fn fill(&mut self, table: &Table) -> Checked<Fill> {
        let value = table.require("material", "\"perfect\"")?;
        let name = value.text()?.escape_debug().to_string();
        if name == "perfect" {
            return Ok(Fill::Perfect);
        }
        let find = |materials: &Self, name: &str| {
            materials.0.iter().position(|material| material.name == name)
        };
        let plain = name.to_lowercase().replace([' ', '_'], "-");
        if let (None, None, Some(&(name, permittivity, conductivity))) =
            (find(self, &name), find(self, &plain), GROUNDS.iter().find(|ground| ground.0 == plain))
        {
            self.0.push(Material {
                name: name.into(),
                permittivity,
                conductivity,
                ..Material::vacuum()
            });
        }
        find(self, &name).or(find(self, &plain)).map(Fill::Medium).ok_or_else(|| {
            let known = self
                .0
                .iter()
                .map(|material| material.name.as_str())
                .chain(["perfect"])
                .chain(GROUNDS.iter().map(|ground| ground.0));
            let remedy =
                format!("{} (or define it under [material.{name}])", suggestion(&name, known));
            Fault::new(&value.span, format!("unknown material `{name}`"), remedy)
        })
    }

    pub fn name(&self, fill: Fill) -> &str {
        match fill {
            Fill::Perfect => "perfect",
            Fill::Surface(_) => "the ground's surface",
            Fill::Medium(medium) => &self.0[medium].name,
        }
    }
}

impl Object {
    pub(super) fn read(
        table: &Table,
        materials: &mut Materials,
        geometry: Geometry,
    ) -> Checked<Self> {
        let cylinder: &[&str] = if geometry == Geometry::Plane {
            &["center", "radius"]
        } else {
            &["from", "to", "radius"]
        };
        let shapes: [(_, &[&str]); 4] = [
            ("box", &["from", "to"]),
            ("layer", &["z"]),
            ("sphere", &["center", "radius"]),
            ("cylinder", cylinder),
        ];
        let shape_name = table.variant("shape", &["material"], &shapes)?;
        let point = |key| geometry.point(&table.require(key, geometry.point_form())?);
        let radius = || table.require("radius", "\"2 m\"")?.quantity(LENGTH, SIZES);
        let refuse = |problem, remedy| Err(table.require("shape", "")?.fault(problem, remedy));
        let shape = match (shape_name, geometry) {
            ("layer", _) => {
                let heights = range(&table.require("z", "[0, \"60 m\"]")?)?;
                Shape::Box(Bounds::layer(heights.low, heights.high))
            }
            ("box", _) => {
                let mut bounds = Bounds::between(point("from")?, point("to")?);
                (0..3)
                    .filter(|axis| !geometry.axes().contains(axis))
                    .for_each(|axis| bounds[axis] = Interval::ALL);
                Shape::Box(bounds)
            }
            (_, Geometry::Line) => return refuse("cannot be round in 1d", "use a layer"),
            ("sphere", Geometry::Axisymmetric) if point("center")?[0] != 0.0 => {
                return refuse("is a sphere off the axis", "put its centre at r = 0");
            }
            ("cylinder", Geometry::Axisymmetric) | (_, Geometry::Earth) => {
                return refuse(
                    "cannot be that in this geometry",
                    "a box from r = 0 is a cylinder, and one off the axis a ring",
                );
            }
            ("sphere", Geometry::Plane) => {
                return refuse("cannot be a sphere in 2d", "use a cylinder, which runs along y");
            }
            ("sphere", _) => Shape::Sphere { center: point("center")?, radius: radius()? },
            (_, Geometry::Plane) => {
                let [x, _, z] = point("center")?;
                let radius = radius()?;
                // Only the plane y = 0 is ever sampled.
                let half = 1e3 * radius;
                Shape::Cylinder { from: [x, -half, z], to: [x, half, z], radius }
            }
            _ if point("from")? == point("to")? => {
                return refuse("is a cylinder of no length", "move `to` away from `from`");
            }
            _ => Shape::Cylinder { from: point("from")?, to: point("to")?, radius: radius()? },
        };
        Ok(Self { shape_name, shape, fill: materials.fill(table)?, span: table.span.clone() })
    }
}
