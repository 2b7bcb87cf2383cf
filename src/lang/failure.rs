//! Errors that point into the source.

use super::report::{Report, place};
use super::{Source, Span};
use crate::formats::Fault;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Why a program stopped. It learns its place as it travels outwards: the innermost one wins.
#[derive(Debug)]
pub struct Failure {
    report: Box<Report>,
    kind: FailureKind,
}

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FailureKind {
    /// The code does not parse.
    Syntax,
    /// A statement asks for something that has no answer, such as a division by zero.
    Evaluation,
    /// Finitely many solutions were required, and the complex ones are infinitely many.
    PositiveDimension,
    /// The computation would pass a limit on size.
    Limit,
    /// Random choices kept failing their checks, or a proof did not go through.
    Unverified,
    /// The run was interrupted or cancelled.
    Interrupted,
    /// A statement passed the limit on time.
    Timeout,
    /// The memory ran out.
    Memory,
    /// A request to `rsl --serve` is malformed.
    Request,
    /// The solver could not start, or crashed.
    Internal,
}

/// A failure as data, which needs its source no more.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Summary {
    pub kind: FailureKind,
    pub message: String,
    /// The line and the column, from 1.
    pub place: Option<(usize, usize)>,
    /// With the source underlined, and the notes.
    pub report: String,
}

pub type Outcome<T> = Result<T, Failure>;

/// A fault in another program's text.
pub fn located(fault: Fault) -> Failure {
    Failure::new(fault.message).at(Span::new(fault.at.start, fault.at.end))
}

pub fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Failure::new(message))
}

impl From<crate::base::error::Error> for Failure {
    fn from(error: crate::base::error::Error) -> Self {
        use crate::base::error::Error;
        Self::new(error.to_string()).of_kind(match error {
            Error::Invalid(_) => FailureKind::Evaluation,
            Error::InfiniteFibres => FailureKind::PositiveDimension,
            Error::Limit(_) | Error::Exhausted => FailureKind::Limit,
            Error::PositiveDimension(_) => FailureKind::PositiveDimension,
            Error::Failed(_) => FailureKind::Unverified,
            Error::Cancelled => FailureKind::Interrupted,
        })
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        let report = Report {
            message: message.into(),
            span: None,
            source: None,
            notes: Vec::new(),
        };
        Self {
            report: Box::new(report),
            kind: FailureKind::Evaluation,
        }
    }

    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    pub fn of_kind(self, kind: FailureKind) -> Self {
        Self { kind, ..self }
    }

    pub fn at(mut self, span: Span) -> Self {
        self.report.span.get_or_insert(span);
        self
    }

    pub fn within(mut self, source: &Arc<Source>) -> Self {
        if self.report.span.is_some() {
            self.report.source.get_or_insert_with(|| source.clone());
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.report.notes.push(note.into());
        self
    }

    /// In place of more general notes.
    pub fn only_note(mut self, note: impl Into<String>) -> Self {
        self.report.notes.clear();
        self.note(note)
    }

    /// Adds "did you mean" if one of the candidates is close to the word.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, candidates) {
            Some(candidate) => self.note(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    /// Names the statement that led here, when the fault lies in some other text.
    pub fn reached_from(self, source: &Arc<Source>, span: Span) -> Self {
        let failure = self.at(span).within(source);
        let report = &failure.report;
        let same_source = report
            .source
            .as_ref()
            .is_some_and(|known| Arc::ptr_eq(known, source));
        let inside = report
            .span
            .is_some_and(|known| (span.start..=span.end).contains(&known.start));
        if same_source && inside {
            return failure;
        }
        let (line, column) = place(source, span);
        failure.note(format!("reached from {}:{line}:{column}", source.name))
    }

    /// Whether its place begins where the span does, in whatever text is running.
    pub fn starts_at(&self, span: Span) -> bool {
        self.report.source.is_none()
            && self
                .report
                .span
                .is_some_and(|known| known.start == span.start)
    }

    /// The place, if it is known, and the message.
    pub fn in_one_line(&self) -> String {
        let message = &self.report.message;
        match self.report.source.as_ref().zip(self.report.span) {
            Some((source, span)) => {
                let (line, column) = place(source, span);
                format!("{}:{line}:{column}: {message}", source.name)
            }
            None => message.clone(),
        }
    }

    pub fn render(&self) -> String {
        self.report.render()
    }

    pub fn summary(&self) -> Summary {
        let located = self.report.source.as_ref().zip(self.report.span);
        Summary {
            kind: self.kind,
            message: self.report.message.clone(),
            place: located.map(|(source, span)| place(source, span)),
            report: self.render(),
        }
    }
}

/// The candidate that the word most likely misspells.
fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let distance = |candidate: &str| strsim::damerau_levenshtein(&word, &candidate.to_lowercase());
    let extends = |candidate: &str| {
        word.len().min(candidate.len()) >= 3
            && (word.starts_with(candidate) || candidate.starts_with(&word))
    };
    // Every other letter is as close to a single letter.
    let tolerance = if word.len() > 1 {
        word.len().div_ceil(3)
    } else {
        0
    };
    candidates
        .into_iter()
        .filter(|candidate| distance(candidate) <= tolerance || extends(candidate))
        .min_by_key(|candidate| (distance(candidate), *candidate))
}
