//! The determinant of a 30 × 30 matrix of words, and all its cofactors, over the integers.
//!
//! The blueprint is one method. The driver derives a bound from the gates, and draws as many primes as that calls for. The
//! cofactors are the derivatives of the determinant, so the Baur-Strassen pass gives all 900 for a few times the cost of it.

use starshift::{Result, prelude::*};

const N: usize = 30;

struct Determinant;

impl Blueprint for Determinant {
    /// Bird's method, which never divides: X becomes μ(X) A, N - 1 times. μ(X) is the part of X above the diagonal, and has
    /// on the diagonal the negative sum of the later diagonal entries.
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let pairs = || (0..N).flat_map(|i| (i + 1..N).map(move |k| (i, k)));
        let terms: Vec<_> = pairs().flat_map(|(i, k)| (0..N).map(move |j| (i, k, j))).collect();
        let places = |place: fn(usize, usize, usize) -> usize| {
            Vec::from_iter(terms.iter().map(|&(i, k, j)| place(i, k, j)))
        };
        let mut builder = Builder::new();
        let a = builder.input(N * N);
        let [a_kj, a_ij] = [
            builder.gather(a, &places(|_, k, j| k * N + j))?,
            builder.gather(a, &places(|i, _, j| i * N + j))?,
        ];
        let [ik, kk, ij] =
            [places(|i, k, _| i * N + k), places(|_, k, _| k * N + k), places(|i, _, j| i * N + j)];
        let mut x = a;
        for _ in 1..N {
            // The negative of entry ij of μ(X) A is the sum of x_kk a_ij - x_ik a_kj over k > i.
            let [x_kk, x_ik] = [builder.gather(x, &kk)?, builder.gather(x, &ik)?];
            let [first, second] = [builder.mul(x_kk, a_ij)?, builder.mul(x_ik, a_kj)?];
            let differences = builder.sub(first, second)?;
            x = builder.scatter(differences, &ij, N * N)?;
        }
        let determinant = builder.gather(x, &[0])?;
        builder.finish(&[determinant])
    }
}

fn main() -> Result<()> {
    let words = std::iter::successors(Some(1i64), |x| {
        Some((x ^ x >> 29).wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1))
    });
    let (matrix, family) = (Integers::from(Vec::from_iter(words.take(N * N))), Family::ntt());
    let mut driver = Driver::new(Determinant, &family);
    let determinant: BigInt = driver.evaluate(&[&matrix])?[0].iter().sum();
    let cofactors = driver.gradient(&[0], &[&matrix], &[&vec![1].into()])?.swap_remove(0);
    println!(
        "The determinant has {} bits, and ends in {}.",
        determinant.bits(),
        determinant.magnitude() % 1_000_000u32
    );

    // A row times its own cofactors is the determinant, and times those of another row 0.
    let (entries, cofactors) = (Vec::from_iter(matrix.iter()), Vec::from_iter(cofactors.iter()));
    for (i, row) in entries.chunks(N).enumerate() {
        for (j, others) in cofactors.chunks(N).enumerate() {
            assert_eq!(
                row.iter().zip(others).map(|(x, y)| x * y).sum::<BigInt>(),
                &determinant * u8::from(i == j)
            );
        }
    }
    assert!(!determinant.is_zero());
    println!("The matrix times its adjugate is the determinant times the identity.");
    Ok(())
}
