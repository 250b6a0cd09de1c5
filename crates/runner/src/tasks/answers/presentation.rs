//! What the user chooses about pages and maps.

use itertools::Itertools;

use crate::choice::Choice;
use crate::error::Error;
use crate::formats::guess::names::{chosen_among, columns_called};
use crate::instance::{Instance, LengthUnit};
use crate::message::{Message, Weight, message};
use crate::option::options;
use crate::rules;
use crate::text::{quoted, shortened, some_of};

/// What people call the column that tells fibre from radio, or a line from a cable.
const KIND_NAMES: &str = "kind type linktype linetype technology medium";

/// A unit follows every cost on a sheet, so a longer one is cut short.
const UNIT_LETTERS: usize = 12;

options! {
    /// How pages and maps present an answer.
    pub struct PageOptions {
        /// The title of a page or a map.
        pub title: Option<String> = rules::text("TEXT"),
        /// The currency in which a page shows the costs, such as EUR or $. Nothing is converted.
        pub currency: Option<String> = rules::text("UNIT").by_default("the unit in the costs' heading"),
        /// The column or attribute whose values a map tells apart, such as fibre and radio.
        pub kind_column: Option<String> = rules::column().by_default("one called kind, type, technology or medium"),
    }
}

/// The options, with their defaults filled in from an instance.
#[derive(Clone, Debug, Default)]
pub struct Presentation {
    pub title: Option<String>,
    pub cost_unit: Option<String>,
    pub kind_column: Option<String>,
}

impl Presentation {
    /// The lines above a map: the title if there is one, and then the `summary`.
    pub fn caption<'a>(&'a self, summary: &'a str) -> Vec<&'a str> {
        self.title.as_deref().into_iter().chain([summary]).collect()
    }
}

impl PageOptions {
    /// Also gives a warning, if the currency cannot be used.
    pub(crate) fn settle(
        &self,
        instance: &Instance,
    ) -> Result<(Presentation, Option<Message>), Error> {
        let given = |text: &Option<String>| {
            text.as_deref().map(str::trim).filter(|it| !it.is_empty()).map(String::from)
        };
        let (own_unit, currency) = (instance.units.cost.clone(), given(&self.currency));
        let is_length = |unit: &str| LengthUnit::named().iter().any(|it| it.0 == unit);
        let are_lengths =
            instance.assumptions.are_costs_lengths || own_unit.as_deref().is_some_and(is_length);
        let warning = (are_lengths && currency.is_some()).then(|| {
            message!(
                "the costs are lengths, so --currency is not used; give a price with --cost-per-km"
            )
        });
        let presentation = Presentation {
            title: given(&self.title),
            cost_unit: currency
                .filter(|_| !are_lengths)
                .or(own_unit)
                .map(|unit| shortened(&unit, UNIT_LETTERS)),
            kind_column: self.kind_column_of(instance)?,
        };
        Ok((presentation, warning.map(|it| it.weighing(Weight::Warning))))
    }

    /// A column that was not asked for counts only if its values differ.
    fn kind_column_of(&self, instance: &Instance) -> Result<Option<String>, Error> {
        let attributes =
            || (0..instance.records.len()).filter_map(|link| instance.link_attributes(link));
        let names = attributes().flat_map(|it| it.iter()).map(|it| it.0).unique().collect_vec();
        let Some(chosen) = &self.kind_column else {
            let differs = |name: &&str| !attributes().filter_map(|it| it.get(name)).all_equal();
            let called = columns_called(&names, KIND_NAMES).into_iter().map(|column| names[column]);
            return Ok(called.into_iter().find(differs).map(String::from));
        };
        let found = chosen_among(&names, chosen)
            .filter(|_| chosen.parse::<usize>().is_err() || names.contains(&&**chosen));
        let missing = || {
            message!(
                "--kind-column is {}, but the links' other columns are {}",
                quoted(chosen),
                some_of(&names)
            )
        };
        found.map(|name| Some(name.into())).ok_or_else(|| Error::bad_input(missing()))
    }
}
