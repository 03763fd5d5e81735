//! What other programs write: test reports, Slurm's accounts, sizes and genomic intervals.

use std::fs;

use evenload_problem::input::{Format, Options};

use crate::reading::*;

const SLURM: &str = "align=2400 sort=1500 call=900";

#[test]
fn a_junit_report_gives_its_test_cases_and_not_its_suites() {
    let suite = |cases: &str| format!("<testsuite name='s' time='99'>\n{cases}</testsuite>");
    assert_readings(&[
        ("junit-suites.xml", TWO, "k.a=4.5 k.b=2.5 k.c=2.0", ""),
        ("junit.xml", TWO, "Cart.adds=4.5 Cart.drops=2.0 Pay.charges=3.0", ""),
        (
            &suite(&suite("<testcase name='a' time='1.234'/><testcase name='b' file='f.py' time='2'/>")),
            TWO,
            "s.a=1.234 f.py.b=2.000",
            "",
        ),
        (&suite("<testcase classname='x y' name='x y' time='1e-1'/>"), TWO, "x y=0.1", ""),
        (&suite("<testcase name='a &lt;&#233;&gt;' time='1,024.5'/>"), TWO, "s.a <é>=1024.5", ""),
        (
            &suite("<testcase name='a' time='0,003'/><testcase name='b' time='1,250'/>"),
            TWO,
            "s.a=0.003 s.b=1.250",
            "",
        ),
        (
            &suite("<testcase name='a'><skipped/></testcase><testcase name='b' time='7'/>"),
            TWO,
            "s.a=0 s.b=7",
            "1 of the 2 test cases have no time",
        ),
        (
            &suite("<testcase name='a' time='4'/><testcase name='a' time='7'/>"),
            TWO,
            "s.a=4 s.a=7",
            "repeat an earlier test's name",
        ),
        (&suite("<testcase name='s/a' time='4'/><testcase name='s' time='4'/>"), TWO, "s/a=4 s=4", ""),
        (
            &suite(
                "<!-- <testcase time='1'/> --><testcase name='a' time='4'><flakyFailure time='9'/><system-out>R&D\n<![CDATA[\n```\n<testcase time='8'/>]]></system-out></testcase>",
            ),
            TWO,
            "s.a=4",
            "",
        ),
    ]);
    let latin =
        b"<?xml version='1.0' encoding='ISO-8859-2'?><testsuite><testcase name='\xB1' time='4'/></testsuite>";
    assert_eq!(case(latin, &two_machines()).job_names.unwrap(), ["ą"]);
    for (text, line, cause) in [
        (suite("<testcase name='a' time='soon'/>"), Some(2), "not a number"),
        (suite("\n<testcase name='a' time='-1'/>"), Some(3), "negative"),
        (suite("<testcase name='a' time='1,234'/>"), Some(2), "--decimal-mark"),
        (suite("<testcase name='a' time='1' time='2'/>"), Some(2), "not valid XML"),
        (suite("<testcase name='a' time='1'>"), Some(2), "not valid XML"),
        (suite("<testcase name='a'/>"), None, "no test case in this report has a `time`"),
        (suite(""), None, "no test cases"),
        ("<testsuite><testcase name='a' time='1'/>".to_owned(), None, "cut short"),
    ] {
        assert_refused(text, &two_machines(), line, cause);
    }
}

#[test]
fn xml_gets_no_entities_and_has_limits() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    fs::write(&secret, "4").unwrap();
    for entity in [format!("SYSTEM \"file://{}\"", secret.path().display()), "\"4\"".to_owned()] {
        let text = format!(
            "<!DOCTYPE t [<!ENTITY e {entity}>]>\n<testsuite><testcase name='a' time='&e;'/></testsuite>"
        );
        assert_refused(text, &two_machines(), Some(2), "not valid XML");
    }
    let nested = |depth| {
        format!("{}<testcase time='4'/>{}", "<testsuite>".repeat(depth), "</testsuite>".repeat(depth))
    };
    assert_times(&nested(100), &two_machines(), &[4], 0);
    assert_refused(nested(101), &two_machines(), Some(1), "limit of 100");
    let wide = |more| {
        format!("<testcase time='4' {}/>", String::from_iter((0..more).map(|index| format!("a{index}='' "))))
    };
    assert_times(&wide(99), &two_machines(), &[4], 0);
    assert_refused(wide(100), &two_machines(), Some(1), "limit of 100 attributes");
    let long_suite = format!(
        "<testsuite name='{}'>{}</testsuite>",
        "s".repeat(1 << 20),
        "<testcase name='a' time='1'/>".repeat(200)
    );
    assert_refused(long_suite, &two_machines(), Some(1), "names of the jobs take more than");
}

