//! The live page's addresses.

fn address(pairs: &[(&str, &str)]) -> String {
    format!("?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish())
}

pub(crate) fn campaign(name: &str) -> String {
    address(&[("campaign", name)])
}

/// The cell's instances, after the first `skip`.
pub(crate) fn cell(campaign: &str, dataset: &str, machines: u64, jobs: u64, skip: u64) -> String {
    let [machines, jobs, skip] = [machines, jobs, skip].map(|number| number.to_string());
    address(&[
        ("campaign", campaign),
        ("dataset", dataset),
        ("machines", &machines),
        ("jobs", &jobs),
        ("skip", &skip),
    ])
}

pub(crate) fn instance(campaign: &str, name: &str) -> String {
    address(&[("campaign", campaign), ("instance", name)])
}
