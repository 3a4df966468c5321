//! The encoding of a text that does not state one.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use pyo3::prelude::*;

/// The encoding that a browser would take, by its name in the WHATWG's standard.
#[pyfunction]
pub fn detect_encoding(sample: &[u8]) -> &'static str {
    if let Some((marked, _)) = Encoding::for_bom(sample) {
        return marked.name();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may end inside a character, so it is not said to be the last.
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Allow).name()
}
