//! Two properties, each checked over every field that the crate ships. One of them is false.

use starshift::across_fields;
use starshift::laws::proptest::prop_assert_eq;
use starshift::laws::{Verdict, polynomials};

fn main() -> Verdict {
    across_fields!(F, (f in polynomials::<F>(40), g in polynomials::<F>(40)) => {
        prop_assert_eq!((&f * &g).derivative(), f.derivative() * &g + &f * g.derivative());
    })?;
    println!("The product rule held in every field.");

    let verdict = across_fields!(F, (f in polynomials::<F>(40)) => {
        prop_assert_eq!(f.derivative().degree(), f.degree().and_then(|degree| degree.checked_sub(1)));
    });
    println!("A derivative can lose more than one degree:\n{}", verdict.expect_err("X^7 does, modulo 7"));
    Ok(())
}
