//! The throughput benchmark: `cargo bench --workspace --bench throughput [-- PART...]`.
//!
//! Everything runs on this machine: Postgres with `fsync` on, the coordinator, the workers and their solvers.

#[path = "../support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the system tests use the rest")]
mod support;

mod crowd;
mod rate;
mod reading;
mod suite;
mod versus;

fn main() {
    let parts: [(&str, fn()); 9] = [
        ("rate", rate::short_queue),
        ("depth", rate::deep_queue),
        ("report", reading::report_and_page),
        ("statistics", reading::statistics),
        ("versus", versus::another_build),
        ("crowd", crowd::five_hundred_workers),
        ("join", crowd::thousand_join_at_once),
        ("long", suite::long_tasks),
        ("suite", suite::run_against_solve),
    ];
    let chosen: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, measure) in parts {
        if chosen.is_empty() || chosen.iter().any(|part| part == name) {
            println!("== {name}");
            measure();
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
