//! Subsets as bits, and sorted lists of their sums.

/// Merges sorted (sum, set) pairs with the same pairs plus one more member, up to `limit`.
pub(crate) fn merge_shifted<Set>(
    sums: &[(u64, Set)],
    out: &mut Vec<(u64, Set)>,
    limit: u64,
    number: u64,
    member: Set,
) where
    Set: Copy + std::ops::BitOr<Output = Set>,
{
    let shifted = sums.partition_point(|&(sum, _)| sum + number <= limit);
    out.clear();
    out.reserve_exact(sums.len() + shifted);
    let (mut plain, mut with) = (0, 0);
    while plain < sums.len() && with < shifted {
        let candidate = (sums[with].0 + number, sums[with].1 | member);
        let is_with = candidate.0 < sums[plain].0;
        out.push(std::hint::select_unpredictable(is_with, candidate, sums[plain]));
        (plain, with) = (plain + usize::from(!is_with), with + usize::from(is_with));
    }
    out.extend_from_slice(&sums[plain..]);
    out.extend(sums[with..shifted].iter().map(|&(sum, set)| (sum + number, set | member)));
}

/// The places of the bits that are set, lowest first.
pub(crate) fn members(set: u64) -> impl Iterator<Item = usize> {
    let remaining = std::iter::successors(Some(set), |set| Some(set & set.wrapping_sub(1)));
    remaining.take_while(|&set| set != 0).map(|set| set.trailing_zeros() as usize)
}
