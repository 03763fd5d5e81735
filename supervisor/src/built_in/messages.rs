//! What a worker and its solver process say to each other.

use evenload_proto::v1;

use crate::catalogue::Parameters;

/// From the worker. One task is solved in full, and several are a burst.
#[derive(prost::Message)]
pub(super) struct Order {
    #[prost(message, repeated, tag = "1")]
    pub(super) tasks: Vec<v1::Task>,
    /// To the last exchange.
    #[prost(message, optional, tag = "2")]
    pub(super) answer: Option<v1::ExchangeResponse>,
    /// The resumable solve that is under way is to end, and to send what it has.
    #[prost(bool, tag = "3")]
    pub(super) stop: bool,
    /// Those of the variant of a model that is to solve the one task.
    #[prost(btree_map = "string, string", tag = "4")]
    pub(super) parameters: Parameters,
}

/// From the solver process. It says that it is ready with an empty one.
#[derive(prost::Message)]
pub(super) struct Word {
    /// One with no ending for each better schedule, and a last one with an ending. After a burst, those of the tasks
    /// that were proved.
    #[prost(message, repeated, tag = "1")]
    pub(super) reports: Vec<v1::Report>,
    #[prost(message, optional, tag = "2")]
    pub(super) standing: Option<v1::Standing>,
    /// For the coordinator. No other follows before its answer, except with the last report.
    #[prost(message, optional, tag = "3")]
    pub(super) exchange: Option<v1::ExchangeRequest>,
}

impl From<v1::Report> for Word {
    fn from(report: v1::Report) -> Self {
        Self { reports: vec![report], ..Self::default() }
    }
}
