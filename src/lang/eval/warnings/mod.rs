//! Finds input that has a meaning, but probably not the one intended. No value changes here.

mod commas;
mod equations;
mod mentions;
mod monomials;
mod unknowns;

use super::Interpreter;
use crate::lang::Span;
use crate::lang::syntax::Statement;
use crate::lang::value::Name;
use crate::lang::warning::{Topic, Warning};
use std::collections::{HashMap, HashSet};

/// What a session remembers for the sake of its warnings.
#[derive(Default)]
pub struct Suspicions {
    told: HashSet<Topic>,
    /// For each name that stood as in `g = t^2 - 5`, the warning that its use would bring.
    equated: HashMap<Name, Warning>,
    /// For each binding that has no unknown, the bound numbers that took their place.
    made_from: HashMap<Name, Vec<Name>>,
}

impl Suspicions {
    /// The name gets another meaning.
    pub fn forget(&mut self, name: &Name) {
        self.equated.remove(name);
        self.made_from.remove(name);
    }
}

impl Interpreter {
    /// A warning about a place in the running text.
    pub fn warning(&self, topic: Topic, span: Span, message: impl Into<String>) -> Warning {
        Warning::new(topic, &self.source, span, message)
    }

    pub fn has_warned(&self, topic: &Topic) -> bool {
        self.suspicions.told.contains(topic)
    }

    pub fn warn(&mut self, warning: Warning) {
        if self.suspicions.told.insert(warning.topic.clone()) {
            self.host.warn(warning.render());
        }
    }

    /// This comes before the statement runs, since such input often fails or takes very long.
    pub(super) fn inspect(&mut self, statement: &Statement) {
        self.warn_of_missing_commas(statement);
        self.warn_of_short_monomials(statement);
        self.warn_of_equated_names(statement);
        self.remember_equation(statement);
    }
}
