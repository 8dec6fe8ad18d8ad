//! Two jobs on two cores. They are passed without their types, so that the playground's download has one copy of the
//! scheduling.

type Job<'a> = &'a mut (dyn FnMut() + Send);

pub(super) fn side_by_side(first: Job, second: Job) {
    rayon::join(first, second);
}

/// Runs a `job` that will often work [`side_by_side`]. From any other thread than the pool's own, each of those calls
/// would put that thread to sleep and wake it again.
pub(super) fn in_the_pool<T: Send>(job: impl Fn() -> T + Sync) -> T {
    let mut outcome = None;
    side_by_side(&mut || outcome = Some(job()), &mut || {});
    outcome.expect("both jobs have run")
}
