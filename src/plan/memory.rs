//! Refuses what will not fit in memory, before any of it is allocated.

use crate::Case;
use crate::error::{Checked, Fault};
use crate::quantity::with_prefix;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

pub(super) const REMEDY: &str = "check the units of the frequency and the domain; then coarsen the \
    mesh, shrink the domain or the dumps, or make good conductors \"perfect\"";

/// Needs below this are taken for granted.
const TRIVIAL_BYTES: f64 = 64e6;

/// Bytes that this process may still take, if the system tells.
pub(crate) fn available() -> Option<f64> {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(memory);
    let allowed =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let bytes = system.available_memory().min(allowed.unwrap_or(u64::MAX));
    (bytes > 0).then_some(bytes as f64)
}

/// Refuses `what` if it needs more `bytes` than there are.
pub(super) fn admit(case: &Case, what: &str, bytes: f64) -> Checked<()> {
    match (bytes > TRIVIAL_BYTES).then(available).flatten() {
        Some(available) if bytes > available => {
            let (needed, available) = (with_prefix(bytes, "B"), with_prefix(available, "B"));
            let message = format!("{what} needs {needed} of memory, and {available} is available");
            Err(Fault::new(&case.domain.resolution_span, message, REMEDY))
        }
        _ => Ok(()),
    }
}
