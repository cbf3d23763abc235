//! What surrounds every call: its options, the panic guard, and the status.

use std::io::Write;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::arguments::{Arguments, LEAST_OPTIONS};
use super::types::*;
use crate::{Engine, Error, Numbering, Options, Result, Sentinel};

const LONGEST_MESSAGE: usize = 255;

/// Runs `body` with the caller's options.
///
/// Safety: `options` is NULL or keeps the header's contract.
pub(super) unsafe fn call(
    options: *const dbwt_options,
    body: impl FnOnce(&mut Arguments, &mut Options<'_>) -> Result<()>,
) -> dbwt_status {
    // SAFETY: the caller's contract is the same.
    unsafe { call_failing(options, body) }
}

/// Why a call's status is not `DBWT_OK`. Its text is the message.
pub(super) trait Failure: From<Error> + std::fmt::Display {
    fn status(&self) -> dbwt_status;
}

impl Failure for Error {
    fn status(&self) -> dbwt_status {
        status(*self)
    }
}

/// Like [`call`], for a body that has failures of its own.
pub(super) unsafe fn call_failing<F: Failure>(
    options: *const dbwt_options,
    body: impl FnOnce(&mut Arguments, &mut Options<'_>) -> std::result::Result<(), F>,
) -> dbwt_status {
    let _until_the_end = dbwt_core::internal::Uncancellable::new();
    let (arguments, mut message) = (&mut Arguments::default(), (std::ptr::null_mut(), 0));
    // Nothing that a panic could leave half changed outlives the call.
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        if options.is_null() {
            return body(arguments, &mut Options::new());
        }
        // SAFETY: the caller vouches for the struct, in whose fields any bytes are valid.
        let (given, all_known) = unsafe { arguments.sized(options, LEAST_OPTIONS) }?;
        message = (given.message, given.message_size as usize);
        all_known?;
        arguments.flags = given.flags;
        let mut report;
        let mut options = convert(&given)?;
        if !given.workspace.is_null() || given.workspace_size > 0 {
            if !given.workspace.cast::<u64>().is_aligned() {
                return Err(
                    Error::InvalidArgument("the workspace is not aligned to 8 bytes").into(),
                );
            }
            // SAFETY: the caller vouches for the workspace.
            let workspace =
                unsafe { arguments.output(given.workspace.cast(), given.workspace_size as usize) }?;
            options = options.workspace(workspace);
        }
        if let Some(progress) = given.progress {
            // SAFETY: the caller vouches for the callback and its context.
            report = move |fraction| wish(unsafe { progress(given.progress_context, fraction) });
            options = options.progress(&mut report);
        }
        body(arguments, &mut options)
    }));
    let Err(error) = outcome.unwrap_or_else(|_| Err(Error::Internal.into())) else {
        return DBWT_OK;
    };
    if let (false, Some(room)) = (message.0.is_null(), message.1.checked_sub(1))
        && !arguments.overlap(message.0.addr()..message.0.addr().saturating_add(message.1))
    {
        let mut text = [0; LONGEST_MESSAGE + 1];
        let mut cursor = std::io::Cursor::new(&mut text[..room.min(LONGEST_MESSAGE)]);
        // An error only means that the message was cut.
        let _ = write!(cursor, "{error}");
        let len = cursor.position() as usize + 1;
        // SAFETY: the caller vouches for `room + 1` bytes, and no reference to an argument is left.
        unsafe { text.as_ptr().copy_to_nonoverlapping(message.0.cast(), len) };
    }
    error.status()
}

/// What a C callback's result asks for.
pub(super) fn wish(result: i32) -> ControlFlow<()> {
    if result == 0 {
        ControlFlow::Continue(())
    } else {
        ControlFlow::Break(())
    }
}

/// Success if a buffer holds `needed` items, or if the caller passed none and only counts.
pub(super) fn fits<T>(buffer: *const T, capacity: usize, needed: u64) -> Result<()> {
    match buffer.is_null() || needed <= capacity as u64 {
        true => Ok(()),
        false => Err(Error::OutputTooSmall { needed }),
    }
}

