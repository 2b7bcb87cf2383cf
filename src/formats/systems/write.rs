//! Writes a system so that the other program reads it as it stands.

use super::{Format, read};
use crate::poly::Relation;
use quick_xml::escape::escape;
use std::collections::HashSet;

/// A system whose text already uses the names from `spellings`.
pub struct Draft {
    pub variables: Vec<String>,
    pub characteristic: u64,
    /// Each polynomial, and how it compares with zero.
    pub conditions: Vec<(String, Relation)>,
}

impl Format {
    /// The names that the program keeps for itself, and those that the written file uses.
    fn reserves(self, name: &str) -> bool {
        let own: &[&str] = match self {
            Self::Maple => &[
                "D", "O", "gamma", "sys", "vars", "char", "do", "od", "fi", "to", "by", "end",
                "mod",
            ],
            Self::Mathematica => &["C", "D", "K", "N", "O", "sys", "vars", "modulus"],
            Self::Singular => &[
                "R", "sys", "deg", "det", "dim", "int", "map", "mod", "res", "std", "var",
            ],
            Self::Magma => &[
                "R", "sys", "do", "eq", "ge", "gt", "le", "lt", "ne", "to", "by", "end", "mod",
            ],
            Self::Sage => &["R", "sys", "lambda", "as", "is", "def", "del", "QQ", "GF"],
            Self::Phcpack => return name.starts_with(['e', 'E']) || name == "i" || name == "I",
            _ => &[],
        };
        own.contains(&name) || (self != Self::Sage && self.constants().contains(&name))
    }

    /// A word that rsl's reader acts on, such as `ideal`, is taken in the program too.
    fn reads_back(self, name: &str) -> bool {
        let polys = [
            name.to_owned(),
            format!("{name}*{name} - {name}"),
            name.to_owned(),
        ];
        let draft = Draft {
            variables: vec![name.into()],
            characteristic: 0,
            conditions: polys.map(|poly| (poly, Relation::EQ)).into(),
        };
        let listing = write(self, &draft)
            .ok()
            .and_then(|text| read(&text, self, None).ok());
        listing.is_some_and(|listing| listing.system.len() == draft.conditions.len())
    }

    /// The name in the program's own notation, if it has one for it.
    fn spell(self, name: &str) -> Option<String> {
        let (stem, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        let is_part =
            |c: char| c.is_ascii_alphanumeric() || (c == '_' && self != Self::Mathematica);
        let is_valid = stem.starts_with(|c: char| c.is_ascii_alphabetic())
            && stem.chars().all(is_part)
            && !self.reserves(stem)
            && !indices.contains('-');
        match self {
            Self::Plain => Some(name.into()),
            _ if !is_valid || !self.reads_back(stem) => None,
            Self::Maple | Self::Mathematica => Some(name.into()),
            Self::Singular => Some(name.replace('[', "(").replace(']', ")").replace(',', ")(")),
            _ => indices.is_empty().then(|| name.into()),
        }
    }
}

/// What to write for each name, and whether that is a new name.
pub fn spellings(format: Format, names: &[&str]) -> Vec<(String, bool)> {
    let mut taken: HashSet<String> = names.iter().map(|&name| name.into()).collect();
    let spell = |name: &&str| {
        if let Some(spelling) = format.spell(name) {
            return (spelling, false);
        }
        let separator = if format == Format::Mathematica {
            ""
        } else {
            "_"
        };
        let plain = name.replace(',', separator).replace(
            |c: char| !c.is_ascii_alphanumeric() && !separator.contains(c),
            "",
        );
        let candidates = [plain.clone(), format!("v{plain}")]
            .into_iter()
            .chain((1..).map(|n| format!("v{n}")));
        let mut usable =
            candidates.filter(|own| format.spell(own).is_some() && taken.insert(own.clone()));
        (
            usable.next().expect("there is no end to the candidates"),
            true,
        )
    };
    names.iter().map(spell).collect()
}

/// The text of the file, or what the format cannot express.
pub fn write(format: Format, draft: &Draft) -> Result<String, &'static str> {
    let Draft {
        variables,
        characteristic,
        conditions,
    } = draft;
    let has_relations = matches!(format, Format::Maple | Format::Mathematica | Format::Plain);
    if !has_relations && conditions.iter().any(|(_, own)| *own != Relation::EQ) {
        return Err("inequalities or denominators");
    }
    if *characteristic != 0 && matches!(format, Format::Phcpack | Format::Plain) {
        return Err("a characteristic");
    }
    if variables.is_empty() && !has_relations {
        return Err("a system without variables");
    }
    let mut items: Vec<String> = (conditions.iter())
        .map(|(poly, relation)| match (relation.symbol(), format) {
            ("=", Format::Mathematica) => format!("{poly} == 0"),
            ("=", Format::Msolve) => poly.replace(' ', ""),
            // A bare word would pass for a title.
            ("=", Format::Plain) if !poly.contains(['+', '-', '*', '^']) => format!("{poly} = 0"),
            ("=", _) => poly.clone(),
            ("!=", Format::Maple) => format!("{poly} <> 0"),
            (symbol, _) => format!("{poly} {symbol} 0"),
        })
        .collect();
    if items.is_empty() && !matches!(format, Format::Maple | Format::Mathematica) {
        items.push("0".into());
    }
    let (names, count, body) = (variables.join(", "), variables.len(), items.join(",\n  "));
    let unless_rational = |rational: &str, modular: String| match characteristic {
        0 => rational.to_owned(),
        _ => modular,
    };
    let field = |rationals| unless_rational(rationals, format!("GF({characteristic})"));
    Ok(match format {
        Format::Msolve => format!(
            "{}\n{characteristic}\n{}\n",
            variables.join(","),
            items.join(",\n")
        ),
        Format::Phcpack if items.len() == count => format!("{count}\n{};\n", items.join(";\n")),
        Format::Phcpack => format!("{} {count}\n{};\n", items.len(), items.join(";\n")),
        Format::SymbolicData => {
            let root = unless_rational("INTPS", "ModPS".into());
            let domain = unless_rational("", format!("  <basedomain>{}</basedomain>\n", field("")));
            let polys: String = items
                .iter()
                .map(|item| format!("    <poly>{}</poly>\n", escape(item)))
                .collect();
            let names = escape(variables.join(","));
            format!(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{root}>\n  <vars>{names}</vars>\n\
                 {domain}  <basis>\n{polys}  </basis>\n</{root}>\n"
            )
        }
        Format::Maple => {
            let modulus = unless_rational("", format!("char := {characteristic}:\n"));
            format!("vars := [{names}]:\n{modulus}sys := [\n  {body}\n]:\n")
        }
        Format::Mathematica => {
            let modulus = unless_rational("", format!("modulus = {characteristic};\n"));
            format!("vars = {{{names}}};\n{modulus}sys = {{\n  {body}\n}};\n")
        }
        Format::Singular => {
            format!("ring R = {characteristic}, ({names}), dp;\nideal sys =\n  {body};\n")
        }
        Format::Magma => format!(
            "R<{names}> := PolynomialRing({}, {count}, \"grevlex\");\nsys := ideal<R |\n  {body}\n>;\n",
            field("Rationals()")
        ),
        Format::Sage => format!(
            "R.<{names}> = PolynomialRing({}, {count})\nsys = R.ideal([\n  {body}\n])\n",
            field("QQ")
        ),
        Format::Plain => items.join("\n") + "\n",
    })
}
