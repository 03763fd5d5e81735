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
            $body
        }
    };
}

dispatched! {
    /// One knapsack pass: `out[i] = min(skip[i], take[i] − price)`.
    fn keep_cheaper(out: &mut [f64], skip: &[f64], take: &[f64], price: f64) {
        for ((out, &skip), &take) in out.iter_mut().zip(skip).zip(take) {
            let take = take - price;
            // Unlike `f64::min`, this is one instruction.
            *out = if take < skip { take } else { skip };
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
    /// `out[i] = max(out[i], factor·roots[i]²)`.
    fn raise_to_squares(out: &mut [f64], roots: &[f64], factor: f64) {
        for (out, &root) in out.iter_mut().zip(roots) {
            let square = factor * root * root;
            *out = if square > *out { square } else { *out };
        }
    }
}
