//! What it means for a case to have a schedule, written from the definitions and with none of the checker's rules.

use evenload_problem::{Instance, Objective, Schedule};

use crate::bits::Bits;
use crate::case::Case;
use crate::ranking::{Ranking, Side};

/// Machines that hold the same.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) machines: usize,
    /// How many jobs of each kind one of them has.
    pub(super) jobs: Vec<usize>,
    pub(super) sand: u64,
}

impl Group {
    fn load(&self, case: &Case) -> u64 {
        self.sand
            + self.jobs.iter().zip(&*case.kinds).map(|(&jobs, kind)| jobs as u64 * kind.size).sum::<u64>()
    }
}

/// Whether `groups` are a schedule of `case`.
pub(super) fn admits(case: &Case, groups: &[Group]) -> bool {
    let sum =
        |each: &dyn Fn(&Group) -> u128| groups.iter().map(|it| it.machines as u128 * each(it)).sum::<u128>();
    let Some(room) = case.room else { return false };
    sum(&|_| 1) == room.machines as u128
        && sum(&|group| group.load(case).into()) == room.total.into()
        && sum(&|group| group.sand.into()) == case.sand.into()
        && case
            .kinds
            .iter()
            .enumerate()
            .all(|(number, kind)| sum(&|it| it.jobs[number] as u128) == kind.count as u128)
        && breaks_nothing(case, groups)
        && case.ranking.as_ref().is_none_or(|ranking| meets_marks(ranking, groups))
}

fn meets_marks(Ranking { search, marks }: &Ranking, groups: &[Group]) -> bool {
    let mut unfilled = Vec::new();
    for group in groups {
        let runs = group.jobs.iter().zip(&*search.first_bits).map(|(&jobs, &first)| first..first + jobs);
        let jobs = Bits::from_iter(runs.flatten());
        let Some(set) = search.sets.iter().find(|set| set.jobs == jobs) else { return false };
        unfilled.extend(std::iter::repeat_n((set.charge, jobs), group.machines));
    }
    marks.iter().all(|mark| {
        let family = unfilled.iter().filter(|(_, jobs)| mark.job.is_none_or(|job| jobs.has(job)));
        let order = family.min().map(|first| first.cmp(&mark.rank));
        match mark.side {
            Side::Before => order.is_some_and(|order| order.is_lt()),
            Side::After => order.is_none_or(|order| order.is_gt()),
            Side::At => {
                let machine = unfilled.iter().position(|&rank| rank == mark.rank);
                order.is_some_and(|order| order.is_eq()) && machine.map(|at| unfilled.remove(at)).is_some()
            }
        }
    })
}

/// Whether `groups`, which may be only some of the machines, keep within all that the case asks.
fn breaks_nothing(case: &Case, groups: &[Group]) -> bool {
    let Some(room) = case.room else { return false };
    let loads = || groups.iter().map(|group| group.load(case));
    let squares: u128 = groups.iter().map(|it| it.machines as u128 * u128::from(it.load(case)).pow(2)).sum();
    let keeps_apart = |group: &Group| {
        case.apart
            .iter()
            .all(|&(a, b)| if a == b { group.jobs[a] < 2 } else { group.jobs[a] * group.jobs[b] == 0 })
    };
    let is_listed = |group: &Group| {
        case.list.as_ref().is_none_or(|list| {
            list.sets().any(|set| {
                set.len() == group.jobs.iter().filter(|&&jobs| jobs > 0).count()
                    && set.iter().all(|part| group.jobs[part.kind()] == part.count() as usize)
            })
        })
    };
    let keeps_caps = case.rules.iter().all(|rule| {
        let measure = |group: &Group| match &rule.weights {
            None => group.load(case),
            Some(weights) => {
                group.jobs.iter().zip(&**weights).map(|(&jobs, weight)| jobs as u64 * weight).sum()
            }
        };
        let counted = groups.iter().filter(|group| (measure(group) > rule.cap.limit) == rule.cap.above);
        counted.map(|group| group.machines).sum::<usize>() <= rule.cap.at_most
    });
    loads().all(|load| (room.low..=room.high).contains(&load))
        && loads().max().unwrap_or(0) - loads().min().unwrap_or(0) <= room.range
        && room.squares.is_none_or(|most| squares <= most)
        && keeps_caps
        && groups.iter().all(|group| keeps_apart(group) && is_listed(group))
}

/// By exhaustive search.
pub(super) fn exists(case: &Case) -> bool {
    let jobs: Vec<usize> = case.kinds.iter().map(|kind| kind.count).collect();
    case.room.is_some_and(|room| {
        completes(case, &mut Vec::new(), Group { machines: room.machines, jobs, sand: case.sand })
    })
}

/// Whether the machines of `rest` can share its jobs and sand so as to complete `groups`. The heaviest comes first.
fn completes(case: &Case, groups: &mut Vec<Group>, rest: Group) -> bool {
    if rest.machines == 0 {
        return admits(case, groups);
    }
    let least = rest.load(case).div_ceil(rest.machines as u64);
    let most = groups.last().map_or(u64::MAX, |heavier| heavier.load(case));
    let mut sets = vec![Vec::new()];
    for &count in &rest.jobs {
        sets = sets.iter().flat_map(|set| (0..=count).map(|taken| [&set[..], &[taken]].concat())).collect();
    }
    sets.into_iter().any(|jobs| {
        let mut next = Group { machines: 1, jobs, sand: 0 };
        let load = next.load(case);
        (least.saturating_sub(load)..=rest.sand).take_while(|sand| load + sand <= most).any(|sand| {
            next.sand = sand;
            groups.push(next.clone());
            let jobs = rest.jobs.iter().zip(&next.jobs).map(|(left, taken)| left - taken).collect();
            let rest = Group { machines: rest.machines - 1, jobs, sand: rest.sand - sand };
            let is_found = breaks_nothing(case, groups) && completes(case, groups, rest);
            groups.pop();
            is_found
        })
    })
}

/// Over every assignment that keeps the rules. With no rules, the first job may as well be on the first machine.
pub(super) fn optimum(instance: &Instance, objective: Objective) -> u128 {
    let (machines, jobs) = (instance.machines() as u32, instance.jobs() as u32);
    let assignment = |code: u32| (0..jobs).rev().map(|digit| code / machines.pow(digit) % machines).collect();
    let value = |code| Some(Schedule::new(instance, assignment(code)).ok()?.criteria().value(objective));
    (0..machines.pow(jobs - u32::from(instance.is_plain()))).filter_map(value).min().unwrap()
}
