//! Parameters that check themselves.

use crate::Error;

/// The values that a parameter may take.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Range {
    Probability,
    /// Above 0 and at most 1.
    Share,
    Positive,
    /// A whole number, at least this.
    Count(u32),
}

impl Range {
    const MOST: f64 = 1e6;

    /// False for NaN.
    fn contains(self, value: f64) -> bool {
        match self {
            Self::Probability => (0.0..=1.0).contains(&value),
            Self::Share => value > 0.0 && value <= 1.0,
            Self::Positive => value > 0.0 && value <= Self::MOST,
            Self::Count(least) => {
                (least.into()..=Self::MOST).contains(&value) && value.fract() == 0.0
            }
        }
    }

    fn rule(self) -> String {
        match self {
            Self::Probability => "from 0 to 1".into(),
            Self::Share => "above 0 and at most 1".into(),
            Self::Positive => format!("above 0 and at most {}", Self::MOST),
            Self::Count(least) => format!("a whole number from {least} to {}", Self::MOST),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    name: &'static str,
    range: Range,
    default: f64,
    from_paper: bool,
}

impl Parameter {
    pub const fn new(name: &'static str, range: Range, default: f64) -> Self {
        Self { name, range, default, from_paper: false }
    }

    /// A parameter whose default stands in the paper.
    pub const fn published(name: &'static str, range: Range, default: f64) -> Self {
        Self { name, range, default, from_paper: true }
    }

    fn check(&self, algorithm: &'static str, value: f64) -> Result<f64, Error> {
        if self.range.contains(value) {
            return Ok(value);
        }
        let source = if self.from_paper { "the paper uses" } else { "the default is" };
        let rule = format!("{} ({source} {})", self.range.rule(), self.default);
        Err(Error::Parameter { algorithm, name: self.name, value, rule })
    }
}

/// A checked value for each parameter of one algorithm.
#[derive(Clone, Debug)]
pub(crate) struct Values(Vec<(&'static str, f64)>);

impl Values {
    pub fn new(
        algorithm: &'static str,
        parameters: &[Parameter],
        given: &[(&str, f64)],
    ) -> Result<Self, Error> {
        let mut values: Vec<_> = parameters.iter().map(|each| (each.name, each.default)).collect();
        for &(name, value) in given {
            let Some(place) = parameters.iter().position(|each| each.name == name) else {
                let known = values.iter().map(|value| value.0).collect::<Vec<_>>().join(", ");
                return Err(Error::UnknownParameter { algorithm, name: name.into(), known });
            };
            values[place].1 = parameters[place].check(algorithm, value)?;
        }
        Ok(Self(values))
    }

    pub fn all(&self) -> &[(&'static str, f64)] {
        &self.0
    }

    pub fn number(&self, name: &str) -> f64 {
        let value = self.0.iter().find(|value| value.0 == name);
        value.expect("an algorithm reads only the parameters that it declares").1
    }

    pub fn count(&self, name: &str) -> usize {
        self.number(name) as usize
    }
}
