//! Products of tall, thin matrices. Sums are fused and run in a fixed order, so they come out
//! the same on every processor.

/// Sixteen columns of one row. A matrix is a slice of these, row after row.
pub type Strip = [f32; WIDTH];
pub const WIDTH: usize = 16;
/// The rows of a product come in groups of this many.
pub const TILE: usize = 8;

/// Runs `job` with fused multiply-add as an instruction, where x86 would call a library for it.
/// It is told whether the sums of a whole tile fit in registers.
#[inline(always)]
pub fn vectorised<R>(job: impl FnOnce(bool) -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<R>(job: impl FnOnce(bool) -> R) -> R {
            job(true)
        }
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<R>(job: impl FnOnce(bool) -> R) -> R {
            job(false)
        }
        // Safety: each call's features were just detected.
        if is_x86_feature_detected!("avx512f") {
            return unsafe { with_avx512(job) };
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return unsafe { with_avx2(job) };
        }
    }
    job(false)
}

/// `left` has `inner` columns, and `right` has `inner` rows.
pub fn multiply(left: &[f32], inner: usize, right: &[Strip], product: &mut Vec<Strip>) {
    product.resize(left.len() / inner * (right.len() / inner), [0.0; WIDTH]);
    vectorised(
        #[inline(always)]
        |whole_tiles| match whole_tiles {
            true => multiply_by::<TILE>(left, inner, right, product),
            false => multiply_by::<{ TILE / 2 }>(left, inner, right, product),
        },
    );
}

/// Adds the transpose of `left`, which has `columns` columns, times `right` to `total`.
pub fn add_transposed_product(left: &[f32], columns: usize, right: &[Strip], total: &mut [Strip]) {
    vectorised(
        #[inline(always)]
        |whole_tiles| match whole_tiles {
            true => add_transposed_by::<TILE>(left, columns, right, total),
            false => add_transposed_by::<{ TILE / 2 }>(left, columns, right, total),
        },
    );
}

#[inline(always)]
fn add_multiple(sum: &mut Strip, factor: f32, row: &Strip) {
    for lane in 0..WIDTH {
        sum[lane] = factor.mul_add(row[lane], sum[lane]);
    }
}

#[inline(always)]
fn multiply_by<const ROWS: usize>(left: &[f32], inner: usize, right: &[Strip], out: &mut [Strip]) {
    let strips = right.len() / inner;
    for (rows, out) in left.chunks_exact(ROWS * inner).zip(out.chunks_exact_mut(ROWS * strips)) {
        let rows: [&[f32]; ROWS] = std::array::from_fn(|row| &rows[row * inner..][..inner]);
        assert!(rows.iter().all(|row| row.len() == inner), "this lifts the checks out of the loop");
        for strip in 0..strips {
            let mut sums = [[0.0; WIDTH]; ROWS];
            for index in 0..inner {
                let right_row = &right[index * strips + strip];
                for (sum, row) in sums.iter_mut().zip(&rows) {
                    add_multiple(sum, row[index], right_row);
                }
            }
            for (row, sum) in sums.into_iter().enumerate() {
                out[row * strips + strip] = sum;
            }
        }
    }
}

#[inline(always)]
fn add_transposed_by<const ROWS: usize>(
    left: &[f32],
    columns: usize,
    right: &[Strip],
    total: &mut [Strip],
) {
    let strips = total.len() / columns;
    for (tile, out) in total.chunks_exact_mut(ROWS * strips).enumerate() {
        for strip in 0..strips {
            let mut sums: [Strip; ROWS] = std::array::from_fn(|row| out[row * strips + strip]);
            for (left_row, right_row) in left.chunks_exact(columns).zip(right.chunks_exact(strips))
            {
                for (sum, factor) in sums.iter_mut().zip(left_row.as_chunks::<ROWS>().0[tile]) {
                    add_multiple(sum, factor, &right_row[strip]);
                }
            }
            for (row, sum) in sums.into_iter().enumerate() {
                out[row * strips + strip] = sum;
            }
        }
    }
}
