//! A solver's own figures.

use evenload_proto::v1::{self, Verdict};
use serde_json::json;

use super::{BEST, POOR, declare, says, solve_input, study};
use crate::life::words;
use crate::support::{Puppet, Site, honest_report};

#[test]
fn solve_prints_them_with_nodes_in_its_field() {
    let (line, warnings) = solve_input("figures", "1h");
    assert!(line["nodes"].as_u64() > Some(0) && line["figures"]["restarts"].is_number(), "{line}");
    assert!(!warnings.contains("not kept"), "{warnings}");
}

#[test]
fn the_last_value_of_each_is_stored_and_moves_with_an_archive() {
    let site = Site::new();
    let first = says(&format!(r#"{POOR}, "nodes": 3, "moves": 1, "phase": "<warm>""#));
    let last = says(&format!(
        r#"{BEST}, "nodes": 1e3, "moves": 18446744073709551615, "heat": 1e300, "done": true, "gap": NaN"#
    ));
    let most: String = (0..51).map(|key| format!(r#", "k{key:02}": {key}"#)).collect();
    declare(&site, &[("two", &format!("{first}; {last}")), ("most", &says(&format!("{BEST}{most}")))]);
    site.ok(&study(&["run"], "two,most", &[]));
    site.ok(&words("campaign export study study.zip"));
    site.ok(&words("campaign import study.zip --name again"));
    for campaign in ["study", "again"] {
        let of = |method| format!("campaign = '{campaign}' AND method = '{method}'");
        assert_eq!(site.rows(&format!("SELECT nodes, notes FROM results WHERE {}", of("two"))), ["1000|"]);
        assert_eq!(
            site.rows(&format!(
                "SELECT figure, left(value, 20), number > 1e299 FROM solver_figures WHERE {} ORDER BY 1",
                of("two")
            )),
            [
                "done|true|",
                "gap|not finite|",
                "heat|10000000000000000000|t",
                "moves|18446744073709551615|f",
                "phase|<warm>|"
            ]
        );
        assert_eq!(site.count(&format!("solver_figures WHERE {}", of("most"))), 50);
        assert_eq!(
            site.count(&format!("results WHERE {} AND notes[1] LIKE '%not kept: `k50`.%'", of("most"))),
            1
        );
    }
}

#[test]
fn a_report_with_other_figures_is_refused() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    site.campaign("c", &crate::support::instances::tiny(3), "bnb", "1h");
    let puppet = Puppet::join(&site, &coordinator);
    let figures = [json!({"a": [1]}), json!({"a": "\0"}), json!({"a": "x".repeat(201)})];
    for (task, figures) in puppet.lease(3).iter().zip(figures) {
        let report = v1::Report { figures: figures.to_string(), ..honest_report(task) };
        assert_eq!(puppet.report(report).verdict(), Verdict::Refused);
    }
}
