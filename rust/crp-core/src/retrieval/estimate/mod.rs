//! What guides a beam that empties a bay.

mod containers;
mod moves;
mod profile;
mod sweep;

use std::sync::LazyLock;

use moves::Proposer;
use sweep::Sweep;

use crate::engine::beam::{Beam, BeamRequest, Guide};
use crate::engine::layout::{Backend, IsaOf, Layout, LayoutJob, Storage};
use crate::engine::network::{
    Estimator, Hint, MOST_CONTAINERS, Model, ONE, Observer, Proposals, places,
};
use crate::engine::watch::{Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::plan::Move;

/// Past this many containers, a bay has weights of its own, and a free beam may wander.
pub(super) const LARGE_BAY: usize = 200;
/// A move that digs nothing and gains less than this is penalised by a multiple of its shortfall.
const FAIR_GAIN: i32 = ONE * 4 / 5;
const IDLE_PENALTY: i32 = 4;

/// The weights for a beam that starts with so many containers.
pub(crate) fn built_in(restricted: bool, containers: usize) -> &'static Model {
    macro_rules! weights {
        ($file:literal) => {{
            static MODEL: LazyLock<Model> = LazyLock::new(|| {
                Model::from_bytes(include_bytes!(concat!("../../../weights/", $file)))
            });
            &MODEL
        }};
    }
    match (restricted, containers > LARGE_BAY) {
        (false, false) => weights!("unrestricted.bin"),
        (false, true) => weights!("large.bin"),
        (true, false) => weights!("restricted.bin"),
        (true, true) => weights!("large-restricted.bin"),
    }
}

pub(crate) fn empty_by_beam<S: Storage>(
    model: &Model,
    restricted: bool,
    order: BeamRequest<S>,
    watch: &mut Watch,
) -> Result<Option<Vec<Move>>, Stopped> {
    let places = places(order.start);
    let guide = || RetrievalGuide::new(model, &places, order.start, restricted).with_idle_penalty();
    Beam::new(order.start, guide, order.tries, order.threads).search(order.to_beat, watch)
}

pub(crate) struct RetrievalGuide<'a> {
    estimator: Estimator<'a, Sweep>,
    proposer: Proposer<'a>,
    restricted: bool,
    is_wary: bool,
}

impl<'a> RetrievalGuide<'a> {
    /// A guide for `start` and the layouts that follow from it.
    pub fn new<S: Storage>(
        model: &'a Model,
        places: &'a [i16],
        start: &Layout<S>,
        restricted: bool,
    ) -> Self {
        let sweep = Sweep::new(start.stack_count(), start.containers());
        Self {
            estimator: Estimator::new(model, places, sweep),
            proposer: Proposer::new(model, places, restricted),
            restricted,
            is_wary: false,
        }
    }

    /// Turns on the penalties for idle moves. A search wants them, and self-play does not.
    fn with_idle_penalty(self) -> Self {
        Self { is_wary: !self.restricted, ..self }
    }
}

impl<S: Storage> Guide<S> for RetrievalGuide<'_> {
    fn work(layout: &Layout<S>) -> usize {
        containers::work(layout)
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

    /// The estimate's noise grows with the bay, and a beam picks the layouts that it flatters.
    fn penalty(&self, layout: &Layout<S>, step: Move, regret: i32, gain: i32) -> i32 {
        if !self.is_wary {
            return 0;
        }
        // The guess of a regret is no noisier on a large bay, so there it counts too.
        let doubt = regret * layout.containers().saturating_sub(100) as i32 / 100;
        // Some idle move always looks better than a dig that must be made anyway.
        let is_idle = layout.containers() > LARGE_BAY
            && !is_dig(layout, step)
            && !removes_blocker(layout, step);
        doubt + i32::from(is_idle) * IDLE_PENALTY * (FAIR_GAIN - gain).max(0)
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
        if self.is_wary && layout.containers() > LARGE_BAY {
            self.proposer.proposals.favour_one(|step| is_dig(layout, step));
        }
        &self.proposer.proposals
    }
}

fn is_dig<S: Storage>(layout: &Layout<S>, step: Move) -> bool {
    layout.capacity(step.source()) == layout.urgent()
}

fn removes_blocker<S: Storage>(layout: &Layout<S>, step: Move) -> bool {
    let top = layout.top(step.source());
    layout.capacity(step.source()) < top && top <= layout.capacity(step.destination())
}

/// The relocations that a bay is estimated to need, in 4096ths. For differential tests.
pub fn estimate(bay: &Bay, restricted: bool, backend: Backend) -> Option<i32> {
    struct Job(&'static Model);

    impl LayoutJob for Job {
        type Output = Option<i32>;

        fn run<S: Storage>(self, layout: Layout<S>) -> Option<i32> {
            let score = || {
                let places = places(&layout);
                RetrievalGuide::new(self.0, &places, &layout, false)
                    .estimate(&layout, &mut Vec::new())
            };
            (layout.containers() <= MOST_CONTAINERS).then(score)
        }
    }

    backend.dispatch(bay, Job(built_in(restricted, 0)))
}
