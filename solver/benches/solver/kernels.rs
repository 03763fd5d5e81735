//! Each vector kernel against the same code compiled for any x86-64.

#[path = "../../src/bnb/simd.rs"]
mod simd;

use std::hint::black_box;
use std::time::Instant;

/// About a row of a table, or of an LP.
const LENGTH: usize = 2000;

/// The least of several times, since only that is free of other work on the machine.
fn nanoseconds<T>(mut call: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        (0..1000).for_each(|_| _ = black_box(call()));
        start.elapsed().as_secs_f64() * 1e6
    };
    (0..30).map(time).fold(f64::INFINITY, f64::min)
}

macro_rules! compare {
    ($kernel:ident($($argument:expr),*)) => {
        let plain = nanoseconds(|| simd::$kernel::plain($(black_box($argument)),*));
        let vector = nanoseconds(|| simd::$kernel($(black_box($argument)),*));
        println!("| `{}` | {plain:.0} | {vector:.0} | {:.2} |", stringify!($kernel), plain / vector);
    };
}

pub(crate) fn run() {
    let mut rng = fastrand::Rng::with_seed(1);
    let [left, right, mut out] = [(); 3].map(|()| Vec::from_iter((0..LENGTH).map(|_| rng.f64() - 0.3)));
    let (mut row, sums) = (out.repeat(2), Vec::from_iter((0..LENGTH).map(|_| rng.u64(..))));
    let (mut more_sums, mut ends) = (sums.clone(), Vec::new());
    let keys = Vec::from_iter((0..LENGTH as u64).map(|place| 1000 * place + rng.u64(..1000)));
    println!("\n| kernel | plain, ns | chosen for this CPU, ns | ratio |\n| --- | ---: | ---: | ---: |");
    compare!(keep_cheaper(&mut row[..], LENGTH, 301, 301, 0.1));
    compare!(add_to_sums(&mut more_sums[..], &sums[..], 301));
    compare!(evenest(&mut more_sums[..1 << 10], &keys[..10], keys[..11].iter().sum(), 0, 0));
    compare!(add_runs(
        &keys[..LENGTH / 16],
        &keys[..],
        &mut [0; LENGTH / 16][..],
        keys[LENGTH / 30],
        &mut more_sums[..],
        &mut ends
    ));
    compare!(subtract_multiple(&mut out[..], &left[..], 1e-9));
    compare!(dot(&left[..], &right[..]));
    compare!(raise_to_squares(&mut out[..], &left[..], 0.5));
    compare!(steepest(&left[..], &right[..], 0.0));
    compare!(least_ratio(&left[..], &right[..], 1e-9, 1e-7));
    compare!(largest_within(&left[..], &right[..], 0.5, 1e-7));
}
