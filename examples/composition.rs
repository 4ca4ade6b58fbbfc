//! Composition of power series as the transpose of power projection, after Kinoshita and Li.
//!
//! Nobody writes the composition. The circuit below takes weights w to the sums Σⱼ wⱼ [Xʲ] gⁱ, and its transpose, which the
//! Baur-Strassen pass makes, takes f to f(g). `series::compose` is a tuned form of this.

use starshift::circuit::Graph;
use starshift::{Result, poly, prelude::*, series};

/// The sums are the coefficients of Yⁱ in [Xⁿ⁻¹] P / Q, where P is w reversed and Q = 1 - Y g. n is a power of two.
fn power_projection<F: Field>(g: &[F]) -> Result<Graph<F>> {
    let (n, mut builder) = (g.len(), Builder::new());
    // Each power of Y has a row of 2 * width coefficients, of which the upper half is room for products.
    let mut q = vec![F::zero(); 4 * n];
    q[0] = F::one();
    F::sub_slices(&mut q[2 * n..], g);
    let weights = builder.input(n);
    let mut p = builder.reverse(weights)?;
    for width in (1..=n.ilog2()).rev().map(|log| 1 << log) {
        // Times Q(-X), the denominator is even in X. So only the odd part of the numerator matters, and the width halves.
        let flipped: Vec<_> =
            q.iter().enumerate().map(|(at, x)| if at % 2 == 1 { -x.clone() } else { x.clone() }).collect();
        let is_kept = |at: &usize| at % width < width / 2;
        let square = poly::product(&q, &flipped);
        q = (0..2 * n + width)
            .map(|at| if is_kept(&at) { square[2 * at].clone() } else { F::zero() })
            .collect();
        let (product, kept) =
            (builder.multiply(p, &flipped, 4 * n)?, Vec::from_iter((0..2 * n).filter(is_kept)));
        let odd = builder.gather(product, &Vec::from_iter(kept.iter().map(|at| 2 * at + 1)))?;
        p = builder.scatter(odd, &kept, 2 * n)?;
    }
    let sums = builder.gather(p, &Vec::from_iter((0..2 * n).step_by(2)))?;
    builder.finish(&[sums])
}

fn main() -> Result<()> {
    const TERMS: usize = 1 << 10;
    let f: Vec<_> = (1..=TERMS as u64).map(Ntt63::from).collect();
    let g: Vec<_> = (0..TERMS as u64).map(|power| Ntt63::from(power * power)).collect();

    let composition = power_projection(&g)?.transpose()?;
    let composed = composition.evaluate(&[&f])?.swap_remove(0);
    println!("f(g) = {:?} ..., from {} gates", &composed[..6], composition.gates().len());
    assert_eq!(composed, series::compose(&f, &g, TERMS)?);
    Ok(())
}
