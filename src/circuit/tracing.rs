//! Field elements that record what is done to them, as gates.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::graph::{Gate, Graph, Operation};
use crate::field::Field;
use crate::runtime::{Error, Result, check_allocation};

/// A constant, or a gate of a [`ScalarCircuit`](super::ScalarCircuit) that is being built.
///
/// Its operators, on values or references, add gates. Operations between constants, and those that
/// add 0 or multiply by 0 or 1, are done at once and add none.
///
/// It is a [`Field`] itself, so generic code can be traced into a circuit. Such code must not branch on
/// its variables: a gate equals only itself, and is never zero.
#[derive(Clone)]
pub struct Scalar<F>(Value<F>);

#[derive(Clone)]
enum Value<F> {
    Constant(F),
    Gate(Arc<Tape<F>>, usize),
    /// The result of an operation that failed. It is reported if it reaches an output.
    Failed(Arc<Error>),
}

/// The gates recorded so far.
pub(super) struct Tape<F>(Mutex<Graph<F>>);

impl<F: Field> Tape<F> {
    /// A new tape, and its inputs.
    pub(super) fn with_inputs(count: usize) -> Result<(Arc<Self>, Vec<Scalar<F>>)> {
        check_allocation::<(Scalar<F>, Gate<F>)>(count)?;
        let tape = Arc::new(Self(Mutex::new(Graph::empty())));
        let input = |_| Scalar(Value::Gate(Arc::clone(&tape), tape.graph().push_input(1)));
        let inputs: Vec<_> = (0..count).map(input).collect();
        Ok((tape, inputs))
    }

    /// The recorded circuit with these outputs.
    pub(super) fn finish(self: &Arc<Self>, outputs: &[Scalar<F>]) -> Result<Graph<F>> {
        let outputs = outputs.iter().map(|output| self.gate(output)).collect::<Result<_>>()?;
        Ok(std::mem::replace(&mut *self.graph(), Graph::empty()).pruned(outputs))
    }

    /// The same, but it keeps every division, so that it fails wherever the recorded computation would. A
    /// quotient drops out of the outputs if it is multiplied by a constant 0, for one.
    pub(super) fn finish_with_divisions(self: &Arc<Self>, outputs: &[Scalar<F>]) -> Result<Graph<F>> {
        let mut kept = outputs.to_vec();
        for (number, gate) in self.graph().gates.iter().enumerate() {
            if let Gate::Binary(Operation::Div, ..) = gate {
                kept.push(Scalar(Value::Gate(Arc::clone(self), number)));
            }
        }
        let mut graph = self.finish(&kept)?;
        graph.outputs.truncate(outputs.len());
        Ok(graph)
    }

    fn graph(&self) -> MutexGuard<'_, Graph<F>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn gate(self: &Arc<Self>, scalar: &Scalar<F>) -> Result<usize> {
        match &scalar.0 {
            Value::Constant(value) => Ok(self.graph().push_constant(vec![value.clone()])),
            Value::Gate(tape, gate) if Arc::ptr_eq(tape, self) && !self.graph().inputs.is_empty() => {
                Ok(*gate)
            }
            Value::Gate(..) => Err(Error::invalid("the scalar is from another circuit")),
            Value::Failed(error) => Err(Error::clone(error)),
        }
    }
}

impl<F: Field> Scalar<F> {
    /// A constant.
    pub fn constant(value: F) -> Self {
        Self(Value::Constant(value))
    }

    fn record(&self, operation: Operation, other: &Self) -> Self {
        self.try_record(operation, other).unwrap_or_else(|error| Self(Value::Failed(Arc::new(error))))
    }

    fn try_record(&self, operation: Operation, other: &Self) -> Result<Self> {
        let tape = match (&self.0, &other.0) {
            (Value::Failed(error), _) | (_, Value::Failed(error)) => return Err(Error::clone(error)),
            (Value::Constant(a), Value::Constant(b)) => {
                return operation.on_scalars(a.clone(), b.clone()).map(Self::constant);
            }
            (Value::Gate(tape, _), _) | (_, Value::Gate(tape, _)) => tape,
        };
        Ok(match operation {
            Operation::Add | Operation::Sub if other.is_zero() => self.clone(),
            Operation::Mul | Operation::Div if other.is_one() => self.clone(),
            Operation::Add if self.is_zero() => other.clone(),
            Operation::Mul if self.is_one() => other.clone(),
            Operation::Mul if self.is_zero() || other.is_zero() => Self::zero(),
            _ => {
                let (a, b) = (tape.gate(self)?, tape.gate(other)?);
                Self(Value::Gate(Arc::clone(tape), tape.graph().push_binary(operation, a, b)))
            }
        })
    }
}

macro_rules! operator {
    ($($operator:ident $method:ident),*) => {$(
        operator!(@one $operator $method, Scalar<F>, Scalar<F>);
        operator!(@one $operator $method, Scalar<F>, &Scalar<F>);
        operator!(@one $operator $method, &Scalar<F>, Scalar<F>);
        operator!(@one $operator $method, &Scalar<F>, &Scalar<F>);
    )*};
    (@one $operator:ident $method:ident, $left:ty, $right:ty) => {
        impl<F: Field> $operator<$right> for $left {
            type Output = Scalar<F>;

            fn $method(self, other: $right) -> Scalar<F> {
                self.record(Operation::$operator, &other)
            }
        }
    };
}

operator!(Add add, Sub sub, Mul mul, Div div);
crate::field_operators!(@compound [F: Field] Scalar<F>);
crate::field_operators!(@from [F: Field] Scalar<F>);

impl<F: Field> Neg for Scalar<F> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl<F: Field> Neg for &Scalar<F> {
    type Output = Scalar<F>;

    fn neg(self) -> Scalar<F> {
        Scalar::zero() - self
    }
}

impl<F: Field> Zero for Scalar<F> {
    fn zero() -> Self {
        Self::constant(F::zero())
    }

    fn is_zero(&self) -> bool {
        matches!(&self.0, Value::Constant(value) if value.is_zero())
    }
}

impl<F: Field> One for Scalar<F> {
    fn one() -> Self {
        Self::constant(F::one())
    }
}

impl<F: Field> PartialEq for Scalar<F> {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Value::Constant(a), Value::Constant(b)) => a == b,
            (Value::Gate(first, a), Value::Gate(second, b)) => Arc::ptr_eq(first, second) && a == b,
            _ => false,
        }
    }
}

impl<F: Field> fmt::Debug for Scalar<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::Constant(value) => value.fmt(formatter),
            Value::Gate(_, gate) => write!(formatter, "gate {gate}"),
            Value::Failed(error) => write!(formatter, "<{error}>"),
        }
    }
}

impl<F: Field> fmt::Display for Scalar<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl<F: Field> Field for Scalar<F> {
    fn characteristic() -> BigUint {
        F::characteristic()
    }

    fn from_u64(value: u64) -> Self {
        Self::constant(F::from_u64(value))
    }

    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self::one() / self)
    }

    fn large_order_element(attempt: u32) -> Self {
        Self::constant(F::large_order_element(attempt))
    }

    fn two_adicity() -> u32 {
        F::two_adicity()
    }

    fn prefers_transforms() -> bool {
        F::prefers_transforms()
    }

    fn root_of_unity() -> Self {
        Self::constant(F::root_of_unity())
    }
}
