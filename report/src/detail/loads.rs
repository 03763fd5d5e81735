//! A schedule's machines, the heaviest first: each with its load as a bar, and its jobs by name.

use std::cmp::Reverse;

use evenload_problem::Schedule;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::Detail;
use crate::figures::plural;
use crate::text::visible;

/// What a machine takes of the room at the least, with its bar and its first jobs.
const BYTES_A_MACHINE: usize = 512;
/// With more jobs, a bar does not show each.
const MOST_PIECES: usize = 1000;
const SHADES: [&str; 2] = ["#0072b2", "#56b4e9"];

pub(super) struct Loads<'a> {
    detail: &'a Detail,
    schedule: &'a Schedule,
    machines: Vec<Machine>,
    /// What was left out for lack of room.
    caption: Option<String>,
}

struct Machine {
    number: usize,
    name: String,
    load: u64,
    /// Its starting load, if it has one, and then its jobs' times in input order.
    times: Vec<u64>,
    /// Its first jobs' names and times, and then the count of any others.
    listed: Vec<String>,
}

impl<'a> Loads<'a> {
    /// As much of `schedule` as fits in about `room` bytes.
    pub(super) fn new(detail: &'a Detail, schedule: &'a Schedule, room: usize) -> Self {
        let loads = schedule.loads();
        let mut jobs = vec![Vec::new(); loads.len()];
        schedule.assignment().iter().enumerate().for_each(|(job, &machine)| jobs[machine as usize].push(job));
        let mut order: Vec<usize> = (0..loads.len()).collect();
        order.sort_by_key(|&machine| Reverse(loads[machine]));

        let (all, shown) = (loads.len(), loads.len().min((room / BYTES_A_MACHINE).max(2)));
        // A machine's unused room goes to the next.
        let (mut bytes_left, mut is_cut) = (0, false);
        let machine = |place: usize| {
            let number = order[place * (all - 1) / (shown - 1).max(1)];
            let (instance, jobs) = (&detail.case.instance, std::mem::take(&mut jobs[number]));
            bytes_left += room / shown;
            let fitting = jobs.iter().map(|&job| detail.job(job)).map_while(|label| {
                bytes_left = usize::checked_sub(bytes_left, label.len() + ", ".len())?;
                Some(label)
            });
            let mut listed: Vec<_> = fitting.collect();
            let others = jobs.len() - listed.len();
            listed.extend((others > 0).then(|| format!("[{}]", plural(others as u64, "more job"))));
            is_cut |= others > 0;
            let start = Some(instance.rules().start_load(number)).filter(|&load| load > 0);
            listed.splice(..0, start.map(|load| format!("starting load ({})", detail.time(load))));
            let times = start.into_iter().chain(jobs.iter().map(|&job| instance.times()[job])).collect();
            let name = visible(&instance.machine_name(number)).into_owned();
            Machine { number, name, load: loads[number], times, listed }
        };
        let machines = (0..shown).map(machine).collect();
        let sample = (shown < all).then(|| {
            format!(
                "These are {shown} of the {all} machines, at even steps from the heaviest to the lightest. "
            )
        });
        let caption = (is_cut || sample.is_some()).then(|| {
            sample.unwrap_or_default() + "The whole schedule is in the column assignment of the view results."
        });
        Self { detail, schedule, machines, caption }
    }

    /// What `time` is of the makespan.
    fn share(&self, time: u64) -> f64 {
        time as f64 / self.schedule.criteria().makespan.max(1) as f64
    }

    /// For a terminal of `width` columns.
    pub(super) fn lines(&self, width: usize) -> Vec<String> {
        const INDENT: &str = "  ";
        let loads: Vec<_> = self.machines.iter().map(|machine| self.detail.time(machine.load)).collect();
        let names = self.machines.iter().map(|machine| machine.name.chars().count());
        let name_width = names.fold((self.schedule.loads().len() - 1).to_string().len(), usize::max);
        let load_width = loads.iter().map(String::len).max().unwrap_or(0);
        let room = width.saturating_sub(name_width + load_width + 11).clamp(10, 60);
        let mut lines = Vec::new();
        for (machine, load) in self.machines.iter().zip(&loads) {
            let bar = "█".repeat((self.share(machine.load) * room as f64).round() as usize);
            lines.push(format!("machine {:>name_width$}  {load:>load_width$} {bar}", machine.name));
            for (place, job) in machine.listed.iter().enumerate() {
                let comma = if place + 1 < machine.listed.len() { "," } else { "" };
                match lines.last_mut().filter(|line| place > 0 && line.width() + job.width() + 2 <= width) {
                    Some(line) => line.extend([" ", job, comma]),
                    None => lines.push(format!("{INDENT}{job}{comma}")),
                }
            }
        }
        lines.extend(self.caption.clone());
        lines
    }

    pub(super) fn markup(&self) -> Markup {
        html! {
            @for machine in &self.machines {
                div.machine data-key=(machine.number) {
                    span { "machine " (machine.name) }
                    strong { (self.detail.time(machine.load)) }
                    svg aria-hidden="true" viewBox="0 0 1000 1" preserveAspectRatio="none" { (self.bar(machine)) }
                    p { (machine.listed.join(", ")) }
                }
            }
            @if let Some(caption) = &self.caption { p.note { (caption) } }
        }
    }

    /// A piece for each job, in the order of the list below it.
    fn bar(&self, machine: &Machine) -> Markup {
        let pieces = match self.detail.case.instance.jobs() <= MOST_PIECES {
            true => &machine.times[..],
            false => std::slice::from_ref(&machine.load),
        };
        let starts = pieces.iter().scan(0, |end, time| Some(std::mem::replace(end, *end + time)));
        let length = |time| format!("{:.1}", 1000.0 * self.share(time));
        let label = |place| machine.listed.get(place).filter(|_| machine.listed.len() == pieces.len());
        html! {
            @for (place, (start, &time)) in starts.zip(pieces).enumerate() {
                rect x=(length(start)) width=(length(time)) height="1" fill=(SHADES[place % 2]) {
                    @if let Some(label) = label(place) { title { (label) } }
                }
            }
        }
    }
}

impl Detail {
    /// A time or a load, written as the input wrote its times.
    pub(super) fn time(&self, time: u64) -> String {
        self.style.write(&self.case, time)
    }

    /// A job's name, or else its place in the input from 0, and its time.
    fn job(&self, job: usize) -> String {
        format!("{} ({})", visible(&self.case.job_name(job)), self.time(self.case.instance.times()[job]))
    }
}
