//! Tests through the public interface: the library and the command.

mod absorber;
mod checks;
mod command;
mod convergence;
mod input;
mod invariants;
mod monitors;
mod stability;
mod support;
