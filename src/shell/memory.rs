//! The worker's limit on memory.

use nix::sys::resource::{Resource, getrlimit, setrlimit};

/// Enough for a small statement, such as one that saves the session or raises the limit.
const HEADROOM: u64 = 8 << 20;

#[derive(Clone, Copy)]
pub struct MemoryLimit {
    /// What the idle worker has mapped: mostly the stacks of its threads, which stay untouched.
    baseline: u64,
    /// The soft and the hard limit that the process was started with.
    inherited: (u64, u64),
}

impl MemoryLimit {
    pub fn new() -> nix::Result<Self> {
        Ok(Self {
            baseline: mapped_bytes().unwrap_or(0),
            inherited: getrlimit(Resource::RLIMIT_DATA)?,
        })
    }

    pub fn set(self, bytes: Option<u64>) -> nix::Result<()> {
        let (soft, hard) = self.inherited;
        let wanted = bytes.map_or(soft, |bytes| {
            let least = mapped_bytes().unwrap_or(0) + HEADROOM;
            bytes.saturating_add(self.baseline).max(least)
        });
        setrlimit(Resource::RLIMIT_DATA, wanted.min(soft), hard)
    }
}

/// What counts against the limit, on systems that tell.
fn mapped_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, rest) = status.split_once("VmData:")?;
    let kilobytes: u64 = rest.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes << 10)
}
