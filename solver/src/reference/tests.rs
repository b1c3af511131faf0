//! Random models: the engine against the reference, and the scheme against its energy law.

use super::{Reference, indices};
use crate::absorber::Design;
use crate::real::Real;
use crate::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use zenneck_mesh::*;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1907), failure_persistence: None, ..Config::default() }
}

/// An axis on 0 to 1 with uneven cells.
fn axis(cells: std::ops::Range<usize>, open: bool) -> impl Strategy<Value = Axis> {
    let widths = prop::collection::vec(1.0..2.0, cells);
    (widths, 0..5_usize, [0..4_usize, 0..4]).prop_map(move |(widths, kind, absorbers)| {
        let total: f64 = widths.iter().sum();
        let mut lines = vec![0.0];
        widths.iter().for_each(|width| lines.push(lines[lines.len() - 1] + width / total));
        let wall = |bit: usize| if kind & bit == 0 { End::Electric } else { End::Magnetic };
        let ends = if kind == 4 { [End::Periodic; 2] } else { [wall(1), wall(2)] };
        let absorbs = open && kind != 4;
        Axis::new(lines, ends, absorbers.map(|n| if absorbs { n.min(widths.len() / 3) } else { 0 }))
    })
}

fn grid(open: bool) -> impl Strategy<Value = Grid> {
    let flat = || Just(Axis::flat());
    let axes = prop_oneof![
        3 => (axis(2..22, open), axis(2..12, open), axis(2..12, open)).prop_map(<[_; 3]>::from),
        1 => (axis(390..450, open), axis(2..4, open), axis(2..4, open)).prop_map(<[_; 3]>::from),
        1 => (axis(390..450, open), axis(2..12, open), flat()).prop_map(<[_; 3]>::from),
        1 => (axis(2..40, open), axis(2..40, open), flat()).prop_map(<[_; 3]>::from),
        1 => (axis(2..900, open), flat(), flat()).prop_map(<[_; 3]>::from),
    ];
    let order = Just([0, 1, 2]).prop_shuffle();
    (axes, order)
        .prop_map(|(axes, order)| Grid { axes: order.map(|axis: usize| axes[axis].clone()) })
}

fn body() -> impl Strategy<Value = Body> {
    let point = || prop::array::uniform3(-0.2..1.2);
    let shape = prop_oneof![
        (point(), point()).prop_map(|(a, b)| Shape::Box(Bounds::between(a, b))),
        (0.0..1.0, 0.0..0.7).prop_map(|(z, t)| Shape::Box(Bounds::layer(z, z + t))),
        (point(), 0.1..0.6).prop_map(|(center, radius)| Shape::Sphere { center, radius }),
        (point(), point(), 0.1..0.4).prop_map(|(from, to, radius)| Shape::Cylinder {
            from,
            to,
            radius
        }),
    ];
    let fill = (0..5_usize).prop_map(|n| if n == 4 { Fill::Perfect } else { Fill::Medium(n) });
    (shape, fill).prop_map(|(shape, fill)| Body { shape, fill })
}

/// A medium whose rates are in units of the time step, from 0.01 to 1000 or none.
fn medium() -> impl Strategy<Value = Medium> {
    let rate = || prop_oneof![Just(0.0), (-2.0..3.0).prop_map(|power: f64| 10_f64.powf(power))];
    (1.0..9.0, 1.0..3.0, rate(), rate(), rate()).prop_map(|(eps, mu, sigma, wp, nu)| Medium {
        permittivity: eps,
        permeability: mu,
        conductivity: sigma * constants::VACUUM_PERMITTIVITY,
        currents: Vec::from_iter((wp > 0.0).then_some(Drude { strength: wp * wp, collisions: nu })),
    })
}

/// A model whose one probe reads every sample, and whose pulse ends after 46 steps.
fn model(open: bool) -> impl Strategy<Value = Model> {
    let doublet = (prop::array::uniform3(0.0..1.0), prop::array::uniform3(-1.0..1.0));
    let parts = (
        grid(open),
        prop::collection::vec(body(), 0..4),
        prop::collection::vec(medium(), 3),
        prop::collection::vec(doublet, 1..3),
        1..4_u64,
    );
    parts.prop_map(|(grid, bodies, mut media, doublets, every)| {
        let extent = |axis: &Axis| if axis.is_flat() { Interval::ALL } else { axis.interior() };
        let scene = Scene::new(Bounds(grid.axes.each_ref().map(extent)), bodies);
        media.insert(0, Medium::VACUUM);
        let dt = 0.999 * Model::courant_limit(&grid, &scene, &media);
        for medium in &mut media {
            medium.conductivity /= dt;
            for current in &mut medium.currents {
                *current = Drude {
                    strength: current.strength / (dt * dt),
                    collisions: current.collisions / dt,
                };
            }
        }
        let gather = |field, direction| {
            let each =
                |axis: &Axis| (0..axis.samples()).map(|i| Stencil::new(vec![(i, 1.0)])).collect();
            Gather { field, direction, stencils: grid.axes.each_ref().map(each) }
        };
        let gathers = Field::BOTH.iter().flat_map(|&f| [0, 1, 2].map(|d| gather(f, d))).collect();
        let absorber = Design::new(&[], 1e8, 0.1, 3).profile;
        let mut model = Model {
            absorbers: [
                [absorber, absorber.calming()],
                [absorber.calming(), absorber],
                [absorber; 2],
            ],
            pulse: Pulse::new(0.53 / dt),
            time_step: dt,
            sources: Vec::new(),
            probes: vec![Probe { gathers, every }],
            grid,
            scene,
            media,
        };
        for (at, moment) in doublets {
            model.sources.extend(Source::doublet(&model, model.grid.interior().clamp(at), moment));
        }
        model
    })
}

