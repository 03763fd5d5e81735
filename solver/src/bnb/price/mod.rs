//! Branch-and-price: bounds from the pattern LP, schedules from diving in it, and a tree for the gap.
//!
//! `tree` uses `dives`, and both use `relaxation`. Each stage is a technique, which leaves its LP in the
//! [`Forest`] for the next. The open cases are plain data there and in each tree; a paused turn holds only the
//! node or the dive in hand.

mod dives;
mod relaxation;
mod tree;

use std::sync::Arc;

use evenload_problem::draft::Role;

use relaxation::Relaxation;
pub(super) use relaxation::Sand;
pub(super) use tree::Forest;

use super::coroutine::Coroutine;
use super::limits::unless_halted;
use super::progress::Progress;
use super::technique::Next;
use super::tuning::Name;

/// Raises the bound by an outline of the LP, if there are kinds enough for that to pay.
pub(super) fn outline<'a>(forest: &Arc<Forest>, progress: &Progress<'a>) -> Coroutine<'a> {
    let forest = Arc::clone(forest);
    Coroutine::new(Name::Outline, progress, async move |progress| {
        let least_kinds = match progress.better().squares {
            Some(_) => progress.tuning.outline_kinds,
            None if progress.value - 1 > progress.bound => progress.tuning.outline_kinds_to_bisect,
            None => usize::MAX,
        };
        if progress.core.kinds.len() >= least_kinds {
            let mut lp = Relaxation::new(progress, None, None);
            lp.is_outline = true;
            unless_halted(tree::raise_bound(&mut lp, false).await)?;
            forest.keep(lp.after_outline());
        }
        Ok(())
    })
}

/// Raises the bound to that of the LP, and opens the forest.
pub(super) fn root<'a>(forest: &Arc<Forest>, progress: &Progress<'a>) -> Coroutine<'a> {
    let forest = Arc::clone(forest);
    Coroutine::new(Name::Lp, progress, async move |progress| {
        // An outline's bound is often the LP's.
        let is_near = forest.warm().is_some() && progress.better().squares.is_none();
        let mut lp = Relaxation::new(progress, forest.warm(), None);
        tree::raise_bound(&mut lp, is_near).await?;
        lp.note_root(&lp.warm.root, true);
        forest.open(lp.warm.clone(), &lp.progress);
        Ok(())
    })
}

/// Grows the forest's trees, once it is open. A part that goes astray ends the other threads' parts too.
pub(super) fn tree<'a>(forest: &Arc<Forest>, progress: &Progress<'a>) -> Coroutine<'a> {
    let forest = Arc::clone(forest);
    Coroutine::new(Name::Tree, progress, async move |mut progress| {
        while !forest.is_open() {
            progress.pause(Next::Idle).await;
            if progress.role() == Role::Helper {
                forest.take_hints(&progress);
            }
        }
        let mut lp = Relaxation::new(progress, forest.warm(), None);
        tree::close_gap(&mut lp, &forest).await.inspect_err(|_| lp.progress.dismiss_crew())
    })
}

/// Raises the bound as far as `sand` can. Each thread would have sand of its own, so these trees are not shared.
pub(super) fn with_sand<'a>(sand: Sand, progress: &Progress<'a>) -> Coroutine<'a> {
    Coroutine::new(Name::Sand, progress, async move |progress| {
        let mut lp = Relaxation::new(progress, None, Some(sand));
        for _ in 0..lp.progress.tuning.attempts {
            let forest = Forest::alone();
            if unless_halted(tree::raise_bound(&mut lp, false).await)?.is_some() {
                forest.open(lp.warm.clone(), &lp.progress);
                unless_halted(tree::close_gap(&mut lp, &forest).await)?;
            }
            lp.forget();
        }
        Ok(())
    })
}
