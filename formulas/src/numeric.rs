//! Integrals and roots of functions of one real variable, and a safe tanh.

use crate::Complex;
use gauss_quad::GaussLegendre;
use std::iter::Sum;
use std::num::NonZeroUsize;
use std::ops::Mul;
use std::sync::LazyLock;

const GAUSS_POINTS: NonZeroUsize = NonZeroUsize::new(8).unwrap();
static RULE: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(GAUSS_POINTS));

/// Gauss's points and weights on an interval.
pub fn gauss(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let half = 0.5 * (to - from);
    RULE.iter().map(move |&(x, weight)| (from + half * (1.0 + x), half * weight))
}

/// The integral of a smooth function whose phase turns by at most `rate` radians per unit.
pub fn integral<T>(integrand: impl Fn(f64) -> T, from: f64, to: f64, rate: f64) -> T
where
    T: Mul<f64, Output = T> + Sum,
{
    let panels = (0.5 * rate * (to - from).abs()).ceil().max(1.0);
    let edge = |panel: usize| from + (to - from) * panel as f64 / panels;
    let points = (0..panels as usize).flat_map(|panel| gauss(edge(panel), edge(panel + 1)));
    points.map(|(x, weight)| integrand(x) * weight).sum()
}

/// The root of a function that changes sign once between `low` and `high`.
pub fn bisect(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let sign = function(low).signum();
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if function(middle).signum() == sign { &mut low } else { &mut high }) = middle;
    }
    low
}

/// tanh for a positive real part, without the overflow of the library's.
pub fn tanh(argument: Complex) -> Complex {
    if argument.re > 20.0 { Complex::ONE } else { argument.tanh() }
}
