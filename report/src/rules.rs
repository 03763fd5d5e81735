//! An instance's rules, in one line for people.

use evenload_problem::Case;
use evenload_problem::input::TimeStyle;

use crate::figures::plural;

/// Such as "at most 5 jobs a machine, 3 pinned jobs", or `None` if there are no rules.
pub fn rules_in_words(case: &Case, style: TimeStyle) -> Option<String> {
    let (instance, rules) = (&case.instance, case.instance.rules());
    let (least, most) = instance.job_counts().into_inner();
    let jobs = |count: usize| plural(count as u64, "job");
    let counts = match (
        rules.min_jobs.is_some() || rules.equal_counts,
        rules.max_jobs.is_some() || rules.equal_counts,
    ) {
        (true, true) if least == most => Some(jobs(most)),
        (true, true) if least < most => Some(format!("{least} to {}", jobs(most))),
        (true, true) => Some(format!("at least {least} and at most {}", jobs(most))),
        (true, false) => Some(format!("at least {}", jobs(least))),
        (false, _) => rules.max_jobs.map(|most| format!("at most {}", jobs(most))),
    };
    let counted = |count: usize, noun| (count > 0).then(|| plural(count as u64, noun));
    let parts = [
        counts.map(|counts| format!("{counts} a machine")),
        counted(rules.together.len(), "group"),
        counted(rules.pins().count(), "pinned job"),
        counted(rules.start_loads.iter().filter(|&&load| load > 0).count(), "starting load"),
        rules.capacity.map(|capacity| format!("the capacity {}", style.write(case, capacity))),
    ];
    rules.bind().then(|| Vec::from_iter(parts.into_iter().flatten()).join(", "))
}
