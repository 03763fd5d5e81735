//! More cores and less memory change the time, and never the optimum or the worth of its proof.

use evenload_problem::Objective;
use fastrand::Rng;

use super::covers::many_large;
use super::{COVER, Method, WHOLE, WITH_LISTS, needing_branches, prove};
use crate::bnb::limits::Budget;

#[test]
fn threads_that_share_a_tree_join_their_proofs() {
    const SHARED: Method = |progress| {
        progress.limits.cores = 3;
        WITH_LISTS(progress)
    };
    let mut rng = Rng::with_seed(16);
    for _ in 0..20 {
        let instance = needing_branches(&mut rng);
        for objective in Objective::ALL {
            let (optimum, proof) = prove(&instance, objective, SHARED);
            assert_eq!(optimum, prove(&instance, objective, COVER).0, "{objective} of {instance:?}");
            assert!(proof.is_some());
        }
    }
}

#[test]
fn threads_and_little_memory_give_the_cover_search_the_same_optimum() {
    const SHARED: Method = |progress| {
        progress.limits.cores = 3;
        WHOLE(progress)
    };
    /// Room for a thousand sets, so that most are tried as they are listed.
    const CRAMPED: Method = |progress| {
        progress.limits.memory = Budget::new(200_000);
        WHOLE(progress)
    };
    const BOTH: Method = |progress| {
        progress.limits.cores = 2;
        CRAMPED(progress)
    };
    let mut rng = Rng::with_seed(17);
    for _ in 0..6 {
        let instance = many_large(&mut rng);
        for objective in Objective::ALL {
            let optimum = prove(&instance, objective, WHOLE).0;
            for method in [SHARED, CRAMPED, BOTH] {
                let (value, proof) = prove(&instance, objective, method);
                assert!(value == optimum && proof.is_some(), "{objective} of {instance:?}");
            }
        }
    }
}
