//! Folders: all their instances or none, and no file dropped in silence.

use std::fs;
use std::ops::ControlFlow;

use evenload_problem::input::{Input, NamePattern, Options, read_in_parts, read_path};
use tempfile::TempDir;

use crate::reading::two_machines;

const INSTANCE: &str = "p p_cmax 2 2\n5 6 0\n";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn instances_come_in_name_order_and_every_stray_is_named() {
    let strays = [
        ("README", "2 3 5 6 7"),
        (".DS_Store", "\0\0\0\u{1}Bud1"),
        ("about.txt", "These are from the night shift.\nAsk on extension 12, or in room 4.\n"),
        ("notes.txt", "These 3 files come from plant A.\nSee the 2024 report\n"),
        ("source.txt", "Made in May, 2024\nby the planning office\n"),
        ("optima.csv", "file,machines,makespan\nb.txt,2,6\n"),
        ("meta.json", "{\"version\": 2}"),
        ("plan.xlsx", "PK\u{3}\u{4}"),
        ("empty.txt", ""),
    ];
    let instances = [("b.txt", INSTANCE), ("a/trial.7", INSTANCE), ("c.dat", "2 1 9")];
    let folder = folder(&[&strays[..], &instances].concat());
    std::os::unix::fs::symlink(folder.path(), folder.path().join("loop")).unwrap();

    let input = read_path(folder.path(), &Options::default()).unwrap();
    assert_eq!(
        input.cases.iter().map(|case| case.name.as_str()).collect::<Vec<_>>(),
        ["a/trial.7", "b", "c"]
    );
    assert_eq!(input.notes.len(), strays.len() + 1);
    for name in strays.iter().map(|(name, _)| *name).chain(["loop"]) {
        assert!(
            input.notes.iter().any(|note| note.to_string().contains(&format!("{name}: skipped"))),
            "{name}"
        );
    }
}

#[test]
fn one_broken_instance_fails_the_folder() {
    for broken in ["p p_cmax 3 2\n5 6 0\n", "2 3 5 6", "job,time\na,1\n", "{\"machines\": 2}"] {
        let folder = folder(&[("a.txt", INSTANCE), ("b.txt", broken)]);
        let error = read_path(folder.path(), &Options::default()).unwrap_err();
        assert!(error.to_string().contains("b.txt"), "{error}");
    }
}

#[test]
fn a_folder_of_strays_is_an_error_that_names_them() {
    let folder = folder(&[("README.md", "Nothing yet.")]);
    let error = read_path(folder.path(), &Options::default()).unwrap_err().to_string();
    assert!(error.contains("no file in this folder") && error.contains("README.md"), "{error}");
}

fn filtered(include: &[&str], exclude: &[&str]) -> Options {
    let mut options = Options::default();
    options.include = include.iter().map(|pattern| pattern.parse().unwrap()).collect();
    options.exclude = exclude.iter().map(|pattern| pattern.parse().unwrap()).collect();
    options
}

#[test]
fn patterns_choose_files_by_name_or_by_path_and_what_they_leave_out_is_counted() {
    let broken = "p p_cmax 3 2\n5 6 0\n";
    let folder = folder(&[
        ("a/p1.txt", INSTANCE),
        ("a/q.txt", broken),
        ("a/raw/p2.txt", broken),
        ("b/p3.txt", INSTANCE),
    ]);
    let read = |include, exclude| read_path(folder.path(), &filtered(include, exclude));
    for (include, exclude) in [(&["p*"][..], &["raw"][..]), (&["*/p*"], &[]), (&[], &["a/raw/", "q.*"])] {
        let input = read(include, exclude).unwrap();
        assert_eq!(input.cases.iter().map(|case| case.name.as_str()).collect::<Vec<_>>(), ["a/p1", "b/p3"]);
        assert!(
            input.notes[0].to_string().contains("skipped: 2 of its files and folders"),
            "{:?}",
            input.notes
        );
    }
    assert!(read(&["**/p*"], &[]).unwrap_err().to_string().contains("p2.txt"));
    assert!(read(&["*.csv"], &[]).unwrap_err().to_string().contains("by --include"));
    assert!("[".parse::<NamePattern>().is_err());
}

#[test]
fn a_folder_can_be_read_a_file_at_a_time_and_left_early() {
    let folder = folder(&[("a.txt", INSTANCE), ("b/c.txt", INSTANCE), ("b/d.txt", INSTANCE), ("e.md", "")]);
    let parts = |most: usize| {
        let mut parts = Vec::new();
        let mut each = |part: Input| {
            parts.push((part.cases.len(), part.notes.len()));
            if parts.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        read_in_parts(folder.path(), &Options::default(), &mut each).unwrap();
        parts
    };
    assert_eq!(parts(9), [(1, 0), (1, 0), (1, 0), (0, 1)]);
    assert_eq!(parts(2), [(1, 0), (1, 0)]);
}

fn report(class: &str, time: &str) -> String {
    format!("<testsuite>\n<testcase classname='{class}' name='t' time='{time}'/></testsuite>")
}

#[test]
fn a_folders_junit_reports_make_one_instance() {
    let folder = folder(&[
        ("reports/TEST-A.xml", &report("A", "1.5")),
        ("reports/A.txt", "Tests run: 1, Failures: 0, Time elapsed: 1.5 s"),
        ("reports/A-output.txt", "4 7 9"),
        ("reports/empty.xml", "<testsuite tests='0'/>"),
        ("reports/more/TEST-B.xml", &report("B", "7")),
        ("reports/pom.xml", "<project/>"),
    ]);
    let (root, options) = (folder.path().join("reports"), two_machines());
    let input = read_path(&root, &options).unwrap();
    let [case] = &input.cases[..] else { panic!("{input:?}") };
    assert_eq!((case.name.as_str(), case.instance.times()), ("reports", &[15, 70][..]));
    assert_eq!(case.job_names.as_deref().unwrap(), ["A.t", "B.t"]);
    assert_eq!(input.notes.iter().filter(|note| note.message().starts_with("skipped")).count(), 4);

    let mut parts = Vec::new();
    let mut each = |part: Input| {
        parts.extend(part.cases);
        ControlFlow::Continue(())
    };
    read_in_parts(&root, &options, &mut each).unwrap();
    assert_eq!(parts, input.cases);

    fs::write(root.join("TEST-C.xml"), report("C", "soon")).unwrap();
    assert!(
        read_path(&root, &options).unwrap_err().to_string().contains("TEST-C.xml, line 2: the time \"soon\"")
    );
}

#[test]
fn with_no_machine_count_other_programs_output_is_a_stray() {
    let folder = folder(&[
        ("a.txt", INSTANCE),
        ("b.xml", &report("A", "1")),
        ("c.bed", "chr1\t0\t9\n"),
        ("d.txt", "12K\ta\n1M\tb\n"),
        ("e.txt", "a 1 4\n---\n"),
        ("f.txt", "JobID|Elapsed\n501|00:01:00\n"),
    ]);
    let input = read_path(folder.path(), &Options::default()).unwrap();
    assert_eq!(input.cases.len(), 1);
    assert_eq!(input.notes.iter().filter(|note| note.message().ends_with("only with --machines")).count(), 5);
    assert_eq!(read_path(folder.path(), &two_machines()).unwrap().cases.len(), 6);
}
