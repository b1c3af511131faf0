//! Sections through the mesh, with what lies on it.

use super::Run;
use crate::lattice::Lattice;
use crate::pick::Pick;
use crate::plot::{Axis, Canvas, Chart, Colours, Curve, Frame, Heat, INK, PALETTE, Style, extent};
use crate::section::Section;
use crate::source::Node;
use crate::units::quantity;
use ndarray::{Array2, ArrayView2};
use std::collections::BTreeMap;

const FILLS: [&str; 8] =
    ["#d9bf94", "#9ccbe8", "#a9d3a2", "#e8b0a0", "#c6b8e6", "#ecd982", "#93d4cb", "#e6b3d4"];
const METAL: &str = "#59636e";
const ABSORBER: &str = "#7b879440";
const MOST_WIRES: usize = 1000;
const MOST_MARKS: usize = 2000;
/// Mesh lines that would be closer than this many pixels, on average, are not drawn.
const MESH_SPACING: f64 = 4.0;

/// Places by row, with a column for each axis of the geometry.
type Places = Array2<f64>;

/// The axes across and up a picture. In 1d there is none up.
#[derive(Clone, Copy)]
pub struct View(pub usize, pub Option<usize>);

impl View {
    fn project(self, frame: &Frame, places: &Places) -> Vec<[f64; 2]> {
        places
            .outer_iter()
            .map(|place| frame.place([place[self.0], self.1.map_or(0.0, |up| place[up])]))
            .collect()
    }
}

fn places(node: &Node, name: &str, columns: usize, most: usize) -> Option<(Places, Pick)> {
    let array = node.array(name, 2)?;
    let pick = array.spread(0, most);
    Some((array.read(&[pick, Pick::all(columns)])?.into_dimensionality().ok()?, pick))
}

/// What is drawn over sections and maps.
pub struct Marks {
    wires: Vec<Places>,
    sources: Option<Places>,
    terrain: Option<Places>,
}

impl Marks {
    pub fn read(run: &Run, section: &mut Section) -> Self {
        let (wires, pick) = run.root.members("wires", MOST_WIRES);
        section.using(pick, "wires");
        let of_mesh =
            |name, columns| Some(places(&run.root.child("mesh")?, name, columns, MOST_MARKS)?.0);
        Self {
            wires: wires
                .iter()
                .filter_map(|(_, wire)| Some(places(wire, "position", run.axes.len(), 100_000)?.0))
                .collect(),
            sources: of_mesh("sources", run.axes.len()),
            terrain: of_mesh("terrain", 2).filter(|_| run.axes.len() > 1),
        }
    }

    pub fn outline(&self, run: &Run, canvas: &mut Canvas, frame: &Frame, view: View, colour: &str) {
        frame.clipped(canvas, |canvas| {
            if let Some(terrain) =
                self.terrain.as_ref().filter(|_| (view.0, view.1) == (0, Some(run.axes.len() - 1)))
            {
                canvas.line(View(0, Some(1)).project(frame, terrain), colour, 1.0);
            }
            for wire in &self.wires {
                let mut points = view.project(frame, wire);
                points.dedup_by(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) < 0.7);
                canvas.line(points, colour, 2.5);
            }
        });
    }
}

/// The cells of one section.
struct Cut {
    node: Node,
    view: View,
    /// The mesh lines between the sampled cells, along the two dimensions of the datasets.
    edges: [Vec<f64>; 2],
    materials: Array2<f64>,
}

