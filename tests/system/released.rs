//! What each release stored still opens, and what it promised still holds. The fixtures in
//! `tests/released` were made by the releases' own binaries, and never change.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{CHECKOUT, Site, succeed, venv_program};

fn releases() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(CHECKOUT).join("tests/released")).unwrap();
    let folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    folders
}

fn read(release: &Path, name: &str) -> String {
    fs::read_to_string(release.join(name)).unwrap()
}

/// A data folder with the release's database in it, which has not been upgraded yet.
fn restored(release: &Path) -> Site {
    let site = Site::closed();
    let dump = release.join("database.sql").display().to_string();
    site.ok(&["database", "--no-migrate", "--", "psql", "-Xq1", "--set=ON_ERROR_STOP=1", "--file", &dump]);
    site
}

/// The last digits of a mean depend on the order of its terms.
fn sorted_rows(csv: &str) -> Vec<Vec<String>> {
    let rounded = |cell: &str| match cell.parse::<f64>() {
        Ok(number) if cell.contains(['.', 'e']) => format!("{number:.11e}"),
        _ => cell.to_owned(),
    };
    let rows = csv::Reader::from_reader(csv.as_bytes()).into_records();
    let mut rows: Vec<Vec<_>> = rows.map(|row| row.unwrap().iter().map(rounded).collect()).collect();
    rows.sort();
    rows
}

#[test]
fn every_released_column_keeps_its_place_its_type_and_its_rows() {
    for release in releases() {
        let mut site = restored(&release);
        site.open(&[]);
        let columns = read(&release, "columns.csv");
        let columns: Vec<Vec<_>> = columns.lines().skip(1).map(|line| line.split(',').collect()).collect();
        for released in columns.chunk_by(|left, right| left[0] == right[0]) {
            let view = released[0][0];
            let present = site.sql(&format!(
                "SELECT table_name, column_name, udt_name FROM information_schema.columns
                 WHERE table_schema = 'public' AND table_name = '{view}' ORDER BY ordinal_position"
            ));
            assert_eq!(&present[..released.len()], released);

            let names: Vec<_> = released.iter().map(|column| column[1]).collect();
            let rows = site.ok(&["sql", &format!("SELECT {} FROM {view}", names.join(", ")), "--format=csv"]);
            let mut expected = sorted_rows(&read(&release, &format!("views/{view}.csv")));
            // This solver was killed with a schedule that is not known to have come in time.
            let is_late = |row: &&mut Vec<String>| view == "gaps" && row[0] == "spoiled" && row[5] == "miq1";
            expected.iter_mut().filter(is_late).for_each(|row| row[7].clear());
            assert!(!expected.is_empty(), "{view}");
            assert_eq!(sorted_rows(&rows), expected, "{view}");
        }
    }
}

#[test]
fn a_released_database_resumes_and_keeps_its_results() {
    for release in releases() {
        let mut site = restored(&release);
        site.open(&[]);
        let results = "SELECT task_id, status, assignment, finished_at FROM results ORDER BY 4, 1";
        let before = site.rows(results);
        assert_eq!(
            site.rows("SELECT state FROM tasks WHERE campaign = 'interrupted' ORDER BY 1"),
            ["queued", "running"]
        );

        site.ok(&["campaign", "resume", "paused"]);
        site.ok(&["campaign", "retry", "failed"]);
        let coordinator = site.coordinator(&["--lease", "3s"]);
        let solvers = format!("{CHECKOUT}/tests/released/solvers.toml");
        let _worker = site.worker(&coordinator, &["--solvers", &solvers]);
        site.wait_for_count("campaigns WHERE state NOT IN ('finished', 'cancelled')", 0);
        assert_eq!(site.rows(results)[..before.len()], before);
        assert_eq!(
            site.count(
                "results WHERE status = 'optimal' AND campaign IN ('paused', 'failed', 'interrupted')"
            ),
            5
        );
        for campaign in site.rows("SELECT campaign FROM campaigns WHERE campaign <> 'spoiled'") {
            site.ok(&["verify", "--campaign", &campaign]);
            site.ok(&["report", &campaign, "--format", "html"]);
        }
        let settings = ["--instances", "small", "--methods", "milp,miq1,bnb", "--time-limit", "60s"];
        site.ok(&[&["run", "--name", "paused"], &settings[..]].concat());
    }
}

#[test]
fn a_released_task_needs_of_a_worker_what_it_needed_before() {
    let mut site = restored(&Path::new(CHECKOUT).join("tests/released/a61058b"));
    site.open(&["--no-migrate"]);
    // That release wrote a task's needs as one number, which its function `offers` reads.
    let before = site.rows(
        "SELECT t.id, t.campaign_id, s.digest, greatest(1, -lane), lane = -1
         FROM store.tasks t LEFT JOIN store.solvers s ON s.id = lane ORDER BY 1",
    );
    site.ok(&["campaign", "list"]);
    let after = "SELECT id, q.campaign_id, solver_digest, cores, needs_seeds
                 FROM store.tasks JOIN store.campaign_queues q USING (queue_id) ORDER BY 1";
    assert_eq!(site.rows(after), before);
    for need in ["solver_id IS NOT NULL", "cores = 2", "needs_seeds"] {
        assert!(site.count(&format!("store.queues WHERE {need}")) > 0, "{need}");
    }
    // The queue that a new task would get is the one that its released fellows have.
    let elsewhere = "store.tasks t, store.open_queues(campaign_id) q
                     WHERE (q.method, q.is_seeded) = (t.method, seed > 0) AND q.queue_id <> t.queue_id";
    assert_eq!(site.count(elsewhere), 0);
}

