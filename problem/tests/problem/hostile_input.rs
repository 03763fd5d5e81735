//! Input that is too large, endless or mangled gets an error, and never a panic.

use std::io::{self, Read};

use evenload_problem::input::{self, Format, MAX_BYTES, Options};
use evenload_problem::{MAX_JOBS, MAX_TOTAL_TIME};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::reading::*;

#[test]
fn each_limit_is_reached_and_not_passed() {
    let default = Options::default();
    assert_eq!(case("7\n".repeat(MAX_JOBS), &two_machines()).instance.jobs(), MAX_JOBS);
    assert_refused("7\n".repeat(MAX_JOBS + 1), &two_machines(), Some(MAX_JOBS + 1), "limit of 1000000 jobs");
    assert_refused(
        format!("[{}7]", "7,".repeat(MAX_JOBS)),
        &two_machines(),
        Some(1),
        "limit of 1000000 jobs",
    );
    assert_refused("p p_cmax 999999999999 2\n1 0", &default, Some(1), "limit of 1000000");
    assert_refused("100001 1 5", &default, Some(1), "limit of 100000");
    assert_eq!(case("99999999999999999 1", &two_machines()).instance.total(), MAX_TOTAL_TIME);
    for text in
        ["99999999999999999\n2", "7\n99999999999999999999999", "[7,\n1e300]", "[7,\n18446744073709551617]"]
    {
        assert_refused(text, &two_machines(), Some(2), "10^17");
    }
}

#[test]
fn an_oversized_file_is_refused_from_its_size() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    io::copy(&mut io::repeat(b'7').take(8192), &mut file).unwrap();
    // The rest is a hole, which would be refused as binary if it were read.
    file.as_file().set_len(1 << 36).unwrap();
    let error = input::read_path(file.path(), &two_machines()).unwrap_err();
    assert!(error.to_string().contains("limit of 128 MiB"), "{error}");
}

#[test]
fn an_endless_stream_is_refused() {
    for start in ["", "{\"name\": \""] {
        let error =
            input::read(start.as_bytes().chain(io::repeat(b'7')), "file", &two_machines()).unwrap_err();
        assert!(error.to_string().contains("limit of 128 MiB"), "{error}");
    }
}

#[test]
fn json_lines_may_be_longer_than_any_other_file() {
    let line = || {
        b"{\"processing_times\": [7]}".chain(io::repeat(b' ').take(MAX_BYTES as u64 / 2)).chain(&b"\n"[..])
    };
    let stream = line().chain(line()).chain(&b"{\"processing_times\": [-7]}"[..]);
    assert_eq!(input::read(stream, "file", &two_machines()).unwrap_err().line(), Some(3));
}

const SEEDS: &[&str] = &[
    "c title\np p_cmax 3 2\n5 6 7 0\n",
    "2\n3\n5 6 7\n",
    "3\n100\n62 2\n55 1\n47 3\n",
    "1\nu1\n100 2 1\n36\n26\n",
    "1,a,3:45\n2,b,1h 20m\n3,./c,1-02:00:00\n",
    "```json\n{\"jobs\": [{\"name\": \"a\", \"time\": 4}, [\"b\", 5]], \"x\": {\"a\": 1, \"b\": 2}}\n```",
    "p = {4, 7,\n9};",
    "<testsuite name='é'><testcase name='a&amp;' time='1,024.5'/>\n<testcase time='2'></testcase></testsuite>",
    "JobID     Name  Elapsed\n-------- ----- --------\n5            é 00:01:00\n5.batch        00:01:00\n",
    "5|a|00:01:00\n5.0|b|00:01:00\n",
    "a b 1 0.5\na 0 1\n---\na\n",
    "track a=b\nchr1\t0\t9\té\nchr2:1-1,000\n",
    "1,5K\t./é b\n2 MiB\t.\n",
    "job,time,qty\na,4,2\nb,7,0\nTotal,8,\n",
    "{\"machines\": 2, \"x\": {\"times\": [4, 7], \"qty\": [2, 1]}}",
    "seed 7\na/b:1.5\na:4\n",
    "time\n1,5\n2.000,25\n1e3\n",
    "Title\nsep=;\njob;time;note\n\"a;b\";1,5;x\n#c;2;\nTotal;3,5\n",
    "id,name,duration\n1,\"é\nb\",7\n2,c,8\n",
    "[{\"name\":\"a\",\"machines\":2,\"processing_times\":[1,2.5,\"3\"],\"job_names\":[\"a\",1,\"c\"]}]\n[1,2]",
];
const PIECES: &[&str] = &[
    "",
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    ".",
    "\"",
    "'",
    "#",
    "-",
    "−",
    "e",
    "E99999",
    "0",
    "9999999999999999999999",
    "[",
    "]",
    "{",
    "}",
    ":",
    "\\",
    "\u{FEFF}",
    "\u{A0}",
    "é",
    "\0",
    "time",
    "p p_cmax ",
    "null",
    "sep=",
    "|",
];

fn any_options() -> impl Strategy<Value = Options> {
    let format = prop::option::weighted(0.3, select(Format::ALL));
    let column = prop::option::weighted(0.2, select(&["1", "2", "9", "time", ""][..]));
    let delimiter = prop::option::weighted(0.2, select(&b",; \t"[..]));
    (prop::option::of(Just(2)), format, column, delimiter).prop_map(
        |(machines, format, column, delimiter)| {
            options(|options| {
                (options.machines, options.format, options.delimiter) = (machines, format, delimiter);
                options.column = column.map(str::to_owned);
            })
        },
    )
}

/// Whatever is read must be whole, and whatever is refused must point into the file.
fn assert_is_sound(bytes: &[u8], options: &Options) {
    match read(bytes, options) {
        Ok(input) => {
            assert!(!input.cases.is_empty());
            for original in input.cases {
                let mut line = Vec::new();
                original.write_json_line(&mut line).unwrap();
                assert_eq!(case(line, &Options::default()), original);
            }
        }
        Err(error) => {
            let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
            assert!(error.line().is_none_or(|line| (1..=lines).contains(&line)), "{error}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: crate::seeded().cases * 20, ..crate::seeded() })]

    #[test]
    fn a_mangled_file_is_read_soundly_or_refused(
        seed in select(SEEDS),
        edits in prop::collection::vec((any::<Index>(), 0..6usize, select(PIECES)), 0..6),
        options in any_options(),
    ) {
        let mut bytes = seed.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        assert_is_sound(&bytes, &options);
    }

    #[test]
    fn random_bytes_are_read_soundly_or_refused(bytes: Vec<u8>, options in any_options()) {
        assert_is_sound(&bytes, &options);
    }
}
