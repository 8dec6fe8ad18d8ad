//! Long work, with the GIL released and an ear for Ctrl-C; and its errors as exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use procchain_analysis::{Error, Options, Progress};
use procchain_model::internal::in_terms;
use procchain_questions::answer::Answer;
use procchain_questions::answer::advice;
use procchain_questions::notice::{due_after, notice};
use pyo3::exceptions::PyRuntimeError;
use pyo3::import_exception;
use pyo3::prelude::*;

use crate::keywords::Keywords;

import_exception!(procchain.errors, InvalidError);
import_exception!(procchain.errors, NoAnswerError);
import_exception!(procchain.errors, TooLargeError);

const BETWEEN_LOOKS: Duration = Duration::from_millis(40);

/// That of a program's main thread, which the limits on nesting assume.
const STACK_BYTES: usize = 8 << 20;

pub fn exception(fault: impl Into<Error>, keywords: &Keywords) -> PyErr {
    let fault = fault.into();
    let report = in_terms(fault.diagnostic(), keywords).to_string();
    match fault {
        Error::TooLarge(_) => TooLargeError::new_err(report),
        Error::NoAnswer(_) => NoAnswerError::new_err(report),
        _ => InvalidError::new_err(report),
    }
}

/// Does `work` on other threads. After Ctrl-C this returns at once, and they end at their next report of progress.
/// An error is worded for a call that takes these `keywords`.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    keywords: Keywords,
    work: impl FnOnce(Options, &Keywords) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    // The global pool would have no threads in a forked process, and `multiprocessing` would hang.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|fault| PyRuntimeError::new_err(fault.to_string()))?;
    let progress = Progress::default();
    let (sender, mut receiver) = mpsc::channel();
    let options = Options::default().with_progress(&progress);
    let for_the_work = keywords.clone();
    pool.spawn(move || {
        if let Ok(answer) = catch_unwind(AssertUnwindSafe(|| work(options, &for_the_work))) {
            // Nobody listens after an interrupt.
            let _ = sender.send(answer);
        }
    });
    let started = Instant::now();
    let mut notice_due = due_after();
    loop {
        if notice_due.take_if(|due| started.elapsed() >= *due).is_some()
            && let Some(notice) = notice(keywords.about(), &progress, &keywords)
        {
            // It is no doubt about the answer, so it is not one of Python's warnings. There may be nowhere to write it.
            let text = format!("{notice}\n");
            let _ = py.import("sys").and_then(|sys| sys.getattr("stderr")?.call_method1("write", (text,)));
        }
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS)) {
            Ok(answer) => return answer.map_err(|fault| exception(fault, &keywords)),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| progress.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("procchain's engine failed; that is a bug"));
            }
        }
    }
}

/// The warnings of `answer`, the last with its remedies. Faults come as warnings too, since the answer itself shows
/// them.
pub fn remarks(answer: &dyn Answer, keywords: &Keywords) -> Vec<String> {
    let mut remarks = answer.warnings();
    if let Some(last) = remarks.last_mut() {
        last.extend(advice(answer, keywords).iter().map(|line| format!("\nhelp: {line}")));
    }
    remarks.extend(answer.faults().iter().map(|fault| in_terms(fault, keywords).to_string()));
    remarks
}
