//! Time limits, work limits, progress and cancellation, the same for every long run.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::Stop;

/// A piece of work may always take this long, and a longer one looks at the limits this often.
const WATCH_MILLISECONDS: u64 = 200;

/// Where a run stands. A result's trace is a list of these, one for each improvement.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Progress {
    /// Time since the run began.
    pub elapsed: Duration,
    /// Evaluations or iterations so far, whichever the algorithm counts.
    pub work: u64,
    /// The best value so far; NaN until there is one.
    #[cfg_attr(feature = "serde", serde(with = "crate::float"))]
    pub value: f64,
    /// The best bound on the optimum so far, if the algorithm has one.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::float"))]
    pub bound: Option<f64>,
}

type Callback<'a> = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// What may end a run early. By default nothing does.
///
/// Algorithms hold one and expose its setters as their own through
/// [`limit_setters!`](crate::limit_setters).
#[derive(Clone, Default)]
#[must_use]
pub struct Limits<'a> {
    time: Option<Duration>,
    work: Option<u64>,
    callback: Option<Arc<Callback<'a>>>,
}

impl<'a> Limits<'a> {
    crate::setters! {
        /// Ends the run once `limit` has passed.
        time(limit: Duration) => time = Some(limit);
        /// Ends the run after `limit` units of work.
        work(limit: u64) => work = Some(limit);
        /// Lifts the work limit, for a part of a run that counts another kind of work.
        without_work() => work = None;
    }

    /// As [`work`](Self::work), unless a work limit is set already.
    pub fn or_work(self, limit: u64) -> Self {
        Self { work: self.work.or(Some(limit)), ..self }
    }

    /// The time limit, if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time
    }

    /// Calls `callback` between pieces of work, and ends the run when it breaks.
    pub fn on_progress(
        self,
        callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a,
    ) -> Self {
        let callback = Mutex::new(callback);
        let call =
            move |now: &Progress| callback.lock().unwrap_or_else(PoisonError::into_inner)(now);
        Self { callback: Some(Arc::new(call)), ..self }
    }

    /// Also ends the run once `is_cancelled` holds.
    pub(crate) fn or_cancelled(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        let own = self.callback.clone();
        let both = move |now: &Progress| {
            own.as_ref().map_or(ControlFlow::Continue(()), |own| own(now))?;
            if is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        Self { callback: Some(Arc::new(both)), ..self }
    }

    /// The limits for scoring the answer of a run that ended for this reason. After an interruption
    /// the score gets a moment of its own, and otherwise a twentieth of the time limit.
    pub fn for_scoring(&self, stop: Stop) -> Self {
        let (share, moment) =
            (self.time.map(|limit| limit / 20), Duration::from_millis(WATCH_MILLISECONDS));
        match stop {
            Stop::TimeLimit | Stop::Cancelled => {
                Self::default().time(share.unwrap_or(moment).min(moment))
            }
            _ => Self { time: share, work: None, callback: self.callback.clone() },
        }
    }

    /// Calls `run` with these limits, for work that cannot ask a [`Monitor`]. Another thread checks
    /// the limits five times a second, and calls `interrupt` once the time is up or the closure has broken.
    pub fn interrupting<T>(
        &self,
        interrupt: impl FnOnce() + Send,
        run: impl FnOnce(&Limits) -> T,
    ) -> T {
        if self.time.is_none() && self.callback.is_none() {
            return run(self);
        }
        let (started, latest) = (Instant::now(), Mutex::new((None, ControlFlow::Continue(()))));
        // The watching thread passes the latest progress again. Once the closure breaks, both threads see that.
        let ask = |progress: Option<&Progress>| {
            let (known, answer) = &mut *latest.lock().unwrap_or_else(PoisonError::into_inner);
            *known = progress.copied().or(*known);
            if let Some(callback) = self.callback.as_ref().filter(|_| answer.is_continue()) {
                let (elapsed, value) = (started.elapsed(), f64::NAN);
                *answer =
                    callback(&known.unwrap_or(Progress { elapsed, work: 0, value, bound: None }));
            }
            *answer
        };
        let ask = &ask;
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let pause = Duration::from_millis(WATCH_MILLISECONDS);
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    if self.time.is_some_and(|limit| started.elapsed() >= limit)
                        || ask(None).is_break()
                    {
                        return interrupt();
                    }
                }
            });
            let callback = Arc::new(|progress: &Progress| ask(Some(progress)));
            run(&Limits { time: self.time, work: self.work, callback: Some(callback) })
        })
    }

    /// Starts the clock.
    pub fn start(&self) -> Monitor<'a> {
        let (trace, cut) = Default::default();
        Monitor { limits: self.clone(), started: Instant::now(), work: 0, trace, cut }
    }
}

crate::debug_fields!(Limits<'_> { time, work });

/// One run's clock, work count and trace.
///
/// ```
/// use im_core::{Limits, Stop};
///
/// let mut monitor = Limits::default().work(3).start();
/// let stop = loop {
///     if let Some(stop) = monitor.stop() {
///         break stop;
///     }
///     monitor.add_work(1);
///     monitor.record(monitor.work() as f64, None);
/// };
/// assert_eq!((stop, monitor.into_trace().len()), (Stop::WorkLimit, 3));
/// ```
#[derive(Debug)]
pub struct Monitor<'a> {
    limits: Limits<'a>,
    started: Instant,
    work: u64,
    trace: Vec<Progress>,
    cut: OnceLock<Stop>,
}