#[test]
fn the_steps_of_a_slurm_job_are_no_jobs() {
    let steps = "rows are steps of a job";
    assert_readings(&[
        ("slurm-steps.txt", TWO, SLURM, "6 of the rows are steps"),
        ("slurm-blank-cells.txt", TWO, SLURM, "3 of the rows are steps"),
        ("slurm-blank-cells.txt", "--machines 2 --column Timelimit", "align=3600 sort=3600 call=3600", steps),
        (
            "JobID|Elapsed|MaxRSS|\n7_1|00:01:00||\n7_1.batch|00:01:00|9K|\n7_1.0|00:00:59|8M|\n8+0|1-00:00:00||\n8+0.0|00:00:01|0|\n",
            TWO,
            "7_1=60 8+0=86400",
            steps,
        ),
        ("JobIDRaw,ElapsedRaw,CPUTimeRAW\n501,60,120\n501.0,59,118\n502,7,14\n", TWO, "501=60 502=7", steps),
        (
            "$ sacct -nP\n501|a|00:01:00\n501.batch|batch|00:01:00\n577|b|00:00:07\n",
            TWO,
            "501=60 577=7",
            steps,
        ),
        ("501      00:01:00\n501.0    00:00:59   9K\n577      00:00:07\n", TWO, "501=60 577=7", steps),
        (
            "JobName|User|Elapsed\na|me|00:01:00\nbatch||00:01:00\nextern||00:01:00\npython||00:00:59\nbatch|me|00:00:07",
            TWO,
            "a=60 batch=7",
            steps,
        ),
        ("JobName|Elapsed\na|00:01:00\nbatch|00:01:00\nextern|00:01:00\n", TWO, "a=60", "srun"),
        (
            "JobID|Elapsed\n501.0|00:01:00\n501.1|00:00:07",
            TWO,
            "501.0=60 501.1=7",
            "each step was read as a job",
        ),
        (
            "JobID\u{A0}\u{A0}Elapsed\n------ --------\n5\u{A0}     00:01:00\n5.0    00:00:59",
            TWO,
            "5=60",
            steps,
        ),
        ("job,time\n5.batch,4\n6,7\n", TWO, "5.batch=4 6=7", ""),
        ("JobID,time\n1,4\n1.1,7\n", TWO, "1=4 1.1=7", ""),
    ]);
}

#[test]
fn fixed_width_accounts_are_cut_at_their_rule() {
    let accounts = |rows: &[[&str; 4]]| {
        let line = |[id, name, state, elapsed]: [&str; 4]| {
            format!("{id:<12} {name:>10} {state:>15} {elapsed:>10} \n")
        };
        let top = [
            ["JobID", "JobName", "State", "Elapsed"],
            ["------------", "----------", "---------------", "----------"],
        ];
        String::from_iter(top.iter().chain(rows).copied().map(line))
    };
    let rows = [
        ["2658300", "my job", "CANCELLED by 42", "00:01:00"],
        ["2658300.bat+", "batch", "", "00:01:00"],
        ["12345678_10", "café", "", "1-00:00:00"],
        ["12345678_10+", "extern", "COMPLETED", "1-00:00:00"],
    ];
    let text = format!("$ sacct -o JobID,JobName,State,Elapsed\n{0}\n{0}", accounts(&rows));
    assert_readings(&[(&text, TWO, "my job=60 café=86400 my job=60 café=86400", "4 of the rows are steps")]);
    let cut =
        [["12345678_10+", "a", "COMPLETED", "00:01:00"], ["12345678_10+", "batch", "COMPLETED", "00:01:00"]];
    assert_refused(accounts(&cut), &two_machines(), Some(3), "JobID%30");
    let no_times = "JobID|AllocCPUS\n501|4\n501.batch|4\n502|9\n";
    assert_refused(no_times, &two_machines(), Some(1), "no field of times");
    assert_readings(&[(&accounts(&cut[..1]), TWO, "a=60", "")]);
    assert_refused(accounts(&[rows[0], ["7", "b", "PENDING", ""]]), &two_machines(), Some(4), "missing");
    assert_refused(
        "501 a 00:01:00 x\n501.batch 00:01:00\n577 00:00:07 x\n",
        &two_machines(),
        Some(3),
        "--parsable2",
    );
}

