//! Numbers and strings, spelled in ASCII as Python spells them.

/// A short text. Copying all of its room takes no call and no branch, and so less time.
#[derive(Clone, Copy)]
pub struct Snippet {
    room: [u8; Self::ROOM],
    length: u8,
}

impl Snippet {
    const ROOM: usize = 48;

    /// # Panics
    /// If the text is too long.
    pub fn new(text: &[u8]) -> Self {
        let mut room = [0; Self::ROOM];
        room[..text.len()].copy_from_slice(text);
        Self { room, length: text.len() as u8 }
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.room[..self.length.into()]
    }

    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let end = out.len() + usize::from(self.length);
        // Passed by value, the room would be copied to the stack first, and stall the next load.
        out.put(&self.room[..]).truncate(end);
    }
}

pub trait Text {
    fn put(&mut self, text: impl AsRef<[u8]>) -> &mut Self;

    #[inline]
    fn number(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.put(itoa::Buffer::new().format(value))
    }

    /// Stacks and priorities are mostly this small.
    #[inline]
    fn small(&mut self, value: i64) -> &mut Self {
        match value {
            0..10 => self.put([b'0' + value as u8]),
            10..100 => self.put([b'0' + value as u8 / 10, b'0' + value as u8 % 10]),
            _ => self.number(value),
        }
    }
}

impl Text for Vec<u8> {
    #[inline]
    fn put(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.extend_from_slice(text.as_ref());
        self
    }
}

fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"\"'\\".contains(&byte))
}

/// Writes a string as Python's `json.dumps` does.
pub fn json_string(out: &mut Vec<u8>, text: &str) {
    if is_plain(text) {
        out.put("\"").put(text).put("\"");
        return;
    }
    out.push(b'"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit).unwrap_or(u8::MAX) {
            byte @ (b'"' | b'\\') => out.put([b'\\', byte]),
            byte @ b' '..=b'~' => out.put([byte]),
            b'\n' => out.put("\\n"),
            b'\r' => out.put("\\r"),
            b'\t' => out.put("\\t"),
            8 => out.put("\\b"),
            12 => out.put("\\f"),
            _ => out.put(format!("\\u{unit:04x}")),
        };
    }
    out.push(b'"');
}

/// Writes a string as Python's `ascii` does.
pub fn python_string(out: &mut Vec<u8>, text: &str) {
    if is_plain(text) {
        out.put("'").put(text).put("'");
        return;
    }
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    out.push(quote as u8);
    for letter in text.chars() {
        let code = u32::from(letter);
        match letter {
            _ if letter == quote || letter == '\\' => out.put([b'\\', code as u8]),
            ' '..='~' => out.put([code as u8]),
            '\n' => out.put("\\n"),
            '\r' => out.put("\\r"),
            '\t' => out.put("\\t"),
            ..='\u{ff}' => out.put(format!("\\x{code:02x}")),
            ..='\u{ffff}' => out.put(format!("\\u{code:04x}")),
            _ => out.put(format!("\\U{code:08x}")),
        };
    }
    out.push(quote as u8);
}
