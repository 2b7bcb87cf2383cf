//! The names that each program can take.

use super::{Draft, Sentence, write, write_sentence};
use crate::formats::latex;
use crate::formats::systems::{Format, read};
use crate::poly::Relation;
use std::collections::HashSet;

impl Format {
    /// The names that the program keeps for itself, and those that the written file uses.
    fn reserves(self, name: &str) -> bool {
        let is_word = name.len() > 1 && name.chars().all(|c| c.is_ascii_alphabetic());
        let is_built_in = match self {
            Self::Phcpack => name.starts_with(['e', 'E']),
            // These two have thousands of names, and add more with each version.
            Self::Mathematica => is_word && name.starts_with(char::is_uppercase),
            Self::Macaulay2 => {
                let is_greek =
                    name.starts_with(char::is_lowercase) && latex::letter(name).is_some();
                is_word && (!is_greek || ["pi", "zeta"].contains(&name))
            }
            Self::Redlog => name.contains(char::is_uppercase),
            // The functions of the written file.
            Self::Bertini => name.starts_with("sys"),
            _ => false,
        };
        let is_constant = self.constants().contains(&name)
            && !matches!(self, Self::Sage | Self::Sympy | Self::Matlab);
        is_built_in || is_constant || self.dialect().reserved.split(' ').any(|own| own == name)
    }

    /// A word that rsl's reader acts on, such as `ideal`, is taken in the program too.
    fn reads_back(self, name: &str) -> bool {
        if self.is_for_formulas() {
            let atom = Sentence::Atom(name.into(), Relation::GT);
            let text = write_sentence(self, &[name.into()], &atom).ok();
            return text.is_some_and(|text| read(&text, self, None).is_ok());
        }
        let polys = [
            name.to_owned(),
            format!("{name}*{name} - {name}"),
            name.to_owned(),
        ];
        let draft = Draft {
            variables: vec![name.into()],
            characteristic: 0,
            largest_exponent: 2,
            conditions: polys.map(|poly| (poly, Relation::EQ)).into(),
        };
        let listing = write(self, &draft)
            .ok()
            .and_then(|text| read(&text, self, None).ok());
        listing.is_some_and(|listing| listing.system.len() == draft.conditions.len())
    }

    fn has_underscores(self) -> bool {
        !matches!(self, Self::Mathematica | Self::Macaulay2 | Self::Qepcad)
    }

    /// The name in the program's own notation, if it has one for it.
    fn spell(self, name: &str) -> Option<String> {
        let (stem, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        let is_part = |c: char| c.is_ascii_alphanumeric() || (c == '_' && self.has_underscores());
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
        let separator = if format.has_underscores() { "_" } else { "" };
        let plain = name.replace(',', separator).replace(
            |c: char| !c.is_ascii_alphanumeric() && !separator.contains(c),
            "",
        );
        let candidates = [plain.clone(), format!("v{plain}"), format!("{plain}0")]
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
