//! What `auto` has found by tuning itself, and the plain values in which pickles hold it.
//!
//! Weights and the fields of cargo go by their names, so that a later release can add some.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crp_core::yard::{
    self, Cargo, Categories, Choice, GROUPINGS, Lead, LoggedVisit, TunerState, VisitInfo, Weights,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arguments::{name_of_choice, policy_named, weights_named};

type Named<T> = BTreeMap<String, T>;
/// A bit for each column, and then the length of a day with a time at which one begins.
type PlainCategories = (u8, Option<(f64, f64)>);
/// The index of its cargo, its arrival, expected departure, window and groups, and its departure.
type PlainVisit = (usize, f64, Option<f64>, f64, [u32; GROUPINGS], Option<f64>);

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Findings {
    policy: String,
    its_categories: PlainCategories,
    weights: Named<f64>,
    centre: Named<f64>,
    mean: Named<f64>,
    categories: [PlainCategories; 2],
    leads: [(f64, f64); 4],
    rounds: u64,
}

impl From<&yard::Findings> for Findings {
    fn from(found: &yard::Findings) -> Self {
        let names = || Weights::NAMES.iter().map(|&name| name.to_owned());
        let named = |weights: Weights| names().zip(weights.to_array()).collect();
        let plain = |Categories { columns, days }| (columns, days);
        let (policy, its_categories) = name_of_choice(found.choice.policy);
        Self {
            policy: policy.into(),
            its_categories: plain(its_categories),
            weights: named(found.choice.weights),
            centre: named(found.centre),
            mean: named(found.mean),
            categories: found.categories.map(plain),
            leads: found.leads.map(|Lead { saved, variance }| (saved, variance)),
            rounds: found.rounds,
        }
    }
}

impl TryFrom<Findings> for yard::Findings {
    type Error = PyErr;

    fn try_from(found: Findings) -> PyResult<Self> {
        let weights = |named: Named<f64>| weights_named(named.into_iter().collect());
        let categories = |(columns, days)| Categories { columns, days };
        let policy = policy_named(&found.policy, categories(found.its_categories))?;
        Ok(Self {
            choice: Choice { policy, weights: weights(found.weights)? },
            centre: weights(found.centre)?,
            mean: weights(found.mean)?,
            categories: found.categories.map(categories),
            leads: found.leads.map(|(saved, variance)| Lead { saved, variance }),
            rounds: found.rounds,
        })
    }
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct State {
    findings: Findings,
    upcoming: Option<Findings>,
    cargoes: Vec<Named<Option<u64>>>,
    departed: Vec<PlainVisit>,
    arrivals: usize,
    begun_at: usize,
    due_at: usize,
}

#[pyclass(frozen, module = "crp._core")]
pub struct Tuner(pub TunerState);

#[pymethods]
impl Tuner {
    fn to_plain(&self) -> State {
        let TunerState { ref findings, ref upcoming, ref departed, arrivals, begun_at, due_at } =
            self.0;
        let mut indices = HashMap::new();
        let mut cargoes = Vec::new();
        let plain = |&LoggedVisit { cargo, info, departure }: &LoggedVisit| {
            let index = *indices.entry(cargo).or_insert_with(|| {
                cargoes.push(cargo.fields().map(|(name, value)| (name.into(), value)).collect());
                cargoes.len() - 1
            });
            (index, info.arrival, info.expected, info.window, info.groups, departure)
        };
        let departed = departed.iter().map(plain).collect();
        let upcoming = upcoming.as_ref().map(Into::into);
        State { findings: findings.into(), upcoming, cargoes, departed, arrivals, begun_at, due_at }
    }

    #[staticmethod]
    fn from_plain(state: State) -> PyResult<Self> {
        let State { findings, upcoming, cargoes, departed, arrivals, begun_at, due_at } = state;
        let visit = |(index, arrival, expected, window, groups, departure): PlainVisit| {
            let fields = cargoes.get(index).ok_or(PyValueError::new_err("a cargo is missing"))?;
            let cargo =
                Cargo::from_fields(|name| PyResult::Ok(fields.get(name).copied().flatten()))?;
            Ok(LoggedVisit {
                cargo,
                info: VisitInfo { arrival, expected, window, groups },
                departure,
            })
        };
        Ok(Self(TunerState {
            findings: findings.try_into()?,
            upcoming: upcoming.map(TryInto::try_into).transpose()?,
            departed: Arc::new(departed.into_iter().map(visit).collect::<PyResult<_>>()?),
            arrivals,
            begun_at,
            due_at,
        }))
    }
}
