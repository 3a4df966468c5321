//! Products of tall, thin matrices. Sums are fused and run in a fixed order, so they come out
//! the same on every processor.

/// Sixteen columns of one row. A matrix is a slice of these, row after row.
pub type Strip = [f32; WIDTH];
pub const WIDTH: usize = 16;
/// The rows of a product come in groups of this many.
pub const TILE: usize = 4;

/// Runs `job` with fused multiply-add as an instruction, where x86 would call a library for it.
#[inline(always)]
pub fn vectorised<R>(job: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx2,fma")]
        fn with_features<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        // Safety: both features were just detected.
        return unsafe { with_features(job) };
    }
    job()
}

#[inline(always)]
fn add_outer_product(sums: &mut [Strip; TILE], column: [f32; TILE], row: &Strip) {
    for (sum, factor) in sums.iter_mut().zip(column) {
        for lane in 0..WIDTH {
            sum[lane] = factor.mul_add(row[lane], sum[lane]);
        }
    }
}

/// `left` has `inner` columns, and `right` has `inner` rows.
#[inline(always)]
pub fn multiply(left: &[f32], inner: usize, right: &[Strip], product: &mut Vec<Strip>) {
    let strips = right.len() / inner;
    product.resize(left.len() / inner * strips, [0.0; WIDTH]);
    for (rows, out) in left.chunks_exact(TILE * inner).zip(product.chunks_exact_mut(TILE * strips))
    {
        let rows: [&[f32]; TILE] = std::array::from_fn(|row| &rows[row * inner..][..inner]);
        for strip in 0..strips {
            let mut sums = [[0.0; WIDTH]; TILE];
            for (index, right_row) in (0..inner).zip(right.chunks_exact(strips)) {
                add_outer_product(&mut sums, rows.map(|row| row[index]), &right_row[strip]);
            }
            for (row, sum) in sums.into_iter().enumerate() {
                out[row * strips + strip] = sum;
            }
        }
    }
}

/// Adds the transpose of `left`, which has `columns` columns, times `right` to `total`.
#[inline(always)]
pub fn add_transposed_product(left: &[f32], columns: usize, right: &[Strip], total: &mut [Strip]) {
    let strips = total.len() / columns;
    for (tile, out) in total.chunks_exact_mut(TILE * strips).enumerate() {
        for strip in 0..strips {
            let mut sums: [Strip; TILE] = std::array::from_fn(|row| out[row * strips + strip]);
            for (left_row, right_row) in left.chunks_exact(columns).zip(right.chunks_exact(strips))
            {
                add_outer_product(&mut sums, left_row.as_chunks().0[tile], &right_row[strip]);
            }
            for (row, sum) in sums.into_iter().enumerate() {
                out[row * strips + strip] = sum;
            }
        }
    }
}
