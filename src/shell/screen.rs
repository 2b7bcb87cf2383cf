//! Results on stdout; notices, errors and progress on stderr.

use super::session::Stop;
use colored::{Color, Colorize};
use indicatif::ProgressBar;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Screen {
    spinner: Option<ProgressBar>,
    stage: String,
}

impl Screen {
    pub fn new() -> Self {
        Self {
            spinner: None,
            stage: String::new(),
        }
    }

    pub fn output(&mut self, text: &str) -> Result<(), Stop> {
        self.clear();
        writeln!(io::stdout(), "{text}").map_err(|cause| match cause.kind() {
            io::ErrorKind::BrokenPipe => Stop::OutputClosed,
            _ => Stop::Failed(format!("error: cannot write the output: {cause}")),
        })
    }

    pub fn notice(&mut self, text: &str) {
        self.clear();
        tell("note:", Color::Cyan, &format!(" {text}"));
    }

    pub fn progress(&mut self, stage: &str, done: usize, total: usize) {
        self.stage = match (done, total) {
            (0, 0) => stage.to_owned(),
            (_, 0) => format!("{stage}: {done}"),
            _ => format!("{stage}: {done} of {total}"),
        };
    }

    pub fn tick(&mut self, elapsed: Duration) {
        if elapsed >= PATIENCE && io::stderr().is_terminal() {
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("{:.1} s  {}", elapsed.as_secs_f64(), self.stage));
        }
    }

    pub fn clear(&mut self) {
        self.stage.clear();
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.clear();
    }
}

pub fn error(message: &str) {
    tell(
        "error:",
        Color::Red,
        message.strip_prefix("error:").unwrap_or(message),
    );
}

fn tell(label: &str, colour: Color, text: &str) {
    let label = match io::stderr().is_terminal() {
        true => label.color(colour).bold(),
        false => label.normal(),
    };
    // There is nowhere left to report a failure of stderr.
    writeln!(io::stderr(), "{label}{text}").ok();
}
