//! The hash by which `--resume` knows a bay. The format fixes it: BLAKE2b of Python's `ascii` of
//! the tuple `(name, (stacks, max_height, ids), settings)`.

use crate::bay_line::{BayLine, Id};
use crate::text::{Text, python_string};

/// The bay's fingerprint, in hexadecimal. `text` is only a buffer.
pub fn of(bay: &BayLine, settings: &str, text: &mut Vec<u8>) -> impl AsRef<str> + use<> {
    text.clear();
    let out = text.put("(");
    python_string(out, &bay.name);
    table(out.put(", ("), bay.stacks(), |out, &priority| _ = out.small(priority));
    optional(out.put(", "), &bay.limit, |out, &limit| _ = out.number(limit));
    optional(out.put(", "), &bay.ids, |out, ids| {
        table(out, ids.iter().map(Vec::as_slice), |out, id| match id {
            Id::Text(id) => python_string(out, id),
            Id::Number(id) => _ = out.number(*id),
        })
    });
    out.put("), ").put(settings).put(")");
    blake2b_simd::Params::new().hash_length(8).hash(out).to_hex()
}

fn table<'a, T: 'a>(
    out: &mut Vec<u8>,
    rows: impl Iterator<Item = &'a [Option<T>]>,
    write: impl Fn(&mut Vec<u8>, &T),
) {
    tuple(out, rows, |out, row| tuple(out, row.iter(), |out, cell| optional(out, cell, &write)));
}

fn tuple<T>(out: &mut Vec<u8>, items: impl Iterator<Item = T>, write: impl Fn(&mut Vec<u8>, T)) {
    let mut count = 0;
    out.put("(");
    for item in items {
        write(out, item);
        out.put(", ");
        count += 1;
    }
    // A tuple of one keeps its comma.
    out.truncate(out.len() - count.min(2));
    out.put(")");
}

fn optional<T>(out: &mut Vec<u8>, value: &Option<T>, write: impl Fn(&mut Vec<u8>, &T)) {
    match value {
        Some(value) => write(out, value),
        None => _ = out.put("None"),
    }
}
