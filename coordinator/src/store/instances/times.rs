//! An instance's times as the database keeps them: a byte that gives a width, then each time in that many
//! bytes, the highest first. As `bigint[]`, moving the paper's suite took longer than solving it.

use evenload_problem::{Instance, Rules, Tags};
use sqlx::types::Json;

use crate::store::StoreError;

pub(crate) fn pack(times: &[u64]) -> Vec<u8> {
    let largest = times.iter().copied().max().unwrap_or(0);
    let width = (largest | 1).ilog2() as usize / 8 + 1;
    let mut packed = Vec::with_capacity(1 + width * times.len());
    packed.push(width as u8);
    for time in times {
        packed.extend((0..width).rev().map(|byte| (time >> (8 * byte)) as u8));
    }
    packed
}

pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u64>, StoreError> {
    match packed {
        [width @ 1..=8, bytes @ ..] if bytes.len().is_multiple_of(usize::from(*width)) => {
            let time = |bytes: &[u8]| bytes.iter().fold(0, |time, &byte| time << 8 | u64::from(byte));
            Ok(bytes.chunks_exact(usize::from(*width)).map(time).collect())
        }
        _ => Err(StoreError::damaged("an instance's times cannot be unpacked")),
    }
}

/// The instance in a row of `store.instances`.
#[derive(sqlx::FromRow)]
pub(crate) struct PackedInstance {
    #[sqlx(try_from = "i32")]
    pub(crate) machines: u32,
    pub(crate) times: Vec<u8>,
    pub(crate) rules: Option<Json<Rules>>,
}

/// The same with its names, and with how its times are shown.
#[derive(sqlx::FromRow)]
pub(crate) struct StoredInstance {
    pub(crate) id: i64,
    pub(crate) name: String,
    pub(crate) dataset: String,
    #[sqlx(flatten)]
    pub(crate) packed: PackedInstance,
    #[sqlx(try_from = "i32")]
    pub(crate) decimals: u32,
    pub(crate) job_names: Option<Vec<String>>,
    pub(crate) time_style: Option<String>,
    pub(crate) tags: Option<Json<Tags>>,
}

impl PackedInstance {
    pub(crate) fn unpack(&self) -> Result<Instance, StoreError> {
        let rules = self.rules.clone().unwrap_or_default().0;
        let plain = Instance::new(self.machines as usize, unpack(&self.times)?);
        plain.and_then(|plain| plain.with_rules(rules)).map_err(StoreError::damaged)
    }
}
