//! The runs of a study, their seeds, and their shards.

use std::fmt;
use std::str::FromStr;

use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Study;

/// One run, by its places in the study. Runs sort as the rows of runs.csv do.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Run {
    pub instance: usize,
    pub algorithm: usize,
    /// Replications count from 1.
    pub replication: u32,
}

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

impl Study {
    /// How many runs the whole study has.
    pub fn run_count(&self) -> usize {
        self.instances
            .len()
            .saturating_mul(self.algorithms.len())
            .saturating_mul(self.replications as usize)
    }

    /// The runs of the study or of one shard. More replications add runs and move none.
    pub fn runs(&self, shard: Option<Shard>) -> impl Iterator<Item = Run> + use<> {
        let Shard { index, count } = shard.unwrap_or(Shard::WHOLE);
        let all =
            iproduct!(1..=self.replications, 0..self.algorithms.len(), 0..self.instances.len());
        // Each round of dealing starts one shard later, so that no shard gets all of one instance.
        let (index, count) = (u64::from(index), u64::from(count));
        let dealt =
            all.zip(0u64..).filter(move |(_, place)| (place + place / count) % count + 1 == index);
        dealt.map(|((replication, algorithm, instance), _)| Run {
            instance,
            algorithm,
            replication,
        })
    }

    /// The seed comes from what the run is, not from where it stands, so that no other run can
    /// change it. It has 48 bits, which a spreadsheet holds without loss.
    pub fn seed_of(&self, run: Run) -> u64 {
        let configuration = &self.algorithms[run.algorithm];
        let parameters = configuration
            .seeded_parameters()
            .map(|(name, value)| match value.as_f64() {
                Some(number) => format!("{name}={:x}", number.to_bits()),
                None => format!("{name}={value}"),
            })
            .join(" ");
        let identity = format!(
            "{}\n{}\n{}\n{parameters}\n{}",
            self.seed, self.instances[run.instance].name, configuration.name, run.replication
        );
        Sha256::digest(identity)[..6].iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }
}
