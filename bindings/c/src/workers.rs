//! Threads that belong to a handle, and end with it.
//!
//! Rust's global pool of threads never ends. A host could then neither unload the library nor use
//! it in a forked child, where those threads do not exist.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::status::{Failure, Status};

/// What a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// The pools that no call is using. Each call has one to itself, so none waits for another's threads.
#[derive(Default)]
pub struct Workers(Mutex<Vec<Pool>>);

/// Fields are dropped in order: the pool tells its threads to end, and then they are waited for.
struct Pool {
    pool: ThreadPool,
    _threads: Threads,
}

struct Threads(Vec<JoinHandle<()>>);

impl Drop for Threads {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // A panic there has already reached the caller whose work it was.
            let _ = thread.join();
        }
    }
}

impl Pool {
    fn new() -> Result<Self, Failure> {
        let mut threads = Threads(Vec::new());
        let builder = ThreadPoolBuilder::new().spawn_handler(|worker| {
            threads.0.push(thread::Builder::new().stack_size(STACK_BYTES).spawn(|| worker.run())?);
            Ok(())
        });
        match builder.build() {
            Ok(pool) => Ok(Self { pool, _threads: threads }),
            Err(error) => Err(Failure(Status::Io, format!("no thread can start: {error}"))),
        }
    }
}

impl Drop for Workers {
    /// rayon's queues keep a record for each thread that has ended, until a later thread clears it away.
    fn drop(&mut self) {
        if !std::mem::take(&mut *self.idle()).is_empty() {
            let sweeper = thread::Builder::new().spawn(|| crossbeam_epoch::pin().flush());
            drop(Threads(Vec::from_iter(sweeper)));
        }
    }
}

impl Workers {
    pub fn run<T: Send>(
        &self,
        work: impl FnOnce() -> pathdb::Result<T> + Send,
    ) -> Result<T, Failure> {
        let idle = self.idle().pop();
        let pool = idle.map_or_else(Pool::new, Ok)?;
        let outcome = pool.pool.install(work);
        self.idle().push(pool);
        Ok(outcome?)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Pool>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
