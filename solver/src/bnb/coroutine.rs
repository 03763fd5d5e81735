//! Makes a technique of an `async` function, so that a deep search can end its turn wherever it counts work.
//!
//! There is no runtime and no other thread: a turn is one poll. For that turn the function has the search's own
//! [`Progress`], which changes places with a stand-in on the way in and on the way out.

use std::cell::RefCell;
use std::mem::{replace, swap};
use std::ops::{Deref, DerefMut};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::limits::{Halt, Stop, unless_halted};
use super::progress::Progress;
use super::technique::{Next, Technique, Turn};
use super::tuning::Name;

/// What passes between the two sides: the progress, the work at which the turn ends, and the wish for the next.
type Hatch<'a> = Rc<RefCell<(Progress<'a>, u64, Next)>>;

pub(crate) struct Coroutine<'a> {
    name: Name,
    body: Pin<Box<dyn Future<Output = Result<(), Halt>> + 'a>>,
    hatch: Hatch<'a>,
}

/// The function's hold on the progress.
pub(crate) struct Baton<'a> {
    progress: Progress<'a>,
    hatch: Hatch<'a>,
}

impl<'a> Coroutine<'a> {
    /// It is done once `body` returns, and must then have no more turns.
    pub(crate) fn new(
        name: Name,
        progress: &Progress<'a>,
        body: impl AsyncFnOnce(Baton<'a>) -> Result<(), Halt> + 'a,
    ) -> Self {
        let hatch = Rc::new(RefCell::new((progress.stand_in(), 0, Next::Later)));
        let mut baton = Baton { progress: progress.stand_in(), hatch: Rc::clone(&hatch) };
        let body = Box::pin(async move {
            baton.pass();
            body(baton).await
        });
        Self { name, body, hatch }
    }
}

impl<'a> Technique<'a> for Coroutine<'a> {
    fn name(&self) -> Name {
        self.name
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress<'a>) -> Result<Next, Stop> {
        self.hatch.borrow_mut().1 = progress.work.saturating_add(turn.work);
        swap(progress, &mut self.hatch.borrow_mut().0);
        let polled = self.body.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        swap(progress, &mut self.hatch.borrow_mut().0);
        match polled {
            Poll::Pending => Ok(self.hatch.borrow().2),
            Poll::Ready(ended) => unless_halted(ended).map(|_| Next::Done),
        }
    }
}

impl Baton<'_> {
    /// Ends the turn if its work is done. The value and the bound may have moved afterwards.
    pub(crate) async fn pause_if_due(&mut self) -> Result<(), Stop> {
        if self.work >= self.hatch.borrow().1 {
            self.pause(Next::Later).await;
        }
        self.catch_up()
    }

    pub(crate) async fn pause(&mut self, next: Next) {
        let (running, mut is_resumed) = (self.bill_to(None), false);
        self.hatch.borrow_mut().2 = next;
        self.pass();
        std::future::poll_fn(
            |_| if replace(&mut is_resumed, true) { Poll::Ready(()) } else { Poll::Pending },
        )
        .await;
        self.pass();
        self.bill_to(running);
    }

    fn pass(&mut self) {
        swap(&mut self.progress, &mut self.hatch.borrow_mut().0);
    }
}

impl Drop for Baton<'_> {
    fn drop(&mut self) {
        self.pass();
    }
}

impl<'a> Deref for Baton<'a> {
    type Target = Progress<'a>;

    fn deref(&self) -> &Progress<'a> {
        &self.progress
    }
}

impl DerefMut for Baton<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.progress
    }
}
