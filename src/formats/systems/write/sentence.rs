//! Formulas for Mathematica, QEPCAD and Redlog.

use crate::formats::Connective;
use crate::formats::systems::Format;
use crate::poly::Relation;
use crate::stack::deeper;

pub enum Sentence {
    /// A polynomial with integer coefficients, and how it compares with zero.
    Atom(String, Relation),
    Truth(bool),
    /// Never a quantifier.
    Logic(Connective, Vec<Self>),
    Quantified(Connective, Vec<String>, Box<Self>),
}

/// The text of the file, or what the format cannot express.
pub fn write_sentence(
    format: Format,
    free: &[String],
    sentence: &Sentence,
) -> Result<String, String> {
    match format {
        Format::Mathematica => Ok(format!("sys = {};\n", text(format, sentence)?)),
        Format::Redlog => Ok(format!(
            "load_package redlog;\nrlset ofsf;\nsys := {};\nrlqe sys;\nend;\n",
            text(format, sentence)?
        )),
        Format::Qepcad => qepcad(free, sentence),
        _ => Err("a formula".into()),
    }
}

fn qepcad(free: &[String], mut sentence: &Sentence) -> Result<String, String> {
    let (mut variables, mut prefix) = (free.to_vec(), String::new());
    while let Sentence::Quantified(quantifier, names, body) = sentence {
        let letter = if *quantifier == Connective::Forall {
            'A'
        } else {
            'E'
        };
        for name in names {
            if variables.contains(name) {
                return Err(format!("two variables called `{name}`"));
            }
            variables.push(name.clone());
            prefix += &format!("({letter} {name})");
        }
        sentence = body;
    }
    if variables.is_empty() {
        return Err("a formula without variables".into());
    }
    Ok(format!(
        "[ sys ]\n({})\n{}\n{prefix}[ {} ].\nfinish\n",
        variables.join(","),
        free.len(),
        text(Format::Qepcad, sentence)?
    ))
}

fn text(format: Format, sentence: &Sentence) -> Result<String, String> {
    let pick = |[mathematica, qepcad, redlog]: [&'static str; 3]| match format {
        Format::Mathematica => mathematica,
        Format::Qepcad => qepcad,
        _ => redlog,
    };
    let inner = |own| deeper(|| text(format, own));
    Ok(match sentence {
        Sentence::Atom(poly, relation) => {
            let symbol = match *relation {
                Relation::EQ => pick(["==", "=", "="]),
                Relation::NE => pick(["!=", "/=", "<>"]),
                _ => relation.symbol(),
            };
            format!("{} {symbol} 0", poly.replace('*', pick(["*", " ", "*"])))
        }
        Sentence::Truth(true) => pick(["True", "0 = 0", "true"]).into(),
        Sentence::Truth(false) => pick(["False", "0 /= 0", "false"]).into(),
        Sentence::Logic(connective, operands) => {
            let [open, close] = [pick(["(", "[", "("]), pick([")", "]", ")"])];
            let enclosed = |own| Ok(format!("{open}{}{close}", inner(own)?));
            let parts: Vec<String> = operands
                .iter()
                .map(enclosed)
                .collect::<Result<_, String>>()?;
            match connective {
                Connective::Not => format!("{}{}", pick(["!", "~", "not "]), parts.concat()),
                Connective::Or => parts.join(pick([" || ", " \\/ ", " or "])),
                Connective::Implies => parts.join(pick([" \\[Implies] ", " ==> ", " impl "])),
                Connective::Iff => parts.join(pick([" \\[Equivalent] ", " <==> ", " equiv "])),
                _ => parts.join(pick([" && ", " /\\ ", " and "])),
            }
        }
        Sentence::Quantified(quantifier, names, body) => {
            let (names, body) = (names.join(", "), inner(body)?);
            match (format, *quantifier == Connective::Forall) {
                (Format::Qepcad, _) => {
                    return Err("a quantifier inside a formula: all must stand in front".into());
                }
                (Format::Mathematica, true) => format!("ForAll[{{{names}}}, {body}]"),
                (Format::Mathematica, false) => format!("Exists[{{{names}}}, {body}]"),
                (_, true) => format!("all({{{names}}}, {body})"),
                (_, false) => format!("ex({{{names}}}, {body})"),
            }
        }
    })
}
