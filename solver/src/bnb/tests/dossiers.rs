//! Solves that are stopped again and again, and go on from what was saved.

use std::time::Duration;

use evenload_problem::certificate::Step;
use evenload_problem::draft::Saved;
use evenload_problem::{Instance, Method, Objective, Outcome, Status};
use fastrand::Rng;

use super::covers::many_large;
use super::{WHOLE, needing_branches, prove};
use crate::bnb::tuning::{Name, Tuning};
use crate::{Dossier, Settings, solve_with};

const TREE: &str = "lp=on tree=on dives=on noted_lp=0";
const TREE_WITH_LISTS: &str = "lp=on tree=on dives=on lists=on cuts=on endgame=on listing_wait=0";
const TREE_WITH_CUTS: &str = "lp=on tree=on dives=on lists=on cuts=on listing_wait=0";
pub(super) const RANKED_COVER: &str = "cover=on ranked_work=0";

/// Every listing has finds, and many of them.
pub(super) const NOTED_COVER: &str =
    "cover=on ranked_work=0 noted_listing=0 noted_shard=1e4 sparing_kinds=30";

type Draw = fn(&mut Rng) -> Instance;

/// One part of a solve, with only the techniques that `on` names.
pub(super) fn part(
    instance: &Instance,
    objective: Objective,
    dossier: &Dossier,
    on: &str,
    (work, cores): (u64, usize),
) -> Outcome {
    let mut tuning = Tuning::DEFAULT;
    let off = Name::ALL.iter().map(|name| format!("{name}=off"));
    off.chain(on.split(' ').map(str::to_owned)).for_each(|assignment| tuning.set(&assignment).unwrap());
    tuning.most_work = work;
    let mut settings = Settings::new(Duration::MAX);
    (settings.tuning, settings.dossier, settings.cores) = (&tuning, Some(dossier), cores.try_into().unwrap());
    solve_with(instance, Method::bnb(objective), &settings, &mut |_| {}).unwrap()
}

/// Solves in ever longer parts, and checks the proof. Returns what was saved on the way.
fn in_parts(instance: &Instance, objective: Objective, on: &str, cores: usize) -> Vec<Saved> {
    let (mut history, mut work) = (Vec::<Saved>::new(), 300_000);
    loop {
        let dossier = Dossier::new(instance.clone(), objective);
        if let Some(saved) = history.last() {
            dossier.restore(serde_json::from_str(&serde_json::to_string(saved).unwrap()).unwrap()).unwrap();
        }
        let outcome = part(instance, objective, &dossier, on, (work, cores));
        if outcome.status() == Status::Optimal {
            let (schedule, proof) = (outcome.schedule.unwrap(), outcome.certificate.unwrap());
            assert_eq!(
                evenload_checker::check(instance, objective, &schedule, &proof),
                Ok(()),
                "{objective} of {instance:?}"
            );
            let value = schedule.criteria().value(objective);
            assert_eq!(value, prove(instance, objective, WHOLE).0);
            // A draft keeps its steps when its value falls.
            for lower in [1, 3, 100].map(|less| value.saturating_sub(less)) {
                assert_eq!(evenload_checker::check_bound(instance, objective, lower, &proof), Ok(()));
            }
            return history;
        }
        history.push(dossier.save());
        work += work / 8;
        assert!(history.len() < 120, "{objective} of {instance:?} does not end");
    }
}

/// The steps of the drafts that were saved with more than their first case open.
fn drafted(history: &[Saved]) -> impl Iterator<Item = &Step> {
    history.iter().flat_map(|saved| &saved.drafts).flat_map(|draft| &draft.parts).flat_map(|part| &part.steps)
}

#[test]
fn a_tree_goes_on_below_every_kind_of_step() {
    let (mut rng, mut steps) = (Rng::with_seed(30), Vec::new());
    for tried in 0.. {
        let instance = needing_branches(&mut rng);
        for objective in Objective::ALL {
            for on in [TREE, TREE_WITH_LISTS, TREE_WITH_CUTS] {
                steps.extend(drafted(&in_parts(&instance, objective, on, 1 + tried % 3 / 2)).cloned());
            }
        }
        // A cover is a leaf. The two caps are rare in small trees, and are restored as the other caps are.
        let mut lacking = super::lacking(&steps);
        lacking.retain(|kind| !["cover", "cap on a pair", "cap on loads"].contains(kind));
        if tried >= 6 && lacking.is_empty() {
            return;
        }
        assert!(tried < 60, "no draft had {lacking:?}");
    }
}

