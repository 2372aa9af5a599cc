//! All that bounds are taken from.

use super::blocks::Blocks;
use super::nadirs::Unit;
use super::parameters::ProofParameters;
use super::regions::Regions;
use super::spans::Spans;
use super::sums::{self, Sums};
use crate::pareto::Objective;
use crate::problem::Model;
use crate::runtime::Control;

/// Some facilities in one region. The regions of a node's parts have no site in common.
#[derive(Clone, Copy)]
pub struct Part {
    pub region: u32,
    pub held: u32,
    /// The region's cells that are not ruled out.
    pub live: u16,
}

pub struct Tables<'a> {
    pub model: &'a Model<'a>,
    pub regions: Regions,
    pub blocks: Blocks,
    pub sums: Sums,
    pub spans: Option<Spans<'a>>,
    /// A power of two that brings every span to 1 or less.
    pub span_scale: f64,
    /// By axis.
    pub units: [Unit; 3],
}

impl<'a> Tables<'a> {
    /// None if the run was stopped first.
    pub fn new(
        model: &'a Model<'a>,
        parameters: &ProofParameters,
        control: &Control,
    ) -> Option<Self> {
        let regions = Regions::new(model);
        let blocks = Blocks::new(&regions, 1 + model.fixed.len());
        let sums = Sums::new(model, &regions, &blocks, parameters, control)?;
        let spans = match model.sites {
            Some(distances) => Some(Spans::new(model, distances, &regions, parameters, control)?),
            None => None,
        };
        let exponent =
            (model.sites).map_or(0, |all| (all.longest.abs().to_bits() >> 23) as i32 - 126);
        let span_scale = f64::from_bits(((1023 - exponent) as u64) << 52);
        let units = [0, 1, 2].map(|axis| match model.objectives.get(axis) {
            Some(Objective::F2) | None => Unit {
                factor: span_scale.recip(),
                base: 0.0,
            },
            Some(&objective) => sums::unit(model, axis, objective),
        });
        Some(Self {
            model,
            regions,
            blocks,
            sums,
            spans,
            span_scale,
            units,
        })
    }

    /// The parts of the node that holds every feasible plan.
    pub fn root(&self) -> Vec<Part> {
        let fixed = (1..=self.model.fixed.len() as u32).map(|region| (region, 1));
        let part = |(region, held): (u32, u32)| Part {
            region,
            held,
            live: self.blocks.placements[region as usize].cells,
        };
        [(0, self.model.free() as u32)]
            .into_iter()
            .chain(fixed)
            .map(part)
            .collect()
    }

    /// What is left of a part in one half of its region, with `held` facilities.
    #[inline(always)]
    pub fn within(&self, part: Part, half: u32, held: u32) -> Part {
        let block = self.blocks.placements[part.region as usize].block;
        Part {
            region: half,
            held,
            live: self.blocks.inherited(half, block, part.live),
        }
    }

    /// Moves a part down to the smallest region that holds its live cells, and says whether it moved.
    #[inline(always)]
    pub fn shrink(&self, part: &mut Part) -> bool {
        let before = part.region;
        while let Some([left, right]) = self.regions.children(part.region) {
            let on_left = self.blocks.placements[left as usize].in_parent;
            let half = if part.live & on_left == 0 {
                right
            } else if part.live & !on_left == 0 {
                left
            } else {
                break;
            };
            *part = self.within(*part, half, part.held);
        }
        part.region != before
    }
}
