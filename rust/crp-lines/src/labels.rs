//! Which container each move lifts, and how a record names it.

use crp_core::Move;

use crate::text::Text;

const GROUND: u32 = u32::MAX;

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

    /// The container that the move lifts, if there is one, and a stack to take it.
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

/// For each container, the end of a move that lifts it. Each is spelled only once.
#[derive(Default)]
pub struct Labels {
    slots: Slots,
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl Labels {
    pub fn start(&mut self, heights: &[usize]) {
        self.slots.start(heights);
        self.text.clear();
        self.starts.clear();
        self.starts.push(0);
    }

    /// Adds the next container. Each function writes a JSON value.
    #[inline]
    pub fn add(&mut self, priority: impl FnOnce(&mut Vec<u8>), id: impl FnOnce(&mut Vec<u8>)) {
        priority(self.text.put(", \"priority\": "));
        id(self.text.put(", \"container\": "));
        self.text.push(b'}');
        self.starts.push(self.text.len());
    }

    #[inline]
    pub(crate) fn play(&mut self, step: Move) -> Option<&[u8]> {
        let container = self.slots.play(step)?;
        Some(&self.text[self.starts[container]..self.starts[container + 1]])
    }
}
