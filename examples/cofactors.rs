//! The gradient of a determinant circuit is the matrix of cofactors.

use starshift::Result;
use starshift::circuit::{Scalar, ScalarCircuit};
use starshift::field::{Field, Ntt63, One};

const N: usize = 3;

/// Gaussian elimination with no pivoting, since a circuit cannot branch.
fn determinant(entries: &[Scalar<Ntt63>]) -> Vec<Scalar<Ntt63>> {
    let (mut matrix, mut product) = (entries.to_vec(), Scalar::one());
    for pivot in 0..N {
        product *= &matrix[pivot * N + pivot];
        for row in pivot + 1..N {
            let factor = &matrix[row * N + pivot] / &matrix[pivot * N + pivot];
            for column in pivot + 1..N {
                matrix[row * N + column] = &matrix[row * N + column] - &factor * &matrix[pivot * N + column];
            }
        }
    }
    vec![product]
}

fn main() -> Result<()> {
    let circuit = ScalarCircuit::build(N * N, determinant)?;
    let gradient = circuit.derivatives(0)?;
    println!(
        "the determinant has size {}, and all its derivatives together {}",
        circuit.size(),
        gradient.size()
    );

    let embed = |entry: i32| Ntt63::from_integer(&entry.into());
    let matrix = [1, 2, 3, 4, 5, 6, 7, 8, 10].map(embed);
    assert_eq!(circuit.values(&matrix)?, [embed(-3)]);
    assert_eq!(gradient.values(&matrix)?, [2, 2, -3, 4, -11, 6, -3, 6, -3].map(embed));
    println!("its gradient is the matrix of cofactors");
    Ok(())
}
