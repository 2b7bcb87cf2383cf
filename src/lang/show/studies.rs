//! The results of `disvar` and `classify`, for people.

use super::people::inline;
use super::text;
use super::wording::Wording;
use crate::context::Context;
use crate::lang::value::{Record, Value};

const ORIGINS: [(&str, &str); 5] = [
    ("infinity", "solutions escape to infinity"),
    ("critical", "solutions meet"),
    ("inequations", "a solution crosses an inequality"),
    (
        "singular",
        "the set of parameters with a solution is singular",
    ),
    (
        "small_dimension",
        "a component of small dimension lies above",
    ),
];

fn items(value: &Value) -> Option<&[Value]> {
    Some(&value.to_list().ok()?.items)
}

pub fn discriminant_variety(cx: &Context, record: &Record) -> Option<String> {
    let minimal = matches!(record.get("minimal")?, Value::Boolean(true));
    let mut lines = vec![
        if minimal {
            "minimal discriminant variety"
        } else {
            "discriminant variety, perhaps not minimal"
        }
        .to_owned(),
    ];
    for (field, origin) in ORIGINS {
        let part = record.get("parts")?.field(field)?;
        if !items(&part)?.is_empty() {
            lines.push(format!("{origin} ({field}):"));
        }
        for ideal in items(&part)? {
            let equations: Vec<String> = items(ideal)?
                .iter()
                .map(|poly| Some(text(cx, poly).ok()? + " = 0"))
                .collect::<Option<_>>()?;
            lines.push(format!(
                "  {}",
                if equations.is_empty() {
                    "everywhere".into()
                } else {
                    equations.join(" and ")
                }
            ));
        }
    }
    if lines.len() == 1 {
        lines[0].push_str(": empty");
    }
    Some(lines.join("\n"))
}

/// A row for each number of solutions, with the shortest of its samples.
pub fn classification(cx: &Context, wording: &Wording, record: &Record) -> Option<String> {
    let mut rows = vec![["solutions", "sample", "condition"].map(String::from)];
    for region in items(record.get("regions")?)? {
        let count = region.field("count")?.to_rational()?;
        let own = items(record.get("cells")?)?.iter().filter(|cell| {
            cell.field("count").and_then(|c| c.to_rational()).as_ref() == Some(&count)
        });
        let sample = |cell: &Value| {
            let Value::Record(sample) = cell.field("sample")? else {
                return None;
            };
            let parts: Option<Vec<String>> = sample
                .fields
                .iter()
                .map(|(name, value)| Some(format!("{name} = {}", value.to_rational()?)))
                .collect();
            Some(format!("[{}]", parts?.join(", ")))
        };
        rows.push([
            count.to_string(),
            own.filter_map(sample).min_by_key(String::len)?,
            inline(cx, wording, &region.field("formula")?).ok()?,
        ]);
    }
    let width = rows.iter().map(|row| row[1].chars().count()).max()?;
    let lines: Vec<String> = rows
        .iter()
        .map(|[count, sample, condition]| format!("{count:>9}  {sample:width$}  {condition}"))
        .collect();
    Some(lines.join("\n"))
}
