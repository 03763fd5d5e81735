//! A damaged or doctored archive is refused whole, with the place.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Cursor, Write};

use evenload_proto::v1;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::words;
use crate::support::instances::{line, tiny};
use crate::support::{CHECKOUT, Puppet, Site};

type Files = BTreeMap<String, String>;

fn unpack(bytes: &[u8]) -> Files {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let file = |index| {
        let entry = zip.by_index(index).unwrap();
        (String::from_utf8(entry.name_raw().into()).unwrap(), io::read_to_string(entry).unwrap())
    };
    (0..7).map(file).collect()
}

fn pack(files: &Files) -> Vec<u8> {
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
        let sha256: String = Sha256::digest(&files[name]).iter().map(|byte| format!("{byte:02x}")).collect();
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
    assert_refused(&whole[..whole.len() / 2], "this is no ZIP file, or it is cut short");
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
        ("campaign.json", "300.0", "30.0", "report.json: cells/0/methods/0/".to_owned()),
        ("manifest.json", r#""version": 1"#, r#""version": 2"#, "manifest.json: the version is 2".to_owned()),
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

#[test]
fn an_unfinished_campaign_arrives_paused_with_its_attempts_and_its_solvers_and_can_go_on() {
    let (site, elsewhere) = (Site::new(), Site::new());
    let solvers = format!("{CHECKOUT}/solvers/solvers.toml");
    site.ok(&[
        &words("campaign create c --methods bnb,swaps --per-cell 1 --repeats 2 --solvers")[..],
        &[&solvers],
    ]
    .concat());
    let coordinator = site.coordinator(&[]);
    let puppet = Puppet::join(&site, &coordinator);
    let (lease, ending) = (puppet.lease(2).remove(0).lease, v1::Ending::Crashed.into());
    puppet.report(v1::Report {
        lease,
        ending,
        detail: "oh".into(),
        log: "é\n\"".into(),
        ..Default::default()
    });
    site.ok(&words("campaign export c c.zip"));
    elsewhere.ok(&["campaign", "import", site.path("c.zip").to_str().unwrap()]);

    assert_eq!(elsewhere.rows("SELECT state, instance_set, queued FROM campaigns"), ["paused|paper|264"]);
    for query in [
        "SELECT * FROM solvers",
        "SELECT instance, outcome, detail, host, ended_at, log FROM attempts WHERE outcome = 'crashed'",
    ] {
        assert_eq!(elsewhere.rows(query), site.rows(query));
    }
    elsewhere.ok(&words("campaign resume c"));
    let coordinator = elsewhere.coordinator(&[]);
    let _worker = elsewhere.worker(&coordinator, &[]);
    elsewhere.wait_for_count("results WHERE method = 'bnb'", 132);
    assert_eq!(elsewhere.count("tasks WHERE state = 'queued'"), 132);
}