fn convert<'a>(given: &dbwt_options) -> Result<Options<'a>> {
    let known =
        DBWT_PRIMARY_INDEX | DBWT_SENTINEL_LAST | DBWT_NAMED_SENTINEL | DBWT_QUICK | DBWT_IN_PLACE;
    if given.flags & !known != 0 {
        return Err(Error::InvalidArgument("unknown flag"));
    }
    let engine = match given.engine {
        DBWT_ENGINE_AUTO => Engine::Auto,
        DBWT_ENGINE_CONTRACTION => Engine::Contraction,
        DBWT_ENGINE_SPLAY => Engine::Splay,
        DBWT_ENGINE_NAIVE => Engine::Naive,
        DBWT_ENGINE_RUNS => Engine::Runs,
        _ => return Err(Error::InvalidArgument("unknown engine")),
    };
    let numbering = match given.flags & DBWT_PRIMARY_INDEX {
        0 => Numbering::Position,
        _ => Numbering::PrimaryIndex,
    };
    let sentinel = match given.flags & DBWT_SENTINEL_LAST {
        0 => Sentinel::First,
        _ => Sentinel::Last,
    };
    let unlimited_if_zero = |value| if value == 0 { u64::MAX } else { value };
    let start = given.range_start.max(numbering.first());
    let options = match (
        given.flags & DBWT_NAMED_SENTINEL,
        u32::try_from(given.sentinel_symbol),
    ) {
        (0, Ok(0)) => Options::new(),
        (0, _) => {
            return Err(Error::InvalidArgument(
                "a sentinel symbol needs DBWT_NAMED_SENTINEL",
            ));
        }
        (_, Ok(symbol)) => Options::new().sentinel_symbol(symbol),
        (_, Err(_)) => return Err(Error::InvalidArgument("no symbol has more than 32 bits")),
    };
    Ok(options
        .engine(engine)
        .numbering(numbering)
        .sentinel(sentinel)
        .threads(given.threads as usize)
        .range(start..start.saturating_add(unlimited_if_zero(given.range_count)))
        .memory_limit(unlimited_if_zero(given.memory_limit))
        .memory_budget(given.memory_budget)
        .progress_interval(Duration::from_millis(given.progress_interval_ms)))
}

fn status(error: Error) -> dbwt_status {
    match error {
        Error::InvalidArgument(_) => DBWT_INVALID_ARGUMENT,
        Error::InvalidWord(_) => DBWT_INVALID_WORD,
        Error::TooLarge(_) => DBWT_TOO_LARGE,
        Error::OutputTooSmall { .. } => DBWT_OUTPUT_TOO_SMALL,
        Error::WorkspaceTooSmall { .. } => DBWT_WORKSPACE_TOO_SMALL,
        Error::OutOfMemory { .. } => DBWT_OUT_OF_MEMORY,
        Error::Cancelled => DBWT_CANCELLED,
        Error::NotNice | Error::NotRotations | Error::NotCollection { .. } => DBWT_NOT_NICE,
        _ => DBWT_INTERNAL_ERROR,
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use dbwt_core::internal::Job;

    use super::*;

    #[test]
    fn a_panic_on_any_thread_becomes_a_status_after_the_others_have_stopped() {
        for on_caller in [false, true] {
            let (caller, panicked) = (std::thread::current().id(), AtomicBool::new(false));
            let job = |worker: &mut dbwt_core::internal::Worker<'_, '_>| {
                if (std::thread::current().id() == caller) == on_caller
                    && !panicked.swap(true, Relaxed)
                {
                    panic!("injected");
                }
                loop {
                    worker.tick(1000)?;
                }
            };
            let body = |_: &mut Arguments, _: &mut Options<'_>| {
                Job::run(&mut Options::new().threads(3), |call| {
                    call.control.on_threads(1 << 30, &job)
                })
            };
            // SAFETY: NULL options are allowed.
            assert_eq!(unsafe { call(std::ptr::null(), body) }, DBWT_INTERNAL_ERROR);
        }
    }
}
