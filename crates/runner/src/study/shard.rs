//! Shards, and which of a study's runs each one gets.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Run, Study};

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("it must be I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

/// The instances and algorithms of a study, in the order in which its runs are dealt to shards.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Deal {
    instances: Vec<String>,
    algorithms: Vec<String>,
}

impl Deal {
    pub fn of(study: &Study) -> Self {
        Self {
            instances: study.instances.iter().map(|it| it.name.clone()).collect(),
            algorithms: study.algorithms.iter().map(|it| it.label.clone()).collect(),
        }
    }

    /// Gives the place in this deal of each of the study's runs. More replications move none.
    fn places(&self, study: &Study) -> impl Fn(Run) -> Option<u64> + use<> {
        let places_in = |dealt: &[String], names: Vec<String>| -> Vec<Option<u64>> {
            let places: HashMap<_, _> = dealt.iter().zip(0..).collect();
            names.iter().map(|name| places.get(name).copied()).collect()
        };
        let Self { instances, algorithms } = Self::of(study);
        let instances = places_in(&self.instances, instances);
        let algorithms = places_in(&self.algorithms, algorithms);
        let [per_algorithm, per_round] =
            [&self.instances, &self.algorithms].map(|it| it.len() as u64);
        move |run| {
            let round = u64::from(run.replication - 1) * per_round + algorithms[run.algorithm]?;
            Some(round * per_algorithm + instances[run.instance]?)
        }
    }
}

impl Shard {
    /// Its share of the study's runs. A run stays with the shard that the first deal with it chose, so
    /// that a shard keeps its runs when the study grows.
    pub fn runs(self, study: &Study, earlier: &[Deal]) -> impl Iterator<Item = Run> + use<> {
        let last = Deal::of(study);
        let deals: Vec<_> = earlier.iter().chain([&last]).map(|deal| deal.places(study)).collect();
        let (index, count) = (u64::from(self.index), u64::from(self.count));
        // Each round of dealing starts one shard later, so that no shard gets all of one instance.
        let is_own = move |place: u64| (place + place / count) % count + 1 == index;
        study
            .runs()
            .filter(move |&run| deals.iter().find_map(|place| place(run)).is_some_and(is_own))
    }
}
