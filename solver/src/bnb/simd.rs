//! The inner loops, compiled for plain x86-64 and for AVX2 and chosen at run time, so that one
//! binary serves a mixed cluster. None fuses or reorders arithmetic: every CPU gets the same bits.

macro_rules! dispatched {
    ($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $output:ty)? $body:block) => {
        $(#[$doc])*
        pub(super) fn $name($($arg: $type),*) $(-> $output)? {
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("avx2") {
                #[target_feature(enable = "avx2")]
                fn wide($($arg: $type),*) $(-> $output)? $body

                #[expect(unsafe_code, reason = "calling code that was compiled for AVX2")]
                // SAFETY: the CPU has just been found to support AVX2, and the body is safe code.
                return unsafe { wide($($arg),*) };
            }
            $name::plain($($arg),*)
        }

        pub(super) mod $name {
            #[allow(unused_imports, reason = "only some kernels have helpers")]
            use super::*;

            /// The same for any CPU, which the benchmark `kernels` compares it with.
            pub(crate) fn plain($($arg: $type),*) $(-> $output)? $body
        }
    };
}

/// How far a knapsack pass may read and write beyond its columns.
pub(super) const OVERRUN: usize = 16;

/// A closure in its place is not always inlined, and the pass then takes three times as long.
#[inline(always)]
fn block(row: &[f64], at: usize) -> [f64; OVERRUN] {
    *row[at..].first_chunk().expect("the row has room for the overrun")
}

/// Unlike `f64::min`, this is one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// Keeps the compiler from skipping the store of an unchanged value with a mask, which is four times slower on AMD.
#[inline(always)]
fn stored_anew(value: f64) -> f64 {
    value + 0.0
}

dispatched! {
    /// One knapsack pass: `row[i] = min(row[i], row[i + near] − price, row[i + far] − price)`, for `count`
    /// places and up to [`OVERRUN`] more.
    fn keep_cheaper(row: &mut [f64], count: usize, near: usize, far: usize, price: f64) {
        for start in (0..count.div_ceil(OVERRUN)).map(|block| block * OVERRUN) {
            let (mut kept, mut taken) = (block(row, start), block(row, start + near));
            if far != near {
                let far = block(row, start + far);
                for lane in 0..OVERRUN {
                    taken[lane] = lesser(taken[lane], far[lane]);
                }
            }
            for lane in 0..OVERRUN {
                kept[lane] = lesser(stored_anew(kept[lane]), taken[lane] - price);
            }
            row[start..start + OVERRUN].copy_from_slice(&kept);
        }
    }
}

dispatched! {
    /// `out[i] −= factor·other[i]`.
    fn subtract_multiple(out: &mut [f64], other: &[f64], factor: f64) {
        for (out, &other) in out.iter_mut().zip(other) {
            *out -= factor * other;
        }
    }
}

dispatched! {
    /// Σ left[i]·right[i].
    fn dot(left: &[f64], right: &[f64]) -> f64 {
        let ((left, left_tail), (right, right_tail)) = (left.as_chunks::<16>(), right.as_chunks::<16>());
        let mut lanes = [0.0; 16];
        for (left, right) in left.iter().zip(right) {
            for lane in 0..16 {
                lanes[lane] += left[lane] * right[lane];
            }
        }
        lanes.iter().sum::<f64>() + left_tail.iter().zip(right_tail).map(|(a, b)| a * b).sum::<f64>()
    }
}

dispatched! {
    /// One subset-sum pass over bitsets of one length: `out = sums | sums << shift`.
    fn add_to_sums(out: &mut [u64], sums: &[u64], shift: usize) {
        let (words, bits) = (shift / 64, shift % 64);
        out.copy_from_slice(sums);
        if words < sums.len() {
            out[words] |= sums[0] << bits;
            for ((out, &high), &low) in out[words + 1..].iter_mut().zip(&sums[1..]).zip(sums) {
                *out |= high << bits | low >> 1 >> (63 - bits);
            }
        }
    }
}

dispatched! {
    /// Of the subsets of `numbers` other than `skipped`, the one whose sum is nearest to half of `total`, with ties
    /// broken by `salt`. Sets `twice` to twice the sum of each subset.
    fn evenest(twice: &mut [u64], numbers: &[u64], total: u64, skipped: usize, salt: usize) -> usize {
        twice[0] = 0;
        for (index, &number) in numbers.iter().enumerate() {
            let (without, with) = twice.split_at_mut(1 << index);
            with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + 2 * number);
        }
        twice[skipped] = 0;
        // A distance and its subset share a signed number, as vectors compare only those. The longest lose some bits.
        let (mut least, shift, all) = (i64::MAX, numbers.len() as u32, twice.len() - 1);
        let lost = (shift + 1).saturating_sub(total.leading_zeros());
        for (set, &sum) in twice.iter().enumerate() {
            least = least.min((((sum as i64 - total as i64).unsigned_abs() >> lost << shift) | ((set ^ salt) & all) as u64) as i64);
        }
        (least as usize ^ salt) & all
    }
}

