//! Self-play for each problem's networks. `crp-train` learns from it.

pub use crate::engine::beam::self_play::{Episode, Example, Group, Play};
use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::engine::network::places;
pub use crate::engine::network::{CONTAINER_PAIRS, MOVE_PAIRS, Model, Network};
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::bay::Bay;
use crate::premarshal::estimate::SortingGuide;
use crate::premarshal::greedy::sort;
use crate::retrieval::estimate::RetrievalGuide;
use crate::retrieval::greedy::{Greedy, GreedyOptions};

/// What one file of weights is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Unrestricted,
    Restricted,
    Large,
    LargeRestricted,
    Sorting,
}

impl Subject {
    pub fn is_large(self) -> bool {
        matches!(self, Self::Large | Self::LargeRestricted)
    }

    /// Plays a solvable bay of at most 2,000 containers.
    pub fn episode(self, play: Play, bay: &Bay, random: &mut Random) -> Episode {
        Backend::default().dispatch(bay, Game { subject: self, play, bay, random })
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

    fn run<S: Storage>(self, start: Layout<S>) -> Episode {
        let Self { subject, play, bay, random } = self;
        let interrupt = Interrupt::never();
        let (watch, restricted) = (
            &mut Watch::new(&interrupt, None),
            matches!(subject, Subject::Restricted | Subject::LargeRestricted),
        );
        if subject == Subject::Sorting {
            let start = Layout::<S>::untouched(start.isa(), bay);
            let (steps, places) =
                (sort(&start, watch).expect("nothing stops the greedy"), places(&start));
            return play.episode(
                SortingGuide::new(play.model, &places, &start, 0),
                start,
                &steps,
                random,
            );
        }
        let (mut steps, places) = (Vec::new(), places(&start));
        Greedy::new(bay, GreedyOptions::default(), restricted)
            .complete(&mut start.clone(), &mut steps, watch)
            .expect("nothing stops the greedy");
        let guide = RetrievalGuide::new(play.model, &places, &start, restricted);
        play.episode(guide, start, &steps, random)
    }
}
