//! Random instances, written in random styles, are read back exactly.

use evenload_problem::input::DecimalMark;
use evenload_problem::{Case, Instance};
use proptest::prelude::*;
use proptest::sample::select;

use crate::reading::*;

/// A case whose first time needs all its decimals, so that reading it back scales by as many.
fn any_case() -> impl Strategy<Value = Case> {
    let time = prop_oneof![0..20u64, 0..5000u64, 0..10_000_000_000_000u64];
    (prop::collection::vec(time, 1..12), 0..5u32).prop_map(|(mut times, decimals)| {
        times[0] += u64::from(times[0] % 10 == 0);
        Case { decimals, ..Case::new("file", Instance::new(2, times).unwrap()) }
    })
}

fn written(case: &Case) -> Vec<String> {
    case.instance.times().iter().map(|&time| case.unscaled(time)).collect()
}

fn saved(text: &str, line_end: &str, encoding: u8) -> Vec<u8> {
    let text = text.replace('\n', line_end);
    match encoding {
        0 => text.into_bytes(),
        1 => format!("\u{FEFF}{text}").into_bytes(),
        _ => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    }
}

/// Only ambiguity may stop a well-formed file.
fn assert_exact_or_ambiguous(bytes: Vec<u8>, original: &Case) {
    match read(bytes, &two_machines()) {
        Ok(input) => assert_eq!(input.cases, std::slice::from_ref(original)),
        Err(error) => assert!(error.to_string().contains(" could "), "{error}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: crate::seeded().cases * 8, ..crate::seeded() })]

    #[test]
    fn the_formats_with_counts_are_always_read(
        original in any_case(),
        gap in select(&[" ", "  ", "\t", "\n", "\n\n", "\n# note\n"][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        encoding in 0..3u8,
    ) {
        let (jobs, times) = (original.instance.jobs(), written(&original).join(gap));
        let mut json = Vec::new();
        original.write_json_line(&mut json).unwrap();
        for text in [format!("p p_cmax {jobs} 2\n{times} 0"), format!("2\n{jobs}\n{times}\n"), String::from_utf8(json).unwrap()] {
            let point = options(|options| options.decimal_mark = Some(DecimalMark::Point));
            prop_assert_eq!(&case(saved(&text, line_end, encoding), &point), &original);
        }
    }

    #[test]
    fn a_list_is_never_misread(
        original in any_case(),
        (gap, mark) in select(&[(" ", "."), ("\n", "."), (", ", "."), (";", ","), ("\n", ","), (" ", ",")][..]),
        heading in select(&["", "time\n", "Week 12\n\nDuration (h)\n"][..]),
    ) {
        let text = format!("{heading}{}\n", written(&original).join(gap).replace('.', mark));
        assert_exact_or_ambiguous(text.into_bytes(), &original);
    }

    #[test]
    fn a_table_is_never_misread(
        original in any_case(),
        names in prop::collection::vec("[a-zé0-9<=%#,;\"|]([a-z0-9 ,;\"']{0,6}[a-z])?", 12),
        (delimiter, mark) in select(&[(b',', "."), (b',', ","), (b';', ","), (b';', "."), (b'\t', "."), (b'\t', ",")][..]),
        title in select(&["", "Week 12\n", "# by hand, in 2024\n\n"][..]),
        line_end in select(&["\n", "\r\n"][..]),
        encoding in 0..3u8,
    ) {
        let names = names[..original.instance.jobs()].to_vec();
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(title.as_bytes().to_vec());
        writer.write_record(["Job", "Time"]).unwrap();
        for (name, time) in names.iter().zip(written(&original)) {
            writer.write_record([name, &time.replace('.', mark)]).unwrap();
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        // A mark and a space start a comment, whatever follows.
        prop_assume!(!names.iter().any(|name| name.starts_with("# ") || name.starts_with("% ")));
        assert_exact_or_ambiguous(saved(&text, line_end, encoding), &Case { job_names: Some(names), ..original });
    }
}
