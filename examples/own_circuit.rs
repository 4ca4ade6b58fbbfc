//! A convolution circuit of your own, differentiated and run over the integers.
//!
//! The circuit convolves three vectors modulo N. The derivative of its entry 0 by the third vector tells each
//! c how many pairs have a + b + c = 0 modulo N, although nobody wrote a circuit for that.

use starshift::Result;
use starshift::prelude::*;

const N: usize = 7;

struct TripleConvolution;

impl Blueprint for TripleConvolution {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let mut builder = Builder::new();
        let [x, y, z] = [N; 3].map(|len| builder.input(len));
        let pairs = builder.convolve(x, y)?;
        let triples = builder.convolve(pairs, z)?;
        let wrapped = builder.wrap(triples, N)?;
        builder.finish(&[wrapped])
    }
}

fn indicator(set: &[usize]) -> Integers {
    Vec::from_iter((0..N).map(|index| i64::from(set.contains(&index)))).into()
}

fn main() -> Result<()> {
    let (a, b, c) = (indicator(&[1, 2, 4]), indicator(&[0, 1, 2]), indicator(&[3, 4]));
    for family in [Family::ntt(), Family::cheng()] {
        let mut driver = Driver::new(TripleConvolution, &family);
        let triples = driver.evaluate(&[&a, &b, &c])?;
        let pairs = driver.gradient(&[2], &[&a, &b, &c], &[&indicator(&[0])])?;
        println!("{driver}");
        println!("  triples with each sum: {:?}", Vec::from_iter(triples[0].iter()));
        println!("  pairs that cancel each c: {:?}", Vec::from_iter(pairs[0].iter()));
        assert_eq!(pairs[0], vec![0, 1, 1, 2, 2, 2, 1].into());
    }
    Ok(())
}
