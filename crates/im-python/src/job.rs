//! Runs work on other threads while the caller's waits without the GIL.
//!
//! The waiting thread hears Ctrl-C, reports progress and evaluates a Python objective, so Python code only
//! ever runs on the thread that called us. The work itself never touches Python. After an exception it is told
//! to stop, and is not waited for.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use influmax::core::{Limits, NodeId, Progress, SetObjective};
use influmax::graph::Graph;
use influmax::problems::front::{Front, Value};
use influmax::{Error, files};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyStopIteration, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The values of a Python objective are forgotten once their sets hold this many nodes in all.
const MOST_KNOWN_NODES: usize = 1 << 22;

/// How often the waiting thread looks for signals and reports progress.
const TICK: Duration = Duration::from_millis(100);

/// Waking a thread takes as long as a short call does, so it stays awake for this long first.
const POLLING: Duration = Duration::from_micros(100);

/// That of a main thread, on which the command line runs.
const STACK_BYTES: usize = 8 << 20;

const MOST_IDLE_POOLS: usize = 16;

/// Each call has a pool to itself, so a call from an objective or from another thread never waits for one.
static IDLE_POOLS: Mutex<Vec<(PoolKey, ThreadPool)>> = Mutex::new(Vec::new());

/// The process, since threads do not survive a fork, and the number of threads that was asked for.
type PoolKey = (u32, Option<usize>);

pub(crate) struct Job {
    pub(crate) threads: Option<usize>,
    pub(crate) on_progress: Option<Py<PyAny>>,
    objective: Option<Py<PyAny>>,
    status: Arc<Status>,
    sender: Sender<Message>,
    messages: Receiver<Message>,
}

#[derive(Default)]
struct Status {
    must_stop: AtomicBool,
    /// Whether the caller has left with an exception.
    is_abandoned: Arc<AtomicBool>,
    progress: Mutex<Option<Progress>>,
}

enum Message {
    Evaluate { labels: Vec<String>, reply: Sender<f64> },
    Done,
}

impl Job {
    pub(crate) fn new() -> Self {
        let (sender, messages) = mpsc::channel();
        let (threads, on_progress, objective, status) = Default::default();
        Self { threads, on_progress, objective, status, sender, messages }
    }

    /// Makes limits report to this job, and end the work when it says so.
    pub(crate) fn watch(&self) -> impl Fn(Limits<'static>) -> Limits<'static> + use<> {
        let status = Arc::clone(&self.status);
        move |limits| {
            let status = Arc::clone(&status);
            limits.on_progress(move |progress| {
                *lock(&status.progress) = Some(*progress);
                match status.must_stop.load(Ordering::Relaxed) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            })
        }
    }

    /// The flag that is set once the caller has left.
    pub(crate) fn abandonment(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.status.is_abandoned)
    }

    /// The model whose value is that of `function` for a list of labels.
    pub(crate) fn objective(&mut self, function: Py<PyAny>, is_submodular: bool) -> Value {
        self.objective = Some(function);
        // More threads would evaluate sets ahead of need, and these all wait for one another.
        self.threads = Some(1);
        let caller = self.sender.clone();
        Value::Objective(Arc::new(move |graph| {
            Box::new(Objective {
                graph: graph.clone(),
                caller: caller.clone(),
                is_submodular,
                known: Mutex::default(),
            })
        }))
    }

