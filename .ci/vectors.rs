//! The vector instructions and their tests alone, which compile in seconds.
#![allow(dead_code, unused_imports)]

#[path = "../rust/crp-core/src/engine"]
mod engine {
    pub mod random;
    pub mod simd;
}
