//! What a keeper is told.

use evenload_proto::v1;

/// Names the solve's folder. It also marks the solver's processes, should their keeper be killed.
pub(super) const SCRATCH_VARIABLE: &str = "EVENLOAD_SCRATCH";

#[derive(Clone, PartialEq, prost::Message)]
pub(super) struct Order {
    #[prost(message, optional, tag = "1")]
    pub(super) task: Option<v1::Task>,
    #[prost(string, tag = "2")]
    pub(super) judged_as: String,
    #[prost(bytes = "vec", repeated, tag = "3")]
    pub(super) command: Vec<Vec<u8>>,
    #[prost(bytes = "vec", tag = "4")]
    pub(super) instance_file: Vec<u8>,
    /// The path of a cgroup to make.
    #[prost(bytes = "vec", optional, tag = "5")]
    pub(super) cgroup: Option<Vec<u8>>,
    #[prost(double, tag = "6")]
    pub(super) grace_seconds: f64,
    /// The least that the worker and the campaign allow.
    #[prost(uint64, optional, tag = "7")]
    pub(super) memory_limit_bytes: Option<u64>,
    #[prost(int32, optional, tag = "8")]
    pub(super) signal_at_limit: Option<i32>,
}
