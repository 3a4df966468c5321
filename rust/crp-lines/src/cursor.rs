//! Steps through a line of JSON. What every bay has is read here, and `serde_json` reads the rest.
//!
//! Each reader gives `None` for anything that it is not sure of.

use std::borrow::Cow;

use serde::Deserialize;

/// This many digits always fit in 63 bits.
const MOST_DIGITS: usize = 18;

pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The next byte that is not white space.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\t' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    pub fn pass(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    /// Has `item` read each member of a list or an object.
    #[inline(always)]
    pub fn each(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.pass(open)?;
        if self.peek()? != close {
            item(self)?;
            while self.pass(b',').is_some() {
                item(self)?;
            }
        }
        self.pass(close)
    }

    /// An integer, or `null`.
    #[inline(always)]
    pub fn integer(&mut self) -> Option<Option<i64>> {
        self.peek()?;
        let (rest, mut digits, mut value) = (&self.text.as_bytes()[self.at..], 0, 0);
        while digits < MOST_DIGITS
            && let Some(digit @ b'0'..=b'9') = rest.get(digits)
        {
            (digits, value) = (digits + 1, 10 * value + i64::from(digit - b'0'));
        }
        match rest.get(digits) {
            Some(b',' | b']' | b'}') if digits == 1 || digits > 1 && rest[0] != b'0' => {
                self.at += digits;
                Some(Some(value))
            }
            _ => self.value(),
        }
    }

    pub fn string(&mut self) -> Option<Cow<'a, str>> {
        self.peek().filter(|&byte| byte == b'"')?;
        let rest = &self.text[self.at + 1..];
        let end = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
        if rest.as_bytes()[end] != b'"' {
            return self.value().map(Cow::Owned);
        }
        self.at += end + 2;
        Some(Cow::Borrowed(&rest[..end]))
    }

    pub fn value<T: Deserialize<'a>>(&mut self) -> Option<T> {
        let mut values = serde_json::Deserializer::from_str(&self.text[self.at..]).into_iter();
        let value = values.next()?.ok()?;
        self.at += values.byte_offset();
        Some(value)
    }
}
