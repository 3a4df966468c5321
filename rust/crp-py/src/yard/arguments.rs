//! The yard's arguments. Each is read from a Python object by the names of its attributes.

use std::collections::HashMap;

use crp_core::Effort;
use crp_core::yard::{
    self, BetweenBays, Categories, Lane, LoadChart, Policy, Reach, Seconds, Slot, Stack, Stop,
    Weights,
};
use pyo3::prelude::*;

use crate::settings::{duration, unknown};

#[derive(FromPyObject)]
pub struct Crane {
    trolley: f64,
    gantry: f64,
    gantry_start: f64,
    handling: f64,
    hoist: f64,
    hoist_loaded: f64,
    travel_tier: Option<u16>,
    #[pyo3(from_py_with = lane)]
    lane: Lane,
    reach: Option<Vec<u16>>,
    capacity: Option<Vec<f64>>,
    passes: Option<u16>,
    around: Option<f64>,
}

impl From<Crane> for yard::Crane {
    fn from(crane: Crane) -> Self {
        let in_kilograms = |tonnes: &f64| (1_000.0 * tonnes).round() as u32;
        let kilograms = Vec::from_iter(crane.capacity.iter().flatten().map(in_kilograms));
        let reach = match (crane.reach, crane.passes) {
            (Some(tiers), _) => Reach::FromSide(LoadChart::new(&tiers, &kilograms)),
            (None, Some(passes)) => Reach::AlongRow { passes },
            (None, None) => Reach::FromAbove,
        };
        Self {
            trolley: Seconds(crane.trolley),
            gantry: Seconds(crane.gantry),
            gantry_start: Seconds(crane.gantry_start),
            handling: Seconds(crane.handling),
            hoist: Seconds(crane.hoist),
            hoist_loaded: Seconds(crane.hoist_loaded),
            travel_tier: crane.travel_tier,
            lane: crane.lane,
            around: crane.around.map(Seconds),
            reach,
        }
    }
}

fn lane(name: &Bound<'_, PyAny>) -> PyResult<Lane> {
    match name.extract()? {
        "first" => Ok(Lane::First),
        "last" => Ok(Lane::Last),
        "both" => Ok(Lane::Both),
        "end" => Ok(Lane::End),
        other => Err(unknown(other)),
    }
}

pub fn between_bays(name: &Bound<'_, PyAny>) -> PyResult<BetweenBays> {
    match name.extract()? {
        "never" => Ok(BetweenBays::Never),
        "needed" => Ok(BetweenBays::Needed),
        "freely" => Ok(BetweenBays::Freely),
        other => Err(unknown(other)),
    }
}

#[derive(FromPyObject)]
pub struct PlanOptions {
    crane: Crane,
    #[pyo3(from_py_with = between_bays)]
    between_bays: BetweenBays,
    restricted: bool,
    time_limit: Option<f64>,
    effort: Option<f64>,
    threads: usize,
}

impl From<PlanOptions> for yard::PlanOptions {
    fn from(options: PlanOptions) -> Self {
        let PlanOptions { crane, between_bays, restricted, time_limit, effort, threads } = options;
        let effort = Effort { scale: effort, time_limit: time_limit.map(duration), threads };
        Self { crane: crane.into(), between_bays, restricted, effort }
    }
}

#[derive(FromPyObject)]
pub struct NightBudget {
    moves: Option<usize>,
    seconds: Option<f64>,
}

impl From<NightBudget> for yard::NightBudget {
    fn from(NightBudget { moves, seconds }: NightBudget) -> Self {
        Self { moves, seconds: seconds.map(Seconds) }
    }
}

#[derive(FromPyObject)]
pub struct VisitInfo {
    arrival: f64,
    expected: Option<f64>,
    window: f64,
    groups: Vec<u32>,
}

impl From<VisitInfo> for yard::VisitInfo {
    fn from(VisitInfo { arrival, expected, window, groups }: VisitInfo) -> Self {
        let groups = std::array::from_fn(|column| groups.get(column).copied().unwrap_or(0));
        Self { arrival, expected, window, groups }
    }
}

/// Which containers the simple rules take to be alike.
#[derive(FromPyObject)]
pub struct GivenCategories {
    columns: Vec<u8>,
    day: Option<f64>,
    midnight: f64,
}

impl From<GivenCategories> for Categories {
    fn from(GivenCategories { columns, day, midnight }: GivenCategories) -> Self {
        let columns = columns.iter().fold(0, |bits, &column| bits | 1 << column);
        Self { columns, days: day.map(|day| (day, midnight)) }
    }
}

/// A weight that is not named has the value with which `auto` starts.
pub fn weights_named(given: HashMap<String, f64>) -> PyResult<Weights> {
    let mut values = Weights::default().to_array();
    for (name, value) in given {
        let index = Weights::NAMES.iter().position(|&known| known == name);
        values[index.ok_or_else(|| unknown(&name))?] = value;
    }
    Ok(Weights::from_array(values))
}

/// The name and the categories of one of `auto`'s choices.
pub fn name_of_choice(policy: Policy) -> (&'static str, Categories) {
    match policy {
        Policy::Category(categories) => ("category", categories),
        Policy::Later(categories) => ("later", categories),
        Policy::Leveling => ("leveling", Categories::default()),
        _ => ("auto", Categories::default()),
    }
}

/// Only `category` and `later` go by the `categories`.
pub fn policy_named(name: &str, categories: Categories) -> PyResult<Policy> {
    match name {
        "auto" => Ok(Policy::Auto),
        "exact" => Ok(Policy::Exact),
        "em" => Ok(Policy::Em),
        "eri" => Ok(Policy::Eri),
        "leveling" => Ok(Policy::Leveling),
        "random" => Ok(Policy::Random),
        "category" => Ok(Policy::Category(categories)),
        "later" => Ok(Policy::Later(categories)),
        "min-max" => Ok(Policy::MinMax),
        other => Err(unknown(other)),
    }
}

#[derive(FromPyObject)]
pub struct AdviceOptions {
    policy: String,
    #[pyo3(from_py_with = between_bays)]
    between_bays: BetweenBays,
    seed: u64,
    lift_seconds: f64,
}

impl AdviceOptions {
    pub fn settings(self, cranes: usize) -> PyResult<yard::Settings> {
        let Self { policy, between_bays, seed, lift_seconds } = self;
        let policy = policy_named(&policy, Categories::default())?;
        Ok(yard::Settings { policy, between_bays, cranes, seed, lift: Seconds(lift_seconds) })
    }
}

#[derive(FromPyObject)]
pub struct YardSlot {
    block: usize,
    stack: u16,
    tier: u16,
}

impl From<YardSlot> for yard::YardSlot {
    fn from(YardSlot { block, stack, tier }: YardSlot) -> Self {
        Self { block, slot: Slot { stack: Stack::new(stack.into()), tier } }
    }
}

#[derive(FromPyObject)]
pub struct CraneStop {
    stack: usize,
    is_at_truck: bool,
    is_far: bool,
}

pub fn stop(at: Option<CraneStop>) -> Stop {
    at.map_or(Stop::Nowhere, |it| Stop::new(Stack::new(it.stack), it.is_at_truck, it.is_far))
}
