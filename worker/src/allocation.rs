//! How many solves this process may run at once.

use std::num::NonZero;
use std::{env, thread};

use evenload_supervisor::host;

/// The CPUs that Slurm gave this task, and no more than the affinity mask and the cgroup's quota allow.
pub fn default_slots() -> NonZero<usize> {
    let usable = thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
    slurm_cpus(&|name| env::var(name).ok()).and_then(NonZero::new).map_or(usable, |given| given.min(usable))
}

/// The CPUs in this process's affinity mask.
pub fn most_slots() -> NonZero<usize> {
    NonZero::new(host::allowed_cores().len()).unwrap_or(NonZero::<usize>::MAX)
}

fn slurm_cpus(variable: &dyn Fn(&str) -> Option<String>) -> Option<usize> {
    let number = |name| variable(name)?.parse::<usize>().ok();
    // SLURM_CPUS_ON_NODE is for all of the step's tasks on this node, which are listed like `8(x2),4`.
    let tasks_here = || {
        let list = variable("SLURM_STEP_TASKS_PER_NODE")?;
        let mut by_node = list.split(',').flat_map(|run| {
            let (tasks, nodes) = run.trim_end_matches(')').split_once("(x").unwrap_or((run, "1"));
            std::iter::repeat_n(tasks, nodes.parse().unwrap_or(1))
        });
        by_node.nth(number("SLURM_NODEID").unwrap_or(0))?.parse::<NonZero<usize>>().ok()
    };
    let share = || Some((number("SLURM_CPUS_ON_NODE")? / tasks_here().map_or(1, NonZero::get)).max(1));
    number("SLURM_CPUS_PER_TASK").or_else(share)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tasks_of_a_step_share_their_nodes_cpus() {
        for (variables, cpus) in [
            ("", None),
            ("CPUS_ON_NODE=8", Some(8)),
            ("CPUS_ON_NODE=64 CPUS_PER_TASK=3 STEP_TASKS_PER_NODE=2", Some(3)),
            ("CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=8 NODEID=0", Some(1)),
            ("CPUS_ON_NODE=16 STEP_TASKS_PER_NODE=8(x2),4 NODEID=1", Some(2)),
            ("CPUS_ON_NODE=16 STEP_TASKS_PER_NODE=8(x2),4 NODEID=2", Some(4)),
            ("CPUS_ON_NODE=2 STEP_TASKS_PER_NODE=8", Some(1)),
        ] {
            let variable = |name: &str| {
                let value = variables.split(' ').find_map(|pair| pair.strip_prefix(&name["SLURM_".len()..]));
                value.map(|value| value[1..].to_owned())
            };
            assert_eq!(slurm_cpus(&variable), cpus, "{variables}");
        }
    }
}
