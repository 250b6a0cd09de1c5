//! Parameters that check themselves.

use crate::Error;

/// The values that a parameter may take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Range {
    /// The value lies between the two numbers.
    Between(f64, f64),
    /// The value is above 0 and at most 1.
    Share,
    /// The value is above 0 and at most a million.
    Positive,
    /// A whole number, from this to a million.
    Count(u32),
}

impl Range {
    pub(crate) const PROBABILITY: Self = Self::Between(0.0, 1.0);

    const MOST: f64 = 1e6;

    /// Refuses NaN and the infinities, which no study could store.
    fn contains(self, value: f64) -> bool {
        match self {
            Self::Between(least, most) => value.is_finite() && (least..=most).contains(&value),
            Self::Share => value > 0.0 && value <= 1.0,
            Self::Positive => value > 0.0 && value <= Self::MOST,
            Self::Count(least) => {
                (least.into()..=Self::MOST).contains(&value) && value.fract() == 0.0
            }
        }
    }

    fn rule(self) -> String {
        match self {
            Self::Between(least, most) => format!("from {least} to {most}"),
            Self::Share => "above 0 and at most 1".into(),
            Self::Positive => format!("above 0 and at most {}", Self::MOST),
            Self::Count(least) => format!("a whole number from {least} to {}", Self::MOST),
        }
    }
}

/// The values among which tuning looks for a parameter's best.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TuningRange {
    /// The least value.
    pub from: f64,
    /// The greatest value.
    pub to: f64,
    /// Whether values are drawn evenly in their logarithm.
    pub is_logarithmic: bool,
}

/// A number that users may set on an algorithm.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    name: &'static str,
    range: Range,
    default: f64,
    from_paper: bool,
    tuning_range: Option<TuningRange>,
}

impl Parameter {
    /// A value outside `range` is refused before any run.
    pub const fn new(name: &'static str, range: Range, default: f64) -> Self {
        Self { name, range, default, from_paper: false, tuning_range: None }
    }

    /// A parameter whose default stands in the paper.
    pub(crate) const fn published(name: &'static str, range: Range, default: f64) -> Self {
        Self { from_paper: true, ..Self::new(name, range, default) }
    }

    /// Lets tuning choose a value between these two. A parameter without such a range keeps its value.
    #[must_use]
    pub const fn tuned(self, from: f64, to: f64) -> Self {
        Self { tuning_range: Some(TuningRange { from, to, is_logarithmic: false }), ..self }
    }

    /// The same, for a parameter whose order of magnitude is what matters.
    #[must_use]
    pub const fn tuned_on_log_scale(self, from: f64, to: f64) -> Self {
        Self { tuning_range: Some(TuningRange { from, to, is_logarithmic: true }), ..self }
    }

    /// The name in flags and study files.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it takes only whole numbers.
    pub fn is_whole(&self) -> bool {
        matches!(self.range, Range::Count(_))
    }

    /// The range that tuning searches, unless the user gives another.
    pub fn tuning_range(&self) -> Option<TuningRange> {
        self.tuning_range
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
pub struct Parameters(Vec<(&'static str, f64)>);

impl Parameters {
    pub(crate) fn new(
        algorithm: &'static str,
        parameters: &[Parameter],
        given: &[(&str, f64)],
    ) -> Result<Self, Error> {
        let mut values: Vec<_> = parameters.iter().map(|each| (each.name, each.default)).collect();
        for &(name, value) in given {
            let Some(place) = parameters.iter().position(|each| each.name == name) else {
                let names: Vec<_> = values.iter().map(|value| value.0).collect();
                let known = if names.is_empty() { "none".into() } else { names.join(", ") };
                return Err(Error::UnknownParameter { algorithm, name: name.into(), known });
            };
            values[place].1 = parameters[place].check(algorithm, value)?;
        }
        Ok(Self(values))
    }

    pub(crate) fn all(&self) -> &[(&'static str, f64)] {
        &self.0
    }

    /// The value of the parameter called `name`.
    ///
    /// # Panics
    ///
    /// If the algorithm does not declare it.
    pub fn number(&self, name: &str) -> f64 {
        let value = self.0.iter().find(|value| value.0 == name);
        value.unwrap_or_else(|| panic!("the algorithm declares no parameter `{name}`")).1
    }

    /// The same, for a [`Range::Count`].
    pub fn count(&self, name: &str) -> usize {
        self.number(name) as usize
    }
}