#[test]
fn a_cover_search_goes_on_in_both_kinds_of_family_and_on_several_cores() {
    let (mut rng, mut families) = (Rng::with_seed(31), [0; 2]);
    for tried in 0..10 {
        let times = match tried % 2 {
            0 => many_large(&mut rng).times().to_vec(),
            _ => (0..36).map(|_| rng.u64(1500..4000) * 1000 + rng.u64(..2) * 333).collect(),
        };
        let instance = Instance::new(rng.usize(7..=11), times).unwrap();
        for objective in Objective::ALL {
            for step in drafted(&in_parts(&instance, objective, RANKED_COVER, 1 + tried % 3)) {
                if let Step::Hold(hold) = step {
                    families[usize::from(hold.family.is_some())] += 1;
                }
            }
        }
    }
    assert!(families.iter().all(|&holds| holds > 20), "{families:?}");
}

#[test]
fn a_listing_goes_on_from_its_finds_on_any_number_of_cores() {
    let (mut rng, mut continued) = (Rng::with_seed(33), 0);
    for (tried, machines) in [2, 3, 3, 4, 5, 7].into_iter().enumerate() {
        let mut times: Vec<u64> = (0..39).map(|_| rng.u64(1..1 << 48)).collect();
        times.extend_from_within(..tried % 2 * 2);
        let instance = Instance::new(machines, times).unwrap();
        let history = in_parts(&instance, Objective::ALL[tried % 3], NOTED_COVER, 1 + tried % 3);
        let done = |saved: &Saved| Vec::from_iter(saved.finds.iter().map(|it| (it.plan, it.shard, it.value)));
        let is_continued = |[earlier, later]: [Vec<_>; 2]| {
            !earlier.is_empty() && later.len() > earlier.len() && later.starts_with(&earlier)
        };
        continued += history.windows(2).filter(|two| is_continued([done(&two[0]), done(&two[1])])).count();
    }
    assert!(continued > 5, "{continued}");
}

/// Whatever is changed in what was saved, the solve neither panics nor ends with a false proof that passes.
#[test]
fn a_forged_dossier_is_refused_or_gives_a_proof_that_is() {
    let (mut rng, mut ended) = (Rng::with_seed(32), [0; 2]);
    let large = |rng: &mut Rng| Instance::new(9, many_large(rng).times().to_vec()).unwrap();
    let cases: [(_, _, Draw); 5] = [
        (TREE, Objective::Nsswd, needing_branches),
        (TREE_WITH_CUTS, Objective::Nsswd, needing_branches),
        (TREE_WITH_CUTS, Objective::Range, needing_branches),
        (RANKED_COVER, Objective::Makespan, large),
        (NOTED_COVER, Objective::Makespan, large),
    ];
    for (on, objective, draw) in cases {
        let (instance, history) = std::iter::repeat_with(|| draw(&mut rng))
            .take(400)
            .map(|instance| (instance.clone(), in_parts(&instance, objective, on, 1)))
            .find(|(_, history)| drafted(history).count() > 1)
            .unwrap_or_else(|| panic!("no draft of {objective} with {on}"));
        let optimum = prove(&instance, objective, WHOLE).0;
        let text =
            serde_json::to_string(history.iter().rfind(|saved| !saved.drafts.is_empty()).unwrap()).unwrap();
        let numbers: Vec<_> = text.match_indices([':', '[', ',']).map(|(at, _)| at + 1).collect();
        for _ in 0..100 {
            let at = numbers[rng.usize(..numbers.len())];
            let digits = text[at..].bytes().take_while(u8::is_ascii_digit).count();
            let other = [0, 1, rng.u64(..40), rng.u64(..) >> rng.u32(..64), u64::MAX][rng.usize(..5)];
            let Ok(forged) = serde_json::from_str(&format!("{}{other}{}", &text[..at], &text[at + digits..]))
            else {
                continue;
            };
            let dossier = Dossier::new(instance.clone(), objective);
            if dossier.restore(forged).is_ok() {
                let outcome = part(&instance, objective, &dossier, on, (20_000_000, 1));
                let (schedule, Some(proof)) = (outcome.schedule.unwrap(), outcome.certificate) else {
                    continue;
                };
                let holds = evenload_checker::check(&instance, objective, &schedule, &proof).is_ok();
                assert!(!holds || schedule.criteria().value(objective) == optimum);
                ended[usize::from(holds)] += 1;
            }
        }
    }
    assert!(ended.iter().all(|&count| count > 2), "{ended:?}");
}
