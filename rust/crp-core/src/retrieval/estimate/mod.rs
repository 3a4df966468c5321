//! What guides a beam that empties a bay.

mod containers;
mod moves;
mod profile;
mod sweep;

use std::sync::LazyLock;

use containers::Estimator;
use moves::Proposer;

use crate::engine::beam::{Guide, Observer};
use crate::engine::layout::{Backend, IsaOf, Layout, LayoutJob, Storage};
use crate::engine::network::{Hint, MOST_CONTAINERS, Model, Proposals, places};
use crate::model::bay::Bay;
use crate::model::plan::Move;

/// Past this many containers, unrestricted rules have weights of their own.
const LARGE_BAY: usize = 200;

/// The weights for a beam that starts with so many containers.
pub(crate) fn built_in(restricted: bool, containers: usize) -> &'static Model {
    macro_rules! weights {
        ($file:literal) => {{
            static MODEL: LazyLock<Model> = LazyLock::new(|| match std::env::var("WDIR") { Ok(dir) => Model::from_bytes(&std::fs::read(format!("{dir}/{}", $file)).unwrap()), _ => Model::from_bytes(include_bytes!(concat!("../../../weights/", $file))) });
            &MODEL
        }};
    }
    match restricted {
        true => weights!("restricted.bin"),
        false if containers > crate::knob!("FREE", LARGE_BAY as u64) as usize => weights!("large.bin"),
        false => weights!("unrestricted.bin"),
    }
}

pub(crate) struct RetrievalGuide<'a> {
    estimator: Estimator<'a>,
    proposer: Proposer<'a>,
    restricted: bool,
}

impl<'a> RetrievalGuide<'a> {
    /// Serves `start` and the layouts that follow from it.
    pub fn new<S: Storage>(
        model: &'a Model,
        places: &'a [i16],
        start: &Layout<S>,
        restricted: bool,
    ) -> Self {
        let estimator = Estimator::new(model, places, start);
        Self { estimator, proposer: Proposer::new(model, places, restricted), restricted }
    }
}

impl<S: Storage> Guide<S> for RetrievalGuide<'_> {
    fn work(layout: &Layout<S>) -> usize {
        Estimator::work(layout)
    }

    fn certain_moves(layout: &Layout<S>) -> usize {
        layout.badly_placed()
    }

    #[inline(always)]
    fn play(layout: &mut Layout<S>, step: Move) -> bool {
        layout.relocate(step)
    }

    #[inline(always)]
    fn hash(&self, layout: &Layout<S>) -> u64 {
        layout.short_hash(self.restricted)
    }

    fn score(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        observe: impl Observer<IsaOf<S>>,
    ) -> i32 {
        self.estimator.score(layout, hints, observe)
    }

    fn propose(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        last: Option<Move>,
        spare: usize,
    ) -> &Proposals {
        self.proposer.propose(layout, hints, last.map(Move::destination), spare);
        &self.proposer.proposals
    }
}

/// The relocations that a bay is estimated to need, in 4096ths. For differential tests.
pub fn estimate(bay: &Bay, restricted: bool, backend: Backend) -> Option<i32> {
    struct Job(&'static Model);

    impl LayoutJob for Job {
        type Output = Option<i32>;

        fn run<S: Storage>(self, layout: Layout<S>) -> Option<i32> {
            let score = || {
                let places = places(&layout);
                Estimator::new(self.0, &places, &layout).score(&layout, &mut Vec::new(), |_, _| {})
            };
            (layout.containers() <= MOST_CONTAINERS).then(score)
        }
    }

    backend.dispatch(bay, Job(built_in(restricted, 0)))
}
