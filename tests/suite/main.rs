//! Tests through the public interface: the library and the command.

mod absorber;
mod checks;
mod circuit_checks;
mod command;
mod convergence;
mod ground;
mod input;
mod invariants;
mod ionosphere;
mod monitors;
mod oblique;
mod round;
mod stability;
mod support;
mod tables;
