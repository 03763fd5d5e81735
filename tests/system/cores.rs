//! Campaigns whose solves take several cores each. The real workers here need two CPUs.

use evenload_proto::v1;

use crate::life::words;
use crate::support::instances::{endless, random, tiny};
use crate::support::{Puppet, Site, block_on, status_field, wait_until};

#[test]
fn a_task_goes_only_to_a_worker_that_has_its_slots_free_together() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "1h"]);
    site.write("c.jsonl", tiny(4));
    site.ok(&words("campaign create wide --instances c.jsonl --methods bnb --cores-per-solve 3"));
    site.ok(&words("campaign create narrow --instances c.jsonl --methods bnb"));
    assert!(site.ok(&words("campaign status wide")).contains("3 cores for each solve"));
    let puppet = Puppet::join(&site, &coordinator);
    wait_until("the later campaign", || !block_on(puppet.ask(1, 1.0)).unwrap().is_empty());
    let ask = |max_cores, max_tasks| {
        let request =
            v1::LeaseTasksRequest { max_cores, max_tasks, wait_seconds: 60.0, ..Default::default() };
        let answer = block_on(puppet.request(request)).unwrap();
        (answer.tasks.iter().map(|task| task.cores).collect::<Vec<_>>(), answer.needed_slots)
    };
    assert_eq!([ask(2, 2), ask(8, 2), ask(8, 8)], [(vec![1, 1], 0), (vec![], 3), (vec![3, 3], 0)]);
    let other = words("campaign create wide --instances c.jsonl --methods bnb");
    assert!(site.fails(2, &other).contains("it has --cores-per-solve 3, and the command 1"));
}

#[test]
fn results_record_their_cores_here_and_in_an_archive() {
    let (site, elsewhere) = (Site::new(), Site::new());
    site.write("c.jsonl", random("small", 3, 3, 9, 100));
    let run = "run --name c --instances c.jsonl --methods bnb,milp --repeats 2 --cores-per-solve 2 --slots";
    assert!(site.fails(2, &words(&format!("{run} 1"))).contains("needs 2 slots, and this run has 1"));
    assert!(site.ok(&words(&format!("{run} 2"))).contains("with bnb on 2 cores"));
    site.ok(&words("campaign export c c.zip"));
    elsewhere.ok(&["campaign", "import", &site.path("c.zip").display().to_string()]);
    for site in [&site, &elsewhere] {
        let counts =
            site.rows("SELECT method, cores, certified, count(*) FROM results GROUP BY 1, 2, 3 ORDER BY 1");
        assert_eq!(counts, ["bnb|2|t|6", "milp|1|f|6"]);
    }
}

#[test]
fn a_pinned_solve_has_the_cores_of_both_its_slots_and_nothing_runs_beside_it() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.write("c.jsonl", endless(2));
    site.ok(&words(
        "campaign create c --instances c.jsonl --methods bnb --time-limit 1h --cores-per-solve 2",
    ));
    let worker = site.worker(&coordinator, &words("--slots 2 --pin-cores"));
    let solver = worker.busy_solver();
    assert!(status_field(solver, "Cpus_allowed_list").contains([',', '-']));
    wait_until("a second thread", || status_field(solver, "Threads") == "2");
    assert_eq!(site.count("tasks WHERE state = 'running'"), 1);
}
