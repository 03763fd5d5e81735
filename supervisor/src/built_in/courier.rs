//! The solver process's second thread. While `bnb` runs, it tells the worker how the solve stands. For a resumable
//! task it also exchanges the dossier's news for the coordinator's orders.

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use evenload_problem::draft::{Orders, Role};
use evenload_problem::{Bound, Instance, Method};
use evenload_proto::v1;
use evenload_solver::{Dossier, Watch};

use super::messages::{Order, Word};
use crate::frames::Frames;
use crate::host;

/// The standing is sent at least this often, which also shows the worker that this process is alive.
const SHOW: Duration = Duration::from_secs(1);
/// A solve that ends sooner makes no exchange.
const FIRST_NEWS: Duration = Duration::from_millis(500);
/// All news is sent after each *slice*, which is a twentieth of the solve so far, within these limits.
const SLICES: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(20)];
/// How often the solvers of a spread solve ask how it stands.
const PULSE: Duration = Duration::from_millis(400);
/// How often the dossier is looked at, and how long the searches get to hand in their steps.
const TICK: Duration = Duration::from_millis(10);

type Fallible<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

pub(super) struct Courier<'a> {
    pub(super) inbox: &'a mut Frames,
    pub(super) outbox: &'a Mutex<Frames>,
    /// Ends the solve.
    pub(super) stop: &'a AtomicBool,
    pub(super) exchanges: Option<Exchanges<'a>>,
}

pub(super) struct Exchanges<'a> {
    dossier: &'a Dossier,
    is_spread: bool,
    pub(super) role: Role,
    solvers: u32,
    sent: u32,
    is_answered: bool,
    /// When the solve began, with the process's CPU time then, and when the last news and the last whole news went.
    began: (Instant, f64),
    sent_at: Instant,
    next_slice: Duration,
    /// How long a solver that has nothing to do waits before it asks again.
    hunger_rest: Duration,
}

pub(super) fn send(outbox: &Mutex<Frames>, word: &Word) {
    let mut outbox = outbox.lock().unwrap_or_else(PoisonError::into_inner);
    outbox.push(word);
    // If the worker is gone, so is this process in a moment.
    let _ = outbox.flush();
}

impl<'a> Exchanges<'a> {
    pub(super) fn new(dossier: &'a Dossier, task: &v1::Task) -> Self {
        let (now, is_spread) = (Instant::now(), task.spread > 1);
        Self {
            dossier,
            is_spread,
            role: Role::Lead,
            solvers: 1,
            sent: 0,
            is_answered: true,
            began: (now, host::own_cpu_seconds()),
            sent_at: now,
            next_slice: FIRST_NEWS,
            hunger_rest: TICK,
        }
    }

    fn request(&mut self, whole: bool, nodes: u64) -> v1::ExchangeRequest {
        let news = serde_json::to_string(&self.dossier.news(whole)).expect("news has only string keys");
        (self.sent, self.sent_at, self.is_answered) = (self.sent + 1, Instant::now(), false);
        let (seconds, cpu_seconds) =
            (self.began.0.elapsed().as_secs_f64(), host::own_cpu_seconds() - self.began.1);
        v1::ExchangeRequest { lease: None, number: self.sent, news, seconds, cpu_seconds, nodes }
    }

    /// The next request, if one is due.
    fn next(&mut self) -> Option<v1::ExchangeRequest> {
        let (age, rested) = (self.began.0.elapsed(), self.sent_at.elapsed());
        if !self.is_answered {
            return None;
        } else if age >= self.next_slice {
            self.dossier.call_in();
            thread::park_timeout(TICK);
            self.next_slice = age + (age / 20).clamp(SLICES[0], SLICES[1]);
            return Some(self.request(true, 0));
        }
        // All the solvers together ask a few hundred times a second at most.
        let (least, is_hungry) = (Duration::from_millis(3) * self.solvers, self.dossier.is_hungry());
        let is_due = self.sent > 0
            && rested >= least
            && (self.is_spread && rested >= PULSE
                || is_hungry && rested >= self.hunger_rest
                || self.dossier.has_pressing_news());
        self.hunger_rest = match is_hungry {
            true if is_due => (2 * self.hunger_rest).min(PULSE / 4),
            true => self.hunger_rest,
            false => TICK,
        };
        is_due.then(|| self.request(false, 0))
    }

    /// What is left to tell once the solve has ended. A lead that has proved the optimum says it all in its report.
    pub(super) fn last(mut self, is_proved: bool, nodes: u64) -> Option<v1::ExchangeRequest> {
        (self.sent > 0 && !(is_proved && self.role == Role::Lead)).then(|| self.request(true, nodes))
    }
}

impl Courier<'_> {
    /// Fetches the progress that the solve goes on from. The solve's time starts after that.
    pub(super) fn catch_up(&mut self) -> Fallible {
        let Some(exchanges) = &mut self.exchanges else { return Ok(()) };
        send(self.outbox, &Word { exchange: Some(exchanges.request(false, 0)), ..Word::default() });
        while !self.stop.load(Relaxed) && self.exchanges.as_ref().is_some_and(|it| !it.is_answered) {
            self.receive()?;
        }
        self.exchanges.iter_mut().for_each(|it| it.began = (Instant::now(), host::own_cpu_seconds()));
        Ok(())
    }

    fn receive(&mut self) -> Fallible {
        let Order { answer, stop, .. } = self.inbox.receive()?;
        let mut is_over = stop;
        if let Some((answer, exchanges)) = answer.zip(self.exchanges.as_mut()) {
            let orders: Orders = serde_json::from_str(&answer.orders)?;
            (exchanges.role, exchanges.solvers, exchanges.is_answered) = (orders.role, orders.solvers, true);
            exchanges.dossier.obey(orders)?;
            let (value, bound) = exchanges.dossier.standing();
            is_over |= value <= bound;
        }
        self.stop.fetch_or(is_over, Relaxed);
        Ok(())
    }

    /// Runs until `is_solved` is set and this thread is unparked. A failure ends the solve.
    pub(super) fn run(
        &mut self,
        task: (&Instance, Method),
        watch: &Watch,
        is_solved: &AtomicBool,
    ) -> Fallible {
        let mut shown_at = Instant::now();
        while !is_solved.load(Relaxed) {
            if self.exchanges.is_some() && self.inbox.has_input() {
                self.receive().inspect_err(|_| self.stop.store(true, Relaxed))?;
            }
            let exchange = self.exchanges.as_mut().and_then(Exchanges::next);
            if exchange.is_some() || shown_at.elapsed() >= SHOW {
                send(self.outbox, &Word { exchange, standing: standing(task, watch), ..Word::default() });
                shown_at = Instant::now();
            }
            if !is_solved.load(Relaxed) {
                thread::park_timeout(if self.exchanges.is_some() { TICK } else { SHOW });
            }
        }
        Ok(())
    }
}

fn standing((instance, method): (&Instance, Method), watch: &Watch) -> Option<v1::Standing> {
    let (standing, criterion) = (watch.standing()?, method.criterion()?);
    let in_units = |value| Bound::of(criterion, value).in_units_of(method, instance);
    Some(v1::Standing {
        lease: None,
        objective: in_units(standing.value),
        bound: Some(in_units(standing.bound)),
    })
}
