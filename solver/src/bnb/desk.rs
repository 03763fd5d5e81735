//! Where a search keeps its draft. The threads of a process take its parts from here, and hand in their steps as
//! they go. So the draft can be saved, or shared with other processes, at any moment.
//!
//! `evenload_problem::draft` has the terms.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use evenload_problem::certificate::Step;
use evenload_problem::draft::{Piece, Place, place_of_gift};

use super::crew::json_bytes;

#[derive(Default)]
pub(crate) struct Desk {
    state: Mutex<State>,
    /// Somebody waits for the holders of parts to hand in their steps, or to give a case away.
    is_calling: AtomicBool,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) draft: Option<Draft>,
    pub(super) last_number: u32,
    /// The last draft, until its search has been told.
    ended: Option<Ended>,
}

pub(super) struct Draft {
    pub(super) number: u32,
    pub(super) value: u128,
    pub(super) size: u64,
    /// All its parts, or those that this process holds.
    pub(super) parts: BTreeMap<Place, Part>,
    /// Those that no thread has, and how many others have a case open.
    pub(super) waiting: Vec<Place>,
    taken: usize,
    /// About the size of the steps as JSON, unless they have become too many and are dropped.
    pub(super) bytes: Option<usize>,
    pub(super) began: Instant,
    /// A coordinator has the draft, and this process only some of its parts.
    pub(super) sharing: Option<Sharing>,
}

#[derive(Default)]
pub(super) struct Sharing {
    /// The size that the coordinator knows of.
    pub(super) told_size: u64,
    pub(super) is_hungry: bool,
    /// How many of the next cases that are given away are for other processes, and the parts that are.
    pub(super) wanted: u32,
    pub(super) leaving: Vec<Place>,
}

pub(super) struct Part {
    pub(super) steps: Vec<Step>,
    pub(super) piece: Piece,
    pub(super) gifts: i32,
}

/// The right to work on a part.
#[derive(Clone, PartialEq)]
pub(crate) struct Ticket {
    pub(crate) draft: u32,
    place: Place,
}

/// A part that a thread has taken.
pub(crate) struct Taken {
    pub(crate) ticket: Ticket,
    pub(crate) piece: Piece,
    pub(crate) value: u128,
}

#[derive(Clone, Copy)]
pub(crate) struct Ended {
    pub(crate) size: u64,
    pub(crate) was_shared: bool,
}

/// What has become of a draft in which steps were handed in.
pub(crate) enum Receipt {
    /// The part has cases left.
    Open,
    /// The part has none, or the draft has been given up.
    Over,
    /// The whole draft is closed, so no schedule has `value` or less.
    Closed { value: u128, size: u64, steps: Option<Vec<Step>> },
}

impl Draft {
    pub(super) fn new(number: u32, value: u128) -> Self {
        let (parts, waiting) = Default::default();
        Self {
            number,
            value,
            size: 0,
            parts,
            waiting,
            taken: 0,
            bytes: Some(0),
            began: Instant::now(),
            sharing: None,
        }
    }

    /// Adds a part, which waits for a thread if it has a case open.
    pub(super) fn add(&mut self, place: Place, part: Part) {
        self.waiting.extend((part.piece.cases() > 0).then(|| place.clone()));
        self.bytes = self.bytes.map(|bytes| bytes + part.steps.iter().map(json_bytes).sum::<usize>());
        self.parts.insert(place, part);
    }

    fn split(&mut self, place: &Place) -> (Place, Part) {
        let part = self.parts.get_mut(place).expect("a part stays for as long as it is taken");
        let piece = part.piece.take_last().expect("a part that is taken has a case");
        part.gifts += 1;
        (place_of_gift(place, part.gifts), Part { steps: Vec::new(), piece, gifts: 0 })
    }

    /// Makes a part of the last case at `place`. Returns its place, unless it is for another process.
    fn give_away(&mut self, place: &Place) -> Option<Place> {
        let (place, part) = self.split(place);
        self.add(place.clone(), part);
        let Some(sharing) = self.sharing.as_mut().filter(|sharing| sharing.wanted > 0) else {
            return Some(place);
        };
        sharing.wanted -= 1;
        sharing.leaving.extend(self.waiting.pop());
        None
    }
}

