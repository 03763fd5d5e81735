//! The time and the memory of the quick check, on certificates that are made to take the most.

#[expect(dead_code, reason = "the shapes that try the stack take no time")]
#[path = "../tests/hostile/shapes.rs"]
mod shapes;

use std::time::Instant;

use evenload_checker::Effort;

fn main() {
    if std::env::var_os("SHAPE").is_none() {
        println!("| certificate | s | MB | work, millions | verdict |\n| --- | ---: | ---: | ---: | --- |");
    }
    shapes::each_alone(&[&shapes::ON_MEMORY[..], &shapes::ON_WORK].concat(), &[], |name, claim| {
        let (began, mut work) = (Instant::now(), 0);
        let verdict = claim.check(Effort::QUICK, &mut |so_far| work = so_far / 1_000_000);
        let verdict = verdict.map_or_else(|rejection| rejection.to_string(), |()| "holds".to_owned());
        let (seconds, megabytes) = (began.elapsed().as_secs_f64(), shapes::peak_megabytes());
        println!("| {name} | {seconds:.1} | {megabytes} | {work} | {verdict} |");
    });
}