fn tiling() -> impl Strategy<Value = Tiling> {
    (1..10_usize, [1..20_usize, 1..9, 1..9]).prop_map(|(steps, extent)| Tiling { steps, extent })
}

/// The frames that the reference gives in `steps` steps, converted as the engine converts them.
fn reference_frames<T: Real>(model: &Model, steps: u64) -> Vec<f64> {
    let mut reference = Reference::<T>::new(model);
    let volts = model.injections().1;
    let mut values = Vec::new();
    for step in 1..=steps {
        reference.step();
        for gather in model.probes[0].gathers.iter().filter(|_| step % model.probes[0].every == 0) {
            values.extend(indices(reference.size).map(|index| {
                let [x, y, z] =
                    [0, 1, 2].map(|axis| gather.conversion(&model.grid, axis, index[axis]));
                volts * x * y * (z * reference.value(gather.field, gather.direction, index).into())
            }));
        }
    }
    values
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_engine_matches_the_reference_bit_for_bit(
        model in model(true),
        tiling in tiling(),
        threads in 1..5_usize,
        double: bool,
        batches in [1..25_u64, 1..25],
    ) {
        let steps = batches[0] + batches[1];
        let (precision, expected) = match double {
            true => (Precision::Double, reference_frames::<f64>(&model, steps)),
            false => (Precision::Single, reference_frames::<f32>(&model, steps)),
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        for instructions in InstructionSet::available() {
            let tuning = Tuning { instructions: Some(instructions), tiling: Some(tiling) };
            let found = pool.install(|| {
                let mut engine = model.start(precision, tuning).unwrap();
                batches.map(|steps| engine.advance(steps).remove(0).values).concat()
            });
            prop_assert!(found == expected, "{} differs", instructions.name());
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn stiff_media_in_a_closed_box_never_grow(mut model in model(false)) {
        model.probes.clear();
        let mut engine = model.start(Precision::Single, Tuning::default()).unwrap();
        let mut peak = |batches: u32, steps: u64| {
            (0..batches).map(|_| { engine.advance(steps); engine.energy() }).fold(0.0, f64::max)
        };
        let (early, late) = (peak(400, 3), peak(40, 501));
        prop_assert!(late <= 4.0 * early, "{early:e} grew to {late:e}");
    }

    /// Yee's scheme conserves the sum of eps e(n)^2 + mu h(n - 1/2) h(n + 1/2).
    #[test]
    fn energy_is_conserved_in_a_closed_lossless_box(mut model in model(false)) {
        for medium in &mut model.media {
            (medium.conductivity, medium.currents) = (0.0, Vec::new());
        }
        model.probes[0].every = 1;
        let reference = Reference::<f64>::new(&model);
        let gathers = &model.probes[0].gathers;
        let weights: Vec<f64> = gathers.iter().flat_map(|gather| {
            let elements = &reference.elements[gather.field as usize][gather.direction];
            elements.iter().zip(indices(reference.size)).map(|(element, index)| {
                let gain = element.law.parts.first().map_or(0.0, |part| part.gain);
                let gain = gain * element.metric * element.scale;
                let unit: f64 = (0..3).map(|a| gather.conversion(&model.grid, a, index[a])).product();
                if gain > 0.0 { 1.0 / (gain * unit * unit) } else { 0.0 }
            })
        }).collect();
        let mut engine = model.start(Precision::Double, Tuning::default()).unwrap();
        let mut energy_after = |steps: u64| {
            (0..steps / 50).for_each(|_| drop(engine.advance(50)));
            let values = engine.advance(2).remove(0).values;
            let (now, next) = values.split_at(weights.len());
            let partner = |i: usize| if i < weights.len() / 2 { next[i] } else { now[i] };
            (0..weights.len()).map(|i| weights[i] * now[i] * partner(i)).sum::<f64>()
        };
        let (first, last) = (energy_after(50), energy_after(400));
        prop_assert!((last - first).abs() <= 1e-9 * first, "{first:e} became {last:e}");
    }
}
