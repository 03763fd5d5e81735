//! What a report is about: some methods, some instances by their tags, and several campaigns at once.

use serde_json::{Value, json};

use crate::life::words;
use crate::support::Site;

const AWKWARD: &str = r#"=1+'<b>' "x"; \input %"#;

/// Four instances, with `ratio` 2, 2.5, 2.5 and none.
fn tagged(site: &Site, first_ratio: u32) {
    let tags = [
        json!({"ratio": first_ratio, "tags": {"kind": AWKWARD, "group": "g"}}),
        json!({"ratio": 2.5, "hard": true}),
        json!({"ratio": "2.50"}),
        json!({"max_jobs_each": 3, "plan": [1]}),
    ];
    let lines = tags.into_iter().zip(0..).map(|(mut line, index)| {
        (line["name"], line["machines"]) = (json!(format!("i{index}")), json!(2 + index / 2));
        line["processing_times"] = json!([9, 7, 7, 5, 4 + index]);
        format!("{line}\n")
    });
    site.write("tagged.jsonl", lines.collect::<String>());
}

fn report(site: &Site, flags: &str) -> Value {
    serde_json::from_str(&site.ok(&words(&format!("report {flags} --format json")))).unwrap()
}

#[test]
fn an_instances_other_keys_are_tags_that_select_and_group_and_stay_text() {
    let site = Site::new();
    tagged(&site, 2);
    let notes = site.exits(0, &words("run --name c --instances tagged.jsonl --methods bnb*")).stderr;
    let notes = String::from_utf8(notes).unwrap();
    assert!(
        notes.contains("\"max_jobs_each\" is not used")
            && notes.contains("\"plan\" is not used")
            && !notes.contains("ratio"),
        "{notes}"
    );
    let tags = "SELECT instance, tag, value, number FROM instance_tags ORDER BY 1, 2";
    let kind = format!("i0|kind|{AWKWARD}|");
    let stored =
        ["i0|group|g|", &kind, "i0|ratio|2|2", "i1|hard|true|", "i1|ratio|2.5|2.5", "i2|ratio|2.50|2.50"];
    assert_eq!(site.rows(tags), stored);

    for (flags, tasks) in [
        ("--where ratio=2.5", 6),
        ("--where ratio=2.5 --where ratio=2 --where machines=2 --methods bnb-*", 4),
        ("--instances i[03] --instances i1 --methods bnb", 3),
    ] {
        assert_eq!(report(&site, &format!("c {flags}"))["campaign"]["tasks"], tasks, "{flags}");
    }
    for (flags, cause) in [
        (
            "--where colour=red",
            "no instance has a tag \"colour\"; the keys are dataset, machines, jobs, cell, group, hard",
        ),
        ("--where ratio=3", "no instance has ratio=3"),
        ("--where ratio=2 --where machines=3", "no task is left"),
        ("--by colour", "no instance has a tag"),
        ("--instances j*", "no instance is named"),
        ("--methods milp", "names none of the report's methods"),
        ("--baseline bnb-*", "names several"),
        ("--statistics --format csv", "--format json has them"),
    ] {
        let refusal = site.fails(2, &words(&format!("report c {flags}")));
        assert!(refusal.contains(cause), "{refusal}");
    }
    let groups = report(&site, "c --by kind --by machines")["study"]["groups"].take();
    let groups = groups.as_array().unwrap().iter().map(|group| json!([group["value"], group["instances"]]));
    assert_eq!(Value::from_iter(groups), json!([[null, 3], [AWKWARD, 1], ["2", 2], ["3", 2]]));
    assert!(site.ok(&words("report c --by kind --format html")).contains("=1+'&lt;b&gt;' &quot;x&quot;"));
    assert!(site.ok(&["sql", tags, "--format", "csv"]).contains(",\"'=1+"));

    site.ok(&words("campaign export c c.zip"));
    let elsewhere = Site::new();
    elsewhere.ok(&["campaign", "import", site.path("c.zip").to_str().unwrap()]);
    assert_eq!(elsewhere.rows(tags), stored);

    // Tags are no part of a set's name, so a campaign resumes whatever they are.
    tagged(&site, 7);
    site.ok(&words("run --name c --instances tagged.jsonl --methods bnb*"));
    site.ok(&words("campaign create d --instances tagged.jsonl --methods bnb"));
    assert_eq!(site.rows("SELECT value FROM instance_tags WHERE instance = 'i0' AND tag = 'ratio'"), ["7"]);
}