impl<'a> Monitor<'a> {
    /// The limits for a part of the run that starts now: the time and the work that are left.
    pub fn remaining(&self) -> Limits<'a> {
        Limits {
            time: self.time_left(),
            work: self.limits.work.map(|_| self.work_left()),
            callback: self.limits.callback.clone(),
        }
    }

    /// The limits for an inner run whose work and values are not this run's: it is cancelled once this one
    /// [is interrupted](Self::is_interrupted).
    pub fn inner(&self) -> Limits<'_> {
        Limits::default().or_cancelled(|| self.is_interrupted())
    }

    /// Time since the run began.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Time until the time limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.limits.time.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// Work done so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Work that may still be done.
    pub fn work_left(&self) -> u64 {
        self.limits.work.unwrap_or(u64::MAX).saturating_sub(self.work)
    }

    /// Whether a time limit or a work limit is set.
    pub fn is_limited(&self) -> bool {
        self.limits.time.is_some() || self.limits.work.is_some()
    }

    pub(crate) fn has_work_limit(&self) -> bool {
        self.limits.work.is_some()
    }

    /// Counts work done.
    pub fn add_work(&mut self, amount: u64) {
        self.work = self.work.saturating_add(amount);
    }

    /// Adds an improvement of the value or the bound to the trace.
    pub fn record(&mut self, value: f64, bound: Option<f64>) {
        self.trace.push(Progress { elapsed: self.elapsed(), work: self.work, value, bound });
    }

    /// Reports progress, and tells why the run must end now, if it must.
    pub fn stop(&self) -> Option<Stop> {
        match self.interruption() {
            Some(Stop::TimeLimit) | None if self.work_left() == 0 => Some(Stop::WorkLimit),
            other => other,
        }
    }

    /// As [`stop`](Self::stop), for a part of the run that the work limit does not count.
    pub fn interruption(&self) -> Option<Stop> {
        if let Some(stop) = self.cut_short() {
            return Some(stop);
        }
        let (value, bound) = self.trace.last().map_or((f64::NAN, None), |p| (p.value, p.bound));
        let progress = Progress { elapsed: self.elapsed(), work: self.work, value, bound };
        if self.limits.callback.as_ref().is_some_and(|callback| callback(&progress).is_break()) {
            Some(Stop::Cancelled)
        } else {
            self.limits
                .time
                .is_some_and(|limit| progress.elapsed >= limit)
                .then_some(Stop::TimeLimit)
        }
    }

    /// For an inner loop: whether there is an [interruption](Self::interruption). It is remembered,
    /// because a progress closure need not break twice.
    pub fn is_interrupted(&self) -> bool {
        self.interruption().map(|stop| self.cut.get_or_init(|| stop)).is_some()
    }

    /// For one long piece of work, which starts now: a closure that tells whether the time limit or
    /// the progress closure ends it. It is cheap, and says no for the first fifth of a second.
    pub fn watch(&self) -> impl Fn() -> bool + Sync {
        let (started, due) = (Instant::now(), AtomicU64::new(WATCH_MILLISECONDS));
        move || {
            let now = started.elapsed().as_millis() as u64;
            if now >= due.load(Ordering::Relaxed) {
                if self.is_interrupted() {
                    return true;
                }
                due.store(now + WATCH_MILLISECONDS, Ordering::Relaxed);
            }
            false
        }
    }

    /// The limit that [`is_interrupted`](Self::is_interrupted) or a [`watch`](Self::watch) met, if any.
    pub fn cut_short(&self) -> Option<Stop> {
        self.cut.get().copied()
    }

    /// Ends the run and hands over its trace.
    pub fn into_trace(self) -> Vec<Progress> {
        self.trace
    }
}

/// Gives an algorithm the setters `time_limit`, `on_progress`, `limits` and a named work limit.
///
/// Use it inside `impl<'a> Algorithm<'a>`, where the algorithm has a field `limits: Limits<'a>`.
///
/// ```
/// #[derive(Default)]
/// struct Annealing<'a> {
///     limits: im_core::Limits<'a>,
/// }
///
/// impl<'a> Annealing<'a> {
///     im_core::limit_setters!('a, max_evaluations, "evaluations");
/// }
///
/// let annealing = Annealing::default().max_evaluations(1);
/// assert_eq!(annealing.limits.start().work_left(), 1);
/// ```
#[macro_export]
macro_rules! limit_setters {
    ($lifetime:lifetime, $work_limit:ident, $unit:literal) => {
        /// Returns the best answer so far once `limit` has passed. The clock is read between
        /// pieces of work, so the run can end one piece late.
        pub fn time_limit(mut self, limit: ::std::time::Duration) -> Self {
            self.limits = self.limits.time(limit);
            self
        }

        #[doc = concat!("Returns the best answer so far after `limit` ", $unit, ".")]
        pub fn $work_limit(mut self, limit: u64) -> Self {
            self.limits = self.limits.work(limit);
            self
        }

        /// Calls `callback` between pieces of work. If it breaks, the run returns its best answer
        /// so far.
        pub fn on_progress(
            mut self,
            callback: impl FnMut(&$crate::Progress) -> ::std::ops::ControlFlow<()> + Send + $lifetime,
        ) -> Self {
            self.limits = self.limits.on_progress(callback);
            self
        }

        /// Replaces the time limit, the work limit and the progress closure at once, for programs
        /// that run several algorithms under the same limits.
        pub fn limits(mut self, limits: $crate::Limits<$lifetime>) -> Self {
            self.limits = limits;
            self
        }
    };
}
