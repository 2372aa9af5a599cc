//! What a front file holds, apart from any instance.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::{Algorithm, Instance, Objective, Options, Outcome, Problem};

/// A front as ids and values.
pub struct FrontRecord {
    /// The problem and the search that gave the front.
    pub run: RunRecord,
    /// What the plans' values are.
    pub objectives: Vec<Objective>,
    /// The ids that the plans' sites are indices into.
    pub site_ids: Vec<String>,
    /// The points, in the order of the file.
    pub plans: Vec<Plan>,
}

/// One point of a front.
pub struct Plan {
    /// One for each objective.
    pub values: Vec<f64>,
    /// Indices into [`FrontRecord::site_ids`].
    pub sites: Vec<usize>,
}

impl FrontRecord {
    /// Records the outcome of a search.
    pub fn new(instance: &Instance, outcome: &Outcome, run: RunRecord) -> Self {
        let plans = outcome.front.points().iter().map(|point| Plan {
            values: point.values().to_vec(),
            sites: point.sites().to_vec(),
        });
        let site_ids = (0..instance.site_count()).map(|site| instance.site_id(site).into());
        Self {
            run,
            objectives: outcome.front.objectives().to_vec(),
            site_ids: site_ids.collect(),
            plans: plans.collect(),
        }
    }

    /// The ids of a plan's sites.
    pub fn ids<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a str> {
        plan.sites.iter().map(|&site| self.site_ids[site].as_str())
    }
}

/// The keys of a JSON front that describe its run; `docs/format.md` explains each.
#[derive(Serialize)]
pub struct RunRecord {
    biopm: String,
    instance: InstanceRecord,
    p: usize,
    radius: Option<Number>,
    open: Vec<String>,
    excluded: Vec<String>,
    min_distance: Option<Number>,
    algorithm: String,
    settings: BTreeMap<String, Option<Number>>,
    limits: Limits,
    seed: u64,
    threads: usize,
    simd: String,
    seconds: Number,
    iterations: u64,
    stopped_by: String,
    archive_full: bool,
    reference: Vec<Number>,
    hypervolume: Number,
}

#[derive(Serialize)]
struct InstanceRecord {
    customers: usize,
    sites: usize,
    fingerprint: String,
}

#[derive(Serialize)]
struct Limits {
    seconds: Option<Number>,
    iterations: Option<u64>,
    points: Option<usize>,
}

impl RunRecord {
    /// Records all that it takes to repeat a search.
    pub fn new(
        instance: &Instance,
        problem: &Problem,
        options: &Options,
        outcome: &Outcome,
    ) -> Self {
        let (algorithm, settings) = match &options.algorithm {
            Algorithm::Default => ("default", Vec::new()),
            Algorithm::Bvns(bvns) => (
                "bvns",
                vec![
                    ("alpha", bvns.alpha),
                    ("k_max", bvns.k_max.map(|swaps| swaps as f64)),
                    ("constructions", Some(bvns.constructions as f64)),
                    ("restarts", bvns.restarts.map(|restarts| restarts as f64)),
                ],
            ),
        };
        let ids = |sites: &[usize]| {
            sites
                .iter()
                .map(|&site| instance.site_id(site).into())
                .collect()
        };
        let settings = (settings.into_iter()).map(|(name, value)| (name.into(), value.map(Number)));
        Self {
            biopm: env!("CARGO_PKG_VERSION").into(),
            instance: InstanceRecord {
                customers: instance.customer_count(),
                sites: instance.site_count(),
                fingerprint: instance.fingerprint(),
            },
            p: problem.p,
            radius: problem.radius.map(Number),
            open: ids(&problem.open),
            excluded: ids(&problem.excluded),
            min_distance: problem.min_distance.map(Number),
            archive_full: outcome.archive_full,
            algorithm: algorithm.into(),
            settings: settings.collect(),
            limits: Limits {
                seconds: options.time_limit.map(|limit| Number(limit.as_secs_f64())),
                iterations: options.iterations,
                points: options.max_points,
            },
            seed: options.seed,
            threads: outcome.threads,
            simd: outcome.simd.name().into(),
            seconds: Number(outcome.elapsed.as_micros() as f64 / 1e6),
            iterations: outcome.iterations,
            stopped_by: outcome.stopped_by.name().into(),
            reference: outcome
                .front
                .reference()
                .iter()
                .copied()
                .map(Number)
                .collect(),
            hypervolume: Number(outcome.front.hypervolume()),
        }
    }
}

/// A number that is written without `.0` when it is whole.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.fract() == 0.0 && self.0.abs() < i64::MAX as f64 {
            true => serializer.serialize_i64(self.0 as i64),
            false => serializer.serialize_f64(self.0),
        }
    }
}
