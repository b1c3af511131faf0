//! Fields on the nodes of a line, a plane or a volume.

use super::conductivity::{Conductivities, conductivities};
use super::{Observer, Phasors, Reading, Series, Site, field_names, relative};
use crate::case::{Cadence, Dump, Geometry};
use crate::error::Checked;
use crate::results::{Dataset, Stream};
use ndarray::{Array1, ArrayD};
use rayon::prelude::*;
use std::ops::Range;
use zenneck_mesh::{Axis, Interval, Point};
use zenneck_solver::constants::VACUUM_IMPEDANCE;
use zenneck_solver::{Alone, Complex, Field, Gather, Link, Slabs};

/// A dump of this many places is large: each rank keeps and writes its own layers of it.
const LARGE: usize = 1 << 16;

/// A frame holds each component of each field at all places in turn.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    geometry: Geometry,
    coordinates: [Vec<f64>; 3],
    /// The axis across the layers, and the number of places in those of all ranks.
    axis: usize,
    all_places: usize,
    fields: Vec<Field>,
    compress: bool,
    conductivities: Option<Conductivities>,
}

pub(super) fn observer(site: &mut Site, dump: &Dump) -> Checked<Observer> {
    if dump.compress && !hdf5::filters::deflate_available() {
        return Err(site.fault(
            "cannot be compressed: this HDF5 library has no deflate filter",
            "remove `compress`",
        ));
    }
    if site.model.lean != 0.0 {
        return Err(site.fault(
            "cannot dump an oblique wave in 1d, whose vertical components are not stepped",
            "use a points monitor, or 2d",
        ));
    }
    let coordinates =
        [0, 1, 2].map(|axis| nodes(&site.model.grid.axes[axis], dump.region[axis], dump.stride));
    let components =
        dump.fields.iter().flat_map(|&field| (0..3).map(move |direction| (field, direction)));
    let at = coordinates.each_ref().map(Vec::as_slice);
    let gathers: Vec<Gather> =
        components.map(|(field, direction)| Gather::at(site.model, field, direction, at)).collect();
    let unfit = || {
        site.fault(
            "has no current density: nothing in it conducts, or a magnetic field acts",
            "remove `current_density`",
        )
    };
    let lattice = Lattice {
        conductivities: dump
            .current_density
            .then(|| conductivities(site, points(&coordinates)).ok_or_else(unfit))
            .transpose()?,
        geometry: site.case.domain.geometry,
        axis: Slabs::axis(&site.model.grid),
        all_places: coordinates.iter().map(Vec::len).product(),
        coordinates,
        fields: dump.fields.clone(),
        compress: dump.compress,
    };
    let series = dump.snapshots.map(|cadence| {
        let every = match cadence {
            Cadence::Steps(steps) => steps,
            Cadence::Seconds(seconds) => ((seconds / site.model.time_step).round() as u64).max(1),
        };
        let stream = |(slot, &field): (usize, &Field)| Stream {
            field,
            start: 3 * slot * lattice.places(),
            shape: lattice.shape(),
            components_last: false,
            compress: dump.compress,
        };
        Series {
            probe: site.add_probe(gathers.clone(), every),
            every,
            streams: dump.fields.iter().enumerate().map(stream).collect(),
        }
    });
    let (case, along) = (site.case, &site.model.grid.axes[lattice.axis]);
    let judged =
        case.checks.iter().any(|check| case.monitors[check.monitor].name == site.monitor.name);
    let large = lattice.all_places >= LARGE && !along.is_flat() && !site.model.implicit && !judged;
    let planes =
        Vec::from_iter(lattice.coordinates[lattice.axis].iter().map(|&at| along.cell_at(at)));
    let volume = large.then(|| lattice.clone());
    let observer = if dump.phasors { site.observe(gathers, lattice) } else { site.idle(lattice) };
    let observer = Observer { series, volume, ..observer };
    for probe in observer.probes().filter(|_| large) {
        site.model.probes[probe].spread = Some(planes.clone());
    }
    Ok(observer)
}

fn points([xs, ys, zs]: &[Vec<f64>; 3]) -> impl Iterator<Item = Point> {
    xs.iter().flat_map(move |&x| ys.iter().flat_map(move |&y| zs.iter().map(move |&z| [x, y, z])))
}

/// Every `stride`th line within `range`, or its middle if it holds none.
fn nodes(axis: &Axis, range: Interval, stride: usize) -> Vec<f64> {
    let reach = range.grown(1e-6 * axis.spacing_range().low);
    let lines = axis.lines().iter().filter(|&&line| reach.contains(line)).step_by(stride);
    let nodes: Vec<f64> = lines.map(|&line| range.clamp(line)).collect();
    if nodes.is_empty() { vec![range.middle()] } else { nodes }
}

impl Lattice {
    fn shape(&self) -> Vec<usize> {
        self.geometry.axes().iter().map(|&axis| self.coordinates[axis].len()).collect()
    }

