//! A campaign's progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use evenload_proto::v1::{Campaign, CampaignState};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::logging::say;

const LINE_EVERY: Duration = Duration::from_secs(30);

pub(crate) struct Progress {
    bar: ProgressBar,
    line_at: Instant,
}

impl Progress {
    /// `at_a_time` is not known if the run starts workers elsewhere.
    pub(crate) fn start(campaign: &Campaign, at_a_time: Option<usize>) -> Self {
        let Campaign { name, tasks, done, failed, .. } = campaign;
        let pace = at_a_time.map(|count| format!(", {count} at a time")).unwrap_or_default();
        say(format_args!("Campaign {name}: {} of {tasks} tasks to run{pace}", tasks - done - failed));
        let style = ProgressStyle::with_template("{elapsed_precise} {wide_bar} {pos}/{len}, {msg}");
        let bar = ProgressBar::new(*tasks)
            .with_position(done + failed)
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, line_at: Instant::now() }
    }

    pub(crate) fn show(&mut self, campaign: &Campaign) {
        let mut message = format!("{} optimal", campaign.optimal);
        if campaign.failed > 0 {
            message += &format!(", {} failed", campaign.failed);
        }
        if campaign.state() == CampaignState::Paused {
            message += ", paused";
        }
        if self.bar.is_hidden() && self.line_at.elapsed() >= LINE_EVERY {
            say(format_args!("{} of {} tasks done, {message}", campaign.done, campaign.tasks));
            self.line_at = Instant::now();
        }
        self.bar.set_position(campaign.done + campaign.failed);
        self.bar.set_message(message);
    }
}