impl Cut {
    fn read(
        sections: &Node,
        name: &str,
        view: View,
        mesh: &Lattice,
        section: &mut Section,
    ) -> Option<Self> {
        let node = sections.child(name)?;
        let array = node.array("material", 2)?;
        let materials: Array2<f64> =
            array.read(&[0, 1].map(|n| Pick::all(array.shape[n])))?.into_dimensionality().ok()?;
        let strides = node.vector("stride", Pick::all(2))?;
        let mut edges =
            |n: usize, axis: usize| {
                let (lines, count) = (&mesh.0[axis], array.shape[n]);
                section.using(
                    Pick::first(lines.len() - 1, count),
                    &format!("cells along {}", &name[n..=n]),
                );
                Vec::from_iter((0..=count).map(|cell| {
                    lines[cell.saturating_mul(strides[n] as usize).min(lines.len() - 1)]
                }))
            };
        let edges = match view {
            View(across, Some(up)) => [edges(0, across), edges(1, up)],
            View(across, None) => {
                [vec![-1.0; array.shape[0]].into_iter().chain([1.0]).collect(), edges(1, across)]
            }
        };
        Some(Self { node, view, edges, materials })
    }

    fn middles(&self) -> [Vec<f64>; 2] {
        self.edges
            .each_ref()
            .map(|edges| edges.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect())
    }

    fn fill(&self, canvas: &mut Canvas, frame: &Frame, names: &[&str]) {
        let corner = |[i, j]: [usize; 2]| {
            let (a, b) = (self.edges[0][i], self.edges[1][j]);
            frame.place(if self.view.1.is_some() { [a, b] } else { [b, a] })
        };
        for (material, blocks) in blocks(self.materials.view()) {
            let colour = match material {
                0 => METAL,
                1 => continue,
                _ => FILLS[(material - 2) % FILLS.len()],
            };
            canvas.boxes(blocks.into_iter().map(|block| block.map(corner)), colour);
            canvas.key(names.get(material).unwrap_or(&"unnamed"), colour, Style::Square);
        }
    }

    fn ionosphere(&self, run: &Run, place: &str, section: &mut Section) -> Option<()> {
        let picks = <[usize; 2]>::from(self.materials.dim()).map(Pick::all);
        let density: Vec<f64> = self.node.array("electron_density", 2)?.list(&picks)?;
        let (title, axis) =
            (format!("Electron density{place}"), Axis::new("Electron density", "m⁻³"));
        let [x, y] = self.middles();
        let View(across, Some(up)) = self.view else {
            section.chart(Chart::new(
                title,
                run.space_axis(0),
                axis,
                [Curve::new("", &y, density)],
            ));
            return Some(());
        };
        let [low, high] = extent(density.iter().copied()).filter(|ends| ends[1] > 0.0)?;
        let heat = Heat { x: &x, y: &y };
        let frame = Frame::for_map([&run.space_axis(across), &run.space_axis(up)], heat.ends());
        let colours = Colours::between(&axis.log_beyond(100.0), Some([low.max(1e-5 * high), high]));
        section.figure(heat.figure(&title, &frame, &colours, &density, |_| ()));
        Some(())
    }
}

/// Each material's rectangles of cells. Equal columns are merged, so layers take one each.
fn blocks(cells: ArrayView2<f64>) -> BTreeMap<usize, Vec<[[usize; 2]; 2]>> {
    let mut blocks = BTreeMap::<_, Vec<_>>::new();
    let columns: Vec<_> = cells.outer_iter().collect();
    let mut i = 0;
    for alike in columns.chunk_by(|a, b| a == b) {
        let mut j = 0;
        for stretch in alike[0].to_vec().chunk_by(|a, b| a == b) {
            blocks
                .entry(stretch[0] as usize)
                .or_default()
                .push([[i, j], [i + alike.len(), j + stretch.len()]]);
            j += stretch.len();
        }
        i += alike.len();
    }
    blocks
}

fn shade_absorbers(canvas: &mut Canvas, frame: &Frame, view: View, interior: &Places) {
    let ([left, top], [width, height]) = (frame.corner, frame.size);
    let (right, bottom) = (left + width, top + height);
    let [[x0, y0], [x1, y1]] = view.project(frame, interior)[..] else { return };
    let (y0, y1) = if view.1.is_some() { (y0, y1) } else { (bottom, top) };
    let sides = [
        [[left, top], [x0, bottom]],
        [[x1, top], [right, bottom]],
        [[x0, top], [x1, y1]],
        [[x0, y0], [x1, bottom]],
    ];
    let sides: Vec<_> = sides
        .into_iter()
        .filter(|[from, to]| to[0] - from[0] > 0.01 && to[1] - from[1] > 0.01)
        .collect();
    if !sides.is_empty() {
        canvas.boxes(sides, ABSORBER);
        canvas.key("absorber", ABSORBER, Style::Square);
    }
}

