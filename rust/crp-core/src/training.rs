//! Self-play for each problem's networks, and trials of them. `crp-train` learns from these.

use crate::engine::beam::BeamRequest;
pub use crate::engine::beam::self_play::{Episode, Example, Group, Play};
use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::engine::network::places;
pub use crate::engine::network::{CONTAINER_PAIRS, MOVE_PAIRS, Model, Network};
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::bay::Bay;
use crate::model::plan::Move;
use crate::premarshal::beam::sort_by_beam;
use crate::premarshal::estimate::{self as sorting, SortingGuide};
pub use crate::premarshal::estimate::{COMPACT_HEIGHT, COMPACT_STACKS};
use crate::premarshal::greedy::sort;
use crate::retrieval::estimate::{self as retrieval, RetrievalGuide, empty_by_beam};
use crate::retrieval::greedy::{Greedy, GreedyOptions};

/// What one file of weights is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Unrestricted,
    Restricted,
    Large,
    LargeRestricted,
    Sorting,
    CompactSorting,
}

impl Subject {
    pub fn is_large(self) -> bool {
        matches!(self, Self::Large | Self::LargeRestricted)
    }

    pub fn sorts(self) -> bool {
        matches!(self, Self::Sorting | Self::CompactSorting)
    }

    fn is_restricted(self) -> bool {
        matches!(self, Self::Restricted | Self::LargeRestricted)
    }

    pub fn built_in(self) -> &'static Model {
        match self {
            _ if self.sorts() => sorting::built_in(self == Self::CompactSorting),
            _ if self.is_large() => retrieval::built_in(self.is_restricted(), usize::MAX),
            _ => retrieval::built_in(self.is_restricted(), 0),
        }
    }

    /// Plays a solvable bay of at most 2,000 containers.
    pub fn episode(self, play: Play, bay: &Bay, random: &mut Random) -> Episode {
        Backend::default().dispatch(bay, Game { subject: self, play, bay, random })
    }

    /// The relocations of the solver's own beam under `model`, or the greedy's if those are fewer.
    pub fn trial(self, model: &Model, bay: &Bay, tries: usize) -> usize {
        Backend::default().dispatch(bay, Trial { subject: self, model, bay, tries })
    }

    /// Where the subject's searches start, and the greedy's plan from there.
    fn opening<S: Storage>(self, bay: &Bay, root: Layout<S>) -> (Layout<S>, Vec<Move>) {
        let interrupt = Interrupt::never();
        let watch = &mut Watch::new(&interrupt, None);
        if self.sorts() {
            let start = Layout::<S>::untouched(root.isa(), bay);
            let steps = sort(&start, watch).expect("nothing stops the greedy");
            return (start, steps);
        }
        let mut steps = Vec::new();
        Greedy::new(bay, GreedyOptions::default(), self.is_restricted())
            .complete(&mut root.clone(), &mut steps, watch)
            .expect("nothing stops the greedy");
        (root, steps)
    }
}

struct Game<'a> {
    subject: Subject,
    play: Play<'a>,
    bay: &'a Bay,
    random: &'a mut Random,
}

impl LayoutJob for Game<'_> {
    type Output = Episode;

    fn run<S: Storage>(self, root: Layout<S>) -> Episode {
        let Self { subject, play, bay, random } = self;
        let (start, steps) = subject.opening(bay, root);
        let places = places(&start);
        if subject.sorts() {
            let guide = SortingGuide::new(play.model, &places, &start, 0);
            return play.episode(guide, start, &steps, random);
        }
        let guide = RetrievalGuide::new(play.model, &places, &start, subject.is_restricted());
        play.episode(guide, start, &steps, random)
    }
}

struct Trial<'a> {
    subject: Subject,
    model: &'a Model,
    bay: &'a Bay,
    tries: usize,
}

impl LayoutJob for Trial<'_> {
    type Output = usize;

    fn run<S: Storage>(self, root: Layout<S>) -> usize {
        let Self { subject, model, bay, tries } = self;
        let (start, greedy) = subject.opening(bay, root);
        if greedy.is_empty() {
            return 0;
        }
        let order = BeamRequest { start: &start, to_beat: greedy.len(), tries, threads: 1 };
        let interrupt = Interrupt::never();
        let watch = &mut Watch::new(&interrupt, None);
        let steps = match subject.sorts() {
            true => sort_by_beam(model, order, watch),
            false => empty_by_beam(model, subject.is_restricted(), order, watch),
        };
        let steps = steps.expect("nothing stops the beam");
        steps.map_or(greedy.len(), |steps| steps.len().min(greedy.len()))
    }
}
