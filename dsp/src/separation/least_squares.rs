//! Linear least squares by the normal equations, `JᵀJ x = Jᵀe`.

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

/// Columns whose products are summed together, so that each load serves several. Their nine sums
/// still fit into sixteen registers.
pub(super) const TILE: usize = 3;
/// A column's length is a multiple of this.
pub(super) const LANES: usize = 16;

/// The lower triangle of `JᵀJ`, row by row in a square. `matrix` holds whole tiles of columns.
pub(super) fn gram(matrix: &[f32], rows: usize, products: &mut Vec<f32>) {
    let columns = matrix.len() / rows;
    products.resize(columns * columns, 0.0);
    dispatch!(crate::simd::level(), simd => gram_tiles(simd, matrix, rows, products));
}

#[simd]
fn gram_tiles<S: Simd>(simd: S, matrix: &[f32], rows: usize, products: &mut [f32]) {
    let columns = matrix.len() / rows;
    let lanes = S::f32s::LEN;
    for i in (0..columns).step_by(TILE) {
        for j in (0..=i).step_by(TILE) {
            let mut left: [&[f32]; TILE] = [&[]; TILE];
            let mut right: [&[f32]; TILE] = [&[]; TILE];
            for n in 0..TILE {
                left[n] = &matrix[(i + n) * rows..][..rows];
                right[n] = &matrix[(j + n) * rows..][..rows];
            }
            let mut sums = [[S::f32s::splat(simd, 0.0); TILE]; TILE];
            let mut row = 0;
            while row + lanes <= rows {
                for a in 0..TILE {
                    let x = S::f32s::from_slice(simd, &left[a][row..row + lanes]);
                    for b in 0..TILE {
                        let y = S::f32s::from_slice(simd, &right[b][row..row + lanes]);
                        sums[a][b] = x.mul_add(y, sums[a][b]);
                    }
                }
                row += lanes;
            }
            for a in 0..TILE {
                for b in 0..TILE {
                    products[(i + a) * columns + j + b] = sums[a][b].reduce_sum();
                }
            }
        }
    }
}

/// Solves `A x = b` by Cholesky's method, leaving x in `b`. Only the lower triangle of A is read,
/// and it is overwritten. Returns whether A was positive definite.
pub(super) fn solve(a: &mut [f64], b: &mut [f64]) -> bool {
    dispatch!(crate::simd::level(), simd => cholesky(simd, a, b))
}

#[simd]
fn cholesky<S: Simd>(_: S, a: &mut [f64], b: &mut [f64]) -> bool {
    let size = b.len();
    let mut column = vec![0.0; size];
    for k in 0..size {
        let pivot = a[k * size + k].sqrt();
        if !pivot.is_normal() {
            return false;
        }
        a[k * size + k] = pivot;
        b[k] /= pivot;
        for i in k + 1..size {
            let row = &mut a[i * size..][..=i];
            let factor = row[k] / pivot;
            row[k] = factor;
            column[i] = factor;
            b[i] -= factor * b[k];
            for (value, other) in row[k + 1..].iter_mut().zip(&column[k + 1..]) {
                *value -= factor * other;
            }
        }
    }
    for k in (0..size).rev() {
        b[k] /= a[k * size + k];
        let solved = b[k];
        for (value, factor) in b[..k].iter_mut().zip(&a[k * size..]) {
            *value -= factor * solved;
        }
    }
    b.iter().all(|value| value.is_finite())
}
