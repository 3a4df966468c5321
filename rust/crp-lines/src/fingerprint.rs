//! The hash by which `--resume` knows a bay. The format fixes it: BLAKE2b of Python's `ascii` of
//! the tuple `(name, (stacks, max_height, ids), settings)`.

use blake2b_simd::Params;
use blake2b_simd::many::{HashManyJob, hash_many};

use crate::bay_line::{BayLine, Id};
use crate::text::{Text, python_string};

/// Each bay's fingerprint, in hexadecimal. Several are hashed at once, in vector lanes. `text` is
/// only a buffer.
pub fn of_each<'a>(
    bays: impl Iterator<Item = &'a BayLine>,
    settings: &str,
    text: &mut Vec<u8>,
) -> Vec<impl AsRef<str> + 'static> {
    text.clear();
    let spelled = |bay| {
        let start = text.len();
        spell(bay, settings, text);
        start..text.len()
    };
    let spans: Vec<_> = bays.map(spelled).collect();
    let mut params = Params::new();
    params.hash_length(8);
    let mut jobs: Vec<_> =
        spans.into_iter().map(|span| HashManyJob::new(&params, &text[span])).collect();
    hash_many(&mut jobs);
    jobs.iter().map(|job| job.to_hash().to_hex()).collect()
}

fn spell(bay: &BayLine, settings: &str, out: &mut Vec<u8>) {
    python_string(out.put("("), &bay.name);
    table(out.put(", ("), bay.stacks(), |out, &priority| _ = out.small(priority));
    optional(out.put(", "), &bay.limit, |out, &limit| _ = out.number(limit));
    optional(out.put(", "), &bay.ids, |out, ids| {
        table(out, ids.iter().map(Vec::as_slice), |out, id| match id {
            Id::Text(id) => python_string(out, id),
            Id::Number(id) => _ = out.number(*id),
        })
    });
    out.put("), ").put(settings).put(")");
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
