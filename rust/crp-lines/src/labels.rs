//! Which container each move lifts, and how a record names it.

use std::ops::Range;
use std::sync::LazyLock;

use crp_core::Move;

use crate::text::{Snippet, Text};

const GROUND: u32 = u32::MAX;
/// The labels of containers with no id, for each small priority.
static USUAL: LazyLock<Vec<Snippet>> = LazyLock::new(|| {
    let label = |priority| {
        let mut text = Vec::new();
        spell(&mut text, |out| _ = out.number(priority), |out| _ = out.put("null"));
        Snippet::new(&text)
    };
    (0..256).map(label).collect()
});

/// A bay's containers, numbered stack by stack from the bottom.
#[derive(Default)]
pub struct Slots {
    tops: Vec<u32>,
    below: Vec<u32>,
}

impl Slots {
    pub fn start(&mut self, heights: &[usize]) {
        self.tops.clear();
        self.below.clear();
        for &height in heights {
            let mut top = GROUND;
            for _ in 0..height {
                self.below.push(top);
                top = self.below.len() as u32 - 1;
            }
            self.tops.push(top);
        }
    }

    /// Makes the move, and returns the container that it lifts. It is `None` if the source is empty
    /// or there is no such target.
    #[inline]
    pub fn play(&mut self, step: Move) -> Option<usize> {
        let source = self.tops.get_mut(step.source())?;
        let container = *source;
        let below = self.below.get_mut(container as usize)?;
        *source = *below;
        if let Some(target) = step.target() {
            *below = std::mem::replace(self.tops.get_mut(target)?, container);
        }
        Some(container as usize)
    }
}

/// The end of a move's JSON, which names the container that it lifts.
#[derive(Clone)]
enum Label {
    Usual(&'static Snippet),
    Spelled(Range<usize>),
}

/// Each container's label, which is spelled only once.
#[derive(Default)]
pub struct Labels {
    slots: Slots,
    labels: Vec<Label>,
    text: Vec<u8>,
}

impl Labels {
    pub fn start(&mut self, heights: &[usize]) {
        self.slots.start(heights);
        self.labels.clear();
        self.text.clear();
    }

    /// Adds the next container. Each function writes a JSON value.
    #[inline]
    pub fn add(&mut self, priority: impl FnOnce(&mut Vec<u8>), id: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        spell(&mut self.text, priority, id);
        self.labels.push(Label::Spelled(start..self.text.len()));
    }

    /// Adds the next container, which has no id, if its priority is small.
    #[inline]
    pub(crate) fn add_usual(&mut self, priority: i64) -> bool {
        let label = usize::try_from(priority).ok().and_then(|priority| USUAL.get(priority));
        label.map(|label| self.labels.push(Label::Usual(label))).is_some()
    }

    /// The label of the container that the move lifts.
    #[inline]
    pub(crate) fn play(&mut self, step: Move) -> Option<&[u8]> {
        Some(match &self.labels[self.slots.play(step)?] {
            Label::Usual(label) => label.text(),
            Label::Spelled(span) => &self.text[span.clone()],
        })
    }

    /// Writes what `play` returns.
    #[inline]
    pub(crate) fn write(&mut self, step: Move, out: &mut Vec<u8>) -> Option<()> {
        match &self.labels[self.slots.play(step)?] {
            Label::Usual(label) => label.write(out),
            Label::Spelled(span) => _ = out.put(&self.text[span.clone()]),
        }
        Some(())
    }
}

#[inline]
fn spell(out: &mut Vec<u8>, priority: impl FnOnce(&mut Vec<u8>), id: impl FnOnce(&mut Vec<u8>)) {
    priority(out.put(", \"priority\": "));
    id(out.put(", \"container\": "));
    out.push(b'}');
}
