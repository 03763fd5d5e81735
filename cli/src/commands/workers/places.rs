//! The hosts and allocations where runs start workers.

use std::io::{self, Write};

use anyhow::Result;
use evenload_proto::v1::{self, PlaceState};

use crate::commands::campaign::{is_going, state_name};
use crate::table;

/// Those of the runs that are going, less those that have ended; or else `all`.
pub(super) fn chosen(runs: &[v1::Run], all: bool) -> Vec<(&v1::Run, &v1::Place)> {
    let places = runs.iter().flat_map(|run| run.places.iter().map(move |place| (run, place)));
    places.filter(|(run, place)| all || is_going(run) && place.state() != PlaceState::Ended).collect()
}

pub(super) fn print(places: &[(&v1::Run, &v1::Place)], as_json: bool) -> Result<()> {
    if as_json {
        return Ok(places
            .iter()
            .try_for_each(|(run, place)| writeln!(io::stdout(), "{}", json(run, place)))?);
    }
    let row = |(run, place): &(&v1::Run, &v1::Place)| {
        let state = state_name(place.state().as_str_name());
        let is_current = is_going(run) || matches!(place.state(), PlaceState::Failed | PlaceState::Ended);
        vec![
            run.campaign.clone().unwrap_or_else(|| "(all)".to_owned()),
            place.launcher.clone(),
            place.name.clone(),
            if is_current { state } else { format!("was {state}") },
            place.detail.clone(),
        ]
    };
    let headings = ["campaign", "launcher", "host or job", "state", "cause"];
    Ok(table::write(io::stdout(), &headings, &places.iter().map(row).collect::<Vec<_>>())?)
}

/// The fields are named as in the `places` view.
fn json(run: &v1::Run, place: &v1::Place) -> serde_json::Value {
    serde_json::json!({
        "campaign": run.campaign,
        "launcher": place.launcher,
        "name": Some(&place.name).filter(|name| !name.is_empty()),
        "state": state_name(place.state().as_str_name()),
        "detail": Some(&place.detail).filter(|detail| !detail.is_empty()),
        "run_state": state_name(run.state().as_str_name()),
        "run_id": run.id,
    })
}
