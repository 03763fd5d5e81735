//! Campaign commands, given all at once on the same campaigns and sets while the workers are busy with them.

use std::thread;
use std::time::Duration;

use nix::sys::signal::Signal;

use super::Cluster;
use super::faults::{crash_postgres, end_worker};
use crate::life::{misfits, publish, words};
use crate::support::instances::{endless, random, tiny};

const SETTINGS: &str = "--methods bnb --time-limit 200ms --priority 1";
/// Each `#` becomes the number of the race.
const RACE: [&str; 12] = [
    "campaign extend p# --instances more# --repeats 2",
    "campaign create follow-up# --from p# --time-limit 200ms",
    "campaign create p# --instances spare# SETTINGS",
    "campaign create other# --instances spare# SETTINGS",
    "campaign import p.zip --name copy#",
    "campaign export p# raced.zip",
    "campaign rename p# renamed#",
    "campaign delete p# --yes",
    "campaign pause p#",
    "campaign retry p#",
    "sets delete --unused --yes",
    "import spare.jsonl --set spare#",
];

/// Whatever order they take effect in, each ends with an answer of its own, and every campaign is whole.
pub(super) fn race(cluster: &mut Cluster<'_>) {
    let site = cluster.site;
    cluster.changed += 1;
    let number = cluster.changed.to_string();
    let spelled = |line: &str| line.replace('#', &number).replace("SETTINGS", SETTINGS);
    let give = |line: &str| site.ok(&words(&spelled(line)));
    let first_task = site.number("SELECT max(id) + 1 FROM store.tasks");
    site.write("first.jsonl", tiny(20) + &endless(2));
    site.write("more.jsonl", random("more", 300, 3, 9, 50));
    site.write("spare.jsonl", random("spare", 20, 3, 9, 50));
    give("import more.jsonl --set more#");
    give("import spare.jsonl --set spare#");
    give("campaign create p# --instances first.jsonl SETTINGS");
    give("campaign export p# p.zip");

    let is_crashed = cluster.rng.usize(..3) == 0;
    // The first two lead, so that they have a campaign to meet on.
    let mut lines = RACE.map(spelled);
    cluster.rng.shuffle(&mut lines[2..]);
    let mut commands = lines.map(|line| {
        thread::sleep(Duration::from_millis(cluster.rng.u64(0..30)));
        // A coordinator's connections may still be silent from an earlier fault, which is an answer too.
        let route = ["--coordinator", &cluster.coordinators[cluster.rng.usize(..2)].url];
        site.spawn(
            &[&words(&line)[..], &route[..2 * usize::from(!is_crashed && cluster.rng.bool())]].concat(),
        )
    });
    if is_crashed {
        crash_postgres(cluster)
    } else {
        end_worker(cluster, Signal::SIGKILL)
    }
    for command in &mut commands {
        assert!([0, 2].contains(&command.exit_code()) || is_crashed || command.log().contains("went silent"));
        assert!(!command.log().contains("will not store"));
    }
    let strangers =
        "campaigns f JOIN campaigns p ON p.campaign = f.follows WHERE p.instance_set <> f.instance_set";
    assert_eq!((misfits(site), site.count(strangers)), (0, 0));

    let made = |pattern: &str| {
        site.rows(&spelled(&format!("SELECT campaign FROM campaigns WHERE campaign ~ '^({pattern})#$'")))
    };
    made("p|renamed").iter().for_each(|name| drop(give(&format!("campaign delete {name} --yes"))));
    give("sets delete --unused --yes");
    for name in made("follow-up|other|copy") {
        give(&format!("campaign resume {name}"));
        publish(site, &name);
    }
    cluster.deleted.extend(site.rows(&format!(
        "SELECT generate_series({first_task}, last_value) FROM store.tasks_id_seq EXCEPT SELECT id FROM store.tasks"
    )));
}
