//! Ctrl-Z. The terminal stops the shell alone, since the worker has a process group of its own.

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use signal_hook::consts::SIGTSTP;
use signal_hook::{flag, low_level};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

struct Flags {
    is_asked: Arc<AtomicBool>,
    /// No worker is computing, so the signal does what it always does.
    is_idle: Arc<AtomicBool>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags {
        is_asked: Arc::default(),
        is_idle: Arc::new(true.into()),
    };
    // Without these handlers, Ctrl-Z still stops the shell.
    if flag::register_conditional_default(SIGTSTP, flags.is_idle.clone()).is_ok() {
        flag::register(SIGTSTP, flags.is_asked.clone()).ok();
    }
    flags
});

/// Waits. If Ctrl-Z comes meanwhile, the worker's group stops and goes on with the shell.
pub fn shared_with<T>(group: Pid, wait: impl FnOnce() -> T) -> T {
    FLAGS.is_asked.store(false, Ordering::SeqCst);
    FLAGS.is_idle.store(false, Ordering::SeqCst);
    let outcome = wait();
    FLAGS.is_idle.store(true, Ordering::SeqCst);
    if FLAGS.is_asked.load(Ordering::SeqCst) {
        killpg(group, Signal::SIGSTOP).ok();
        low_level::emulate_default_handler(SIGTSTP).ok();
        killpg(group, Signal::SIGCONT).ok();
    }
    outcome
}