    /// What `work` returns, or the first exception of the objective, the progress function or a signal handler.
    pub(crate) fn run<T: Send + 'static>(
        mut self,
        py: Python,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let key = (std::process::id(), self.threads);
        let pool = take_pool(key)?;
        let (caller, (result_sender, result)) = (self.sender.clone(), mpsc::sync_channel(1));
        pool.spawn(move || {
            // Nobody listens after an exception.
            let _ = result_sender.send(catch_unwind(AssertUnwindSafe(work)));
            let _ = caller.send(Message::Done);
        });
        self.wait(py).inspect_err(|_| {
            self.status.must_stop.store(true, Ordering::Relaxed);
            self.status.is_abandoned.store(true, Ordering::Relaxed);
        })?;
        keep_pool(key, pool);
        match result.try_recv() {
            Ok(Ok(outcome)) => outcome.map_err(exception),
            _ => Err(PyRuntimeError::new_err("influmax has a fault, which standard error shows")),
        }
    }

    fn wait(&mut self, py: Python) -> PyResult<()> {
        let mut next_tick = Instant::now() + TICK;
        loop {
            let messages = &mut self.messages;
            let pause = next_tick.saturating_duration_since(Instant::now());
            match (py.detach(move || receive(messages, pause)), &self.objective) {
                (Some(Message::Done), _) => return self.report(py),
                (Some(Message::Evaluate { labels, reply }), Some(objective)) => {
                    let _ = reply.send(objective.call1(py, (labels,))?.extract(py)?);
                }
                _ => {}
            }
            if Instant::now() >= next_tick {
                py.check_signals()?;
                self.report(py)?;
                next_tick = Instant::now() + TICK;
            }
        }
    }

    /// `StopIteration` ends the work with its best answer so far, as it does in `scipy.optimize`.
    fn report(&mut self, py: Python) -> PyResult<()> {
        let latest = lock(&self.status.progress).take();
        let (Some(function), Some(now)) = (&self.on_progress, latest) else { return Ok(()) };
        match function.call1(py, (now.elapsed.as_secs_f64(), now.work, now.value, now.bound)) {
            Err(error) if error.is_instance_of::<PyStopIteration>(py) => {
                self.status.must_stop.store(true, Ordering::Relaxed);
                self.on_progress = None;
                Ok(())
            }
            outcome => outcome.map(drop),
        }
    }
}

fn receive(messages: &mut Receiver<Message>, pause: Duration) -> Option<Message> {
    let started = Instant::now();
    while started.elapsed() < POLLING {
        match messages.try_recv() {
            Ok(message) => return Some(message),
            Err(_) => std::thread::yield_now(),
        }
    }
    messages.recv_timeout(pause).ok()
}

/// Asks the waiting thread for each value that it does not know yet.
struct Objective {
    graph: Graph,
    caller: Sender<Message>,
    is_submodular: bool,
    /// Searches come back to the same sets, and a Python function costs far more than a look-up.
    known: Mutex<HashMap<Vec<NodeId>, f64>>,
}

impl Objective {
    /// NaN, which ends any optimizer, once the caller has left with an exception.
    fn ask(&self, set: &[NodeId]) -> f64 {
        let labels = set.iter().map(|&node| self.graph.label(node).to_owned()).collect();
        let (reply, value) = mpsc::channel();
        let _ = self.caller.send(Message::Evaluate { labels, reply });
        value.recv().unwrap_or(f64::NAN)
    }
}

impl SetObjective for Objective {
    fn value(&self, set: &[NodeId]) -> f64 {
        let mut sorted = set.to_vec();
        sorted.sort_unstable();
        let mut known = lock(&self.known);
        if known.len() * set.len() > MOST_KNOWN_NODES {
            known.clear();
        }
        *known.entry(sorted).or_insert_with(|| self.ask(set))
    }

    fn batch_size(&self) -> usize {
        1
    }

    fn is_submodular(&self) -> bool {
        self.is_submodular
    }
}

fn take_pool(key: PoolKey) -> PyResult<ThreadPool> {
    let mut idle = lock(&IDLE_POOLS);
    // The threads of a parent's pools are not here to be told to end.
    idle.extract_if(.., |(other, _)| other.0 != key.0).for_each(std::mem::forget);
    if let Some(at) = idle.iter().rposition(|(other, _)| *other == key) {
        return Ok(idle.remove(at).1);
    }
    let builder = ThreadPoolBuilder::new().num_threads(key.1.unwrap_or(0)).stack_size(STACK_BYTES);
    builder.build().map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))
}

fn keep_pool(key: PoolKey, pool: ThreadPool) {
    let mut idle = lock(&IDLE_POOLS);
    if idle.len() == MOST_IDLE_POOLS {
        idle.remove(0);
    }
    idle.push((key, pool));
}

/// `OSError` or the subclass for its cause if a file failed, and otherwise `ValueError`.
pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error: Error = error.into();
    let mut message = error.spelt(Front::Python);
    if let Error::Data(files::Error::In { data, cause, .. }) = &error
        && !data.is_text()
        && let files::Error::MissingColumn { column, .. } = **cause
    {
        message += &format!("; a DataFrame's index is that column after rename_axis({column:?})");
    }
    match error.io_error() {
        Some(cause) => std::io::Error::new(cause.kind(), message).into(),
        None => PyValueError::new_err(message),
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
