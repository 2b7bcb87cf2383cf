//! The shell's handle on a worker process.

use super::death::Death;
use super::protocol::{self, Reply, Request};
use super::{suspension, worker};
use crate::lang::Failure;
use nix::poll::{PollFd, PollFlags, poll};
use nix::unistd::Pid;
use serde::Serialize;
use std::io::{self, IsTerminal, PipeReader, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// With huge pages, the C library's heap takes a tenth off a short computation with large matrices.
const HEAP_SETTINGS: &str = "GLIBC_TUNABLES";
const HUGE_PAGES: &str = "glibc.malloc.hugetlb=1";

/// How often the clock and Ctrl-C are looked at, in milliseconds.
const WATCH_INTERVAL: u8 = 25;

/// Dropping it ends the process.
pub struct Worker {
    process: Child,
    socket: UnixStream,
    /// Its own stdout and stderr, on which it writes only when it is about to die.
    last_words: PipeReader,
}

impl Worker {
    pub fn spawn(shares_input: bool) -> io::Result<Self> {
        let (socket, far_end) = UnixStream::pair()?;
        let (last_words, writer) = io::pipe()?;
        // On Linux the link works even after the binary has been replaced on disk.
        let link = Path::new("/proc/self/exe");
        let program = std::env::current_exe()?;
        let process = Command::new(if program.exists() { &program } else { link })
            .arg(worker::FLAG)
            .env(
                HEAP_SETTINGS,
                std::env::var_os(HEAP_SETTINGS).unwrap_or(HUGE_PAGES.into()),
            )
            // A pipe is there for `read("/dev/stdin")`. A terminal would stop a worker that read it.
            .stdin(match shares_input && !io::stdin().is_terminal() {
                true => Stdio::inherit(),
                false => Stdio::null(),
            })
            .stdout(OwnedFd::from(far_end))
            .stderr(writer)
            // Ctrl-C is for the shell to handle.
            .process_group(0)
            .spawn()?;
        Ok(Self {
            process,
            socket,
            last_words,
        })
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.process.try_wait(), Ok(None))
    }

    /// A worker that is not there to take this shows as dead at the next reply.
    pub fn send(&self, message: &impl Serialize) {
        if protocol::send(&self.socket, message).is_err() {
            self.socket.shutdown(std::net::Shutdown::Write).ok();
        }
    }

    /// The next reply, if one starts within a moment.
    pub fn reply(&self) -> io::Result<Option<Reply>> {
        let mut watched = [PollFd::new(self.socket.as_fd(), PollFlags::POLLIN)];
        let group = Pid::from_raw(self.process.id() as i32);
        match suspension::shared_with(group, || poll(&mut watched, WATCH_INTERVAL)) {
            Ok(0) | Err(nix::errno::Errno::EINTR) => Ok(None),
            _ => protocol::receive(&self.socket).map(Some),
        }
    }

    /// Waits until it has ended by itself.
    pub fn finish(&mut self) {
        self.send(&Request::Finish);
        self.process.wait().ok();
    }

    pub fn cause_of_death(&mut self, cause: &io::Error, memory: Option<u64>) -> Failure {
        self.socket.shutdown(std::net::Shutdown::Both).ok();
        let mut words = Vec::new();
        self.last_words.read_to_end(&mut words).ok();
        let death = match (cause.kind(), self.process.wait()) {
            // The shell itself had no room for the reply.
            (io::ErrorKind::OutOfMemory, _) => Death::OutOfMemory,
            (_, status) => status.map_or(Death::Exit, Death::of),
        };
        death.failure(&String::from_utf8_lossy(&words), memory)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
