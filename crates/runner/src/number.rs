//! Numbers as people write them.

use netrel_algorithms::Link;

use crate::choice::choices;
use crate::text::quoted;

choices! {
    /// The decimal mark; the other of the two groups thousands.
    pub enum Decimal {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

impl Decimal {
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// A finite number, with its thousands grouped properly or not at all.
    pub(crate) fn parse(self, text: &str) -> Option<f64> {
        let (mark, grouping) = self.marks();
        let is_grouping =
            |letter: char| letter == grouping || " '’\u{a0}\u{202f}\u{2009}".contains(letter);
        let text = text.trim();
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.parse().ok().filter(|number: &f64| number.is_finite());
        }
        let (whole, fraction) =
            text.split_once(mark).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<_> = whole.split(is_grouping).collect();
        if let [first, rest @ ..] = &groups[..]
            && !rest.is_empty()
        {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !leads || rest.iter().any(|group| group.len() != 3) {
                return None;
            }
        }
        let plain =
            fraction.map_or(groups.concat(), |fraction| format!("{}.{fraction}", groups.concat()));
        plain.parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub(crate) fn cost(self, text: &str) -> Result<f64, String> {
        // A workbook's cell may be formatted as a percentage.
        let share = || format!("{}e-2", self.parse(text.trim().strip_suffix('%')?)?).parse().ok();
        match self.parse(text).or_else(share) {
            Some(cost) if (0.0..=Link::MAX_COST).contains(&cost) => Ok(cost),
            Some(_) => Err(format!("the cost is {}; it must be from 0 to 1e12", quoted(text))),
            None => Err(format!(
                "the cost is {}; it must be a plain number with no unit, such as 12.5",
                quoted(text)
            )),
        }
    }

    /// `in_percent` is for a column whose header has the percent sign.
    pub(crate) fn probability(self, text: &str, in_percent: bool) -> Result<f64, String> {
        let digits = text.trim().trim_end_matches('%');
        let in_percent = in_percent || digits.len() < text.trim().len();
        // Moving the point in the text gives 99.9% the very bits of 0.999, as dividing would not.
        let scale = |number: f64| {
            if in_percent { format!("{number}e-2").parse().ok() } else { Some(number) }
        };
        match self.parse(digits).and_then(scale) {
            Some(probability) if (0.0..=1.0).contains(&probability) => Ok(probability.abs()),
            Some(1.0..=100.0) if !in_percent => {
                Err(format!("it must be from 0 to 1; for a percentage write {digits}%"))
            }
            _ => Err("it must be a number from 0 to 1, such as 0.95, or a percentage, such as \
                      99.9%"
                .into()),
        }
    }
}

/// 1 - `probability`, rounded to as many places: 0.07 gives the very bits of 0.93.
pub(crate) fn complement(probability: f64) -> f64 {
    let places = probability.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
    format!("{:.places$}", 1.0 - probability).parse().unwrap_or(1.0 - probability)
}

/// Whether the text is a number or a percentage, with either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    [Decimal::Point, Decimal::Comma]
        .iter()
        .any(|decimal| decimal.parse(text.trim_end_matches('%')).is_some())
}

/// The digits of `12` or `12.0`.
pub(crate) fn whole_number(cell: &str) -> Option<&str> {
    let digits = cell.strip_suffix(".0").or(cell.strip_suffix(",0")).unwrap_or(cell);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

pub(crate) fn yes_or_no(what: &str, text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" | "x" | "built" | "existing" => Ok(true),
        "0" | "0.0" | "false" | "no" | "n" | "" | "-" | "new" | "candidate" => Ok(false),
        _ => {
            Err(format!("{what} is {}; it must be yes or no, true or false, 1 or 0", quoted(text)))
        }
    }
}

/// A probability on the command line.
pub fn probability_argument(text: &str) -> Result<f64, String> {
    Decimal::Point.probability(&text.replace(',', "."), false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_parse_only_when_well_formed() {
        assert_eq!(
            ["1.234,5", "1\u{a0}234,5", "1,2345e3"].map(|text| Decimal::Comma.parse(text)),
            [Some(1234.5); 3]
        );
        assert_eq!(
            ["12,5", "NaN", "inf", "1e999", "", "1 2"].map(|text| Decimal::Point.parse(text)),
            [None; 6]
        );
        assert_eq!(probability_argument("99.9%"), Ok(0.999));
        assert!(probability_argument("99.9").unwrap_err().contains("write 99.9%"));
    }
}
