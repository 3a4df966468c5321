//! A plain line of a bay file.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use crp_core::{Bay, MAX_CONTAINERS};
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use crate::Line;
use crate::labels::Labels;
use crate::text::{Text, json_string};

/// A height limit as `times * tallest stack + plus`; unlimited without `plus`.
#[derive(Clone, Copy)]
pub struct HeightRule {
    pub times: i64,
    pub plus: Option<i64>,
}

impl HeightRule {
    const USUAL: Self = Self { times: 1, plus: Some(2) };

    fn limit(self, tallest: usize) -> Option<u64> {
        self.plus.map(|plus| (self.times * tallest as i64 + plus).max(1) as u64)
    }
}

pub struct Reading<'a> {
    /// A bay without a name gets this, and the number of its line.
    pub name: &'a str,
    /// Overrides each line's limit.
    pub height: Option<HeightRule>,
}

#[derive(Deserialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub enum Id {
    Text(String),
    Number(i64),
}

#[derive(Default, Deserialize)]
struct Fields<'a> {
    #[serde(default, deserialize_with = "present")]
    schema: Option<u64>,
    name: Option<Cow<'a, str>>,
    #[serde(default, deserialize_with = "present")]
    max_height: Option<Option<u64>>,
    stacks: Vec<Vec<Option<i64>>>,
    ids: Option<Vec<Vec<Option<Id>>>>,
}

/// Where there is no `max_height`, another key may be a misspelling of it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(dead_code, reason = "only the keys matter")]
struct KnownKeys {
    schema: Option<IgnoredAny>,
    name: Option<IgnoredAny>,
    stacks: IgnoredAny,
    ids: Option<IgnoredAny>,
}

/// Tells a key that holds `null` from one that is missing.
pub fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    value: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(value).map(Some)
}

#[derive(Default)]
pub struct BayLine {
    pub name: String,
    pub stacks: Vec<Vec<Option<i64>>>,
    pub ids: Option<Vec<Vec<Option<Id>>>>,
    pub limit: Option<u64>,
    /// The limit, as JSON.
    pub max_height: Vec<u8>,
    pub has_assumed_height: bool,
    pub ranked: Bay,
    containers: Vec<Option<i64>>,
    heights: Vec<usize>,
}

impl BayLine {
    /// Becomes the bay on this line, if that is plain.
    pub fn read(&mut self, line: Line, reading: &Reading) -> Option<()> {
        let is_object = line.text.trim_start().starts_with('{');
        let fields = match is_object {
            true => serde_json::from_str(line.text).ok()?,
            false => Fields { stacks: serde_json::from_str(line.text).ok()?, ..Fields::default() },
        };
        (self.stacks, self.ids) = (fields.stacks, fields.ids);
        self.heights.clear();
        self.heights.extend(self.stacks.iter().map(Vec::len));
        self.containers.clear();
        self.stacks.iter().for_each(|stack| self.containers.extend(stack));

        let tallest = self.heights.iter().copied().max()?;
        self.has_assumed_height = reading.height.is_none() && fields.max_height.is_none();
        self.limit = match (reading.height, fields.max_height) {
            (Some(rule), _) => rule.limit(tallest),
            (None, Some(limit)) => limit,
            (None, None) if is_object && serde_json::from_str::<KnownKeys>(line.text).is_err() => {
                return None;
            }
            (None, None) => HeightRule::USUAL.limit(tallest),
        };
        if fields.schema.is_some_and(|schema| schema != 1)
            || self.limit == Some(0)
            || !self.ids_fit()
            || self.may_be_padded()
        {
            return None;
        }
        self.name.clear();
        match fields.name {
            Some(name) => self.name.push_str(&name),
            None => write!(self.name, "{}-{}", reading.name, line.number).ok()?,
        }
        self.max_height.clear();
        match self.limit {
            Some(limit) => self.max_height.number(limit),
            None => self.max_height.put("null"),
        };
        let limit = self.limit.map(|limit| limit.min(MAX_CONTAINERS as u64) as usize);
        self.ranked.refill(&self.containers, &self.heights, limit).ok()
    }

    fn ids_fit(&self) -> bool {
        self.ids.as_ref().is_none_or(|ids| {
            let mut seen = HashSet::with_capacity(self.containers.len());
            ids.iter().map(Vec::len).eq(self.heights.iter().copied())
                && ids.iter().flatten().flatten().all(|id| seen.insert(id))
        })
    }

    /// A rectangle with zeros at the ends of stacks, or all along its first row, may earn a warning.
    fn may_be_padded(&self) -> bool {
        let is_air = |priority: &Option<i64>| *priority == Some(0);
        self.heights.iter().all(|&height| height == self.heights[0])
            && self.containers.iter().filter(|priority| is_air(priority)).count() >= 2
            && (self.stacks[0].iter().any(is_air)
                || self.stacks.iter().filter_map(|stack| stack.last()).any(is_air))
    }

    pub fn label(&self, labels: &mut Labels) {
        labels.start(&self.heights);
        let mut ids = self.ids.iter().flatten().flatten();
        for priority in &self.containers {
            labels.add(
                |out| {
                    match *priority {
                        Some(priority) => out.small(priority),
                        None => out.put("null"),
                    };
                },
                |out| match ids.next() {
                    Some(Some(Id::Text(id))) => json_string(out, id),
                    Some(Some(Id::Number(id))) => _ = out.number(*id),
                    _ => _ = out.put("null"),
                },
            );
        }
    }
}
