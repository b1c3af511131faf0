//! Stepping rates on the workloads in this folder, in cell updates per second.

use criterion::{Criterion, SamplingMode, Throughput};
use std::time::Duration;
use zenneck::{Case, Options};

const WORKLOADS: [(&str, &str); 4] = [
    ("box", include_str!("box.toml")),
    ("ground", include_str!("ground.toml")),
    ("plasma", include_str!("plasma.toml")),
    ("axial", include_str!("axial.toml")),
];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("stepping");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(30));
    for (name, text) in WORKLOADS {
        let plan =
            text.parse::<Case>().and_then(|case| case.plan()).expect("the workload is valid");
        let measure = |attribute: &[&str]| -> f64 {
            let results = plan.run(&Options::default()).expect("the workload runs");
            attribute
                .iter()
                .map(|name| results.attribute(name).expect("the attribute is there"))
                .product()
        };
        group.throughput(Throughput::Elements(measure(&["cells", "steps"]) as u64));
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|runs| {
                Duration::from_secs_f64((0..runs).map(|_| measure(&["stepping_seconds"])).sum())
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
