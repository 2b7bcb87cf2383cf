//! The shell's side of a session: it starts workers, watches them, and outlives them.

use super::protocol::{self, Reply, Request, Settings};
use super::screen::Screen;
use super::worker;
use crate::lang::{Failure, Source, Span};
use nix::poll::{PollFd, PollFlags, poll};
use std::collections::HashMap;
use std::io::{self, PipeReader, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How often the clock and Ctrl-C are looked at, in milliseconds.
const WATCH_INTERVAL: u8 = 25;

/// Why a run ended early.
pub enum Stop {
    /// With the message to print.
    Failed(String),
    OutputClosed,
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure.render())
    }
}

pub struct Session {
    settings: Settings,
    timeout: Option<Duration>,
    worker: Option<Worker>,
    /// What a new worker needs in order to carry on. Scripts keep none.
    bindings: HashMap<String, Arc<[u8]>>,
    /// Set this to end the running statement.
    pub interrupted: Arc<AtomicBool>,
}

impl Session {
    pub fn new(settings: Settings, timeout: Option<Duration>) -> Self {
        Self {
            settings,
            timeout,
            worker: None,
            bindings: HashMap::new(),
            interrupted: Arc::default(),
        }
    }

    pub fn run(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        self.interrupted.store(false, Ordering::Relaxed);
        let mut worker = self
            .ready_worker()
            .map_err(|cause| Failure::new(format!("cannot start the solver: {cause}")))?;
        let (mut screen, mut statement, mut started) =
            (Screen::new(), Span::new(0, 0), Instant::now());
        // A worker that is not there to take this shows as dead below.
        protocol::send(&worker.socket, &Request::Run(source.clone())).ok();
        let fault = loop {
            if self.interrupted.load(Ordering::Relaxed) {
                break "interrupted".to_owned();
            }
            if let Some(limit) = self.timeout.filter(|&limit| started.elapsed() > limit) {
                break format!("timeout: the statement passed the time limit of {limit:?}");
            }
            match worker.reply() {
                Ok(None) => screen.tick(started.elapsed()),
                Ok(Some(Reply::Begin(span))) => {
                    (statement, started) = (span, Instant::now());
                    screen.clear();
                }
                Ok(Some(Reply::Output(text))) => screen.output(&text)?,
                Ok(Some(Reply::Notice(text))) => screen.notice(&text),
                Ok(Some(Reply::Progress(stage, done, total))) => {
                    screen.progress(&stage, done, total)
                }
                Ok(Some(Reply::Bound((name, value)))) => drop(self.bindings.insert(name, value)),
                Ok(Some(Reply::Done(outcome))) => {
                    self.worker = Some(worker);
                    return outcome.map_err(Stop::Failed);
                }
                Err(cause) => break worker.cause_of_death(&cause, self.settings.memory),
            }
        };
        Err(Failure::new(fault).at(statement).within(source).into())
    }

    /// The last worker if it is still alive, or else a new one with all bindings.
    fn ready_worker(&mut self) -> io::Result<Worker> {
        if let Some(mut worker) = self.worker.take()
            && worker.process.try_wait()?.is_none()
        {
            return Ok(worker);
        }
        let worker = Worker::spawn()?;
        protocol::send(&worker.socket, &self.settings)?;
        for (name, value) in &self.bindings {
            protocol::send(
                &worker.socket,
                &Request::Restore((name.clone(), value.clone())),
            )?;
        }
        Ok(worker)
    }
}

struct Worker {
    process: Child,
    socket: UnixStream,
    /// Its own stdout and stderr, on which it writes only when it is about to die.
    last_words: PipeReader,
}

impl Worker {
    fn spawn() -> io::Result<Self> {
        let ((socket, far_end), (last_words, writer)) = (UnixStream::pair()?, io::pipe()?);
        // On Linux the link works even after the binary has been replaced on disk.
        let link = std::path::Path::new("/proc/self/exe");
        let program = std::env::current_exe()?;
        let process = Command::new(if program.exists() { &program } else { link })
            .arg(worker::FLAG)
            .stdin(OwnedFd::from(far_end))
            .stdout(writer.try_clone()?)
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

    /// The next reply, if one starts within a moment.
    fn reply(&self) -> io::Result<Option<Reply>> {
        let mut watched = [PollFd::new(self.socket.as_fd(), PollFlags::POLLIN)];
        match poll(&mut watched, WATCH_INTERVAL) {
            Ok(0) | Err(nix::errno::Errno::EINTR) => Ok(None),
            _ => protocol::receive(&self.socket).map(Some),
        }
    }

    fn cause_of_death(&mut self, cause: &io::Error, memory: Option<u64>) -> String {
        self.socket.shutdown(std::net::Shutdown::Both).ok();
        let mut words = Vec::new();
        self.last_words.read_to_end(&mut words).ok();
        let signal = self.process.wait().ok().and_then(|status| status.signal());
        let words = String::from_utf8_lossy(&words);
        let lowered = words.to_lowercase();
        let lacks_memory = [
            "alloc",
            "memory",
            "mmap",
            "mprotect",
            "temporarily unavailable",
        ];
        if cause.kind() == io::ErrorKind::OutOfMemory
            || lacks_memory.iter().any(|word| lowered.contains(word))
        {
            return match memory {
                Some(bytes) => format!("out of memory: the limit is {} MB", bytes >> 20),
                None => "out of memory: the system's limit was reached".into(),
            };
        }
        match (words.trim(), signal) {
            ("", Some(nix::libc::SIGKILL)) => {
                "the solver's process was killed, perhaps for lack of memory".into()
            }
            ("", Some(signal)) => format!("the solver's process was ended by signal {signal}"),
            (words, None) if !words.is_empty() => words.into(),
            (words, _) => format!("internal error: the solver stopped. {words}"),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
