//! A rayon pool that belongs to one call and leaves no thread behind.

use std::cell::Cell;
use std::thread::JoinHandle;

thread_local! {
    /// Whether the thread runs our code. It has no destructor, unlike `thread::current()`, which would leave one
    /// behind on the host's thread.
    pub static IS_OURS: Cell<bool> = const { Cell::new(false) };
}

/// Tells running threads apart.
pub fn thread_mark() -> usize {
    IS_OURS.with(|cell| cell.as_ptr().addr())
}

pub struct Pool {
    pool: Option<rayon::ThreadPool>,
    workers: Vec<JoinHandle<()>>,
}

impl Pool {
    /// If the system refuses the threads, the pool is empty and the caller works alone.
    pub fn new(threads: usize) -> Self {
        let mut workers = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .spawn_handler(|worker| {
                workers.push(std::thread::Builder::new().name("rur-worker".into()).spawn(|| {
                    IS_OURS.set(true);
                    worker.run()
                })?);
                Ok(())
            })
            .build();
        Self { pool: pool.ok(), workers }
    }

    /// Runs `work` on the calling thread and, at the same time, on `helpers` workers.
    pub fn share(&self, helpers: usize, work: &(dyn Fn() + Sync)) {
        let Some(pool) = &self.pool else { return work() };
        pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        drop(self.pool.take());
        for worker in self.workers.drain(..) {
            // A task's panic has already reached the caller through its scope.
            let _ = worker.join();
        }
    }
}
