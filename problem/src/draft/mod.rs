//! Proofs that are still being written. Only evenload's own programs use these items, which may change in any release.
//!
//! A *draft* is an unfinished proof that no schedule has some value or less. It is made of *parts*. Each part has
//! the steps that it has written so far, and a [`Piece`]: the open cases that it has yet to close. A part can give
//! its last open case away, and that starts a new part. The parts' steps, in the order of their [`Place`]s, are the proof.

mod messages;
mod piece;

pub use messages::{
    DraftNews, DraftOrders, Find, Grant, News, Orders, PartNews, Saved, SavedDraft, SavedPart,
};
pub use piece::{Piece, Surplus};

use serde::{Deserialize, Serialize};

/// The searches of `bnb` that can be saved and shared. Each has one draft at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Search {
    Tree,
    Cover,
}

impl Search {
    pub const ALL: [Self; 2] = [Self::Tree, Self::Cover];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::Cover => "cover",
        }
    }
}

/// A solver is asked for no more gifts at once. Each is about half as large as the one before.
pub const MOST_WANTED: u32 = 6;

/// Where a part's steps belong among those of the others. The first part's is empty.
pub type Place = Vec<i32>;

/// The place of the case that the part at `place` gives away as its `number`th. It follows that part's own steps, and
/// comes before the cases that were given away earlier.
pub fn place_of_gift(place: &[i32], number: i32) -> Place {
    [place, &[number.saturating_neg()]].concat()
}

/// What a process does in a solve that several share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Runs every technique, starts the drafts, and gives the result.
    #[default]
    Lead,
    /// Works on the lead's drafts, and searches locally while they have nothing for it.
    Helper,
    /// Searches on its own with another seed, and shares only schedules and finished proofs.
    Seeker,
}
