//! A long solve as its user watches it, and ends it.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::life::words;
use crate::support::instances::endless;
use crate::support::process::cpu_seconds;
use crate::support::{Site, send, wait_until};

#[test]
fn a_terminal_shows_the_gap_and_ctrl_c_prints_the_best_schedule_with_its_bound() {
    let site = Site::closed();
    site.write("hard.jsonl", endless(3));
    let size = nix::pty::Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = nix::pty::openpty(&size, None).unwrap();
    let solve = "solve hard.jsonl --objective makespan --time-limit 1h --threads 1 --json --certificate";
    let child = site
        .command(&words(solve))
        .env("TERM", "xterm")
        .stdout(Stdio::piped())
        .stderr(terminal.slave)
        .spawn()
        .unwrap();
    let (mut screen, mut shown) = (File::from(terminal.master), Vec::new());
    while !String::from_utf8_lossy(&shown).contains("% (endless-0)") {
        let mut bytes = [0; 4096];
        let count = screen.read(&mut bytes).unwrap();
        shown.extend(&bytes[..count]);
    }
    let shown = String::from_utf8_lossy(&shown);
    assert!(["makespan ", ", bound ", ", gap "].iter().all(|word| shown.contains(word)), "{shown}");

    send(child.id(), Signal::SIGINT);
    std::thread::spawn(move || std::io::copy(&mut screen, &mut std::io::sink()));
    let output = child.wait_with_output().unwrap();
    let line: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_eq!([&line["status"], &line["cut_short"]], ["feasible", "the solve was interrupted"]);
    assert!(
        site.ok(&["verify", &site.write("best.jsonl", output.stdout)])
            .contains("1 result checked and correct")
    );
}

#[test]
fn every_stop_signal_ends_a_model_too() {
    let site = Site::closed();
    site.write("hard.jsonl", endless(1));
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let mut solve = site.spawn(&words("solve hard.jsonl --method milp --time-limit 1h"));
        solve.busy_solver();
        solve.signal(signal);
        assert_eq!(solve.exit_code(), 130);
        assert!(solve.stdout().contains("80 jobs on 8 machines") && solve.log().contains("was interrupted"));
    }
}

/// `timeout` sends its signal twice, and after a hangup nothing can be written to the terminal.
#[test]
fn sigterm_and_sighup_print_the_best_schedule_even_with_the_terminal_gone() {
    let site = Site::closed();
    site.write("hard.jsonl", endless(1));
    for signal in [Signal::SIGTERM, Signal::SIGHUP] {
        let mut solve = site.command(&words("solve hard.jsonl --time-limit 1h --json"));
        let mut child = solve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stderr.take());
        wait_until("the search to begin", || cpu_seconds(child.id()) >= 0.25);
        (0..2).for_each(|_| send(child.id(), signal));
        let output = child.wait_with_output().unwrap();
        let line: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &line["status"]), (Some(130), &"feasible".into()));
    }
}