fn probes(run: &Run, section: &mut Section) -> Vec<Places> {
    let each = (MOST_MARKS / run.monitors_of("points").count().max(1)).max(2);
    let all: Vec<_> = run
        .monitors_of("points")
        .filter_map(|(_, node)| places(node, "position", run.axes.len(), each))
        .collect();
    let sum = |of: fn(&Pick) -> usize| all.iter().map(|(_, pick)| of(pick)).sum();
    section.using(Pick::first(sum(|pick| pick.total), sum(|pick| pick.count)), "points");
    all.into_iter().map(|(places, _)| places).collect()
}

pub fn draw(run: &Run, section: &mut Section) -> Option<()> {
    let group = run.root.child("mesh")?;
    let (mesh, sections) = (Lattice::read(&group, &run.geometry)?, group.child("sections")?);
    let names = sections.text("materials").unwrap_or_default();
    let names: Vec<&str> = names.lines().collect();
    let interior = places(&group, "interior", run.axes.len(), 2);
    let (marks, probes) = (Marks::read(run, section), probes(run, section));
    let views: &[View] = match run.axes.len() {
        1 => &[View(0, None)],
        2 => &[View(0, Some(1))],
        _ => &[View(0, Some(2)), View(1, Some(2)), View(0, Some(1))],
    };
    for (number, &view) in views.iter().enumerate() {
        let View(across, up) = view;
        let name = up.map_or("xz".into(), |up| [run.axes[across], run.axes[up]].concat());
        let Some(cut) = Cut::read(&sections, &name, view, &mesh, section) else { continue };
        let normal = up.filter(|_| run.axes.len() == 3).map(|up| 3 - across - up);
        let place = normal.and_then(|normal| {
            let (through, _) = places(&sections, "through", 3, 1)?;
            Some(format!(" at {} = {}", run.axes[normal], quantity(through[[0, normal]], "m")))
        });
        let place = place.unwrap_or_default();
        let frame = match up {
            Some(up) => Frame::for_map(
                [&run.space_axis(across), &run.space_axis(up)],
                [across, up].map(|axis| mesh.extent(axis)),
            ),
            None => Frame::for_strip(&run.space_axis(across), mesh.extent(across)),
        };
        let mut canvas = frame.canvas(&format!("Geometry as meshed{place}"));
        cut.fill(&mut canvas, &frame, &names);
        let lines = |n: usize, axis: Option<usize>| {
            let lines = axis.map_or(&[][..], |axis| &mesh.0[axis]);
            if lines.len() as f64 * MESH_SPACING < frame.size[n] + 100.0 { lines } else { &[] }
        };
        frame.rules(&mut canvas, [lines(0, Some(across)), lines(1, up)], "#1f29331a");
        if let Some((interior, _)) = &interior {
            shade_absorbers(&mut canvas, &frame, view, interior);
        }
        frame.axes(&mut canvas);
        marks.outline(run, &mut canvas, &frame, view, INK);
        if !marks.wires.is_empty() {
            canvas.key("wire", INK, Style::Line);
        }
        let kinds = [
            (&probes[..], "point", PALETTE[0]),
            (marks.sources.as_slice(), "source or port", PALETTE[7]),
        ];
        for (all, label, colour) in kinds.into_iter().filter(|kind| !kind.0.is_empty()) {
            let points = all.iter().flat_map(|places| view.project(&frame, places));
            canvas.draw(
                &Vec::from_iter(points.filter(|&point| frame.contains(point))),
                colour,
                Style::Dots,
            );
            canvas.key(label, colour, Style::Dots);
        }
        section.figure(canvas.finish(None));
        if number == 0 {
            cut.ionosphere(run, &place, section);
        }
    }
    Some(())
}