#[test]
fn a_released_follow_up_still_follows_its_campaign() {
    let mut site = restored(&Path::new(CHECKOUT).join("tests/released/a61058b"));
    site.open(&[]);
    let both = site.ok(&["report", "open", "--with", "longer"]);
    assert!(both.contains("longer, with a time limit of 0.2 s"), "{both}");
}

#[test]
fn released_archives_verify_with_the_same_findings_and_import() {
    let with_archives: Vec<_> = releases().into_iter().filter(|it| it.join("archives").exists()).collect();
    assert!(!with_archives.is_empty());
    for release in with_archives {
        let (site, findings) = (Site::new(), read(&release, "archives.txt"));
        let findings: Vec<_> = findings.lines().collect();
        for released in findings.chunks(3) {
            let archive = released[0].split_once(':').unwrap().0;
            let output =
                site.command(&["verify", archive]).current_dir(release.join("archives")).output().unwrap();
            let [verdict, warnings] =
                [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
            assert_eq!(verdict.lines().collect::<Vec<_>>(), released, "{warnings}");
            assert_eq!(output.status.success(), released[1].ends_with(" 0 contradicted"));
            assert_eq!(
                warnings.contains("counts 1 late"),
                ["./late.zip", "./spoiled.zip"].contains(&archive)
            );
            let before = site.count("results");
            site.ok(&["campaign", "import", release.join("archives").join(archive).to_str().unwrap()]);
            assert!(released[1].trim().starts_with(&format!("{} results", site.count("results") - before)));
        }
    }
}

#[test]
fn a_released_campaign_in_any_state_can_be_published() {
    for release in releases() {
        let (mut site, elsewhere) = (restored(&release), Site::new());
        site.open(&[]);
        for campaign in site.rows("SELECT campaign FROM campaigns") {
            let archive = site.path(&format!("{campaign}.zip")).display().to_string();
            site.ok(&["campaign", "export", &campaign, &archive]);
            // One campaign has a claim that is beaten, which both must report.
            let exit_code = |arguments: &[&str]| site.command(arguments).output().unwrap().status.code();
            assert_eq!(exit_code(&["verify", &archive]), exit_code(&["verify", "--campaign", &campaign]));
            elsewhere.ok(&["campaign", "import", &archive]);
        }
        let results = "SELECT campaign, instance, method, seed, status, assignment, certified, finished_at
                       FROM results ORDER BY 1, 2, 3, 4";
        assert!(!site.rows(results).is_empty());
        assert_eq!(elsewhere.rows(results), site.rows(results));
    }
}

/// The rules that a line's certificates use, as `prices`, `cap on load` and so on.
fn rules_used(line: &str) -> Vec<String> {
    let line: Value = serde_json::from_str(line).unwrap();
    let name = |value: &Value| match value {
        Value::Object(fields) => fields.keys().next().unwrap().clone(),
        _ => value.as_str().unwrap().to_owned(),
    };
    let steps = ["certificate", "bound_certificate"].map(|field| line[field]["steps"].as_array());
    let rule = |step: &Value| match name(step).as_str() {
        "cap" => format!("cap on {}", name(&step["cap"]["measure"])),
        "prices" if step["prices"]["grain"] != 0 => "coarse prices".to_owned(),
        other => other.to_owned(),
    };
    steps.into_iter().flatten().flatten().map(rule).collect()
}

#[test]
fn released_certificates_of_every_rule_verify() {
    for release in releases() {
        let lines = read(&release, "certificates.jsonl");
        let used: BTreeSet<_> = lines.lines().flat_map(rules_used).collect();
        let mut rules = "level, crowding, prices, search, pair, cap on load, cap on jobs_from".to_owned();
        rules += match lines.contains(r#""version":2"#) {
            true => ", sand, list, sides, cover, fill, largest, cap on among",
            false => ", coarse prices",
        };
        for rule in rules.split(", ") {
            assert!(used.contains(rule), "{rule}");
        }
        assert!(lines.contains(r#""bound_certificate":{"#));
        let verdict = Site::closed().ok(&["verify", release.join("certificates.jsonl").to_str().unwrap()]);
        assert!(
            verdict.starts_with(&format!("{} results checked and correct", lines.lines().count())),
            "{verdict}"
        );
    }
}

#[test]
fn the_protos_break_no_released_client() {
    for release in releases() {
        succeed(
            venv_program("buf")
                .args(["breaking", "proto", "--against"])
                .arg(release.join("descriptors.binpb")),
        );
    }
}
