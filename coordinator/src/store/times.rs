//! An instance's times as the database keeps them: a byte that gives a width, then each time in that many
//! bytes, the highest first. As `bigint[]`, moving the paper's suite took longer than solving it.

use evenload_problem::Instance;

use super::StoreError;

pub(super) fn pack(times: &[u64]) -> Vec<u8> {
    let largest = times.iter().copied().max().unwrap_or(0);
    let width = (largest | 1).ilog2() as usize / 8 + 1;
    let mut packed = Vec::with_capacity(1 + width * times.len());
    packed.push(width as u8);
    for time in times {
        packed.extend((0..width).rev().map(|byte| (time >> (8 * byte)) as u8));
    }
    packed
}

pub(super) fn unpack(packed: &[u8]) -> Result<Vec<u64>, StoreError> {
    match packed {
        [width @ 1..=8, bytes @ ..] if bytes.len().is_multiple_of(usize::from(*width)) => {
            let time = |bytes: &[u8]| bytes.iter().fold(0, |time, &byte| time << 8 | u64::from(byte));
            Ok(bytes.chunks_exact(usize::from(*width)).map(time).collect())
        }
        _ => Err(StoreError::damaged("an instance's times cannot be unpacked")),
    }
}

/// The instance in a row of `store.instances`.
pub(super) fn stored_instance(machines: i32, packed: &[u8]) -> Result<Instance, StoreError> {
    Instance::new(machines as usize, unpack(packed)?).map_err(StoreError::damaged)
}