#[test]
fn ctests_names_may_have_spaces() {
    // As CTest 3.25 leaves it after a second run.
    let rerun = "case 0 1\nbig 2 0\nparse 2 9.5e-02\ncase two 1 0.25\nbig 2 x 1 1.234\ncase three 0 0\n---\ncase three\n";
    assert_readings(&[
        ("ctest-costs.txt", TWO, "build all targets=4.5 parse=2.5 write=2.0", ""),
        (
            rerun,
            TWO,
            "parse=0.095 case two=0.250 big 2 x=1.234 case three=0.000",
            "2 of the lines are only the first word",
        ),
        (
            "case 0 0\ncase two 0 0\nb 1 7\n---\ncase\ncase two\n",
            TWO,
            "case=0 case two=0 b=7",
            "2 of the lines are tests that have never passed",
        ),
        ("[1] a, \"b\" 1 4\n#2 1 7\n---\n", TWO, "[1] a, \"b\"=4 #2=7", ""),
        ("a\u{A0}1\u{A0}4\nb\t1\t7\n---\n", TWO, "a=4 b=7", ""),
        ("a b 1 4\nc 1 7\n", "--machines 2 --input-format ctest", "a b=4 c=7", ""),
    ]);
    assert_refused("a 1 4\n---\na\nb 1 7\n---\n", &two_machines(), Some(4), "a second cost file");
    assert_refused("a 1 4\nb 1 7\nc 1\n---\n", &two_machines(), Some(3), "is not a line such as");
}

