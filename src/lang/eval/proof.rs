//! `certify: true`: says what a command has proved, and which steps it could not prove.

use crate::context::{Context, Observer};
use crate::lang::Outcome;
use crate::lang::command::{Call, Command};
use crate::lock::locked;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

pub struct Proof {
    outer: Context,
    /// The help of the command's `certify` option, which states what is proved.
    claim: &'static str,
    unproved: Mutex<BTreeSet<String>>,
}

impl Proof {
    /// Starts listening to the call, if it can be certified and is asked to be.
    pub fn begin(call: &mut Call) -> Outcome<Option<Arc<Self>>> {
        let Some(option) = call
            .command
            .options
            .iter()
            .find(|option| option.name == "certify")
        else {
            return Ok(None);
        };
        call.cx.certify = call.switch("certify")?.unwrap_or(call.cx.certify);
        if !call.cx.certify {
            return Ok(None);
        }
        let claim = option.help.trim_start_matches("prove ");
        let proof = Arc::new(Self {
            outer: call.cx.clone(),
            claim,
            unproved: Mutex::default(),
        });
        call.cx.observer = Some(proof.clone());
        Ok(Some(proof))
    }

    pub fn report(&self, command: &Command) {
        let unproved = locked(&self.unproved);
        let steps: Vec<&str> = unproved.iter().map(String::as_str).collect();
        self.outer.notice(&match steps.is_empty() {
            true => format!("{}: proved {}", command.name, self.claim),
            false => format!(
                "{}: not fully certified; still probabilistic: {}",
                command.name,
                steps.join("; ")
            ),
        });
    }
}

impl Observer for Proof {
    fn progress(&self, stage: &str, done: usize, total: usize) {
        self.outer.progress(stage, done, total);
    }

    fn notice(&self, text: &str) {
        self.outer.notice(text);
    }

    fn unproved(&self, step: &str) {
        locked(&self.unproved).insert(step.into());
    }
}
