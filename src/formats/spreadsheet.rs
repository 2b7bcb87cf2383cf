//! Comma-separated values, as spreadsheets open them.

/// Words that a spreadsheet converts, alone or before a number.
const CONVERTED: [&str; 14] = [
    "true", "false", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov",
    "dec",
];

/// An entry that stays text. An apostrophe guards whatever might pass for a formula, a number or a date.
pub fn text(entry: &str) -> String {
    let lower = entry.to_lowercase();
    let is_converted = |word: &&str| {
        lower.trim_end() == *word || (lower.starts_with(word) && lower.contains(char::is_numeric))
    };
    let is_plain = entry.chars().next().is_none_or(char::is_alphabetic);
    match is_plain && !CONVERTED.iter().any(is_converted) {
        true => entry.into(),
        false => format!("'{entry}"),
    }
}

pub fn csv(rows: &[Vec<String>]) -> String {
    let line = |row: &Vec<String>| {
        // Where the separator is a semicolon or a tab, an entry without quotes would be cut there.
        let style = match row.iter().any(|entry| entry.contains([';', '\t'])) {
            true => csv::QuoteStyle::NonNumeric,
            false => csv::QuoteStyle::Necessary,
        };
        let mut writer = csv::WriterBuilder::new()
            .quote_style(style)
            .from_writer(Vec::new());
        writer.write_record(row).expect("memory takes every record");
        writer.into_inner().expect("memory takes every record")
    };
    String::from_utf8_lossy(&rows.iter().flat_map(line).collect::<Vec<u8>>()).into_owned()
}