#[test]
fn sizes_are_bytes() {
    assert_readings(&[
        (
            "du-h.txt",
            TWO,
            "./notes=12288.0 ./photos=3670016.0 ./video=1288490188.8 ./music=671088640.0",
            "K and KiB as 1024",
        ),
        ("4,0K\t\"a\", b\n0\ttime\n512\t# c\n1,5M\tp\n", TWO, "\"a\", b=4096 time=0 # c=512 p=1572864", ""),
        (" 12K my notes\n  0B x\n1.0M 2 photos\n", TWO, "my notes=12288 x=0 2 photos=1048576", ""),
        (
            "8.0K\t./a/b\n16K\t./a\n1.0M\t./c\n1.1M\t.\n1.1M\ttotal\n",
            TWO,
            "./a/b=8192 ./c=1048576",
            "the total of others",
        ),
        ("900K\ta\n1.0M\tb\n2.0M\ttotal\n", TWO, "a=921600 b=1048576", "the total of others"),
        ("12k\ta\n3.5M\tb\n", TWO, "a=12288 b=3670016", ""),
        ("file,size,files\na,1.5 MB,7\nb,2KiB,9\nc,12 B,3", TWO, "a=1500000 b=2048 c=12", ""),
        ("1.5 GiB a\n3 kB b\n", TWO, "a=1610612736 b=3000", ""),
        ("1K 2M\n1T", TWO, "1024 2097152 1099511627776", ""),
        (r#"{"a": "1Gi", "b": "2 kB"}"#, TWO, "a=1073741824 b=2000", ""),
        ("model name time\n7B small 35\n13B large 61\n", TWO, "small=35 large=61", ""),
        ("a,5m\nb,1h", TWO, "a=300 b=3600", ""),
    ]);
    for (text, cause) in [
        ("a,1K\nb,5m", "is a duration"),
        ("7B\n35", "has no unit"),
        ("a,1K\nb,2000", "has no unit"),
        ("1K\ta\n1X\tb\n2K\tc", "not a number"),
        ("1K\ta\n99P\tb", "10^17"),
    ] {
        assert_refused(text, &two_machines(), Some(2), cause);
    }
    assert_refused("job,size,hours\na,4G,3\nb,8G,5", &two_machines(), Some(1), "which column");
    for (text, total) in
        [("1.5M\n512K", "2M"), ("1.2G\n12K", "~1.2G"), ("1.5MB\n250kB", "1.75MB"), ("0B\n12B", "12B")]
    {
        let input = try_reading(text, TWO).unwrap();
        assert_eq!(input.styles[0].write(&input.cases[0], input.cases[0].instance.total()), total);
    }
}

#[test]
fn an_intervals_time_is_its_length() {
    let (two, bed) = ("chr1:1001-1900=900 chrX:1-100=100", "end - start, as in BED");
    assert_readings(&[
        (
            "regions.bed",
            TWO,
            "chr1:1001-1900=900 chr1:5001-5100=100 chr2:201-700=500 chr2:9001-9300=300",
            bed,
        ),
        (
            "browser position chr1:1-9\ntrack name=\"a b\"\n#chrom\tstart\tend\nchr1\t1000\t1900\nchrX\t0\t100\n",
            TWO,
            two,
            bed,
        ),
        ("chr1 1e+03 1,900 exon 5 +\nchrX 0 100 exon 7 -\n", TWO, two, bed),
        ("chr1\t1000\t1900\tBRCA 1\t0\t+\nchr1\t5\t5\tsite\t0\t-\n", TWO, "BRCA 1=900 site=0", bed),
        ("Contig,Start,End\na,1000,1900\nb,0,100\n", TWO, "a:1001-1900=900 b:1-100=100", bed),
        ("1\t1000\t1900\n1\t5000\t5100\n", TWO, "1:1001-1900=900 1:5001-5100=100", bed),
        ("HLA-A*01:01\t0\t9\nchr1\t0\t7\n", TWO, "HLA-A*01:01:1-9=9 chr1:1-7=7", bed),
        ("NC_000001.11\t0\t100\n", TWO, "NC_000001.11:1-100=100", bed),
        ("chr1:1,001-1,900\nchrX:1-100:+\n", TWO, two, "end - start + 1"),
        (
            "region\n1:5-5\nHLA-A*01:01:1-3503\n",
            TWO,
            "1:5-5=1 HLA-A*01:01:1-3503=3503",
            "\"region\" was skipped",
        ),
        (
            "@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:9999\nchr1\t1001\t1900\t+\t.\nchrX\t1\t100\t+\t.\n",
            TWO,
            two,
            "end - start + 1",
        ),
        // These have times of their own.
        ("chr1:1-100\t35\nchr2:1-100\t7\n", TWO, "chr1:1-100=35 chr2:1-100=7", ""),
        ("chr1:1-100,35\nchr2:1-100,7\n", TWO, "chr1:1-100=35 chr2:1-100=7", ""),
        ("chrom,start,end,time\nchr1,0,100,35\nchr2,0,100,7\n", TWO, "chr1=35 chr2=7", ""),
        ("regions.bed", "--machines 2 --column 3", "chr1=1900 chr1=5100 chr2=700 chr2=9300", ""),
    ]);
    for (text, line, cause) in [
        ("chr1\t0\t9\nchr1\t50\t40\n", 2, "ends before it starts"),
        ("chr1\t0\tx\nchr1\t0\t9\nchr1\t9\t20\n", 1, "needs a start and an end"),
        ("chr1:1-9\nchrM\nchr2:1-9\n", 2, "needs a start and an end"),
        ("chr1:1-9 chr2:1-9\n", 1, "more than one interval"),
        ("chr1:1-9,chr2:1-9\n", 1, "more than one interval"),
        ("chr1:0-9\n", 1, "counts from 1"),
        ("chrome\t3\t5\nchris\t4\t9\n", 1, "which column"),
        ("chr1\t248956422\t112\t70\t71\nchr2\t242193529\t252513167\t70\t71\n", 1, "which column"),
    ] {
        assert_refused(text, &two_machines(), Some(line), cause);
    }
}

#[test]
fn each_reads_alike_however_it_is_saved_and_whether_or_not_its_format_is_named() {
    let file =
        |name| fs::read_to_string(format!("{}/tests/inputs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    for (text, format) in [
        (file("junit-suites.xml").replace("\"b\"", "\"é\""), Format::Junit),
        (file("ctest-costs.txt").replace("parse", "parsé"), Format::Ctest),
        (file("slurm-steps.txt"), Format::Sacct),
        (file("slurm-blank-cells.txt").replace("align", "aligé"), Format::Sacct),
        ("JobID|Elapsed\n501|00:01:00\n501.batch|00:01:00\n502|00:00:07\n".to_owned(), Format::Sacct),
        (file("du-h.txt").replace("notes", "noté"), Format::Du),
        (file("regions.bed"), Format::Bed),
        ("chr1:1-900\nchrX:51-70\n".to_owned(), Format::Bed),
    ] {
        let jobs = |bytes: &[u8], options: &Options| {
            let case = case(bytes, options);
            (case.instance, case.decimals, case.job_names.unwrap().join("|").to_lowercase())
        };
        let clean = jobs(text.as_bytes(), &two_machines());
        assert_eq!(jobs(text.as_bytes(), &on_two(|options| options.format = Some(format))), clean);
        let spaced = format!("\n{}\n", text.replace('\n', " \n\n \n"));
        for typed in [text.to_uppercase(), text.to_lowercase(), spaced, text.trim_end().to_owned()] {
            for saved in ["\n", "\r\n", "\r"].map(|end| typed.replace('\n', end)) {
                let marked = format!("\u{FEFF}{saved}");
                let latin = saved.chars().map(|letter| letter as u8).collect();
                let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [saved.into_bytes(), marked.into_bytes(), latin, little, big] {
                    assert_eq!(jobs(&bytes, &two_machines()), clean, "{typed}");
                }
            }
        }
    }
}
