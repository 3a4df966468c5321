//! A block's ground, which never changes: its bays and rows, and what each stack takes.

use std::ops::Range;

use super::rules::Limits;
use crate::model::error::Error;
use crate::model::limits::MAX_BLOCK_STACKS;

#[derive(Clone, Debug)]
pub struct SiteBay {
    /// How far along the block it is, in bays.
    pub along: f64,
    /// The bays with which it shares ground.
    pub overlaps: Vec<usize>,
}

/// Every bay has every row, closed if need be. Stacks are numbered bay by bay.
#[derive(Clone, Debug)]
pub struct Site {
    pub(super) bays: Vec<SiteBay>,
    /// How far across the block each row is, ascending.
    pub(super) rows: Vec<f64>,
    pub(super) limits: Vec<Limits>,
    /// In kilograms.
    pub(super) weight_step: Option<u32>,
    bay_of: Vec<u16>,
    /// The stacks that overlap each stack, end to end, and where each one's begin.
    overlapping: Vec<u16>,
    first_overlapping: Vec<u32>,
}

impl Site {
    pub fn new(
        bays: Vec<SiteBay>,
        rows: Vec<f64>,
        limits: Vec<Limits>,
        weight_step: Option<u32>,
    ) -> Result<Self, Error> {
        let (stacks, width) = (limits.len(), rows.len());
        let is_known = |bay: &SiteBay| bay.overlaps.iter().all(|&other| other < bays.len());
        if stacks == 0 || stacks != bays.len() * width || !bays.iter().all(is_known) {
            return Err(Error::MalformedBlock);
        }
        if stacks > MAX_BLOCK_STACKS {
            return Err(Error::BlockTooLarge);
        }
        let (mut overlapping, mut first_overlapping) = (Vec::new(), vec![0]);
        for stack in 0..stacks {
            let others = bays[stack / width].overlaps.iter();
            overlapping.extend(others.map(|bay| (bay * width + stack % width) as u16));
            first_overlapping.push(overlapping.len() as u32);
        }
        let bay_of = (0..stacks).map(|stack| (stack / width) as u16).collect();
        Ok(Self { bays, rows, limits, weight_step, bay_of, overlapping, first_overlapping })
    }

    pub fn stack_count(&self) -> usize {
        self.limits.len()
    }

    #[inline(always)]
    pub fn bay_of(&self, stack: usize) -> usize {
        self.bay_of[stack].into()
    }

    #[inline(always)]
    pub fn stacks_of(&self, bay: usize) -> Range<usize> {
        bay * self.rows.len()..(bay + 1) * self.rows.len()
    }

    /// The stacks of other bays that share ground with this one.
    #[inline(always)]
    pub fn overlapping(&self, stack: usize) -> impl Iterator<Item = usize> + Clone {
        let (start, end) = (self.first_overlapping[stack], self.first_overlapping[stack + 1]);
        self.overlapping[start as usize..end as usize].iter().map(|&other| other.into())
    }

    pub fn has_overlaps(&self) -> bool {
        !self.overlapping.is_empty()
    }
}
