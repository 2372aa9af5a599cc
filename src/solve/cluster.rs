//! One island per MPI rank. The main thread makes all MPI calls while the workers search on.

use std::sync::Arc;
use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use crate::cli::failure::Failure;
use crate::pareto::{Archive, ObjectiveVector, Plan};
use crate::runtime::Island;
use crate::solve::Session;
use crate::{Error, StopReason};

/// Exchanges are a twentieth of the run's age apart, within these bounds.
const PAUSES: (Duration, Duration) = (Duration::from_millis(4), Duration::from_millis(200));
/// The most 32-bit words in one exchange; what does not fit goes in the next.
const MOST_WORDS: usize = 16 << 20;
const VECTOR_WORDS: usize = size_of::<ObjectiveVector>() / 4;

pub struct Cluster {
    world: SimpleCommunicator,
    /// Finalises MPI when dropped.
    _universe: Universe,
}

impl Cluster {
    pub fn join() -> Result<Self, Failure> {
        match mpi::initialize_with_threading(Threading::Funneled) {
            Some((universe, level)) if level >= Threading::Funneled => Ok(Self {
                world: universe.world(),
                _universe: universe,
            }),
            _ => Err(Error::invalid(
                "this MPI library does not allow threads; build with one that does",
            )
            .into()),
        }
    }

    pub fn island(&self) -> Island {
        Island {
            index: self.world.rank() as u64,
            count: self.world.size() as u64,
        }
    }

    /// Every rank's values. MPI waits by spinning, which would take a worker's core, so ranks
    /// first meet at a barrier that they sleep on.
    fn gather<const N: usize>(&self, own: [u64; N]) -> Vec<[u64; N]> {
        let mut barrier = self.world.immediate_barrier();
        while let Err(pending) = barrier.test() {
            barrier = pending;
            std::thread::sleep(Duration::from_micros(200));
        }
        let mut all = vec![[0; N]; self.world.size() as usize];
        self.world.all_gather_into(&own[..], all.as_flattened_mut());
        all
    }

    /// Fails on every rank unless all have the same instance and problem, given as hashes. A rank
    /// that could not get ready passes `None`, so that the others do not wait for it.
    pub fn agree(&self, identity: Option<[u64; 2]>) -> Result<(), Error> {
        let [instance, problem] = identity.unwrap_or_default();
        let all = self.gather([identity.is_some().into(), instance, problem]);
        let differs = |column: usize| all.iter().position(|rank| rank[column] != all[0][column]);
        let message = match (
            all.iter().position(|rank| rank[0] == 0),
            differs(1),
            differs(2),
        ) {
            (Some(rank), ..) => format!("rank {rank} could not start; see its message"),
            (_, Some(rank), _) => format!(
                "ranks 0 and {rank} have different instances; give every rank the same input"
            ),
            (.., Some(rank)) => format!(
                "ranks 0 and {rank} have different problems; give every rank the same p, objectives and constraints"
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(message))
    }

    /// Exchanges new points until every rank has ended and sent all. `between` runs after each exchange.
    pub fn exchange(
        &self,
        session: &Session,
        p: usize,
        has_ended: &dyn Fn(Duration) -> bool,
        between: &mut dyn FnMut(),
    ) {
        let (start, control, width) = (Instant::now(), session.control(), VECTOR_WORDS + p);
        let most_points = (MOST_WORDS / width / self.world.size() as usize).max(1);
        // What every rank has been told.
        let common = Archive::default();
        loop {
            let pause = (start.elapsed() / 20).clamp(PAUSES.0, PAUSES.1);
            let is_over = has_ended(pause);
            let (own, known) = (session.snapshot(), common.snapshot());
            let mut news = own
                .vectors()
                .iter()
                .zip(own.items())
                .filter(|(vector, _)| known.weak_dominator(vector).is_none());
            let mut words: Vec<u32> = Vec::new();
            for (vector, plan) in news.by_ref().take(most_points) {
                words.extend(
                    bytemuck::cast_slice::<f64, u32>(vector)
                        .iter()
                        .chain(&plan.sites),
                );
            }
            let is_done = is_over && news.next().is_none();
            let is_cancelled = control.stopped_by() == Some(StopReason::Cancelled);
            let states = self.gather([
                words.len() as u64,
                is_done.into(),
                is_cancelled.into(),
                is_over.into(),
            ]);
            let point = |words: &[u32]| -> (ObjectiveVector, Arc<Plan>) {
                let (vector, sites) = words.split_at(VECTOR_WORDS);
                (
                    bytemuck::pod_read_unaligned(bytemuck::cast_slice(vector)),
                    Plan::new(sites),
                )
            };
            let counts: Vec<i32> = states.iter().map(|state| state[0] as i32).collect();
            let batch: Vec<_> = self
                .gather_words(&words, &counts)
                .chunks(width)
                .map(point)
                .collect();
            common.publish(&batch);
            control.publish(&batch);
            control.bound_archive();
            if states.iter().all(|state| state[1] == 1) {
                return;
            }
            // Forgetting points while a backlog drains would have them sent again without end.
            if control.was_bounded() && states.iter().any(|state| state[3] == 0) {
                common.bound();
            }
            if states.iter().any(|state| state[2] == 1) {
                control.stop(StopReason::Cancelled);
            }
            between();
        }
    }

    fn gather_words(&self, own: &[u32], counts: &[i32]) -> Vec<u32> {
        let starts: Vec<i32> = counts
            .iter()
            .scan(0, |end, count| Some(std::mem::replace(end, *end + count)))
            .collect();
        let mut all: Vec<u32> = vec![0; counts.iter().sum::<i32>() as usize];
        if !all.is_empty() {
            self.world.all_gather_varcount_into(
                own,
                &mut PartitionMut::new(&mut all[..], counts, starts),
            );
        }
        all
    }
}
