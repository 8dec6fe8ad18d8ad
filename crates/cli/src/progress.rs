//! A progress bar on standard error, for work that passes a second, on a terminal only; and anywhere, the notice that
//! exact work is long.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use procchain_questions::notice::{About, due_after, notice};
use procchain_solver::Progress;

use crate::failure::show;
use crate::flags::Flags;

const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// The bar is gone by the time this returns.
pub fn shown<T>(about: About, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    thread::scope(|scope| {
        // Dropping the sender, even in a panic, ends the display.
        let (_working, ended) = mpsc::channel();
        scope.spawn(move || display(about, progress, &ended));
        work(progress)
    })
}

fn display(about: About, progress: &Progress, ended: &Receiver<()>) {
    let still_working = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_working(PATIENCE) {
        return;
    }
    // It draws nothing unless standard error is a terminal.
    let bar = ProgressBar::no_length().with_elapsed(PATIENCE);
    let mut notice_due = due_after();
    while still_working(REFRESH) {
        if notice_due.take_if(|due| bar.elapsed() >= *due).is_some()
            && let Some(notice) = notice(about, progress, &Flags)
        {
            bar.suspend(|| show(&notice));
        }
        let status = progress.status();
        let template = match status.total {
            Some(_) => "{elapsed} [{bar:16}] {percent}% of {wide_msg}",
            None => "{elapsed} {spinner} {human_pos} {wide_msg}",
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_length(status.total.unwrap_or(0));
        bar.set_position(status.done);
        bar.set_message(status.unit);
        bar.tick();
    }
    bar.finish_and_clear();
}
