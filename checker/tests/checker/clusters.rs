//! The search by how much each machine holds of each cluster.

use evenload_checker::{Limit, Reason, check_bound};
use evenload_problem::Instance;
use evenload_problem::Objective::{Makespan, Nsswd, Range};
use evenload_problem::certificate::{
    Certificate, MAX_CLUSTERED_COUNT, MAX_CLUSTERED_JOBS, MAX_CLUSTERED_MACHINES, MAX_CLUSTERS, Step,
};

use crate::verdict;

/// Seven hundreds in all, so one of two machines has four. At best it has 201 + 202, and the other 209 + 105.
const TIMES: &[u64] = &[209, 202, 201, 105];

/// Each kind's cluster and count.
fn clusters(kinds: &[[usize; 2]]) -> String {
    format!(r#"{{"clusters": {{"kinds": {kinds:?}, "narrow": 0}}}}"#)
}

#[test]
fn any_clusters_prove_the_optimum_and_no_more() {
    let (by_size, by_hundreds) = ([[0, 1], [0, 1], [0, 1], [1, 1]], [[0, 2], [0, 2], [0, 2], [0, 1]]);
    let senseless = [[5, 3], [2, 0], [5, 1], [9, 7]];
    for (objective, optimum) in [(Nsswd, 403 * 403 + 314 * 314), (Range, 89), (Makespan, 403)] {
        for kinds in [&by_size[..], &by_size[..3], &by_hundreds, &senseless, &[]] {
            assert_eq!(verdict(2, TIMES, objective, optimum, &clusters(kinds)), Ok(()), "{objective}");
            let refusal = verdict(2, TIMES, objective, optimum + 1, &clusters(kinds));
            assert_eq!(refusal, Err((Some(0), Reason::BetterSchedule)), "{objective}");
        }
    }
}

#[test]
fn clusters_are_of_kinds_that_there_are_and_cannot_follow_sand() {
    let refusal = |steps: &str| verdict(2, TIMES, Makespan, 403, steps).unwrap_err();
    assert_eq!(refusal(&clusters(&[[0, 1]; 5])), (Some(0), Reason::NoSuchJobs));
    assert_eq!(refusal(&clusters(&[[0, usize::MAX], [0, 5]])), (Some(0), Reason::Overflow));
    let after_sand = format!(r#"{{"sand": {{"kinds": 3, "level": 0}}}}, {}"#, clusters(&[[0, 1]]));
    assert_eq!(refusal(&after_sand), (Some(1), Reason::MisplacedSand));
}

#[test]
fn the_most_clusters_counts_jobs_and_machines_are_taken_and_no_more() {
    // Some machine has more than its share of the jobs, and so at least that many of the smallest.
    let crowded = |machines: usize, kinds: &[[usize; 2]]| {
        let times: Vec<u64> = (1_000_000..).take(kinds.len()).collect();
        let bound: u64 = times[..kinds.len().div_ceil(machines)].iter().sum();
        verdict(machines, &times, Makespan, bound.into(), &clusters(kinds))
    };
    let too_large = Err((Some(0), Reason::TooLarge(Limit::Memory)));
    assert_eq!(crowded(3, &[[0, 1]; MAX_CLUSTERED_JOBS]), Ok(()));
    assert_eq!(crowded(2, &[[0, 1]; MAX_CLUSTERED_JOBS + 1]), too_large);
    assert_eq!(crowded(MAX_CLUSTERED_MACHINES, &[[0, 1]; 70]), Ok(()));
    assert_eq!(crowded(MAX_CLUSTERED_MACHINES + 1, &[[0, 1]; 70]), too_large);
    let each_alone = Vec::from_iter((0..=MAX_CLUSTERS).map(|cluster| [cluster, 1]));
    assert_eq!(crowded(MAX_CLUSTERS - 1, &each_alone[..MAX_CLUSTERS]), Ok(()));
    assert_eq!(crowded(MAX_CLUSTERS - 1, &each_alone), too_large);
    assert_eq!(crowded(3, &[[0, MAX_CLUSTERED_COUNT / 4]; 4]), Ok(()));
    assert_eq!(crowded(3, &[[0, MAX_CLUSTERED_COUNT - 2], [0, 1], [1, 1], [1, 1]]), too_large);
}

#[test]
fn a_certificate_with_clusters_has_version_3() {
    let mut certificate = Certificate::new(vec![Step::Clusters { kinds: vec![(0, 1)], narrow: 0 }]);
    assert_eq!(certificate.version, 3);
    certificate.version = 2;
    let rejection = check_bound(&Instance::new(2, TIMES.to_vec()).unwrap(), Makespan, 403, &certificate);
    assert_eq!(rejection.map_err(|it| (it.step, it.reason)), Err((Some(0), Reason::LaterStep)));
}
