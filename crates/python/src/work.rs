//! Long work, with the GIL released and an ear for Ctrl-C; and its errors as exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use procchain_analysis::{Error, Options, Progress};
use procchain_questions::answer::Answer;
use pyo3::exceptions::PyRuntimeError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(procchain.errors, InvalidError);
import_exception!(procchain.errors, NoAnswerError);
import_exception!(procchain.errors, TooLargeError);

const BETWEEN_LOOKS: Duration = Duration::from_millis(40);

/// That of a program's main thread, which the limits on nesting assume.
const STACK_BYTES: usize = 8 << 20;

pub fn exception(fault: impl Into<Error>) -> PyErr {
    let fault = fault.into();
    let report = fault.diagnostic().to_string();
    match fault {
        Error::TooLarge(_) => TooLargeError::new_err(report),
        Error::NoAnswer(_) => NoAnswerError::new_err(report),
        _ => InvalidError::new_err(report),
    }
}

/// Does `work` on other threads. After Ctrl-C this returns at once, and they end at their next report of progress.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    // The global pool would have no threads in a forked process, and `multiprocessing` would hang.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|fault| PyRuntimeError::new_err(fault.to_string()))?;
    let (progress, (sender, mut receiver)) = (Progress::default(), mpsc::channel());
    let options = Options::default().with_progress(&progress);
    pool.spawn(move || {
        if let Ok(answer) = catch_unwind(AssertUnwindSafe(|| work(options))) {
            // Nobody listens after an interrupt.
            let _ = sender.send(answer);
        }
    });
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS)) {
            Ok(answer) => return answer.map_err(exception),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| progress.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("procchain's engine failed; that is a bug"));
            }
        }
    }
}

/// Faults come as warnings. The command line prints such an answer too, and the answer itself shows them.
pub fn remarks(answer: &dyn Answer) -> Vec<String> {
    answer.warnings().into_iter().chain(answer.faults().iter().map(ToString::to_string)).collect()
}
