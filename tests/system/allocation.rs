//! A worker as a good citizen of a batch system.

use std::time::SystemTime;

use crate::support::instances::tiny;
use crate::support::{Site, status_field, wait_until};

#[test]
fn a_worker_set_up_by_variables_sizes_itself_from_slurm_and_exits_when_idle() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &tiny(30), "bnb", "1s");
    let elsewhere = Site::closed();
    let mut command = elsewhere.command(&["worker"]);
    command.envs([
        ("SLURM_CPUS_PER_TASK", "3"),
        ("SLURM_CPUS_ON_NODE", "64"),
        ("EVENLOAD_EXIT_WHEN_IDLE", "3s"),
    ]);
    command.env("EVENLOAD_COORDINATOR", &coordinator.url).env("EVENLOAD_TOKEN", site.token("worker"));
    assert_eq!(elsewhere.start(command).exit_code(), 0);
    let slots = std::thread::available_parallelism().unwrap().get().min(3);
    assert_eq!(site.rows("SELECT slots, state, done FROM workers"), [format!("{slots}|left|30")]);
}

#[test]
fn a_worker_takes_no_task_that_its_wall_time_cannot_hold() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("too long", &tiny(2), "bnb", "1h");
    let end = (SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() + 3600).to_string();
    for (name, value) in [("EVENLOAD_WALL_TIME", "1:00:00"), ("SLURM_JOB_END_TIME", &end)] {
        site.campaign(name, &tiny(2), "bnb", "50m");
        let mut command =
            site.command(&["worker", "--coordinator", &coordinator.url, "--exit-when-idle", "3s"]);
        command.env(name, value);
        assert_eq!(site.start(command).exit_code(), 0);
    }
    assert_eq!(site.rows("SELECT done FROM campaigns ORDER BY created_at"), ["0", "2", "2"]);
}

#[test]
fn a_worker_leaves_when_its_wall_time_is_over() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let mut worker = site.worker(&coordinator, &["--wall-time", "1s"]);
    assert_eq!(worker.exit_code(), 0);
    assert!(worker.log().contains("the wall time is over"));
}

#[test]
fn pinned_slots_have_a_core_each() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let slots = std::thread::available_parallelism().unwrap().get().min(2);
    let worker = site.worker(&coordinator, &["--pin-cores", "--slots", &slots.to_string()]);
    wait_until("a single, different core for each solver", || {
        let cores = worker
            .solvers()
            .into_iter()
            .filter_map(|pid| status_field(pid, "Cpus_allowed_list").parse().ok());
        cores.collect::<std::collections::HashSet<usize>>().len() == slots
    });
    let error =
        site.fails(1, &["worker", "--coordinator", &coordinator.url, "--pin-cores", "--slots", "500"]);
    assert!(error.contains("cannot pin 500 slots"), "{error}");
}
