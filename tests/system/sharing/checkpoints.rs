//! `solve --checkpoint`.

use std::fs;

use nix::sys::signal::Signal;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::life::words;
use crate::support::instances::{LONG_COVER, LONG_TREE, endless, line, tiny};
use crate::support::{Site, wait_until};

const SOLVE: &str = "solve one.jsonl --objective makespan --checkpoint saved --json --certificate";

/// The checkpoint's two lines.
fn read(site: &Site) -> [Value; 2] {
    let text = fs::read_to_string(site.path("saved")).unwrap();
    Vec::from_iter(text.lines().map(|line| serde_json::from_str(line).unwrap())).try_into().unwrap()
}

/// Writes a checkpoint with the right digest.
fn forge(site: &Site, [mut head, body]: [Value; 2]) {
    head["sha256"] = hex::encode(Sha256::digest(body.to_string())).into();
    site.write("saved", format!("{head}\n{body}"));
}

#[test]
fn the_same_command_goes_on_until_it_has_one_certificate() {
    for long in [LONG_TREE, LONG_COVER] {
        let site = Site::closed();
        site.write("one.jsonl", long.line());
        let (mut milliseconds, mut has_drafted, mut standing) = (200, false, (u64::MAX, 0));
        let proof = loop {
            let text = site.ok(&words(&format!("{SOLVE} --time-limit {milliseconds}ms")));
            let (line, [_, saved]) = (serde_json::from_str::<Value>(&text).unwrap(), read(&site));
            let now = (line["makespan"].as_u64().unwrap(), saved["bound"].as_u64().unwrap());
            assert!(now.0 <= standing.0 && now.1 >= standing.1, "{now:?} after {standing:?}");
            if line["status"] == "optimal" {
                assert_eq!(now, (long.makespan, long.makespan));
                break text;
            }
            has_drafted |= saved["drafts"].as_array().unwrap().iter().any(|it| it["search"] == long.search);
            (milliseconds, standing) = (milliseconds * 5 / 4, now);
        };
        assert!(has_drafted);
        site.write("proof.jsonl", proof);
        assert!(site.ok(&words("verify proof.jsonl --effort 100")).contains("1 optimal and certified"));
    }
}

#[test]
fn progress_is_saved_from_time_to_time_and_at_every_stop_signal() {
    let site = Site::closed();
    site.write("one.jsonl", endless(1));
    for (signal, part) in
        [Signal::SIGKILL, Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP].into_iter().zip(1..)
    {
        let mut solve = site.spawn(&words(&format!("{SOLVE} --time-limit 1h")));
        wait_until("a save", || site.path("saved").exists() && read(&site)[0]["parts"] == part);
        let earlier = read(&site)[0]["seconds"].as_f64();
        if signal == Signal::SIGKILL {
            solve.kill();
            continue;
        }
        solve.signal(signal);
        assert_eq!(solve.exit_code(), 130);
        let (line, [head, saved]) = (serde_json::from_str::<Value>(&solve.stdout()).unwrap(), read(&site));
        assert!(head["seconds"].as_f64() > earlier && saved["assignment"] == line["assignment"]);
        assert!(solve.log().contains(&format!("This is part {part} of the solve")), "{}", solve.log());
    }
}

#[test]
fn a_checkpoint_of_something_else_or_a_damaged_one_is_refused_and_left_alone() {
    let site = Site::closed();
    let instance = |machines, times: &[u64]| site.write("one.jsonl", line("one", machines, times));
    let is_refused = |command: &str, cause: &str| {
        let (before, said) = (fs::read(site.path("saved")).unwrap(), site.fails(2, &words(command)));
        assert!(said.contains("saved: ") && said.contains(cause), "{cause}: {said}");
        assert_eq!(fs::read(site.path("saved")).unwrap(), before);
    };
    instance(2, &[3, 3, 2, 2, 2]);
    site.ok(&words(SOLVE));
    let (text, [head, body]) = (fs::read_to_string(site.path("saved")).unwrap(), read(&site));

    site.write("saved", text.replace('\n', "\r\n"));
    site.ok(&words(SOLVE));
    is_refused(&SOLVE.replace("makespan", "range"), "minimises the makespan, not the range");
    for (machines, times) in [(3, [3, 3, 2, 2, 2]), (2, [2, 3, 3, 2, 2]), (2, [3, 3, 2, 2, 1])] {
        instance(machines, &times);
        is_refused(SOLVE, "is of other times");
    }
    instance(2, &[3, 3, 2, 2, 2]);
    for (damaged, cause) in [
        (String::new(), "not a checkpoint"),
        (tiny(1), "not a checkpoint"),
        (text[..text.len() - 9].to_owned(), "damaged"),
        (text.replace("\"bound\":6", "\"bound\":5"), "damaged"),
        (text.replace("\"version\":1", "\"version\":2"), "has version 2"),
    ] {
        site.write("saved", damaged);
        is_refused(SOLVE, cause);
    }
    for (field, value) in [("assignment", json!([0, 1])), ("bound", json!(7)), ("more", json!(1))] {
        let mut body = body.clone();
        body[field] = value;
        forge(&site, [head.clone(), body]);
        is_refused(SOLVE, "damaged");
    }
}

#[test]
fn a_forged_proof_in_a_checkpoint_never_gives_an_optimum() {
    let site = Site::closed();
    site.write("one.jsonl", line("one", 2, &[3, 3, 2, 2, 2]));
    site.ok(&words(SOLVE));
    let [head, mut body] = read(&site);
    (body["assignment"], body["bound"]) = (json!([0, 1, 0, 1, 0]), json!(7));
    forge(&site, [head, body]);
    let output = site.command(&words(SOLVE)).output().unwrap();
    assert!(!output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("optimal"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the checkpoint's progress does not hold"));
}

#[test]
fn a_checkpoint_needs_one_instance_bnb_and_a_folder_before_the_solve_starts() {
    let site = Site::closed();
    site.write("one.jsonl", endless(1));
    site.write("two.jsonl", tiny(2));
    for (command, cause) in [
        ("solve two.jsonl --checkpoint saved", "is for one instance, and there are 2"),
        ("solve one.jsonl --checkpoint saved --method milp", "--checkpoint needs --method bnb"),
        ("solve one.jsonl --checkpoint nowhere/saved --time-limit 1h", "cannot be written"),
    ] {
        assert!(site.fails(2, &words(command)).contains(cause), "{command}");
    }
    assert!(!site.path("saved").exists());
}
