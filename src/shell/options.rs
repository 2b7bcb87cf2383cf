//! The command line.

use super::protocol::Settings;
use crate::context::Kernel;
use clap::{CommandFactory, Parser, error::ErrorKind};
use std::path::PathBuf;
use std::time::Duration;

/// A shell for the exact real solutions of polynomial systems.
#[derive(Parser)]
#[command(name = "rsl", version)]
pub struct Options {
    /// Scripts to run, in one session. Without any, the interactive shell opens
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Run this code, after the files
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        allow_hyphen_values = true
    )]
    pub code: Vec<String>,
    /// Show each value as one line of JSON
    #[arg(long)]
    json: bool,
    /// The number of threads [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The seed of the solver's random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Prove the results over Q, as `certify: true` does
    #[arg(long)]
    certify: bool,
    /// The widest instructions to use: portable, avx2 or avx512 [env: RSL_KERNEL]
    #[arg(long, value_name = "NAME", value_parser = kernel)]
    kernel: Option<Kernel>,
    /// The limit on each statement's time: seconds, or a number with s, m or h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,
    /// The limit on memory: megabytes, or a number with K, M, G or T
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
}

impl Options {
    pub fn settings(&self, interactive: bool) -> Settings {
        let from_environment = || {
            let name = std::env::var("RSL_KERNEL")
                .ok()
                .filter(|name| !name.is_empty())?;
            let refuse = |fault| {
                Self::command()
                    .error(ErrorKind::InvalidValue, format!("RSL_KERNEL: {fault}"))
                    .exit()
            };
            Some(kernel(&name).unwrap_or_else(refuse))
        };
        Settings {
            json: self.json,
            interactive,
            threads: self.threads.map(usize::from),
            seed: self.seed,
            certify: self.certify,
            kernel: self.kernel.or_else(from_environment).unwrap_or_default(),
            memory: self.memory,
        }
    }
}

fn kernel(name: &str) -> Result<Kernel, String> {
    match name {
        "portable" => Ok(Kernel::Portable),
        "avx2" => Ok(Kernel::Avx2),
        "avx512" => Ok(Kernel::Avx512),
        _ => Err("expected portable, avx2 or avx512".into()),
    }
}

/// A positive number times the factor of the unit that follows it.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let (_, factor) = units
        .iter()
        .find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    Some(number.trim().parse::<f64>().ok()? * factor).filter(|amount| *amount > 0.0)
}

fn duration(text: &str) -> Result<Duration, String> {
    quantity(
        text,
        &[
            ("", 1.0),
            ("ms", 1e-3),
            ("s", 1.0),
            ("m", 60.0),
            ("h", 3600.0),
        ],
    )
    .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    .ok_or_else(|| "expected a positive time, such as 30 or 5m".into())
}

fn size(text: &str) -> Result<u64, String> {
    let units = [("", 20), ("K", 10), ("M", 20), ("G", 30), ("T", 40)]
        .map(|(unit, bits)| (unit, 2_f64.powi(bits)));
    let bytes = quantity(
        text.trim_end_matches(['B', 'b']).trim_end_matches('i'),
        &units,
    );
    bytes
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a positive size, such as 500M or 4G".into())
}
