//! Solving each model with triggers whose answer is known, beside simulating a day of it:
//! `cargo bench --bench triggers`.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::Criterion;
use procchain_analysis::{Model, Options, simulate, solve};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/triggers");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths.iter().filter(|path| path.extension().unwrap() == "ron") {
        let model = Model::parse(&fs::read_to_string(path).unwrap()).unwrap();
        let options = Options::default();
        let mut group = criterion.benchmark_group(path.file_stem().unwrap().to_string_lossy());
        group.sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(400));
        group.bench_function("solve", |bencher| bencher.iter(|| solve(black_box(&model), &options).unwrap()));
        group.bench_function("simulate", |bencher| {
            bencher.iter(|| simulate(black_box(&model), 0, Some(86_400.0), &options).unwrap())
        });
        group.finish();
    }
    criterion.final_summary();
}
