//! The search of clusters, on its own and within the whole search.

use evenload_problem::certificate::Step;
use evenload_problem::{Instance, Objective};
use fastrand::Rng;

use super::{COVER, Method, only, prove, tuned};
use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;

/// The techniques alone may find no clusters, so the cover search follows them, with the bound that they have left.
fn alone(progress: &mut Progress, assignments: &str) -> Result<(), Stop> {
    let (most, end) = (progress.limits.work, progress.work + 5_000_000);
    progress.limits.work = end;
    match only(progress, &format!("cluster_round=0 {assignments}")) {
        Err(Stop::OutOfTime) => progress.limits.work = most,
        proved => return proved,
    }
    COVER(progress)
}

const EQUALS: Method = |progress| alone(progress, "clusters=on");
const MULTIPLES: Method = |progress| alone(progress, "multiples=on");
/// With so many turns that most passes are cut short, and go on from their notes.
const IN_SHORT_TURNS: Method = |progress| {
    alone(progress, "clusters=on multiples=on first_round=1000 round_growth=1.1 narrow_spacings=50")
};

fn is_by_clusters(proof: Option<Vec<Step>>) -> bool {
    matches!(proof.expect("a certificate")[..], [Step::Clusters { .. }])
}

fn around(centres: &[u64], jitter: u64, (machines, jobs): (usize, usize), rng: &mut Rng) -> Instance {
    let times = (0..jobs).map(|_| centres[rng.usize(..centres.len())] + rng.u64(..=jitter)).collect();
    Instance::new(machines, times).unwrap()
}

#[test]
fn it_agrees_with_the_cover_search_on_clusters_and_multiples_with_strays_and_equal_times() {
    let (mut rng, mut reached) = (Rng::with_seed(12), [0; 3]);
    for _ in 0..200 {
        let (unit, jitter) = [(100, 3), (10_000, 200), (1 << 48, 1 << 35)][rng.usize(..3)];
        let most = [6, 6, 20][rng.usize(..3)];
        let centres: Vec<u64> =
            (0..rng.u64(2..=most)).map(|_| unit * rng.u64(..=most)).chain([2 * unit]).collect();
        let regular = around(&centres, jitter, (rng.usize(2..=6), rng.usize(10..=13)), &mut rng);
        let strays = (0..rng.usize(..=2)).map(|_| rng.u64(..6 * unit));
        let instance =
            Instance::new(regular.machines(), strays.chain(regular.times().to_vec()).collect()).unwrap();
        for objective in Objective::ALL {
            let optimum = prove(&instance, objective, COVER).0;
            for (method, reached) in [EQUALS, MULTIPLES, IN_SHORT_TURNS].into_iter().zip(&mut reached) {
                let (value, proof) = prove(&instance, objective, method);
                assert_eq!(value, optimum, "{objective} of {instance:?}");
                *reached += usize::from(is_by_clusters(proof));
            }
        }
    }
    assert!(reached.iter().all(|&reached| reached > 200), "{reached:?}");
}

#[test]
fn shards_two_sizes_meetings_and_many_multiples_are_certified_with_little_work() {
    let multiples = Vec::from_iter((1..=25).map(|multiple| multiple * 1_000_000_007));
    let shapes: [(&[u64], u64); 4] = [
        (&[128 << 20, 256 << 20, 512 << 20], 50_000),
        (&[120_000, 300_000, 300_000], 8000),
        (&[300_000, 600_000, 900_000, 1_800_000, 3_600_000], 999),
        (&multiples, 1_000_000),
    ];
    let (mut rng, mut by_clusters) = (Rng::with_seed(13), 0);
    for (centres, jitter) in shapes {
        for size in [(3, 24), (5, 28), (4, 33), (3, 40)] {
            let instance = around(centres, jitter, size, &mut rng);
            for objective in Objective::ALL {
                let whole: Method = |progress| {
                    progress.limits.work = 2_000_000_000;
                    tuned(progress, "")
                };
                by_clusters += usize::from(is_by_clusters(prove(&instance, objective, whole).1));
            }
        }
    }
    assert!(by_clusters >= 20, "{by_clusters}");
}
