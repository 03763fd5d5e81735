//! Checks a certificate as a stream of stretches, on several threads. Beside the text, only those in hand take memory.

use std::fmt;
use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use evenload_checker::{Effort, Limit, Reason, Rejection, check_piece};
use evenload_problem::certificate::{FormatError, MAX_BYTES, Step, VERSION};
use evenload_problem::draft::Piece;
use evenload_problem::{Instance, Objective};
use serde::Deserialize;
use serde::de::{Deserializer, Error, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::Scrutiny;

/// The most JSON in a stretch, unless that is one step.
const STRETCH_BYTES: usize = 1 << 20;
/// Each stretch pays again for the steps above it, and more of them even out the threads' work.
const STRETCHES_A_THREAD: usize = 4;
const STACK_BYTES: usize = 8 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Outline<'a> {
    version: u32,
    #[serde(borrow)]
    steps: &'a RawValue,
}

struct Stretch {
    piece: Piece,
    /// The place of its first step in the certificate.
    first: usize,
    steps: Vec<Step>,
}

/// The verdict on the claim that no schedule is below a bound. The effort is for all the threads together.
pub(crate) fn check(
    text: &str,
    claim: (&Instance, Objective, u128),
    Scrutiny { effort, on_progress }: Scrutiny<'_>,
) -> Result<Result<(), Rejection>, FormatError> {
    let Outline { version, steps } = serde_json::from_str(text)?;
    if !(1..=VERSION).contains(&version) {
        return Err(FormatError::UnknownVersion(version));
    }
    let threads = thread::available_parallelism().map_or(1, NonZero::get);
    let threads = if effort > Effort::QUICK { threads } else { 1 };
    let (work, rejection) = (AtomicU64::new(0), OnceLock::new());
    let (stretches, queue) = mpsc::sync_channel::<Stretch>(1);
    let (queue, (at_work, all_done)) = (Arc::new(Mutex::new(queue)), mpsc::channel::<()>());
    let check = |Stretch { piece, first, steps }| {
        let mut counted = 0;
        let mut count =
            |so_far| _ = work.fetch_add(so_far - std::mem::replace(&mut counted, so_far), Relaxed);
        match check_piece(claim, &piece, &steps, effort, &mut count).map(count) {
            Ok(()) if work.load(Relaxed) > effort.work() => {
                Err(Rejection::of_whole(Reason::TooLarge(Limit::Work)))
            }
            verdict => verdict.map_err(|mut rejection| {
                rejection.step = rejection.step.map(|step| first + step);
                rejection
            }),
        }
    };
    let bytes = (text.len() / threads / STRETCHES_A_THREAD).min(STRETCH_BYTES);
    let cutter = Cutter { version, bytes, stretches, rejection: &rejection };
    let read = thread::scope(|scope| {
        // The queue goes with the last thread, so the reader never waits for ones that have panicked.
        for (at_work, queue) in std::iter::repeat_n((at_work, queue), threads) {
            let (rejection, check) = (&rejection, &check);
            let run = move || {
                let _at_work = at_work;
                let next = || queue.lock().ok()?.recv().ok();
                for stretch in std::iter::from_fn(next).filter(|_| rejection.get().is_none()) {
                    let _ = check(stretch).map_err(|found| rejection.set(found));
                }
            };
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).expect("a thread starts");
        }
        let reader = scope.spawn(|| steps.deserialize_seq(cutter));
        while all_done.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
            on_progress(work.load(Relaxed).min(effort.work()), effort.work());
        }
        reader.join().expect("the reader does not panic")
    });
    match rejection.into_inner() {
        Some(rejection) => Ok(Err(rejection)),
        None => Ok(read.map(Ok)?),
    }
}

/// Cuts the list of steps in stretches of about so many `bytes`, until there is a rejection.
struct Cutter<'a> {
    version: u32,
    bytes: usize,
    stretches: SyncSender<Stretch>,
    rejection: &'a OnceLock<Rejection>,
}

impl<'de> Visitor<'de> for Cutter<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of steps")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let reject = |step, reason| {
            let mut rejection = Rejection::of_whole(reason);
            rejection.step = step;
            let _ = self.rejection.set(rejection);
        };
        let (mut open, mut bytes) = (Piece::WHOLE, 0);
        let mut stretch = Stretch { piece: Piece::WHOLE, first: 0, steps: Vec::new() };
        while self.rejection.get().is_none()
            && let Some(text) = list.next_element::<&RawValue>()?.map(RawValue::get)
        {
            let place = stretch.first + stretch.steps.len();
            if text.len() > MAX_BYTES {
                reject(Some(place), Reason::TooLarge(Limit::Memory));
                break;
            }
            let step: Step = serde_json::from_str(text)
                .map_err(|error| Error::custom(format!("step {place}: {error}")))?;
            if step.version() > self.version {
                reject(Some(place), Reason::LaterStep);
            } else if open.advance(&step).is_err() {
                reject(Some(place), Reason::SurplusStep);
            }
            stretch.steps.push(step);
            bytes += text.len();
            if bytes >= self.bytes {
                let next = Stretch { piece: open.clone(), first: place + 1, steps: Vec::new() };
                self.stretches.send(std::mem::replace(&mut stretch, next)).map_err(Error::custom)?;
                bytes = 0;
            }
        }
        if open.cases() > 0 {
            reject(None, Reason::OpenCases(open.cases()));
        }
        if stretch.steps.is_empty() { Ok(()) } else { self.stretches.send(stretch).map_err(Error::custom) }
    }
}