/// How many sums of a run are made at once.
pub(super) const LANES: usize = 8;

dispatched! {
    /// For each of `outer` in turn, puts in `sums` the run of its sums with `inner`, from its place on and below `end`.
    /// `inner` ascends, and its last [`LANES`] are beyond any run. The places move on, and `ends` has where each run
    /// ends in `sums`. Returns how many runs are whole, which is all unless `sums` is full.
    fn add_runs(outer: &[u64], inner: &[u64], places: &mut [u32], end: u64, sums: &mut [u64], ends: &mut Vec<u32>) -> usize {
        let mut count = 0;
        ends.clear();
        for (&outer, place) in outer.iter().zip(places) {
            let (mut at, mut below) = (*place as usize, LANES);
            while below == LANES && let Some(out) = sums[count..].first_chunk_mut::<LANES>() {
                *out = inner[at..].first_chunk::<LANES>().expect("the last lanes end a run").map(|inner| outer + inner);
                // The branch lets the next lanes start before these have been counted.
                if out[LANES - 1] >= end {
                    below = out.iter().map(|&sum| (sum.wrapping_sub(end) >> 63) as usize).sum();
                }
                (at, count) = (at + below, count + below);
            }
            *place = at as u32;
            ends.push(count as u32);
            if below == LANES {
                return ends.len() - 1;
            }
        }
        ends.len()
    }
}

dispatched! {
    /// `out[i] = max(out[i], factor·roots[i]²)`.
    fn raise_to_squares(out: &mut [f64], roots: &[f64], factor: f64) {
        for (out, &root) in out.iter_mut().zip(roots) {
            let square = factor * root * root;
            let old = stored_anew(*out);
            *out = if square > old { square } else { old };
        }
    }
}

/// The first place of the largest positive `score(left[i], right[i])`. It is looked for in blocks, each of
/// which is scored at once.
#[inline(always)]
fn best_place(left: &[f64], right: &[f64], score: impl Fn(f64, f64) -> f64) -> Option<usize> {
    const BLOCK: usize = 64;
    let (mut best, mut start) = (0.0, None);
    for (index, (left, right)) in left.chunks(BLOCK).zip(right.chunks(BLOCK)).enumerate() {
        let most = largest(left, right, &score);
        if most > best {
            (best, start) = (most, Some(index * BLOCK));
        }
    }
    (start?..).find(|&place| score(left[place], right[place]) == best)
}

/// The largest `score(left[i], right[i])`, or zero.
#[inline(always)]
fn largest(left: &[f64], right: &[f64], score: impl Fn(f64, f64) -> f64) -> f64 {
    let larger = |a: f64, b: f64| if b > a { b } else { a };
    let ((left, left_tail), (right, right_tail)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            lanes[lane] = larger(lanes[lane], score(left[lane], right[lane]));
        }
    }
    left_tail.iter().zip(right_tail).map(|(&a, &b)| score(a, b)).chain(lanes).fold(0.0, larger)
}

dispatched! {
    /// Of the slopes below `limit`, the place of the largest slope²/weight.
    fn steepest(slopes: &[f64], weights: &[f64], limit: f64) -> Option<usize> {
        best_place(slopes, weights, |slope, weight| {
            let slope = if slope < limit { slope } else { 0.0 };
            slope * slope / weight
        })
    }
}

dispatched! {
    /// The least (room + slack)/pivot over the pivots above `smallest`. A negative room counts as none.
    fn least_ratio(rooms: &[f64], pivots: &[f64], slack: f64, smallest: f64) -> f64 {
        let inverse = largest(rooms, pivots, |room, pivot| {
            (if pivot > smallest { pivot } else { 0.0 }) / (if room > 0.0 { room } else { 0.0 } + slack)
        });
        (1.0 + 1e-12) / inverse
    }
}

dispatched! {
    /// The place of the largest pivot above `smallest` with room/pivot at most `reach`.
    fn largest_within(rooms: &[f64], pivots: &[f64], reach: f64, smallest: f64) -> Option<usize> {
        best_place(rooms, pivots, |room, pivot| if (pivot > smallest) & (room <= reach * pivot) { pivot } else { 0.0 })
    }
}
