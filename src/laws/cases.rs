//! Inputs that carry their property with them, so that proptest's runner is compiled once and not for every type of input.

use std::fmt::{self, Debug};

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::{Reason, TestCaseResult, TestRunner};

/// One input and the property to check on it. It prints as the input does.
pub(super) trait Case: Debug {
    fn check(self: Box<Self>) -> TestCaseResult;
}

type Tree<'a> = Box<dyn ValueTree<Value = Box<dyn Case + 'a>> + 'a>;

/// The strategy that draws its cases from a function.
pub(super) struct Cases<'a>(pub(super) &'a dyn Fn(&mut TestRunner) -> Result<Tree<'a>, Reason>);

/// An input that can shrink, and its property.
pub(super) struct Shrinking<'a, T>(
    pub(super) Box<dyn ValueTree<Value = T>>,
    pub(super) &'a dyn Fn(T) -> TestCaseResult,
);

struct Input<'a, T>(T, &'a dyn Fn(T) -> TestCaseResult);

impl<'a> Strategy for Cases<'a> {
    type Tree = Tree<'a>;
    type Value = Box<dyn Case + 'a>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.0(runner)
    }
}

impl<'a, T: Debug + 'a> ValueTree for Shrinking<'a, T> {
    type Value = Box<dyn Case + 'a>;

    fn current(&self) -> Self::Value {
        Box::new(Input(self.0.current(), self.1))
    }

    fn simplify(&mut self) -> bool {
        self.0.simplify()
    }

    fn complicate(&mut self) -> bool {
        self.0.complicate()
    }
}

impl<T: Debug> Case for Input<'_, T> {
    fn check(self: Box<Self>) -> TestCaseResult {
        self.1(self.0)
    }
}

impl<T: Debug> Debug for Input<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Debug for Cases<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Cases")
    }
}
