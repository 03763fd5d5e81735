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
        assert!(refusal(&two, &["--sheet", "3"]).contains("not one of the sheets"));
        assert!(site.ok(&["solve", &counts]).contains("3 jobs on 2 machines"));
        assert!(refusal(&broken, &[]).contains(r#"sheet "Sheet1", line 4: the time "soon" is not a number"#));
        assert!(refusal(&huge, &[]).contains("unpacked, this is more than the limit of 128 MiB"));
        assert!(
            refusal(&long, &["--sheet", "Rounded"]).contains("line 3: a workbook rounds numbers of 2^53")
        );
        assert_eq!(read(&long, &["--sheet", "Text"])[0], json!([1, (1u64 << 53) + 1]));
        assert_eq!(read(&long, &["--sheet", "Short"])[0], json!([1, 2]));

        let formulas = format!("formulas.{kind}");
        let times =
            |flags: &[&str]| json!(read(&formulas, &[&["--sheet"], flags].concat()).as_array().unwrap()[..2]);
        for (sheet, cell) in [("Absent", "B3"), ("Quantity", "A3"), ("Inferred", "C2")] {
            let refusal = refusal(&formulas, &["--sheet", sheet]);
            assert!(refusal.contains(&format!("the formula in {cell} has no computed value")), "{refusal}");
        }
        assert_eq!(times(&["Aside"]), json!([[5, 7], 0]));
        assert_eq!(times(&["True zero"]), json!([[10, 0], 0]));
        assert_eq!(times(&["Blank"]), json!([[5, 7], 0]));
        assert_eq!(times(&["Difference"]), json!([[2, 3], 1]));
        assert_eq!(times(&["Shifts"]), json!([[2400, 3, 61230], 0]));
        assert_eq!(times(&["Shifts", "--column", "minutes"]), json!([[4000, 5, 102_050], 2]));
        assert_eq!(times(&["Micro"]), json!([[1_000_004, 2_345_678, 7_654_321], 6]));

        let whole = std::fs::read(site.path(&plan)).unwrap();
        assert!(refusal(&site.write("cut", &whole[..whole.len() / 2]), &[]).contains("cannot be opened"));
    }
    assert!(
        site.fails(2, &["solve", "formulas.xlsx", "-m", "2", "--sheet", "Zero"])
            .contains("formula in A4 has no")
    );
    assert!(site.fails(2, &["solve", "styles.xlsx"]).contains("unpacked, this is more than the limit"));
    assert_eq!(read("padded.ods", &[])[0], json!(vec![7; 5000]));
    assert_eq!(read("corners.xlsx", &["--input-format", "list"])[0], json!([5, 6]));
}
