//! Running one law on many cases, and reporting the smallest that breaks it.

use std::any::Any;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{
    Config, RngAlgorithm, TestCaseError, TestCaseResult, TestError, TestRng, TestRunner,
};

use super::cases::{Cases, Shrinking};
use crate::field::Field;

/// The outcome of checking a group of laws.
pub type Verdict = Result<(), Violation>;

/// A law or property that a field breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the law \"{law}\" fails at {counterexample}: {detail}")]
#[non_exhaustive]
pub struct Violation {
    /// The law: an equation, or the name of the method that is wrong.
    pub law: &'static str,
    /// The smallest failing input that shrinking found, in the order of the law's variables.
    pub counterexample: String,
    /// What went wrong there: the values that differ, an error, or the message of a panic.
    pub detail: String,
}

/// Whether a law holds in one case, and if not, what was seen.
pub(super) type Finding = Result<(), String>;

pub(super) fn equal<T: PartialEq + Debug>(found: T, expected: T) -> Finding {
    if found == expected { Ok(()) } else { Err(format!("{found:?} is not {expected:?}")) }
}

/// Names the first entry that differs, rather than print both slices.
pub(super) fn equal_entries<T: PartialEq + Debug>(found: &[T], expected: &[T]) -> Finding {
    equal(found.len(), expected.len()).map_err(|lengths| format!("the length {lengths}"))?;
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        equal(found, expected).map_err(|values| format!("at index {index}, {values}"))?;
    }
    Ok(())
}

/// Reports on a law that has only the one case, `input`.
pub(super) fn check_once(law: &'static str, input: &dyn Debug, finding: Finding) -> Verdict {
    finding.map_err(|detail| Violation { law, counterexample: format!("{input:?}"), detail })
}

/// Tries a law on `cases` inputs.
pub(super) fn check<T: Debug>(
    law: &'static str,
    cases: u32,
    inputs: &BoxedStrategy<T>,
    holds: &dyn Fn(&T) -> Finding,
) -> Verdict {
    run(law, cases, inputs, &|input| holds(&input).map_err(TestCaseError::fail))
}

/// Tries a law on each of some inputs, which are chosen and so do not shrink.
pub(super) fn check_each<T: Debug>(
    law: &'static str,
    inputs: impl IntoIterator<Item = T>,
    holds: &dyn Fn(&T) -> Finding,
) -> Verdict {
    inputs.into_iter().try_for_each(|input| {
        let finding =
            catch_unwind(AssertUnwindSafe(|| holds(&input))).unwrap_or_else(|panic| Err(message(panic)));
        finding.or_else(|detail| check_once(law, &input, Err(detail)))
    })
}

/// The result of making inputs by the field's own arithmetic, which may panic.
pub(super) fn prepared<T>(make: impl FnOnce() -> T) -> Result<T, Violation> {
    catch_unwind(AssertUnwindSafe(make)).map_err(|panic| Violation {
        law: "the arithmetic does not panic",
        counterexample: "an element at an edge".to_owned(),
        detail: message(panic),
    })
}

/// The first `count` values of a strategy.
pub(super) fn samples<T: Debug>(strategy: &BoxedStrategy<T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::deterministic();
    (0..count).filter_map(|_| strategy.new_tree(&mut runner).ok()).map(|tree| tree.current()).collect()
}

fn message(panic: Box<dyn Any + Send>) -> String {
    let literal = panic.downcast_ref().copied();
    panic.downcast_ref::<String>().cloned().unwrap_or_else(|| literal.unwrap_or("a panic").to_owned())
}

/// Tries a property of [`across_fields!`](crate::across_fields) over one field, and names that if it fails.
#[doc(hidden)]
pub fn check_over<F: Field, T: Debug>(
    law: &'static str,
    cases: u32,
    inputs: BoxedStrategy<T>,
    holds: &dyn Fn(T) -> TestCaseResult,
) -> Verdict {
    run(law, cases, &inputs, holds).map_err(|violation| Violation {
        detail: format!("over {}, {}", F::name(), violation.detail),
        ..violation
    })
}

fn run<T: Debug>(
    law: &'static str,
    cases: u32,
    inputs: &BoxedStrategy<T>,
    holds: &dyn Fn(T) -> TestCaseResult,
) -> Verdict {
    run_cases(law, cases, Cases(&|runner| Ok(Box::new(Shrinking(inputs.new_tree(runner)?, holds)))))
}

fn run_cases(law: &'static str, cases: u32, inputs: Cases) -> Verdict {
    /// Enough to shrink a few dozen elements of two words each.
    const SHRINKING_STEPS: u32 = 1 << 13;
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: SHRINKING_STEPS, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    // Proptest catches a panic in a law, but not one in the arithmetic that builds the law's input.
    let run = AssertUnwindSafe(|| runner.run(&inputs, |case| case.check()));
    let cause = match catch_unwind(run) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(TestError::Fail(reason, input))) => return check_once(law, &input, Err(reason.to_string())),
        Ok(Err(TestError::Abort(reason))) => reason.to_string(),
        Err(panic) => message(panic),
    };
    check_once("the strategy yields elements", &format_args!("an input for {law}"), Err(cause))
}
