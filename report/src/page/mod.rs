//! The pages that a coordinator serves. Each keeps itself up to date with `refresh.js`.

mod campaign;
pub mod launches;

use std::time::Duration;

use maud::{Markup, html};

pub use campaign::{Failure, Live, Prospect, Worker};

use crate::links;
use crate::render::html::frame;
use crate::text::visible;

/// The script that the pages load as `refresh.js`.
pub const REFRESH_SCRIPT: &str = include_str!("refresh.js");

/// A page as it stood at one time.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    /// Its own address, if it may have been asked for by one that will lead elsewhere later.
    address: Option<String>,
    main: Markup,
}

impl Page {
    pub(crate) fn new(title: &str, main: Markup) -> Self {
        Self { title: title.to_owned(), address: None, main }
    }

    /// The page for when there is no campaign to show. It says `message`, and links to `campaigns`.
    pub fn empty(message: &str, campaigns: &[String]) -> Self {
        Self::new(
            "Campaigns",
            html! { (navigation(campaigns, None)) h1 { "evenload" } p { (visible(message)) } },
        )
    }

    /// The whole document. Its figures were read `age` ago, and it fetches itself again after `refresh`.
    pub fn html(&self, age: Duration, refresh: Duration) -> String {
        let target = self.address.as_ref().map(|address| format!("; url={address}")).unwrap_or_default();
        let head = html! {
            script src="refresh.js" defer {}
            noscript { meta http-equiv="refresh" content={ (refresh.as_secs().max(1)) (target) }; }
        };
        let body = html! {
            // The script fills in the cause and the age.
            p #stale role="alert" hidden {
                span {} ", so this page is out of date. " span aria-live="off" {} " It keeps trying."
            }
            main data-address=[&self.address] data-age-ms=(age.as_millis()) data-refresh-ms=(refresh.as_millis()) {
                (self.main)
            }
        };
        frame(&self.title, head, body)
    }
}

fn navigation(campaigns: &[String], current: Option<&String>) -> Markup {
    html! {
        @if !campaigns.is_empty() {
            nav aria-label="Campaigns" {
                @for name in campaigns {
                    a href=(links::campaign(name)) aria-current=[(Some(name) == current).then_some("page")] { (visible(name)) }
                }
            }
        }
    }
}
