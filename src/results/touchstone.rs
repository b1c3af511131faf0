//! The scattering matrix as a Touchstone file: version 1, or 2 if the ports' references differ.

use crate::Case;
use ndarray::ArrayD;
use zenneck_solver::Complex;

/// The most pairs of numbers on a line.
const PAIRS: usize = 4;

/// The file's name and text. `scattering` is by frequency, row and column.
pub(crate) fn touchstone(case: &Case, scattering: &ArrayD<Complex>) -> (String, String) {
    let (ports, frequencies) = (&case.circuit.ports, &case.frequencies);
    let mut order: Vec<usize> = (0..frequencies.len()).collect();
    order.sort_by(|&a, &b| frequencies[a].total_cmp(&frequencies[b]));
    order.dedup_by_key(|f| frequencies[*f]);
    let mut lines: Vec<String> = ports
        .iter()
        .zip(1..)
        .map(|(port, number)| format!("! Port[{number}] = {}", port.name.escape_default()))
        .collect();
    let mixed = ports.iter().any(|port| port.reference != ports[0].reference);
    lines.extend(mixed.then(|| "[Version] 2.0".into()));
    lines.push(format!("# Hz S RI R {}", ports[0].reference));
    if mixed {
        let references: Vec<String> = ports.iter().map(|port| port.reference.to_string()).collect();
        lines.push(format!("[Number of Ports] {}", ports.len()));
        lines.extend((ports.len() == 2).then(|| "[Two-Port Data Order] 21_12".into()));
        lines.extend([
            format!("[Number of Frequencies] {}", order.len()),
            format!("[Reference] {}", references.join(" ")),
            "[Network Data]".into(),
        ]);
    }
    for f in order {
        let entry = |row: usize, column: usize| {
            format!(
                " {:.9e} {:.9e}",
                scattering[[f, row, column]].re,
                scattering[[f, row, column]].im
            )
        };
        // Two ports alone are written by columns, on one line.
        let rows: Vec<Vec<String>> = match ports.len() {
            2 => vec![(0..4).map(|n| entry(n % 2, n / 2)).collect()],
            count => (0..count)
                .map(|row| (0..count).map(|column| entry(row, column)).collect())
                .collect(),
        };
        let parts: Vec<String> =
            rows.iter().flat_map(|row| row.chunks(PAIRS).map(<[String]>::concat)).collect();
        lines.push(format!("{}{}", frequencies[f], parts.join("\n")));
    }
    lines.extend(mixed.then(|| "[End]".into()));
    (format!("ports.s{}p", ports.len()), lines.join("\n") + "\n")
}