    fn places(&self) -> usize {
        self.coordinates.iter().map(Vec::len).product()
    }

    /// The number of values in a frame.
    pub fn values(&self) -> usize {
        3 * self.fields.len() * self.places()
    }

    /// Which dimension of its places the layers lie along.
    pub fn dimension(&self) -> usize {
        self.geometry.axes().partition_point(|&axis| axis < self.axis)
    }

    pub fn part(&self, layers: Range<usize>) -> Self {
        let mut part = self.clone();
        part.coordinates[self.axis] = self.coordinates[self.axis][layers].to_vec();
        part
    }

    /// The number of layers, and of the consecutive places that lie in one.
    fn layering(&self) -> [usize; 2] {
        [
            self.coordinates[self.axis].len(),
            self.coordinates[self.axis + 1..].iter().map(Vec::len).product(),
        ]
    }

    /// The entries of one `layer` in an `array` that has as many for each value of a frame.
    pub fn layer<'v>(
        &self,
        array: &'v mut [f64],
        layer: usize,
    ) -> impl Iterator<Item = &'v mut f64> + use<'v> {
        let [layers, together] = self.layering();
        let length = together * array.len().checked_div(self.values()).unwrap_or(0);
        array.chunks_mut(length.max(1)).skip(layer).step_by(layers.max(1)).flatten()
    }

    pub fn results(&self, phasors: &Phasors) -> Vec<Dataset> {
        let places = self.places();
        let shape = [vec![phasors.len()], self.shape(), vec![3]].concat();
        let dataset = |slot: usize,
                       (name, units): (&str, &'static str),
                       factor: &dyn Fn(usize, usize) -> Complex| {
            let interleaved = phasors.iter().enumerate().flat_map(|(f, values)| {
                (0..3 * places)
                    .map(move |i| factor(f, i / 3) * values[(3 * slot + i % 3) * places + i / 3])
            });
            let values = ArrayD::from_shape_vec(shape.clone(), interleaved.collect())
                .expect("the shape is that of the values");
            Dataset::complex(name, units, values).compressed(self.compress)
        };
        let fields = self
            .fields
            .iter()
            .enumerate()
            .map(|(slot, &field)| dataset(slot, field_names(field), &|_, _| Complex::ONE));
        let electric = self.fields.iter().position(|&field| field == Field::Electric);
        let density = electric.zip(self.conductivities.as_ref()).map(|(slot, conductivities)| {
            let all =
                Vec::from_iter(points(&self.coordinates).map(|place| conductivities.at(place)));
            dataset(slot, ("J", "A/m^2"), &|f, place| all[place][f])
        });
        fields.chain(density).collect()
    }

    /// The mean over the places, each against its own field, so that a source's peak hides nothing.
    /// Every rank calls it for its own layers. They are summed in order, so any split gives the same bits.
    pub fn change_among(&self, link: &dyn Link, before: &Phasors, after: &Phasors) -> f64 {
        let places = self.places();
        let square_at = |place: usize, value: &dyn Fn(usize) -> Complex| -> f64 {
            let scales = self
                .fields
                .iter()
                .map(|&f| if f == Field::Magnetic { VACUUM_IMPEDANCE } else { 1.0 });
            let scales = scales.flat_map(|scale| [scale; 3]).enumerate();
            scales
                .map(|(component, scale)| (scale * value(component * places + place)).norm_sqr())
                .sum()
        };
        let [layers, together] = self.layering();
        let mean = |of: &(dyn Fn(usize) -> f64 + Sync)| {
            let of_layer = |layer: usize| {
                let starts = (layer * together..places).step_by(layers * together);
                starts.flat_map(|start| start..start + together).map(of).sum::<f64>()
            };
            let sums =
                link.gather((0..layers).into_par_iter().with_min_len(8).map(of_layer).collect());
            link.broadcast(vec![sums.iter().sum::<f64>()])[0] / self.all_places as f64
        };
        let at_frequency = |(before, after): (&Vec<Complex>, &Vec<Complex>)| {
            let size = |place| square_at(place, &|i| after[i]).sqrt();
            let floor = 0.01 * mean(&size);
            mean(&|place| {
                relative(square_at(place, &|i| after[i] - before[i]).sqrt(), size(place).max(floor))
            })
        };
        before.iter().zip(after).map(at_frequency).fold(0.0, f64::max)
    }
}

impl Reading for Lattice {
    fn layout(&self) -> Vec<Dataset> {
        let coordinates = |&axis: &usize| {
            Dataset::real(
                self.geometry.axis_name(axis),
                "m",
                Array1::from(self.coordinates[axis].clone()),
            )
        };
        self.geometry.axes().iter().map(coordinates).collect()
    }

    fn datasets(&self, phasors: &Phasors) -> Vec<Dataset> {
        self.results(phasors)
    }

    fn change(&self, before: &Phasors, after: &Phasors) -> f64 {
        self.change_among(&Alone, before, after)
    }
}
