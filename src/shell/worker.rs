//! The process that evaluates. FLINT cannot be interrupted and aborts when memory runs out,
//! so the shell keeps it at arm's length.

use super::death;
use super::memory::MemoryLimit;
use super::protocol::{self, Outline, Reply, Request, Run, Settings, Stored, Task};
use crate::base::lock::locked;
use crate::commands::{FAMILIES, deferred_field};
use crate::lang::budget::Budget;
use crate::lang::eval::{Host, Interpreter, Mode};
use crate::lang::value::{Name, Value, codec};
use crate::lang::{Failure, FileLog, Outcome, Span};
use crate::poly::allocation;
use crate::runtime::checkpoint::Checkpoint;
use crate::runtime::context::Context;
use crate::runtime::observer::Observer;
use crate::smt::Dialogue;
use nix::errno::Errno;
use nix::sys::resource::{Resource, setrlimit};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::panic::{self, UnwindSafe};
use std::path::Path;
use std::process::{self, ExitCode};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Duration;

/// The first argument of a worker, whose standard output is its socket.
pub const FLAG: &str = "--internal-worker";

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Mapped at once, because a stack that finds no room to grow gives a bare segmentation fault.
const MAIN_STACK: usize = 8 << 20;

/// The first panic ends the worker, so one message is all there is.
static PANIC: OnceLock<String> = OnceLock::new();

#[derive(Clone)]
struct Link {
    socket: Arc<Mutex<UnixStream>>,
    /// The latest report that has not been sent.
    progress: Arc<Mutex<Option<String>>>,
    memory: MemoryLimit,
    settings: Settings,
}

impl Link {
    fn send(&self, reply: &Reply) {
        if protocol::send(&*locked(&self.socket), reply).is_err() {
            process::exit(1);
        }
    }

    /// Reports may come by the thousand in a second; a thread passes on the latest now and then.
    fn relay_progress(self) -> io::Result<()> {
        spawn_small(move || {
            loop {
                std::thread::sleep(PROGRESS_INTERVAL);
                let latest = locked(&self.progress).take();
                if let Some(report) = latest {
                    self.send(&Reply::Progress(report));
                }
            }
        })
    }
}

fn spawn_small(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).map(drop)
}

fn stored(value: &Value) -> Stored {
    let signature = match value {
        Value::Function(function) => Some(function.signature()),
        _ => None,
    };
    Stored {
        bytes: codec::encode(value).into(),
        outline: Outline {
            signature,
            fields: value.field_names().iter().map(Name::to_string).collect(),
        },
    }
}

impl Host for Link {
    fn show(&self, line: String) {
        self.show_forms(vec![line]);
    }

    fn show_forms(&self, forms: Vec<String>) {
        self.send(&Reply::Output(forms));
    }

    fn begin(&self, statement: Span) {
        *locked(&self.progress) = None;
        self.send(&Reply::Begin(statement));
    }

    fn bound(&self, name: &Name, value: &Value) {
        if self.settings.is_lasting() {
            self.send(&Reply::Bound(name.to_string(), stored(value)));
        }
    }

    fn unbound(&self, name: &Name) {
        self.send(&Reply::Unbound(name.to_string()));
    }

    fn numbered(&self, value: &Value) {
        self.send(&Reply::Numbered(stored(value)));
    }

    fn checkpoint(&self, folder: Option<&Path>) {
        self.send(&Reply::Checkpoint(folder.map(Path::to_path_buf)));
    }

    fn used_files(&self, files: &FileLog) {
        self.send(&Reply::Files(files.clone()));
    }

    fn enforce(&self, budget: Budget) -> Outcome<()> {
        let set = self.memory.set(budget.memory);
        set.map_err(|cause| Failure::new(format!("cannot limit the memory: {cause}")))?;
        self.send(&Reply::Budget(budget));
        Ok(())
    }
}

