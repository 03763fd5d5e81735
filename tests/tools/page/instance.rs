//! An instance's page, and `evenload show`.

use super::{get, lease_all, unproved};
use crate::support::instances::random;
use crate::support::{Puppet, Site};

#[test]
fn a_schedule_beyond_a_pages_room_is_cut_and_says_so() {
    let site = Site::new();
    let coordinator = site.coordinator(&["--lease", "10m"]);
    site.campaign(
        "c",
        &(random("long", 1, 2, 150_000, 100) + &random("wide", 1, 5000, 5001, 100)),
        "bnb",
        "60s",
    );
    let puppet = Puppet::join(&site, &coordinator);
    lease_all(&puppet, 2).iter().for_each(|task| drop(puppet.report(unproved(task))));
    for (name, cut, last) in
        [("long-0", " more jobs]", " 149999 ("), ("wide-0", "of the 5000 machines", "machine 4998 ")]
    {
        let page = get(&site, &coordinator, &format!("?campaign=c&instance={name}"));
        assert!(page.contains(cut) && page.contains("the column assignment") && page.len() < 2 << 20);
        assert!(site.ok(&["show", "c", name]).contains(last), "show has room for {name}");
    }
}
