//! Values as text: for people, as JSON, and as rsl that gives them back.

mod bounds;
mod closed;
mod decimal;
mod exact;
mod fit;
mod form;
mod json;
mod latex;
mod people;
mod studies;
mod syntax;
mod table;
pub mod tabular;
mod tree;
mod wording;

pub use closed::closed;
pub use decimal::approximate;
pub use exact::{exact, rur_record, rur_variable};
pub use fit::{Screen, clip, fitted};
pub use form::Form;
pub use json::json;
pub use latex::latex;
pub use people::{WIDTH, for_people};
pub use syntax::text;
pub use wording::Fidelity;

use super::Outcome;
use super::value::Value;
use rayon::prelude::*;

/// The start of a text that may be too long for a message.
pub fn abridged(text: &str) -> String {
    clip(text, WIDTH)
}

/// Shows each item, on all cores if the list is flat; nested lists need this thread's stack.
fn each(
    items: &[Value],
    show: impl Fn(&Value) -> Outcome<String> + Sync + Send,
) -> Outcome<Vec<String>> {
    if items
        .iter()
        .all(|item| matches!(item, Value::Fraction(_) | Value::Point(_) | Value::Real(_)))
    {
        items.par_iter().map(show).collect()
    } else {
        super::deeper(|| items.iter().map(show).collect())
    }
}

/// Joins the parts between brackets, copying each only once.
fn enclose(open: &str, parts: &[String], separator: &str, close: &str) -> String {
    let length: usize = parts.iter().map(|part| part.len() + separator.len()).sum();
    let mut text = String::with_capacity(open.len() + length + close.len());
    text.push_str(open);
    for (index, part) in parts.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { separator });
        text.push_str(part);
    }
    text + close
}