impl Observer for Link {
    fn progress(&self, stage: &str, done: usize, total: usize) {
        if self.settings.progress {
            *locked(&self.progress) = Some(match (done, total) {
                (0, 0) => stage.to_owned(),
                (_, 0) => format!("{stage}: {done}"),
                _ => format!("{stage}: {done} of {total}"),
            });
        }
    }

    fn interim(&self, text: &str) {
        self.send(&Reply::Interim(text.into()));
    }

    fn notice(&self, text: &str) {
        self.send(&Reply::Notice(text.into()));
    }

    fn warning(&self, text: &str) {
        self.send(&Reply::Warning(format!("warning: {text}")));
    }
}

pub fn serve() -> ExitCode {
    allocation::exit_when_memory_runs_out(death::OUT_OF_MEMORY);
    allocation::keep_freed_memory();

    panic::set_hook(Box::new(|panic| {
        // A new stack that cannot be mapped shows as a panic.
        if Errno::last() == Errno::ENOMEM {
            allocation::require_room(2 * MAIN_STACK);
        }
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
    exit_status(|| stacker::grow(MAIN_STACK, answer_requests)).into()
}

/// The shell reads stderr when a worker dies, and passes it on.
fn exit_status(work: impl FnOnce() -> io::Result<()> + UnwindSafe) -> u8 {
    match panic::catch_unwind(work) {
        Ok(Ok(())) => 0,
        Ok(Err(cause)) if is_refusal_of_memory(&cause) => death::OUT_OF_MEMORY,
        Ok(Err(cause)) => {
            eprintln!("cannot start the solver: {cause}");
            1
        }
        Err(_) => {
            eprintln!("{}", PANIC.get().map_or("", String::as_str));
            death::PANICKED
        }
    }
}

/// A thread for whose stack there is no room fails with EAGAIN.
fn is_refusal_of_memory(cause: &io::Error) -> bool {
    let kind = match cause
        .get_ref()
        .and_then(|inner| inner.source()?.downcast_ref::<io::Error>())
    {
        Some(from_rayon) => from_rayon.kind(),
        None => cause.kind(),
    };
    matches!(kind, io::ErrorKind::OutOfMemory | io::ErrorKind::WouldBlock)
}

/// Takes the settings from the shell, and then its requests until it says `Finish`.
fn answer_requests() -> io::Result<()> {
    // The socket arrives as stdout, which FLINT prints on before it aborts.
    let socket = UnixStream::from(io::stdout().as_fd().try_clone_to_owned()?);
    nix::unistd::dup2_stdout(io::stderr())?;
    let settings: Settings = protocol::receive(&socket)?;
    let requests = listen(socket.try_clone()?)?;

    let mut cx = Context {
        seed: settings.seed,
        certify: settings.certify,
        kernel: settings.kernel,
        routing: settings.routing.clone().into(),
        ..Context::default()
    };
    #[cfg(feature = "mpi")]
    let ranks = settings
        .mpi
        .then(|| join_ranks(&settings, &mut cx))
        .transpose()?;
    #[cfg(feature = "mpi")]
    if ranks.is_some() && cx.cluster.is_none() {
        drop(ranks);
        return protocol::send(&socket, &Reply::Joined { is_lead: false });
    }

    claim_resources(&settings)?;
    let link = Link {
        socket: Arc::new(Mutex::new(socket)),
        progress: Arc::default(),
        memory: MemoryLimit::new()?,
        settings: settings.clone(),
    };
    if settings.mpi {
        link.send(&Reply::Joined { is_lead: true });
    }
    if settings.progress {
        link.clone().relay_progress()?;
    }

    cx.observer = Some(Arc::new(link.clone()));
    cx.checkpoint =
        (settings.checkpoint.as_ref()).map(|folder| Checkpoint::new(cx.observer.clone(), folder));
    let mode = Mode {
        json: settings.json,
        interactive: settings.interactive,
    };
    let mut interpreter =
        Interpreter::new(cx, FAMILIES, deferred_field, mode, Box::new(link.clone()));

    let mut dialogue = None;
    for request in requests {
        match request {
            Request::Restore(name, bytes) => {
                let value = codec::decode(&bytes);
                interpreter.restore(name.map(Name::from), value.map_err(io::Error::other)?);
            }
            Request::Files(files) => interpreter.restore_files(files),
            Request::Finish => break,
            Request::Run(run) => {
                // Parsing is under the limits too.
                link.begin(Span::new(0, 0));
                let outcome = perform(&mut interpreter, &mut dialogue, run);
                if dialogue.take_if(|dialogue| dialogue.is_over).is_some() {
                    link.send(&Reply::Farewell);
                }
                link.send(&Reply::Done(outcome.map_err(|failure| failure.summary())));
            }
        }
    }
    Ok(())
}

/// A panic on the thread of MPI ends the process, since the other ranks would wait for ever.
#[cfg(feature = "mpi")]
fn join_ranks(settings: &Settings, cx: &mut Context) -> io::Result<super::ranks::Ranks> {
    let remember = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        remember(panic);
        eprintln!("{}", PANIC.get().map_or("", String::as_str));
        process::exit(death::PANICKED.into());
    }));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let ranks = super::ranks::Ranks::join(settings.threads.unwrap_or(cores), cx.kernel)?;
    if let Some((cluster, kernel)) = ranks.lead.clone() {
        cx.cluster = Some(cluster);
        cx.kernel = kernel;
    }
    Ok(ranks)
}

