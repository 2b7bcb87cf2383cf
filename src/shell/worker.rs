//! The process that evaluates. FLINT cannot be interrupted and aborts when memory runs out,
//! so the shell keeps it at arm's length.

use super::protocol::{self, Reply, Request, Settings};
use crate::commands::FAMILIES;
use crate::context::{Context, Observer};
use crate::lang::eval::{Host, Interpreter, Mode};
use crate::lang::value::{Name, Value};
use crate::lang::{Failure, Span};
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::panic::{self, AssertUnwindSafe};
use std::process::{self, ExitCode};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// The first argument of a worker, whose standard input is its socket.
pub const FLAG: &str = "--internal-worker";

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Encoding a value recurses as deep as the value is nested.
const CODEC_STACK: usize = 8 << 20;

/// The first panic ends the worker, so one message is all there is.
static PANIC: OnceLock<String> = OnceLock::new();

#[derive(Clone)]
struct Link {
    socket: Arc<Mutex<UnixStream>>,
    last_progress: Arc<Mutex<Instant>>,
    keeps_bindings: bool,
}

impl Link {
    fn send(&self, reply: &Reply) {
        let socket = self.socket.lock().unwrap_or_else(PoisonError::into_inner);
        if protocol::send(&*socket, reply).is_err() {
            process::exit(1);
        }
    }
}

impl Host for Link {
    fn show(&self, line: String) {
        self.send(&Reply::Output(line));
    }

    fn begin(&self, statement: Span) {
        self.send(&Reply::Begin(statement));
    }

    fn bound(&self, name: &Name, value: &Value) {
        if self.keeps_bindings {
            let bytes = stacker::grow(CODEC_STACK, || postcard::to_stdvec(value));
            self.send(&Reply::Bound((
                name.to_string(),
                bytes.expect("every value can be encoded").into(),
            )));
        }
    }
}

impl Observer for Link {
    fn progress(&self, stage: &str, done: usize, total: usize) {
        if let Ok(mut last) = self.last_progress.try_lock()
            && last.elapsed() >= PROGRESS_INTERVAL
        {
            *last = Instant::now();
            self.send(&Reply::Progress(stage.into(), done, total));
        }
    }

    fn notice(&self, text: &str) {
        self.send(&Reply::Notice(text.into()));
    }

    fn unproved(&self, step: &str) {
        self.notice(&format!("not certified: {step}"));
    }
}

pub fn serve() -> ExitCode {
    panic::set_hook(Box::new(|panic| {
        let place = panic
            .location()
            .map(|place| format!(" ({place})"))
            .unwrap_or_default();
        PANIC.get_or_init(|| {
            format!(
                "{}{place}",
                panic.payload_as_str().unwrap_or("unknown cause")
            )
        });
    }));
    // The shell reads this stream when a worker dies, and passes it on.
    match panic::catch_unwind(AssertUnwindSafe(answer_requests)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(cause)) => eprintln!("cannot start the solver: {cause}"),
        Err(_) => eprintln!("internal error: {}", PANIC.get().map_or("", String::as_str)),
    }
    ExitCode::FAILURE
}

fn answer_requests() -> io::Result<()> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let settings: Settings = protocol::receive(&socket)?;
    let requests = listen(socket.try_clone()?)?;
    claim_resources(&settings)?;
    let link = Link {
        socket: Arc::new(Mutex::new(socket)),
        last_progress: Arc::new(Mutex::new(Instant::now())),
        keeps_bindings: settings.interactive,
    };
    let mut cx = Context::default();
    (cx.seed, cx.certify, cx.kernel) = (settings.seed, settings.certify, settings.kernel);
    cx.observer = Some(Arc::new(link.clone()));
    let mode = Mode {
        json: settings.json,
        interactive: settings.interactive,
    };
    let mut interpreter = Interpreter::new(cx, FAMILIES, mode, Box::new(link.clone()));
    for request in requests {
        match request {
            Request::Restore((name, bytes)) => {
                let value = stacker::grow(CODEC_STACK, || postcard::from_bytes(&bytes));
                interpreter.restore(name.into(), value.map_err(io::Error::other)?);
            }
            Request::Run(source) => {
                let outcome = interpreter.run(&source);
                link.send(&Reply::Done(
                    outcome.as_ref().map_err(Failure::render).copied(),
                ));
            }
        }
    }
    Ok(())
}

/// Reads on a thread of its own, which ends the process as soon as the shell is gone.
fn listen(socket: UnixStream) -> io::Result<mpsc::Receiver<Request>> {
    let (sender, requests) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(move || {
            while protocol::receive(&socket).is_ok_and(|request| sender.send(request).is_ok()) {}
            process::exit(0);
        })?;
    Ok(requests)
}

fn claim_resources(settings: &Settings) -> io::Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(settings.threads.unwrap_or(0))
        .stack_size(8 << 20)
        .exit_handler(|_| crate::poly::release_thread())
        .build_global()
        .map_err(io::Error::other)?;
    // An abort is an ordinary error here, and leaves no core file.
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    if let Some(bytes) = settings.memory {
        let (_, hard) = getrlimit(Resource::RLIMIT_DATA)?;
        setrlimit(Resource::RLIMIT_DATA, bytes.min(hard), hard)?;
    }
    Ok(())
}