impl State {
    pub(super) fn end_draft(&mut self) {
        if let Some(draft) = self.draft.take() {
            self.ended = Some(Ended { size: draft.size, was_shared: draft.sharing.is_some() });
        }
    }

    fn draft_of(&mut self, ticket: &Ticket) -> Option<&mut Draft> {
        self.draft.as_mut().filter(|draft| draft.number == ticket.draft)
    }
}

impl Desk {
    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread has panicked")
    }

    /// The draft's number, unless there is none or `bound` has passed its value.
    pub(crate) fn number_above(&self, bound: u128) -> Option<u32> {
        self.state().draft.as_ref().filter(|draft| draft.value >= bound).map(|draft| draft.number)
    }

    /// Ends a draft that `bound` has passed. Returns the value of any other, and the last one if that has ended since
    /// the last call.
    pub(crate) fn survey(&self, bound: u128) -> (Option<u128>, Option<Ended>) {
        let mut state = self.state();
        if state.draft.as_ref().is_some_and(|draft| draft.value < bound) {
            state.end_draft();
        }
        (state.draft.as_ref().map(|draft| draft.value), state.ended.take())
    }

    /// Starts a draft for `value`, with its first step if that is known.
    pub(crate) fn plant(&self, value: u128, opening: Option<Step>) {
        let (mut state, mut piece) = (self.state(), Piece::WHOLE);
        opening.iter().for_each(|step| piece.advance(step).expect("the first case is open"));
        state.last_number += 1;
        let mut draft = Draft::new(state.last_number, value);
        draft.add(Place::new(), Part { steps: Vec::from_iter(opening), piece, gifts: 0 });
        state.draft = Some(draft);
    }

    /// A part that waits. If there is none, the other threads and processes are asked for one.
    pub(crate) fn take(&self) -> Option<Taken> {
        let mut state = self.state();
        let draft = state.draft.as_mut()?;
        let place = draft.waiting.pop();
        draft.sharing.iter_mut().for_each(|sharing| sharing.is_hungry = place.is_none() && draft.taken == 0);
        let Some(place) = place else {
            self.is_calling.store(draft.taken > 0, Relaxed);
            return None;
        };
        draft.taken += 1;
        let piece = draft.parts[&place].piece.clone();
        Some(Taken { ticket: Ticket { draft: draft.number, place }, piece, value: draft.value })
    }

    /// Whether another thread is at work, and so may soon give a case away.
    pub(crate) fn is_busy(&self) -> bool {
        self.state().draft.as_ref().is_some_and(|draft| draft.taken > 0)
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.state().draft.as_ref().is_some_and(|draft| draft.sharing.is_some())
    }

    pub(super) fn call(&self) {
        self.is_calling.store(true, Relaxed);
    }

    #[inline]
    pub(crate) fn is_calling(&self) -> bool {
        self.is_calling.load(Relaxed)
    }

    /// Takes the next `steps` of a part. They hold for `value`, and add `size` to the draft's. The draft keeps no
    /// steps once they are more than `most_bytes`.
    pub(crate) fn hand_in(
        &self,
        ticket: &Ticket,
        mut steps: Vec<Step>,
        (value, size): (u128, u64),
        most_bytes: usize,
    ) -> Receipt {
        let mut state = self.state();
        self.is_calling.store(false, Relaxed);
        let Some(draft) = state.draft_of(ticket) else { return Receipt::Over };
        (draft.value, draft.size) = (draft.value.min(value), draft.size.saturating_add(size));
        draft.bytes = draft.bytes.map(|bytes| bytes + steps.iter().map(json_bytes).sum::<usize>());
        // A coordinator is soon given the steps, and needs every one.
        if draft.sharing.is_none() && draft.bytes.take_if(|bytes| *bytes > most_bytes).is_some() {
            draft.parts.values_mut().for_each(|part| part.steps = Vec::new());
        }
        let part = draft.parts.get_mut(&ticket.place).expect("a part stays for as long as it is taken");
        steps.iter().for_each(|step| part.piece.advance(step).expect("each step is for an open case"));
        if draft.bytes.is_some() {
            part.steps.append(&mut steps);
        }
        if part.piece.cases() > 0 {
            return Receipt::Open;
        }
        draft.taken -= 1;
        if draft.taken > 0 || !draft.waiting.is_empty() || draft.sharing.is_some() {
            return Receipt::Over;
        }
        let parts = std::mem::take(&mut draft.parts).into_values();
        let steps = draft.bytes.take().map(|_| parts.flat_map(|part| part.steps).collect());
        Receipt::Closed { value: draft.value, size: draft.size, steps }
    }

    /// Whether another process, or one of `threads`, may soon be short of work.
    pub(crate) fn wants_case(&self, threads: usize) -> bool {
        self.state().draft.as_ref().is_some_and(|draft| {
            draft.waiting.len() + 1 < threads || draft.sharing.as_ref().is_some_and(|it| it.wanted > 0)
        })
    }

    /// Makes a part of the last case of `ticket`'s, which has another. Returns its ticket, if it stays in this process.
    pub(crate) fn give_away(&self, ticket: &Ticket) -> Option<Ticket> {
        let mut state = self.state();
        let draft = state.draft_of(ticket)?;
        draft.give_away(&ticket.place).map(|place| Ticket { place, ..*ticket })
    }

    /// Puts back a part that has several cases, and splits the last by `branch`. Each of the new cases becomes a part.
    /// The last of them is given away, and the first is the next to be taken.
    pub(crate) fn divide_last(&self, ticket: Ticket, branch: Step) {
        let mut state = self.state();
        let Some(draft) = state.draft_of(&ticket) else { return };
        let (place, mut part) = draft.split(&ticket.place);
        part.piece.advance(&branch).expect("the case is open");
        part.steps.push(branch);
        draft.parts.insert(place.clone(), part);
        draft.give_away(&place);
        while draft.parts[&place].piece.cases() > 1 {
            let (between, part) = draft.split(&place);
            draft.add(between, part);
        }
        draft.taken -= 1;
        draft.waiting.extend([ticket.place, place]);
        self.is_calling.fetch_or(draft.sharing.as_ref().is_some_and(|sharing| sharing.wanted > 0), Relaxed);
    }

    /// Closes the last case of `ticket`'s part, which has another, out of its turn.
    pub(crate) fn close_last(&self, ticket: &Ticket, leaf: Step) {
        if let Some(draft) = self.state().draft_of(ticket) {
            let (place, mut part) = draft.split(&ticket.place);
            part.piece.advance(&leaf).expect("the case is open");
            part.steps.extend(draft.bytes.map(|_| leaf));
            draft.add(place, part);
        }
    }

    /// Leaves a part to whichever thread comes next, as far as its steps have been handed in.
    pub(crate) fn put_back(&self, ticket: Ticket) {
        if let Some(draft) = self.state().draft_of(&ticket) {
            draft.taken -= 1;
            draft.waiting.push(ticket.place);
        }
    }

    /// Ends a draft that has become pointless.
    pub(crate) fn end(&self, ticket: &Ticket) {
        let mut state = self.state();
        if state.draft_of(ticket).is_some() {
            state.end_draft();
        }
    }

    /// Gives up a part that this thread cannot close. A new draft will branch otherwise, so the whole draft goes with
    /// it, unless other processes have a share in that.
    pub(crate) fn give_up(&self, ticket: Ticket) -> Receipt {
        let mut state = self.state();
        match state.draft_of(&ticket) {
            Some(Draft { sharing: Some(sharing), taken, .. }) => {
                *taken -= 1;
                sharing.leaving.push(ticket.place);
            }
            Some(_) => state.draft = None,
            None => {}
        }
        Receipt::Over
    }
}
