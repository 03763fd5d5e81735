//! Sorts in linear time where the keys are spread about evenly, as loads and charges are.

use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;

/// More buckets would not fit in the cache.
const MOST_BUCKETS: usize = 1 << 13;
/// The items between two looks at the clock.
const STRETCH: usize = 1 << 17;

/// `items` in ascending order, which is also that of `key`. It goes through them three times, and keeps no copy but the sorted one.
pub(super) fn sorted<T: Copy + Ord>(
    items: impl Iterator<Item = T> + Clone,
    key: impl Fn(&T) -> i64,
    progress: &Progress,
) -> Result<Vec<T>, Stop> {
    let numbered = || items.clone().zip(1usize..);
    let on_time = |number: usize| if number.is_multiple_of(STRETCH) { progress.check_time() } else { Ok(()) };
    let (mut least, mut most, mut count) = (i64::MAX, i64::MIN, 0);
    for (item, number) in numbered() {
        (least, most, count) = (least.min(key(&item)), most.max(key(&item)), number);
        on_time(number)?;
    }
    let shift = (most.abs_diff(least) / count.clamp(2, MOST_BUCKETS) as u64 + 1).ilog2();
    let bucket = |item: &T| (key(item).abs_diff(least) >> shift) as usize;
    let mut ends = vec![0; (most.abs_diff(least) >> shift) as usize + 1];
    let mut sorted = Vec::with_capacity(count);
    for (item, number) in numbered() {
        ends[bucket(&item)] += 1;
        sorted.push(item);
        on_time(number)?;
    }
    ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
    for (item, number) in numbered() {
        let end = &mut ends[bucket(&item)];
        (sorted[*end], *end) = (item, *end + 1);
        on_time(number)?;
    }
    for (&start, &end) in [0].iter().chain(&ends).zip(&ends).filter(|&(start, end)| end - start > 1) {
        sorted[start..end].sort_unstable();
        if start / STRETCH < end / STRETCH {
            progress.check_time()?;
        }
    }
    Ok(sorted)
}
