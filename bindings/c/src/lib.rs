//! libpathdb: the library's front door for C.
//!
//! include/pathdb.h is the contract, and says what callers must keep to. Pointers are declared here
//! as `Option`s of references and boxes, which have the layout of C's pointers, so that NULL has to
//! be handled and ownership shows in the types.

mod status;
mod workers;

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pathdb::door::{self, Answer, Call};
use pathdb::{Database, Monitor};

use status::{Failure, Status};
use workers::Workers;

struct Store {
    db: Database,
    workers: Workers,
}

struct Transaction {
    changes: pathdb::Transaction,
    workers: Workers,
}

/// NULL, or a string that ends in NUL and outlives the call. Only C makes one.
#[repr(transparent)]
struct Borrowed(*const c_char);

impl Borrowed {
    fn optional(&self, name: &str) -> Result<Option<&str>, Failure> {
        if self.0.is_null() {
            return Ok(None);
        }
        // SAFETY: it is not NULL, and the header demands the rest of what the type states.
        let text = unsafe { CStr::from_ptr(self.0) }.to_str();
        text.map(Some).map_err(|_| Failure(Status::Misuse, format!("`{name}` is not valid UTF-8")))
    }

    fn required(&self, name: &str) -> Result<&str, Failure> {
        self.optional(name)?.ok_or_else(|| Failure::null(name))
    }
}

/// A string for C to keep. It can hold no NUL, though a message may quote one from a file.
fn give(text: &str) -> *mut c_char {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default().into_raw()
}

/// Where C wants an output, if it does. What is there now may be anything.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Runs the body of a function, and turns its failure or its panic into a status and a message.
fn guard(message: Out<*mut c_char>, body: impl FnOnce() -> Result<(), Failure>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is given");
        Err(Failure(Status::Internal, format!("a fault in pathdb itself: {cause}")))
    });
    if let Some(message) = message {
        message.write(outcome.as_ref().err().map_or(std::ptr::null_mut(), |error| give(&error.1)));
    }
    outcome.map_or_else(|failure| failure.0, |()| Status::Ok)
}

/// The body of a function that makes a handle.
fn make<T>(
    name: &str,
    handle: Out<Option<Box<T>>>,
    body: impl FnOnce() -> Result<T, Failure>,
) -> Result<(), Failure> {
    let handle = handle.ok_or_else(|| Failure::null(name))?.write(None);
    *handle = Some(Box::new(body()?));
    Ok(())
}

/// The body of a function that runs a method.
fn answer(
    method: &Borrowed,
    arguments: &Borrowed,
    monitor: Option<&Monitor>,
    result: Out<*mut c_char>,
    run: impl FnOnce(Call) -> Result<Answer, Failure>,
) -> Result<(), Failure> {
    let result = result.map(|result| result.write(std::ptr::null_mut()));
    let call =
        Call::new(method.required("method")?, arguments.optional("arguments")?.unwrap_or(""))?;
    let answer = run(call.allow_paths(true).monitor(monitor.cloned().unwrap_or_default()))?;
    if let Some(result) = result {
        *result = give(answer.json());
    }
    Ok(())
}

/// Drops a handle. A panic meanwhile has nobody to be reported to.
fn release<T>(handle: Option<Box<T>>) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_status_name(status: c_int) -> *const c_char {
    let name = usize::try_from(status).ok().and_then(|place| status::NAMES.get(place));
    name.unwrap_or(&c"unknown").as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn pathdb_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: the header allows only strings that `give` made, each once.
        drop(unsafe { CString::from_raw(string) });
    }
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_open(
    path: Borrowed,
    options: Borrowed,
    store: Out<Option<Box<Store>>>,
    message: Out<*mut c_char>,
) -> Status {
    let open = || {
        let path = Some(path.required("path")?).filter(|&path| path != ":memory:").map(Path::new);
        let options = options.optional("options")?.unwrap_or("");
        let workers = Workers::default();
        Ok(Store { db: workers.run(|| door::open(path, options))?, workers })
    };
    guard(message, || make("store", store, open))
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_snapshot(
    store: Option<&Store>,
    snapshot: Out<Option<Box<Store>>>,
    message: Out<*mut c_char>,
) -> Status {
    let pin = || {
        let Store { db, workers } = store.ok_or_else(|| Failure::null("store"))?;
        Ok(Store { db: workers.run(|| db.snapshot())?, workers: Workers::default() })
    };
    guard(message, || make("snapshot", snapshot, pin))
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_close(store: Option<Box<Store>>) {
    release(store);
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_call(
    store: Option<&Store>,
    method: Borrowed,
    arguments: Borrowed,
    monitor: Option<&Monitor>,
    result: Out<*mut c_char>,
    message: Out<*mut c_char>,
) -> Status {
    let run = |call| {
        let Store { db, workers } = store.ok_or_else(|| Failure::null("store"))?;
        workers.run(|| db.call(call))
    };
    guard(message, || answer(&method, &arguments, monitor, result, run))
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_begin(
    store: Option<&Store>,
    transaction: Out<Option<Box<Transaction>>>,
    message: Out<*mut c_char>,
) -> Status {
    let begin = || {
        let Store { db, workers } = store.ok_or_else(|| Failure::null("store"))?;
        Ok(Transaction { changes: workers.run(|| db.transaction())?, workers: Workers::default() })
    };
    guard(message, || make("transaction", transaction, begin))
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_transaction_call(
    transaction: Option<&mut Transaction>,
    method: Borrowed,
    arguments: Borrowed,
    monitor: Option<&Monitor>,
    result: Out<*mut c_char>,
    message: Out<*mut c_char>,
) -> Status {
    let run = |call| {
        let Transaction { changes, workers } =
            transaction.ok_or_else(|| Failure::null("transaction"))?;
        workers.run(|| changes.call(call))
    };
    guard(message, || answer(&method, &arguments, monitor, result, run))
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_commit(
    transaction: Option<Box<Transaction>>,
    message: Out<*mut c_char>,
) -> Status {
    guard(message, || {
        let Transaction { changes, workers } =
            *transaction.ok_or_else(|| Failure::null("transaction"))?;
        workers.run(|| changes.commit())
    })
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_rollback(transaction: Option<Box<Transaction>>) {
    release(transaction);
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_monitor_new() -> Box<Monitor> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_cancel(monitor: Option<&Monitor>) {
    if let Some(monitor) = monitor {
        monitor.cancel();
    }
}

#[unsafe(no_mangle)]
extern "C" fn pathdb_monitor_free(monitor: Option<Box<Monitor>>) {
    release(monitor);
}
