//! A file that is too much is refused before it takes much more memory than its text and a million jobs.

use std::io::Write;
use std::process::Command;

/// Just under the limit for a file.
const BYTES: usize = 120_000_000;

/// Solves a file of `start`, then `unit` over and over, then `end`, in 1 GB of address space.
#[track_caller]
fn assert_is_refused(start: &str, unit: impl AsRef<[u8]>, end: &str, cause: &str) {
    let (mut file, unit) = (tempfile::NamedTempFile::new().unwrap(), unit.as_ref());
    for part in [start.as_bytes(), &unit.repeat(BYTES / unit.len()), end.as_bytes()] {
        file.write_all(part).unwrap();
    }
    let output = Command::new("sh")
        .args([
            "-c",
            r#"ulimit -v 1000000 && exec "$0" solve "$1" --machines 2"#,
            env!("CARGO_BIN_EXE_evenload"),
        ])
        .arg(file.path())
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && stderr.contains(cause),
        "{start}…{end}: {}: {stderr}",
        output.status
    );
}

const JOBS: &str = "limit of 1000000 jobs";

#[test]
fn json_with_too_many_jobs() {
    assert_is_refused("[", r#"["a",1],"#, r#"["a",1]]"#, JOBS);
    assert_is_refused("{", r#""a":1,"#, r#""a":1}"#, JOBS);
    assert_is_refused("", "{\"time\":1}\n", "", JOBS);
    assert_is_refused(r#"{"a":{"jobs":["#, "1,", "1]}}", JOBS);
    assert_is_refused(r#"{"processing_times":[1],"job_names":["#, "1,", "1]}", JOBS);
}

#[test]
fn json_with_wide_records() {
    let fields: String = (0..99).map(|field| format!("\"f{field}\":\"x\",")).collect();
    assert_is_refused(&format!("[{{{fields}\"time\":1}},"), r#"{"time":1},"#, r#"{"time":1}]"#, JOBS);
    assert_is_refused(r#"[["a",1],["b",2],["#, "1,", "1]]", "cells");
}

#[test]
fn text_with_too_many_jobs() {
    assert_is_refused("", "7 ", "", JOBS);
    assert_is_refused("p = (", "7,", "7)", JOBS);
    assert_is_refused("job,time\n", "a,7\n", "", JOBS);
    assert_is_refused("", "a=7\n", "", JOBS);
    // Each of these bytes becomes three.
    assert_is_refused("job,time\r\n", [&[0x80; 60][..], b",7\r\n"].concat(), "", "limit");
}

#[test]
fn other_programs_output_with_too_many_jobs() {
    assert_is_refused("<testsuite>", "<testcase time='1'/>", "</testsuite>", JOBS);
    assert_is_refused("<testsuite>", "<a>", "", "limit of 100");
    assert_is_refused("JobID Elapsed\n----- -------\n", "5     0:00:01\n", "", JOBS);
    assert_is_refused("", "a b 1 7\n", "---", JOBS);
    assert_is_refused("", "chr1 0 7\n", "", JOBS);
    assert_is_refused("", "7K a\n", "", JOBS);
}

#[test]
fn a_row_that_quotes_join_from_many_lines() {
    assert_is_refused("job,time\na,1\n", format!("\"\n\"{}", ",".repeat(1000)), "", "limit of 1 MiB");
}
