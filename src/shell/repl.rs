//! The interactive shell.

use super::screen::{self, Screen};
use super::session::{Session, Stop};
use crate::formats;
use crate::lang::{Source, syntax};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Config, Editor};
use std::path::PathBuf;

const HISTORY_LENGTH: usize = 10_000;

/// The line editor's knowledge of the language.
struct Assistant;

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match syntax::is_unfinished(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl rustyline::completion::Completer for Assistant {
    type Candidate = String;
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}

impl rustyline::Helper for Assistant {}

impl From<ReadlineError> for Stop {
    fn from(cause: ReadlineError) -> Self {
        Self::Failed(format!("error: cannot read from the terminal: {cause}"))
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::data_dir()?.join("rsl");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

pub fn run(session: &mut Session) -> Result<(), Stop> {
    let config = Config::builder().max_history_size(HISTORY_LENGTH)?.build();
    let mut editor: Editor<Assistant, DefaultHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Assistant));
    // The shell works without a history, so a missing or damaged one is no error.
    let history = history_file();
    if let Some(path) = &history {
        editor.load_history(path).ok();
    }
    signal_hook::flag::register(signal_hook::consts::SIGINT, session.interrupted.clone())
        .map_err(ReadlineError::from)?;
    let version = env!("CARGO_PKG_VERSION");
    Screen::new().output(&format!(
        "rsl {version}. Type help for the commands, and Ctrl-D to leave."
    ))?;
    loop {
        let input = match editor.readline("rsl> ") {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(cause) => return Err(cause.into()),
        };
        if editor.add_history_entry(&input)?
            && let Some(path) = &history
        {
            editor.append_history(path).ok();
        }
        let code = match input.trim().trim_end_matches(';') {
            "quit" | "exit" | "quit()" | "exit()" => return Ok(()),
            "help" | "?" => "help()".to_owned(),
            line => match line.strip_prefix('?') {
                Some(name) => format!("help(\"{}\")", name.trim()),
                None => formats::decode(input.as_bytes()),
            },
        };
        match session.run(&Source::new("<input>", code)) {
            Err(Stop::Failed(message)) => screen::error(&message),
            outcome => outcome?,
        }
    }
}
