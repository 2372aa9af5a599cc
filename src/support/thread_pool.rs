//! Runs workers in parallel on rayon.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::ThreadPoolBuilder;

use crate::{Error, Result};

/// The calling thread and a pool of others. The caller works too, so it starts without waiting.
pub struct ThreadPool {
    others: Option<rayon::ThreadPool>,
    size: usize,
}

impl ThreadPool {
    pub fn new(size: usize) -> Result<Self> {
        let build = || ThreadPoolBuilder::new().num_threads(size - 1).build();
        let others = (size > 1).then(build).transpose().map_err(|cause| {
            Error::invalid(format!(
                "cannot start {size} threads ({cause}); ask for fewer"
            ))
        })?;
        Ok(Self { others, size })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// A place for each thread's worker, which is built on that thread when first needed.
    pub fn seats<W>(&self) -> Vec<Option<W>> {
        (0..self.size).map(|_| None).collect()
    }

    /// Hands out `items`. Says whether `work` returned `true` for them all; if not, some are left.
    pub fn for_each<T: Send>(&self, items: Vec<T>, work: impl Fn(T) -> bool + Sync) -> bool {
        // One lock an item, so none is ever contended.
        let items: Vec<Mutex<Option<T>>> =
            items.into_iter().map(|item| Some(item).into()).collect();
        let succeeded = AtomicU64::new(0);
        self.share(
            &mut self.seats(),
            0..items.len() as u64,
            || (),
            |(), index| {
                let item = items[index as usize]
                    .lock()
                    .ok()
                    .and_then(|mut item| item.take());
                let success = item.is_some_and(&work);
                succeeded.fetch_add(success.into(), Ordering::Relaxed);
                success
            },
        );
        succeeded.into_inner() == items.len() as u64
    }

    /// Hands out `tasks` in order. A thread leaves once `work` returns `false`.
    pub fn share<W: Send>(
        &self,
        seats: &mut [Option<W>],
        tasks: Range<u64>,
        hire: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, u64) -> bool + Sync,
    ) {
        let next = AtomicU64::new(tasks.start);
        let serve = |seat: &mut Option<W>| {
            loop {
                let task = next.fetch_add(1, Ordering::Relaxed);
                if task >= tasks.end || !work(seat.get_or_insert_with(&hire), task) {
                    break;
                }
            }
        };
        let (own, rest) = seats.split_at_mut(1);
        match &self.others {
            None => serve(&mut own[0]),
            Some(pool) => pool.in_place_scope(|scope| {
                for seat in rest {
                    scope.spawn(|_| serve(seat));
                }
                serve(&mut own[0]);
            }),
        }
    }
}
