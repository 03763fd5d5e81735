//! A damaged or doctored archive is refused whole, with the place.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Cursor, Write};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::words;
use crate::support::instances::{line, tiny};
use crate::support::{CHECKOUT, Site};

pub(super) type Files = BTreeMap<String, String>;

fn unpack(bytes: &[u8]) -> Files {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let file = |index| {
        let entry = zip.by_index(index).unwrap();
        (String::from_utf8(entry.name_raw().into()).unwrap(), io::read_to_string(entry).unwrap())
    };
    (0..7).map(file).collect()
}

pub(super) fn pack(files: &Files) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Makes the manifest agree with the files, as a careful forger would.
fn cover_up(files: &mut Files) {
    let mut manifest: Value = serde_json::from_str(&files["manifest.json"]).unwrap();
    for (name, listing) in manifest["files"].as_object_mut().unwrap() {
        let sha256 = hex::encode(Sha256::digest(&files[name]));
        *listing = json!({"bytes": files[name].len(), "sha256": sha256});
    }
    files.insert("manifest.json".into(), manifest.to_string());
}

#[test]
fn each_kind_of_damage_and_forgery_is_refused_at_its_place_and_stores_nothing() {
    let (site, elsewhere) = (Site::new(), Site::new());
    site.write("c.jsonl", line("one", 2, &[7, 5, 5, 1]) + &tiny(2));
    site.ok(&words("run --name c --instances c.jsonl --methods bnb-makespan"));
    site.ok(&words("campaign export c c.zip"));
    let whole = fs::read(site.path("c.zip")).unwrap();
    let assert_refused = |bytes: &[u8], place: &str| {
        let path = elsewhere.write("bad.zip", bytes);
        for error in
            [elsewhere.fails(1, &["verify", &path]), elsewhere.fails(2, &["campaign", "import", &path])]
        {
            assert!(error.contains(&format!("bad.zip: {place}")), "{place}: {error}");
        }
    };
    assert_refused(&whole[..whole.len() / 2], "this is not a ZIP file, or it is cut short");
    let mut flipped = whole.clone();
    flipped[100] ^= 1;
    assert_refused(&flipped, "campaign.json");

    let files = unpack(&whole);
    let first_task = files["tasks.jsonl"].split_inclusive('\n').next().unwrap();
    let one = "tasks.jsonl, line 1: bnb-makespan on \"one\": ";
    let forgeries = [
        ("tasks.jsonl", r#""makespan":10"#, r#""makespan":9"#, format!("{one}the claimed criteria are not")),
        ("tasks.jsonl", r#""objective":10"#, r#""objective":9"#, format!("{one}`objective` does not agree")),
        (
            "tasks.jsonl",
            r#""bound_makespan":10"#,
            r#""bound_makespan":9"#,
            format!("{one}a certificate comes with"),
        ),
        (
            "tasks.jsonl",
            r#""certified":true"#,
            r#""certified":false"#,
            format!("{one}`certified` does not agree"),
        ),
        ("tasks.jsonl", r#""steps":["#, r#""steps":["level","#, format!("{one}the certificate is false")),
        (
            "tasks.jsonl",
            r#""killed_for":null"#,
            r#""killed_for":"overrun""#,
            "report.json: cells/0/methods/0/killed is 0".to_owned(),
        ),
        (
            "tasks.jsonl",
            first_task,
            "",
            "tasks.jsonl, line 1: a task of the instance \"one\" is missing".to_owned(),
        ),
        (
            "tasks.jsonl",
            first_task,
            &first_task.repeat(2),
            "tasks.jsonl, line 2: bnb-makespan on \"one\": the task is there twice".to_owned(),
        ),
        ("instances.jsonl", "[7,5,5,1]", "[7,5,4,2]", one.to_owned()),
        (
            "report.json",
            r#""optimal": 1"#,
            r#""optimal": 0"#,
            "report.json: cells/0/methods/0/optimal is 0, but".to_owned(),
        ),
        ("campaign.json", "300.0", "30.0", "report.json: campaign/time_limit_seconds is 300".to_owned()),
        ("manifest.json", r#""version": 2"#, r#""version": 3"#, "manifest.json: the version is 3".to_owned()),
        (
            "manifest.json",
            r#""version": 2"#,
            r#""version": 1"#,
            r#"report.json: cells/0/methods/0 has "late""#.to_owned(),
        ),
        (
            "manifest.json",
            r#""version""#,
            r#""note": 0, "version""#,
            "manifest.json: unknown field `note`".to_owned(),
        ),
        (
            "instances.jsonl",
            r#""decimals":0"#,
            r#""decimals":3"#,
            "report.json: instances_sha256 is".to_owned(),
        ),
        ("campaign.json", "finished", "lost", r#"campaign.json: the state is "lost", but"#.to_owned()),
        ("campaign.json", "finished", "paused", r#"campaign.json: the state is "paused", but"#.to_owned()),
        ("report.json", "finished", "lost", "report.json: campaign/state is".to_owned()),
        ("report.json", r#""running": 0"#, r#""running": 1"#, "report.json: campaign/running: ".to_owned()),
        ("report.json", r#""wrong": 0,"#, "", r#"report.json: cells/0/methods/0 lacks "wrong""#.to_owned()),
        (
            "report.json",
            r#""wrong": 0,"#,
            r#""wrong": 0, "wrong": 0,"#,
            r#"report.json: cells/0/methods/0 has "wrong" twice"#.to_owned(),
        ),
        (
            "report.json",
            r#""last_result_at": "2"#,
            r#""last_result_at": "1"#,
            "report.json: campaign/last_result_at is".to_owned(),
        ),
        ("report.json", r#""warnings": ["#, r#""warnings": ["All is well.""#, "report.json: ".to_owned()),
    ];
    for (file, old, new, place) in forgeries {
        let mut forged = files.clone();
        assert!(files[file].contains(old), "{old}");
        forged.insert(file.to_owned(), files[file].replacen(old, new, 1));
        cover_up(&mut forged);
        assert_refused(&pack(&forged), &place);
    }
    for (file, place) in
        [("report.html", "report.html: it has been changed"), ("extra.sh", "\"extra.sh\": no such file")]
    {
        let mut changed = files.clone();
        changed.entry(file.to_owned()).or_default().push(' ');
        assert_refused(&pack(&changed), place);
    }
    assert_eq!(elsewhere.count("instance_sets") + elsewhere.count("workers"), 0);
    elsewhere.ok(&["campaign", "import", &elsewhere.write("good.zip", pack(&files))]);
    assert!(elsewhere.fails(2, &words("campaign import good.zip")).contains("give another with --name"));
    elsewhere.ok(&words("campaign import good.zip --name copy"));
    assert_eq!((elsewhere.count("results WHERE certified"), elsewhere.count("instances")), (6, 3));
}

fn released(name: &str) -> Files {
    unpack(&fs::read(format!("{CHECKOUT}/tests/released/a61058b/archives/{name}.zip")).unwrap())
}

/// What `verify` says in refusing `bytes`, with 2 GB of address space.
#[track_caller]
fn refusal(bytes: &[u8]) -> String {
    let site = Site::closed();
    let output = site.limited("-v 2000000", &["verify", &site.write("bad.zip", bytes)]).output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), error.len() < 4000), (Some(1), true), "{error:.500}");
    error
}

fn forged(mut files: Files, file: &str, change: impl FnOnce(&str) -> String) -> Vec<u8> {
    files.insert(file.to_owned(), change(&files[file]));
    cover_up(&mut files);
    pack(&files)
}

#[test]
fn a_zip_file_that_other_programs_would_unpack_differently_is_refused() {
    assert!(refusal(include_bytes!("inputs/file-twice.zip")).contains("two files of one name"));
    let whole = pack(&released("declared"));
    assert!(refusal(&[&pack(&released("late"))[..], &whole].concat()).contains("other data comes before"));
    // The first name is that beside the file's data. The list at the end has the second.
    let mut renamed = whole.clone();
    renamed[whole.windows(11).position(|name| name == b"tasks.jsonl").unwrap()] = b'm';
    assert!(refusal(&renamed).contains("two lists of files differ"));
    let crowd: Files = (0..60_000).map(|number| (format!("{number:040}"), String::new())).collect();
    assert!(refusal(&pack(&crowd)).contains("this is not a ZIP file"));
}

#[test]
fn a_report_of_version_1_must_have_all_its_figures_and_warnings() {
    assert!(refusal(include_bytes!("inputs/hollow-report.zip")).contains("report.json: "));
    let with_warnings = |change: fn(&mut Vec<Value>)| {
        forged(released("spoiled"), "report.json", |text| {
            let mut report: Value = serde_json::from_str(text).unwrap();
            change(report["warnings"].as_array_mut().unwrap());
            report.to_string()
        })
    };
    for change in [
        Vec::clear,
        |all: &mut Vec<Value>| all[0] = "Disturbed: none.".into(),
        |all: &mut Vec<Value>| all.push("Fine.".into()),
    ] {
        assert!(refusal(&with_warnings(change)).contains("report.json: warnings: the other files"));
    }
    // No figure of this one depends on the unit, so only the digest shows the change.
    let site = Site::closed();
    let verdict =
        site.ok(&["verify", &site.write("other.zip", include_bytes!("inputs/decimals-changed.zip"))]);
    assert!(verdict.contains("digest "));
}

#[test]
fn the_first_contradictions_must_be_true_ones() {
    let site = Site::new();
    site.write("c.jsonl", line("one", 2, &[7, 5, 5, 1]));
    site.ok(&words("run --name c --instances c.jsonl --methods bnb,bnb-range,milp"));
    site.sql(
        "UPDATE store.results SET assignment = '{0,0,0,0}', sum_squares = 324, range = 18, makespan = 18, bound_range = 18,
             nsswd = sqrt(2), objective = sqrt(2), bound = sqrt(2), improved_at = NULL, improved_to = NULL
         WHERE task_id = (SELECT id FROM store.tasks WHERE method = 'milp')",
    );
    site.ok(&words("campaign export c c.zip"));
    assert!(site.fails(1, &words("verify c.zip")).contains("schedules beat 1 of its claimed optima"));
    let files = unpack(&fs::read(site.path("c.zip")).unwrap());
    for (key, value) in
        [("method", "bnb"), ("better_method", "milp"), ("claim", "bound"), ("instance", "two")]
    {
        let bytes = forged(files.clone(), "report.json", |text| {
            let mut report: Value = serde_json::from_str(text).unwrap();
            report["first_contradictions"][0][key] = value.into();
            report.to_string()
        });
        assert!(refusal(&bytes).contains("report.json: first_contradictions: the other files"), "{key}");
    }
}

#[test]
fn a_small_archive_with_a_huge_line_is_refused_in_little_memory() {
    let cases = [
        ("instances.jsonl", r#""processing_times":["#, "1,", 200, "line 1: a list has over 4194304 entries"),
        ("instances.jsonl", r#""job_names":["#, r#""","#, 100, "line 1: a list has over"),
        ("instances.jsonl", r#""name":""#, "a", 257, "line 1: the line is longer than 256 MiB"),
        ("tasks.jsonl", r#""attempts":["#, "0,", 7, "in an attempt, invalid type"),
        ("tasks.jsonl", r#""worker_id":""#, "\u{7f}", 15, "is not among the hosts"),
        ("tasks.jsonl", r#""method":""#, "\u{7f}", 100, "line 1: a text is longer than 16 MiB"),
        ("hosts.jsonl", r#""host":""#, "a", 1, "line 1: a text is too long"),
        ("campaign.json", r#""methods": ["#, r#""","#, 100, "the file is longer than 16 MiB"),
        ("report.json", r#""cells": ["#, "0,", 100, "it is many times longer"),
    ];
    for (file, after, filler, mebibytes, cause) in cases {
        let bytes = forged(released("declared"), file, |text| {
            assert!(text.contains(after), "{after}");
            let end = if file == "tasks.jsonl" && filler == "0," { "0" } else { "" };
            text.replacen(after, &[after, &filler.repeat((mebibytes << 20) / filler.len()), end].concat(), 1)
        });
        let error = refusal(&bytes);
        assert!(error.contains(file) && error.contains(cause), "{error}");
    }
}
