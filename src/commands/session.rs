//! Scripts, saved sessions and help.

use super::{arguments, library};
use crate::formats;
use crate::lang::command::{Call, Command, Family};
use crate::lang::value::{Value, natural_order};
use crate::lang::{Failure, Outcome, Source, fail, show};
use std::path::Path;

const SESSION_HEADER: &str = "# rsl session, format ";
const SESSION_FORMAT: &str = "1";

pub const FAMILY: Family = Family {
    title: "Files and the shell",
    commands: &[
        Command {
            name: "load",
            parameters: &["path"],
            options: &[],
            help: "Runs a script of the standard library, a file, or a saved session.",
            example: "load(\"katsura\"); katsura(3)",
            run: load,
        },
        Command {
            name: "save",
            parameters: &["path"],
            options: &[],
            help: "Writes all bindings as a script that `load` reads back.",
            example: "f := x^2 - 2: save(\"session.rsl\")",
            run: save,
        },
        Command {
            name: "unbind",
            parameters: &["name"],
            options: &[],
            help: "Makes a bound name an indeterminate again.",
            example: "x := 2: unbind(\"x\"); x + 1",
            run: unbind,
        },
        Command {
            name: "assert",
            parameters: &["condition", "message?"],
            options: &[],
            help: "Stops with an error unless the condition is true.",
            example: "assert(degree(x^2) = 2)",
            run: assert,
        },
        Command {
            name: "print",
            parameters: &["values..."],
            options: &[],
            help: "Shows the values, also from inside a function or a loop.",
            example: "print(\"degree\", degree(x^3))",
            run: print,
        },
        Command {
            name: "time",
            parameters: &["e"],
            options: &[],
            help: "The value of e, with a notice of how long it took.",
            example: "time(count([x^5 - x - 1]))",
            run: time,
        },
        Command {
            name: "help",
            parameters: &["name?"],
            options: &[],
            help: "Describes a command, or lists them all.",
            example: "help(solve)",
            run: help,
        },
        Command {
            name: "examples",
            parameters: &[],
            options: &[],
            help: "Lists the scripts of the standard library.",
            example: "examples()",
            run: |_| Ok(library::catalogue().into()),
        },
    ],
};

fn load(call: &mut Call) -> Outcome<Value> {
    let source = call.read(0, |value| {
        find(&arguments::string(value)?, call.interpreter.source())
    })?;
    let header = source
        .text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix(SESSION_HEADER));
    match header.map(str::trim) {
        None => call.interpreter.load(&source)?,
        Some(SESSION_FORMAT) => call.interpreter.load_session(&source)?,
        Some(other) => {
            return fail(format!(
                "{} is a session in format {other}, which needs a newer rsl",
                source.name
            ));
        }
    }
    Ok(Value::Nothing)
}

/// The library's script of this name, or else a file beside the calling script or at the path.
fn find(name: &str, caller: &Source) -> Outcome<std::sync::Arc<Source>> {
    let folder = Path::new(&caller.name).parent().unwrap_or(Path::new(""));
    let paths = [name.to_owned(), format!("{name}.rsl")]
        .map(|name| [name.clone().into(), folder.join(name)]);
    let file = paths.into_iter().flatten().find(|path| path.is_file());
    match (library::script(name), file) {
        (Some(script), _) => Ok(script),
        (None, Some(path)) => Ok(Source::new(
            path.to_string_lossy(),
            formats::read_text(&path)?,
        )),
        (None, None) => Err(Failure::new(format!(
            "cannot load \"{name}\": no such file or library script"
        ))
        .suggest(name.trim_end_matches(".rsl"), library::names())),
    }
}

fn save(call: &mut Call) -> Outcome<Value> {
    let path = call.read(0, arguments::string)?;
    let mut bindings: Vec<_> = call.interpreter.globals().iter().collect();
    bindings.sort_by(|a, b| natural_order(a.0, b.0));
    let mut script = format!("{SESSION_HEADER}{SESSION_FORMAT}\n");
    for (name, value) in bindings {
        script += &match value {
            Value::Function(function) => {
                format!("{name}{};\n", &function.text()[function.name.len()..])
            }
            _ => {
                let text = show::exact(&call.cx, value)
                    .map_err(|failure| failure.note(format!("`{name}` cannot be saved")))?;
                format!("{name} := {text};\n")
            }
        };
    }
    formats::write_atomically(Path::new(&*path), &script)?;
    Ok(Value::Nothing)
}

fn unbind(call: &mut Call) -> Outcome<Value> {
    let name = call.read(0, arguments::string)?;
    if !call.interpreter.globals().contains_key(&name) {
        return fail(format!("`{name}` is not bound"));
    }
    call.interpreter.unbind(&name);
    Ok(Value::Nothing)
}

fn assert(call: &mut Call) -> Outcome<Value> {
    let message = call.optional(1, arguments::string)?;
    call.read(0, |condition| {
        match (call.interpreter.truth(condition)?, message) {
            (true, _) => Ok(Value::Nothing),
            (false, Some(message)) => fail(format!("assertion failed: {message}")),
            (false, None) => fail("assertion failed"),
        }
    })
}

fn print(call: &mut Call) -> Outcome<Value> {
    if call.interpreter.is_json() {
        call.values()
            .try_for_each(|value| call.interpreter.show(value))?;
    } else if !call.arguments.is_empty() {
        let parts = call.values().map(|value| show::for_people(&call.cx, value));
        call.interpreter
            .show(&parts.collect::<Outcome<Vec<_>>>()?.join(" ").into())?;
    }
    Ok(Value::Nothing)
}

fn time(call: &mut Call) -> Outcome<Value> {
    call.cx.notice(&format!(
        "time: {:.3} s",
        call.started.elapsed().as_secs_f64()
    ));
    Ok(call.value(0).clone())
}

fn help(call: &mut Call) -> Outcome<Value> {
    let page = call.optional(0, |value| {
        if let Value::Function(function) = value {
            return Ok(function.text().to_owned());
        }
        let name = arguments::word(value)?;
        let page = call.interpreter.command(&name).map(describe);
        page.or_else(|| Some(library::script(&name)?.text.clone()))
            .ok_or_else(|| {
                let names = call.interpreter.commands().map(|command| command.name);
                Failure::new(format!("there is no command `{name}`")).suggest(&name, names)
            })
    })?;
    Ok(page
        .unwrap_or_else(|| overview(call.interpreter.families))
        .into())
}

fn describe(command: &Command) -> String {
    let mut lines = vec![command.signature(), format!("  {}", command.help)];
    lines.extend(
        command
            .options
            .iter()
            .map(|option| format!("  {}: {}", option.name, option.help)),
    );
    lines.push(format!("Example:\n  {}", command.example));
    lines.join("\n")
}

fn overview(families: &[Family]) -> String {
    let mut text = String::new();
    for family in families {
        let names: Vec<&str> = family.commands.iter().map(|command| command.name).collect();
        let rows: Vec<String> = names.chunks(8).map(|row| row.join(", ")).collect();
        text += &format!("{}:\n  {}\n", family.title, rows.join(",\n  "));
    }
    text + "\nhelp(name) describes one command, and examples() lists the library's scripts."
}
