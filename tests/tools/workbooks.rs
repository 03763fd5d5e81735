//! Workbooks that openpyxl and odfpy write are read as their CSV would be.

use serde_json::{Value, json};

use crate::support::{Site, python, succeed};

#[test]
fn sheets_durations_and_limits_are_alike_in_xlsx_and_ods() {
    let site = Site::closed();
    succeed(python(&["tests/tools/workbooks.py"]).arg(site.path("")));
    let read = |file: &str, flags: &[&str]| {
        let line = site.ok(&[&["solve", file, "--machines", "2", "--json", "--certificate"], flags].concat());
        let line: Value = serde_json::from_str(&line).unwrap();
        json!([line["processing_times"], line["decimals"], line["job_names"]])
    };
    for kind in ["xlsx", "ods"] {
        let [plan, two, counts, broken, huge, long] =
            ["plan", "two", "counts", "broken", "huge", "long"].map(|name| format!("{name}.{kind}"));
        let refusal = |file: &str, flags: &[&str]| {
            site.fails(2, &[&["solve", file, "--machines", "2"], flags].concat())
        };
        assert_eq!(
            read(&plan, &[]),
            json!([[1125, 20000, 3500], 3, ["cut, é", "#7", "a \"b\" c"]]),
            "{kind}"
        );
        assert!(refusal(&two, &[]).contains(r#"choose one of "Week 12", "Tracks" with --sheet"#));
        assert_eq!(read(&two, &["--sheet", "week 12", "--decimal-mark", "comma"]), read(&plan, &[]));
        assert_eq!(
            read(&two, &["--sheet", "2"]),
            json!([[2250, 936_005], 1, ["Harbour Lights", "Slow Train"]])
        );
        assert!(
            site.ok(&["solve", &two, "--machines", "2", "--sheet", "Tracks"])
                .contains("Slow Train (26:00:00.5)")
        );
        assert!(refusal(&two, &["--sheet", "3"]).contains("none of the sheets"));
        assert!(site.ok(&["solve", &counts]).contains("3 jobs on 2 machines"));
        assert!(refusal(&broken, &[]).contains(r#"sheet "Sheet1", line 4: the time "soon" is not a number"#));
        assert!(refusal(&huge, &[]).contains("unpacked, this is more than the limit of 128 MiB"));
        assert!(
            refusal(&long, &["--sheet", "Rounded"]).contains("line 3: a workbook rounds numbers of 2^53")
        );
        assert_eq!(read(&long, &["--sheet", "Text"])[0], json!([1, (1u64 << 53) + 1]));
        assert_eq!(read(&long, &["--sheet", "Short"])[0], json!([1, 2]));
        let whole = std::fs::read(site.path(&plan)).unwrap();
        assert!(refusal(&site.write("cut", &whole[..whole.len() / 2]), &[]).contains("cannot be opened"));
    }
    assert_eq!(read("corners.xlsx", &["--input-format", "list"])[0], json!([5, 6]));
}
