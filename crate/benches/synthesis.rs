//! Prints states per second and peak bytes per state: `cargo bench -- [MODEL...]`.

use retick::{Limits, Stage, Workspace};
use std::time::Instant;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const RUNS: usize = 5;

fn main() {
    let asked: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let usual = ["line-4", "line-5", "line-6", "line-8-untimed"].map(String::from).to_vec();
    println!("{:<16} {:>10} {:>10} {:>12} {:>12}", "model", "states", "seconds", "states/s", "bytes/state");
    for name in if asked.is_empty() { usual } else { asked } {
        let path = format!("{}/benches/models/{name}.tdes", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        let mut limits = Limits::default();
        limits.max_states = usize::MAX;
        let (mut states, mut seconds) = (0, Vec::new());
        HEAP.reset_peak_usage();
        for _ in 0..RUNS {
            let start = Instant::now();
            states = Workspace::new(&text, limits)
                .and_then(|workspace| workspace.size(Stage::Supervisor))
                .unwrap()
                .states;
            seconds.push(start.elapsed().as_secs_f64());
        }
        seconds.sort_by(f64::total_cmp);
        let (median, count) = (seconds[RUNS / 2], states as f64);
        println!(
            "{name:<16} {states:>10} {median:>10.4} {:>12.0} {:>12.1}",
            count / median,
            HEAP.peak_usage() as f64 / count
        );
    }
}
