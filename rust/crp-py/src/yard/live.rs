//! A live yard under the policy `auto`.

use crp_core::yard::{self, AutoPolicy, BetweenBays, Cargo, Impossible, Slot, Stack, Tier};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arguments::{self, CraneStop, Setting, VisitInfo, YardSlot};
use super::block::Ground;
use super::memory::Memory;
use super::rules::{self, Converted, breach_member};

#[derive(FromPyObject)]
struct Resident<'py> {
    visit: u64,
    info: VisitInfo,
    cargo: Bound<'py, PyAny>,
    place: YardSlot,
}

#[derive(FromPyObject)]
struct CraneState {
    at: Option<CraneStop>,
    free_at: f64,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct LiveCrane {
    stack: Option<usize>,
    is_at_truck: bool,
    free_at: f64,
}

#[pyclass(frozen, get_all, module = "crp._core")]
#[derive(Clone)]
pub struct LiveMove {
    visit: u64,
    block: u32,
    source: Option<usize>,
    from_tier: Tier,
    target: Option<usize>,
    to_tier: Tier,
    seconds: f64,
    approach: f64,
}

impl From<yard::LoggedMove> for LiveMove {
    fn from(
        yard::LoggedMove { seconds, approach, visit, block, source, target, .. }: yard::LoggedMove,
    ) -> Self {
        let [from_tier, to_tier] = [source, target].map(|slot| slot.map_or(0, |slot| slot.tier));
        let [source, target] = [source, target].map(|slot| slot.map(|slot| slot.stack.index()));
        Self {
            visit,
            block,
            source,
            from_tier,
            target,
            to_tier,
            seconds: seconds.0,
            approach: approach.0,
        }
    }
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Served {
    moves: Vec<LiveMove>,
    stuck: Vec<u64>,
}

#[pyclass(frozen, get_all, module = "crp._core")]
#[derive(Default)]
pub struct Correction {
    refusal: Option<&'static str>,
    free_tier: Option<Tier>,
    sinking: Vec<u64>,
    breach: Option<Py<PyAny>>,
}

#[pyclass(module = "crp._core")]
pub struct LiveYard {
    yard: yard::LiveYard<AutoPolicy>,
    blocks: usize,
}

#[pymethods]
impl LiveYard {
    #[new]
    fn new<'py>(
        grounds: Vec<PyRef<'py, Ground>>,
        stock: Vec<Resident<'py>>,
        cranes: Vec<CraneState>,
        memory: &Memory,
        setting: Setting,
        #[pyo3(from_py_with = arguments::between_bays)] between_bays: BetweenBays,
        seed: u64,
    ) -> PyResult<Self> {
        let mut cargoes = Converted::by(rules::cargo);
        let convert = |Resident { visit, info, cargo, place }| {
            let arrival = yard::Arrival { cargo: cargoes.get(cargo)?, info: info.into() };
            Ok((yard::Resident { visit, arrival }, place.into()))
        };
        let stock = stock.into_iter().map(convert).collect::<PyResult<_>>()?;
        let grounds = Vec::from_iter(grounds.iter().map(|ground| ground.0.clone()));
        let setting = yard::Setting::from(setting);
        let policy = AutoPolicy::new(setting, seed, memory.0.clone());
        let mut yard = yard::LiveYard::new(&grounds, stock, setting.crane, between_bays, policy);
        for (state, CraneState { at, free_at }) in yard.cranes().zip(cranes) {
            *state = yard::CraneState { at: arguments::stop(at), free_at };
        }
        Ok(Self { yard, blocks: grounds.len() })
    }

    fn store(
        &mut self,
        visit: u64,
        info: VisitInfo,
        cargoes: Vec<Option<Bound<'_, PyAny>>>,
    ) -> PyResult<Option<LiveMove>> {
        let mut converted = Converted::by(rules::cargo);
        let cargoes = cargoes.into_iter().map(|it| it.map(|it| converted.get(it)).transpose());
        let cargoes: Vec<Option<Cargo>> = cargoes.collect::<PyResult<_>>()?;
        if cargoes.len() != self.blocks {
            return Err(PyValueError::new_err("each block needs a cargo"));
        }
        Ok(self.yard.store(visit, info.into(), |block| cargoes[block]).map(Into::into))
    }

    fn store_on(&mut self, resident: Resident) -> PyResult<Option<LiveMove>> {
        let Resident { visit, info, cargo, place } = resident;
        let arrival = yard::Arrival { cargo: rules::cargo(&cargo)?, info: info.into() };
        let yard::YardSlot { block, slot: Slot { stack, .. } } = place.into();
        Ok(self.yard.store_on(yard::Resident { visit, arrival }, block, stack).map(Into::into))
    }

    fn retrieve(&mut self, visits: Vec<u64>, now: f64) -> Served {
        match self.yard.retrieve(&visits, now) {
            Ok(moves) => Served { moves: live_moves(moves), stuck: Vec::new() },
            Err(stuck) => Served { moves: Vec::new(), stuck },
        }
    }

    fn retrieve_by(&mut self, moves: Vec<(u64, Option<usize>)>, now: f64) -> Option<Vec<LiveMove>> {
        let moves = moves.into_iter().map(|(visit, target)| (visit, target.map(Stack::new)));
        self.yard.retrieve_by(&Vec::from_iter(moves), now).map(live_moves)
    }

    fn refusals(&self, cargoes: Vec<Option<Bound<'_, PyAny>>>) -> PyResult<Vec<Py<PyAny>>> {
        let mut members = Vec::new();
        for (block, cargo) in (0..self.blocks).zip(&cargoes) {
            let Some(cargo) = cargo else { continue };
            for breach in self.yard.refusals(block, &rules::cargo(cargo)?) {
                members.push(breach_member(cargo.py(), breach)?);
            }
        }
        Ok(members)
    }

    fn check(&self, py: Python<'_>, resident: Resident) -> PyResult<Correction> {
        let cargo = rules::cargo(&resident.cargo)?;
        Ok(match self.yard.check(resident.visit, resident.place.into(), &cargo) {
            Ok(yard::Correction { breach, sinking }) => {
                let breach = breach.map(|breach| breach_member(py, breach)).transpose()?;
                Correction { breach, sinking, ..Correction::default() }
            }
            Err(why) => {
                let free_tier = if let Impossible::Tier(free) = why { Some(free) } else { None };
                Correction { refusal: Some(why.message()), free_tier, ..Correction::default() }
            }
        })
    }

    fn correct(&mut self, resident: Resident) -> PyResult<()> {
        self.yard.correct(resident.visit, resident.place.into(), rules::cargo(&resident.cargo)?);
        Ok(())
    }

    fn expect(&mut self, visit: u64, expected: Option<f64>, window: f64) {
        self.yard.expect(visit, expected, window);
    }

    fn cranes(&mut self) -> Vec<LiveCrane> {
        let named = |&mut yard::CraneState { at, free_at }: &mut yard::CraneState| {
            let stack = match at {
                yard::Stop::Nowhere => None,
                yard::Stop::Stack(stack) | yard::Stop::Truck(stack) => Some(stack.index()),
            };
            LiveCrane { stack, is_at_truck: matches!(at, yard::Stop::Truck(_)), free_at }
        };
        self.yard.cranes().map(named).collect()
    }

    fn memory(&self) -> Memory {
        Memory(self.yard.policy.memory.clone())
    }
}

fn live_moves(moves: Vec<yard::LoggedMove>) -> Vec<LiveMove> {
    moves.into_iter().map(Into::into).collect()
}
