//! The paper's partial convolution, put together from the public pieces.

use std::sync::Arc;

use starshift::circuit::{Builder, Circuit, Differentiable};
use starshift::field::{Field, Ntt63, Zero};
use starshift::poly::ProductTree;
use starshift::{Error, Options, Result, convolution};

/// The entries of x * y at the `wanted` indices.
fn partial_convolution<F: Field>(x: &[(i128, F)], y: &[(i128, F)], wanted: &[i128]) -> Result<Vec<F>> {
    let (minus_b, y): (Vec<_>, Vec<_>) = y.iter().map(|(index, value)| (-index, value.clone())).unzip();
    let (t, _): (Vec<_>, Vec<_>) =
        convolution::sumset(wanted, &minus_b, &Options::new())?.into_iter().unzip();

    let omega = F::large_order_element(0);
    let inverse = omega.inverse().ok_or(Error::DivisionByZero)?;
    let power = |&index: &i128| (if index < 0 { &inverse } else { &omega }).pow(index.unsigned_abs() as u64);
    let tree = |indices: &[i128]| Arc::new(ProductTree::new(&indices.iter().map(power).collect::<Vec<_>>()));

    // The sparse convolution of z, on C, with y, on -B. Its entries lie in T = C - B.
    let mut builder = Builder::new();
    let (z_in, y_in, x_in) = (builder.input(wanted.len()), builder.input(y.len()), builder.input(t.len()));
    let z_hat = builder.power_sums(z_in, &tree(wanted), t.len())?;
    let y_hat = builder.power_sums(y_in, &tree(&minus_b), t.len())?;
    let w_hat = builder.mul(z_hat, y_hat)?;
    let w = builder.solve_power_sums(w_hat, &tree(&t))?;

    // Paired with x it is Σ x_a y_b z_(a+b), whose derivative by z_c is (x * y)[c].
    let pairing = builder.dot(w, x_in)?;
    let derivative = builder.finish(&[pairing])?.gradient(&[0])?;

    let x_at = |index| x.iter().find(|(own, _)| own == index).map_or(F::zero(), |(_, value)| value.clone());
    Ok(derivative.evaluate(&[&[], &y, &t.iter().map(x_at).collect::<Vec<_>>()])?.concat())
}

fn main() -> Result<()> {
    let embed = |(index, value)| (index, Ntt63::from_u64(value));
    let x = [(0, 1), (1_000_000, 2), (9_000_000, 3)].map(embed);
    let y = [(0, 10), (1_000_000, 100)].map(embed);
    let entries = partial_convolution(&x, &y, &[5, 1_000_000, 10_000_000])?;
    println!("{entries:?}");
    assert_eq!(entries, [Ntt63::zero(), Ntt63::from_u64(120), Ntt63::from_u64(300)]);
    Ok(())
}
