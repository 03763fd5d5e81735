//! A solve's progress as data: whole for a checkpoint, and in changes between a solver and a coordinator.

use serde::{Deserialize, Serialize};

use super::{Piece, Place, Role, Search};
use crate::certificate::Step;

/// All that a solve needs to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Saved {
    /// The best schedule.
    pub assignment: Vec<u32>,
    /// No schedule has a lower value, as `proof` shows.
    pub bound: u128,
    pub proof: Vec<Step>,
    pub drafts: Vec<SavedDraft>,
    /// What spares the solver work, in a form of its own. Nothing rests on it.
    pub hints: String,
    #[serde(default)]
    pub finds: Vec<Find>,
}

/// The job sets of one shard of a long listing. A false find can only lead to a proof that the checker refuses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Find {
    /// Stands for the way in which the listing is cut into shards. A solver passes over the finds of another way.
    pub plan: u64,
    pub shard: u32,
    /// They are all that a schedule of this value or less could have.
    pub value: u128,
    /// Each has a bit for each of its jobs.
    pub sets: Vec<u128>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedDraft {
    pub search: Search,
    /// It is to show that no schedule has this value or less.
    pub value: u128,
    /// How much has gone into it, in the search's own unit.
    pub size: u64,
    pub parts: Vec<SavedPart>,
}

/// The next steps of the proof, and how many cases are left open after them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedPart {
    pub steps: Vec<Step>,
    pub open: usize,
}

/// What a solver has found since its last news.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct News {
    /// A schedule that is better than any that it has been told of.
    pub assignment: Option<Vec<u32>>,
    /// A higher bound than that, with its whole proof.
    pub bound: Option<(u128, Vec<Step>)>,
    pub drafts: Vec<DraftNews>,
    /// The lead's, if they have changed.
    pub hints: Option<String>,
    /// The best value that the solver knows of, unless it has been told nothing yet.
    pub value: Option<u128>,
    /// If it wants hints, the edition of those that it has, or 0.
    pub wants_hints_after: Option<u32>,
    pub finds: Vec<Find>,
    /// The `exchange` of its last orders, or 0.
    pub finds_after: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DraftNews {
    pub search: Search,
    /// A higher number than any before starts a new draft of this search.
    pub number: u32,
    /// As in [`SavedDraft`]. It may fall.
    pub value: u128,
    /// What has been added to its size.
    pub size: u64,
    /// Either none, or each part that the solver has held since it last named them, in order.
    pub parts: Vec<PartNews>,
    /// The parts that it holds now.
    pub held: Vec<Place>,
    /// Whether it could work on one more.
    pub is_hungry: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartNews {
    pub place: Place,
    /// The new steps.
    pub steps: Vec<Step>,
    /// How many cases the part has given away in all.
    pub gifts: i32,
    /// Whether the solver goes on holding it.
    pub is_kept: bool,
}

/// How the solve stands, and what a solver is to do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Orders {
    pub role: Role,
    /// How many solvers are at work, this one included.
    pub solvers: u32,
    /// The best schedule, if it is better than the solver's.
    pub assignment: Option<Vec<u32>>,
    /// The coordinator has a proof of this bound.
    pub bound: u128,
    pub drafts: Vec<DraftOrders>,
    /// For each search, the highest number that a draft has had.
    pub last_drafts: [u32; 2],
    /// With their edition, if they were asked for.
    pub hints: Option<(u32, String)>,
    /// What the others have found since the solver's last orders, and the number of this exchange among the solve's.
    pub finds: Vec<Find>,
    pub exchange: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DraftOrders {
    pub search: Search,
    pub number: u32,
    pub value: u128,
    pub size: u64,
    /// The parts that the solver now holds, and did not know of.
    pub grants: Vec<Grant>,
    /// How many cases it is to give away, as other solvers are short of them.
    pub wanted: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grant {
    pub place: Place,
    pub piece: Piece,
    pub gifts: i32,
}
