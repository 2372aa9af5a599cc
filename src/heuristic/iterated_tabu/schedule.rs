//! Hands iterations to the threads: freely under a time limit, in rounds under a work budget.

use std::sync::OnceLock;

use super::adaptive_selection::{AdaptiveSelection, Reward};
use super::context::{Level, TabuContext};
use super::parameters::TabuParameters;
use super::resolutions::{least_f1_extent, resolutions};
use super::worker::Worker;
use crate::runtime::{SearchContext, StallRule};

/// Searches until a stopping rule holds.
pub fn run(search: SearchContext, parameters: &TabuParameters) {
    let SearchContext { model, control, .. } = search;
    let should_stop = || control.should_stop();
    let Some((fine, coarse)) = resolutions(model, parameters, &control.pool, &should_stop) else {
        return;
    };
    let fine = Level::new(&fine, model);
    let coarse = coarse.as_ref().map(|coarse| Level::new(coarse, model));
    let context = TabuContext {
        search,
        fine: &fine,
        coarse: coarse.as_ref(),
        least_f1_extent: least_f1_extent(model),
        parameters,
    };
    match search.iterations {
        None => run_freely(context),
        Some(budget) => run_in_rounds(context, budget),
    }
}

/// Each worker starts its next iteration from the newest archive, and waits for no other.
fn run_freely(context: TabuContext) {
    let control = context.search.control;
    let pool = &control.pool;
    let new_worker = || {
        (
            Worker::new(context),
            AdaptiveSelection::new(context.parameters),
        )
    };
    pool.share(
        &mut pool.workers(),
        0..u64::MAX,
        new_worker,
        |(worker, selection), task| {
            let is_first = task < pool.size() as u64;
            let snapshot = control.archive.snapshot();
            if let Some(reward) = worker.run(task, snapshot, (!is_first).then_some(selection)) {
                selection.record(reward);
            }
            control.bound_archive();
            control.check_stall(StallRule::PATIENT);
            !control.should_stop()
        },
    );
}

/// An iteration's result depends only on its number and on the rounds before its own, so the front
/// is the same on any number of threads.
fn run_in_rounds(context: TabuContext, budget: u64) {
    let control = context.search.control;
    let first = context.search.first_task;
    let mut selection = AdaptiveSelection::new(context.parameters);
    let (mut workers, mut done) = (control.pool.workers(), 0);
    loop {
        let size = ((first + done) / 8)
            .clamp(2, context.parameters.longest_round)
            .min(budget - done);
        let snapshot = control.archive.snapshot();
        let rewards: Vec<OnceLock<Reward>> = (0..size).map(|_| OnceLock::new()).collect();
        let iterate = |worker: &mut Worker, task: u64| {
            let selection = (first + done > 0).then_some(&selection);
            if let Some(reward) = worker.run(task, snapshot.clone(), selection) {
                rewards[(task - done) as usize].get_or_init(|| reward);
            }
            !control.should_stop()
        };
        (control.pool).share(
            &mut workers,
            done..done + size,
            || Worker::new(context),
            iterate,
        );
        for reward in rewards.into_iter().filter_map(OnceLock::into_inner) {
            selection.record(reward);
        }
        done += size;
        control.bound_archive();
        if control.should_stop() || done == budget {
            return;
        }
    }
}
