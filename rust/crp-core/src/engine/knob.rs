pub fn read(name: &str, usual: u64) -> u64 { std::env::var(name).map_or(usual, |v| v.parse().unwrap()) }
#[macro_export]
macro_rules! knob { ($n:literal, $u:expr) => {{ static K: std::sync::LazyLock<u64> = std::sync::LazyLock::new(|| $crate::engine::knob::read($n, $u)); *K }} }
