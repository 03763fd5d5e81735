//! The live page's addresses, and the anchors within a page.

use crate::MethodName;

fn address(pairs: &[(&str, &str)]) -> String {
    format!("?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish())
}

/// The query that leads to a campaign's page.
pub fn campaign(name: &str) -> String {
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

/// The rows of the list called `name`, of one method or of all, after the first `skip`.
pub(crate) fn list(campaign: &str, name: &str, method: Option<MethodName>, skip: u64) -> String {
    let skip = skip.to_string();
    let mut pairs = vec![("campaign", campaign), ("list", name)];
    pairs.extend(method.as_ref().map(|method| ("method", method.name())));
    pairs.push(("skip", &skip));
    address(&pairs)
}

pub(crate) fn instance(campaign: &str, name: &str) -> String {
    address(&[("campaign", campaign), ("instance", name)])
}

/// The id of what stands under `title`. No two titles have the same.
pub(crate) fn anchor(title: &str) -> String {
    form_urlencoded::byte_serialize(title.as_bytes()).collect()
}

/// The id of a row, from 0, in the section whose id is `section`.
pub(crate) fn row_anchor(section: &str, place: u64) -> String {
    format!("{section}:{place}")
}
