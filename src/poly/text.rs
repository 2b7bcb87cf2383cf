//! Polynomials as text.

use super::Poly;
use std::fmt::Write;

impl Poly {
    /// In rsl's syntax, with every `*` written.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        if self.is_zero() {
            return "0".into();
        }

        let content = self.content();
        let scale = Some(content.clone().abs()).filter(|scale| *scale != 1);
        let exponents = self.exponents();
        let n = self.nvars();
        let mut text = String::new();
        let mut size = String::new();
        self.each_coefficient(|term, integer| {
            text.push_str(
                match (term, integer.is_negative() != content.is_negative()) {
                    (0, false) => "",
                    (0, true) => "-",
                    (_, false) => " + ",
                    (_, true) => " - ",
                },
            );

            integer.abs_mut();
            size.clear();
            match &scale {
                None => write!(size, "{integer}"),
                Some(scale) => write!(size, "{}", &*integer * scale.clone()),
            }
            .expect("a string accepts any text");
            let powers = &exponents[term * n..][..n];
            let mut separator = "";
            if size != "1" || powers.iter().all(|&power| power == 0) {
                text.push_str(&size);
                separator = "*";
            }
            for (name, &power) in names.iter().zip(powers).filter(|(_, power)| **power > 0) {
                text.push_str(std::mem::replace(&mut separator, "*"));
                text.push_str(name.as_ref());
                if power > 1 {
                    write!(text, "^{power}").expect("a string accepts any text");
                }
            }
        });
        text
    }
}
