//! Whether a command's output is what a page shows.

/// Words are compared, so the widths of columns and the breaks of lines are free.
pub(crate) fn agrees(shown: &str, printed: &str, has_timings: bool) -> bool {
    let printed = without_disturbances(printed);
    let [shown, printed] = [shown, &printed].map(|text| text.split_whitespace().collect::<Vec<_>>());
    words_agree(&shown, &printed, has_timings)
}

fn words_agree(shown: &[&str], printed: &[&str], has_timings: bool) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|left_out| words_agree(rest, &printed[left_out..], has_timings))
        }
        (_, []) => false,
        ([word, rest @ ..], [other, others @ ..]) => {
            let is_in_seconds =
                rest.first().is_some_and(|next| next.trim_end_matches([')', ',', '.']) == "s");
            let is_timing = (has_timings || is_in_seconds) && is_number(word) && word.contains('.');
            let is_same = word == other
                || is_timing && is_number(other)
                || is_rule(word) && is_rule(other)
                || word.strip_suffix("...").is_some_and(|start| other.starts_with(start));
            is_same && words_agree(rest, others, has_timings)
        }
    }
}

fn is_number(word: &str) -> bool {
    word.trim_start_matches('<').parse::<f64>().is_ok()
}

fn is_rule(word: &str) -> bool {
    word.len() > 1 && word.bytes().all(|byte| byte == b'-')
}

/// On a busy machine any solve may be disturbed. A report warns of that in a paragraph, and the rest in a line.
fn without_disturbances(printed: &str) -> String {
    const PHRASE: &str = "% of a CPU";
    let paragraphs =
        printed.split("\n\n").filter(|text| !(text.starts_with("WARNING") && text.contains(PHRASE)));
    paragraphs.flat_map(str::lines).filter(|line| !line.contains(PHRASE)).collect::<Vec<_>>().join("\n")
}

#[test]
fn only_timings_widths_and_marked_gaps_may_differ() {
    for (shown, printed, has_timings, expected) in [
        ("a  b\n---", "a b -----", false, true),
        ("(bnb, 0.000 s)", "(bnb, 12.5 s)", false, true),
        ("limit 60 s", "limit 10 s", false, false),
        ("nsswd 0.048", "nsswd 0.049", false, false),
        ("bnb 3 0.002", "bnb 3 <.001", true, true),
        ("bnb 3 0.002", "bnb 2 0.002", true, false),
        ("bnb 3 0.002", "bnb 3 -", true, false),
        ("a ... d", "a b c d", false, true),
        ("a ... d", "a b c", false, false),
        ("digest ... set@...", "digest 12ab set@34cd", false, true),
        ("set@...", "other@34cd", false, false),
        ("a", "a b", false, false),
        ("a b", "a\n\nWARNING: under 90% of a CPU,\nso\n\nb\nwarning: under 90% of a CPU", false, true),
        ("a b", "a\n\nWARNING: Late\n\nb", false, false),
    ] {
        assert_eq!(agrees(shown, printed, has_timings), expected, "{shown:?} and {printed:?}");
    }
}
