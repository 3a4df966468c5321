//! A plain line of a bay file.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use crp_core::{Bay, MAX_CONTAINERS};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::bay_columns::{BayColumns, span};
use crate::cursor::Cursor;
use crate::labels::Labels;
use crate::text::{Text, json_string};
use crate::{Content, Line};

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
    /// If set, it overrides each line's height limit.
    pub height: Option<HeightRule>,
    /// A line with any other unknown key is not plain, since that key may change its meaning.
    pub ignored_keys: &'a [String],
}

#[derive(Deserialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub enum Id {
    Text(String),
    Number(i64),
}

/// What a line says beside its stacks and ids. Of a key given twice, the last counts.
#[derive(Default)]
struct Fields<'a> {
    name: Option<Cow<'a, str>>,
    max_height: Option<Option<u64>>,
}

#[derive(Default)]
pub struct BayLine {
    pub name: String,
    pub ids: Option<Vec<Vec<Option<Id>>>>,
    pub limit: Option<u64>,
    /// The limit, as JSON.
    pub max_height: Vec<u8>,
    pub has_assumed_height: bool,
    pub ranked: Bay,
    /// The stacks, end to end.
    pub containers: Vec<Option<i64>>,
    pub heights: Vec<usize>,
}

impl BayLine {
    /// Reads the bay on this line, or returns `None` if the line is not plain.
    pub fn read(&mut self, line: Line, reading: &Reading) -> Option<()> {
        let fields = match line.content {
            Content::Json(text) => self.parse(text, reading.ignored_keys)?,
            Content::Row(columns, row) => self.load(columns, row)?,
        };
        let tallest = self.heights.iter().copied().max()?;
        self.has_assumed_height = reading.height.is_none() && fields.max_height.is_none();
        self.limit = match (reading.height, fields.max_height) {
            (Some(rule), _) => rule.limit(tallest),
            (None, Some(limit)) => limit,
            (None, None) => HeightRule::USUAL.limit(tallest),
        };
        if self.limit == Some(0) || !self.ids_fit() || self.may_be_padded() {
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

    fn load<'a>(&mut self, columns: &BayColumns<'a>, row: usize) -> Option<Fields<'a>> {
        let stacks = span(columns.bay_ends, row).map(|stack| span(columns.stack_ends, stack));
        self.heights.clear();
        self.heights.extend(stacks.clone().map(|stack| stack.len()));
        self.containers.clear();
        for stack in stacks.clone() {
            self.containers.extend(stack.map(|container| columns.priorities.get(container)));
        }
        self.ids = None;
        if let Some(ids) = columns.ids {
            let id = |at| Some(ids.get(at).ok()?.map(|id| Id::Text(id.to_owned())));
            self.ids = Some(stacks.map(|stack| stack.map(id).collect()).collect::<Option<_>>()?);
        }
        let name = columns.names.map_or(Ok(None), |names| names.get(row)).ok()?.map(Cow::from);
        let limit =
            columns.max_heights.map(|limits| limits.get(row).map(u64::try_from).transpose());
        Some(Fields { name, max_height: limit.transpose().ok()? })
    }

    fn parse<'a>(&mut self, text: &'a str, ignored_keys: &[String]) -> Option<Fields<'a>> {
        let (mut cursor, mut fields) = (Cursor::new(text), Fields::default());
        self.heights.clear();
        self.ids = None;
        if cursor.peek()? == b'[' {
            self.parse_stacks(&mut cursor)?;
        } else {
            cursor.each(*b"{}", |cursor| self.parse_field(cursor, &mut fields, ignored_keys))?;
        }
        cursor.peek().is_none().then_some(fields)
    }

    fn parse_field<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        fields: &mut Fields<'a>,
        ignored_keys: &[String],
    ) -> Option<()> {
        let key = cursor.string()?;
        cursor.pass(b':')?;
        match &*key {
            "schema" => cursor.integer()?.filter(|&schema| schema == 1).map(drop)?,
            "name" if cursor.peek()? == b'n' => fields.name = cursor.value()?,
            "name" => fields.name = Some(cursor.string()?),
            "max_height" => {
                fields.max_height = Some(cursor.integer()?.map(u64::try_from).transpose().ok()?)
            }
            "stacks" => self.parse_stacks(cursor)?,
            "ids" => self.ids = cursor.value()?,
            other if ignored_keys.iter().any(|key| key == other) => {
                cursor.value::<IgnoredAny>()?;
            }
            _ => return None,
        }
        Some(())
    }

    fn parse_stacks(&mut self, cursor: &mut Cursor) -> Option<()> {
        let Self { containers, heights, .. } = self;
        containers.clear();
        heights.clear();
        cursor.each(*b"[]", |cursor| {
            let below = containers.len();
            cursor.each(*b"[]", |cursor| {
                cursor.integer().map(|priority| containers.push(priority))
            })?;
            heights.push(containers.len() - below);
            Some(())
        })
    }

    pub fn stacks(&self) -> impl Iterator<Item = &[Option<i64>]> {
        let mut rest = &self.containers[..];
        self.heights.iter().map(move |&height| rest.split_off(..height).unwrap_or_default())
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
            && (self.containers[..self.heights[0]].iter().any(is_air)
                || self.stacks().filter_map(|stack| stack.last()).any(is_air))
    }

    pub fn label(&self, labels: &mut Labels) {
        labels.start(&self.heights);
        let mut ids = self.ids.iter().flatten().flatten();
        for priority in &self.containers {
            if let (&Some(priority), None) = (priority, &self.ids)
                && labels.add_usual(priority)
            {
                continue;
            }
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