fn perform(
    interpreter: &mut Interpreter,
    dialogue: &mut Option<Dialogue>,
    run: Run,
) -> Outcome<()> {
    interpreter.screen = run.screen;
    interpreter.forms = run.forms;
    interpreter.set_budget(run.budget)?;
    if let Some(folder) = run.folder {
        let refuse = |cause| Failure::new(format!("cannot enter {}: {cause}", folder.display()));
        std::env::set_current_dir(&folder).map_err(refuse)?;
    }
    match run.task {
        Task::Smtlib(passage) => {
            if let Some(name) = passage.opening {
                *dialogue = Some(Dialogue::new(name, run.budget));
            }
            let dialogue = dialogue.as_mut().ok_or_else(|| {
                Failure::new("the solver's process was lost, and with it the assertions")
            })?;
            dialogue.answer(interpreter, passage.text, passage.interruption)
        }
        Task::Script(source) => interpreter.load(&source),
        Task::Code(source) => interpreter.run(&source),
        Task::Tree(tree, target) => {
            let tree = serde_json::from_str(&tree).expect("the shell has read it as JSON");
            interpreter.run_tree(&tree, target.as_deref())
        }
    }
}

/// Reads on a thread of its own, which ends the process as soon as the shell is gone.
fn listen(socket: UnixStream) -> io::Result<mpsc::Receiver<Request>> {
    let (sender, requests) = mpsc::channel();
    spawn_small(move || {
        loop {
            match protocol::receive(&socket) {
                Ok(request) => drop(sender.send(request)),
                Err(cause) => {
                    // Nobody reads this if the shell is gone.
                    writeln!(io::stderr(), "the solver cannot take its input: {cause}").ok();
                    process::exit(1);
                }
            }
        }
    })?;
    Ok(requests)
}

fn claim_resources(settings: &Settings) -> io::Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(settings.threads.unwrap_or(0))
        // From outside the pool, every parallel loop would begin and end by waking a thread.
        .use_current_thread()
        .stack_size(crate::base::stack::SIZE)
        .build_global()
        .map_err(io::Error::other)?;
    // An abort is an ordinary error here, and leaves no core file.
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    // A file that passes its limit on size is then an error, as on a full disk.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_has_its_own_status_even_if_it_speaks_of_memory() {
        assert_eq!(exit_status(|| panic!("memory allocation")), death::PANICKED);
        assert_eq!(exit_status(|| Err(io::Error::other("memory"))), 1);
        assert_eq!(
            exit_status(|| Err(Errno::EAGAIN.into())),
            death::OUT_OF_MEMORY
        );
    }
}
