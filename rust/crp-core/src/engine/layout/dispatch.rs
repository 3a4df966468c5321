//! Picks the storage and the instruction set for a bay, at run time.

use super::packed::{self, Packed};
use super::wide::Wide;
use super::{IsaOf, Layout, Storage};
use crate::engine::simd::Portable;
use crate::model::bay::Bay;

/// Lets tests take a slower path than the bay and the processor allow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Backend {
    pub force_portable: bool,
    pub force_wide: bool,
}

/// Work that can run on any storage.
pub trait LayoutJob {
    type Output;
    /// Whether the containers that can leave at once are taken out first. If not, the job gets the
    /// bay as it stands.
    const STARTS_AFTER_RETRIEVALS: bool = true;

    fn run<S: Storage>(self, layout: Layout<S>) -> Self::Output;
}

impl Backend {
    /// Which path serves this bay here, such as `packed-vector`.
    pub fn describe(self, bay: &Bay) -> String {
        let storage = if self.packs(bay) { "packed" } else { "wide" };
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if self.vector().is_some() {
            return format!("{storage}-vector");
        }
        format!("{storage}-portable")
    }

    fn packs(self, bay: &Bay) -> bool {
        !self.force_wide && packed::fits(bay)
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    fn vector(self) -> Option<crate::engine::simd::Vector> {
        crate::engine::simd::Vector::detect().filter(|_| !self.force_portable)
    }

    /// Runs `job` on the bay's layout.
    pub(crate) fn dispatch<J: LayoutJob>(self, bay: &Bay, job: J) -> J::Output {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(isa) = self.vector() {
            return match bay.stack_count() {
                _ if self.packs(bay) => start::<Packed<_>, J>(isa, bay, job),
                ..=128 => start::<Wide<_, 2>, J>(isa, bay, job),
                _ => start::<Wide<_, 16>, J>(isa, bay, job),
            };
        }
        match self.packs(bay) {
            true => start::<Packed<_>, J>(Portable, bay, job),
            false => start::<Wide<_, 16>, J>(Portable, bay, job),
        }
    }
}

fn start<S: Storage, J: LayoutJob>(isa: IsaOf<S>, bay: &Bay, job: J) -> J::Output {
    job.run(match J::STARTS_AFTER_RETRIEVALS {
        true => Layout::<S>::new(isa, bay),
        false => Layout::untouched(isa, bay),
    })
}