#[test]
fn a_method_that_is_left_out_still_certifies_the_optima() {
    let site = Site::new();
    tagged(&site, 2);
    site.ok(&words("run --name c --instances tagged.jsonl --methods milp,bnb-range"));
    let alone = report(&site, "c --methods milp --statistics");
    assert_eq!(alone["totals"][0]["methods"][0]["confirmed"], 4);
    assert_eq!(alone["study"]["gaps"][0]["reached"], 4.0);
}

#[test]
fn a_report_opens_with_what_was_found_and_names_no_winner_of_a_tie() {
    let site = Site::new();
    tagged(&site, 2);
    site.ok(&words("run --name c --instances tagged.jsonl --methods bnb,bnb-range"));
    let opening = |command| site.ok(&words(command)).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(opening("report c").contains("2 methods tie for the most proofs. The fastest is bnb"));
    assert!(opening("report c --methods bnb").contains("bnb proved 4 of 4 instances, 4 with a certificate"));
}

#[test]
fn campaigns_of_several_sites_are_pooled_unless_that_is_ambiguous() {
    let (here, there) = (Site::new(), Site::new());
    for (site, name, flags) in [
        (&here, "ours", "--methods bnb,bnb-range --time-limit 60s"),
        (&here, "again", "--methods bnb --time-limit 60s"),
        (&there, "theirs", "--methods bnb-makespan --time-limit 30s"),
        (&there, "overlap", "--methods bnb,milp --time-limit 60s"),
    ] {
        tagged(site, 2);
        site.ok(&words(&format!("run --name {name} --instances tagged.jsonl {flags}")));
    }
    there.sql("UPDATE store.workers SET cpu_model = 'Another'");
    for name in ["theirs", "overlap"] {
        there.ok(&["campaign", "export", name, "c.zip"]);
        here.ok(&["campaign", "import", there.path("c.zip").to_str().unwrap()]);
    }
    let both = report(&here, "ours --with theirs --statistics");
    assert_eq!(both["campaign"]["methods"], json!(["bnb", "bnb-range", "bnb-makespan"]));
    assert_eq!((&both["campaign"]["tasks"], &both["study"]["instances"]), (&json!(12), &json!(4)));
    let warnings = both["warnings"].to_string();
    assert!(
        warnings.contains("the time limit is 60 s in ours, and 30 s in theirs")
            && warnings.contains("4 results on Another"),
        "{warnings}"
    );

    assert!(here.fails(2, &words("report ours --with overlap")).contains("both have a result of bnb on \"i"));
    for (which, taken) in [("first", 4), ("last", 8)] {
        let campaign = report(&here, &format!("ours --with overlap --prefer {which}"))["campaign"].take();
        assert_eq!((&campaign["tasks"], &campaign["pooled"][0]["results"]), (&json!(12), &json!(taken)));
    }
    assert!(report(&here, "ours --with again")["warnings"].to_string().contains("again is not a follow-up"));
    assert!(here.fails(2, &words("report ours --with theirs --with theirs")).contains("is named twice"));

    here.write("other.jsonl", r#"{"name": "i0", "machines": 2, "processing_times": [1, 2]}"#);
    here.ok(&words("run --name clash --instances other.jsonl --methods milp"));
    assert!(here.fails(2, &words("report ours --with clash")).contains("different instances named \"i0\""));
    here.write("other.jsonl", r#"{"name": "more", "machines": 2, "processing_times": [1, 2]}"#);
    here.ok(&words("run --name wider --instances other.jsonl --methods bnb --time-limit 60s"));
    let wider = report(&here, "ours --with wider --statistics");
    assert_eq!(
        (&wider["totals"][2]["instances"], &wider["study"]["instances_left_out"]),
        (&json!(5), &json!(1))
    );
}
