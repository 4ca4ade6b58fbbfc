//! Drawing a circuit.

use super::graph::{Gate, Graph, Operation};
use crate::field::Field;

pub(super) fn render<F: Field>(graph: &Graph<F>) -> String {
    let mut dot = "digraph circuit {\n  rankdir=BT;\n".to_owned();
    for (number, (gate, &len)) in graph.gates.iter().zip(&graph.lengths).enumerate() {
        let (name, shape) = match gate {
            Gate::Input(input) => (format!("x{input}"), "box"),
            Gate::Constant(values) if len == 1 => (format!("{:?}", values[0]), "plaintext"),
            Gate::Constant(_) => ("constant".to_owned(), "plaintext"),
            Gate::Binary(operation, ..) => (symbol(*operation).to_owned(), "ellipse"),
            Gate::Linear { map, transposed, .. } => (map.name(*transposed), "ellipse"),
        };
        let name = name.replace('\\', "\\\\").replace('"', "\\\"");
        let length = if len == 1 { String::new() } else { format!(" [{len}]") };
        dot += &format!("  g{number} [label=\"{name}{length}\", shape={shape}];\n");
        for (place, operand) in gate.operands().enumerate() {
            // Dashes tell the second operand from the first.
            dot +=
                &format!("  g{operand} -> g{number}{};\n", if place == 1 { " [style=dashed]" } else { "" });
        }
    }
    for (number, gate) in graph.outputs.iter().enumerate() {
        dot += &format!("  y{number} [shape=doublecircle];\n  g{gate} -> y{number};\n");
    }
    dot + "}\n"
}

fn symbol(operation: Operation) -> &'static str {
    match operation {
        Operation::Add => "+",
        Operation::Sub => "-",
        Operation::Mul => "×",
        Operation::Div => "÷",
        Operation::Convolve => "convolve",
        Operation::Correlate => "correlate",
    }
}
