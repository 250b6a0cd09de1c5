//! A study file's `[[instances]]`: from a set, from files, or from the generator.

use std::path::{Path, PathBuf};

use itertools::{Itertools, iproduct};
use netrel_algorithms::Network;
use netrel_generator::{Set, generate, generate_sites, with_terminals};
use serde::Deserialize;
use toml::Spanned;

use super::values::{Levels, fault, whole};
use crate::error::{Error, ErrorKind, Fault};
use crate::files::folder_of;
use crate::formats::input::{Input, Reading};
use crate::instance::draft::{Draft, Need};
use crate::instance::{Instance, Options};
use crate::message::{Mention, Message, Wording, message};
use crate::study::options::MOST_DRAWS;
use crate::study::{Case, Evaluations, InstanceEntry, Manifest, Question, instance, sets};
use crate::text::quoted;

/// All the instances of a study are held in memory.
const MAX_LINKS_IN_ALL: usize = 10_000_000;

/// Training instances come from a draw that `--draw` cannot name, or from seeds far above the usual ones.
const TRAINING_DRAW: u32 = 2 * MOST_DRAWS as u32;
const FIRST_TRAINING_SEED: u64 = 1_000_000_001;

/// A table of generated instances gives about so many for training, unless they would have more links than this.
const TRAINING_INSTANCES: usize = 20;
const TRAINING_LINKS: usize = 1_000_000;

/// A study file's wording of the options for reading.
struct StudyKeys;

impl Wording for StudyKeys {
    fn option(&self, Mention { name, value }: &Mention) -> String {
        let key = if name == "link_reliability" { name.clone() } else { format!("read.{name}") };
        match value.as_deref() {
            None => key,
            Some("yes") => format!("{key} = true"),
            Some("no") => format!("{key} = false"),
            Some(word) if name.ends_with("column") || word.starts_with(char::is_lowercase) => {
                format!("{key} = \"{word}\"")
            }
            Some(number) => format!("{key} = {number}"),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct InstanceTable {
    set: Option<Spanned<String>>,
    file: Option<Spanned<Levels<PathBuf>>>,
    study: Option<Spanned<PathBuf>>,
    read: Option<Spanned<Options>>,
    nodes: Option<Spanned<Levels<usize>>>,
    links: Option<Spanned<i64>>,
    count: Option<Spanned<i64>>,
    seed: Option<Spanned<i64>>,
    link_reliability: Option<Spanned<Levels<f64>>>,
    target: Option<Spanned<Levels<f64>>>,
    mean_target: Option<Spanned<Levels<f64>>>,
    settings: Option<Spanned<Vec<[f64; 2]>>>,
    budget: Option<Spanned<Levels<f64>>>,
    distances: Option<Spanned<bool>>,
    terminal_share: Option<Spanned<f64>>,
    known_cost: Option<Spanned<Levels<f64>>>,
}

/// A link reliability, unless the file has its own, and a question.
type Setting = (Option<f64>, Question);

impl InstanceTable {
    /// Whether its instances come from a seed, and so can be drawn afresh.
    pub fn is_drawn(&self) -> bool {
        self.file.is_none() && self.study.is_none()
    }

    pub fn is_set(&self) -> bool {
        self.set.is_some()
    }

    /// The links of all its instances, without making any. The count may end once it is over the limit
    /// with the `earlier` links. What is at fault counts for nothing here, and a set for too little to matter.
    fn count_links(&self, folder: &Path, earlier: usize) -> usize {
        let settings = self.settings().map_or(0, |settings| settings.len());
        let number = |key: &Option<Spanned<i64>>| usize::try_from(*key.as_ref()?.get_ref()).ok();
        let sizes = self.nodes.iter().filter(|_| self.set.is_none()).flat_map(|it| &it.get_ref().0);
        let generated =
            sizes.filter(|&&nodes| Draft::check_all_pairs(nodes).is_ok()).map(|&nodes| {
                let pairs = nodes * nodes.saturating_sub(1) / 2;
                number(&self.links)
                    .unwrap_or(pairs)
                    .min(pairs)
                    .saturating_mul(number(&self.count).unwrap_or(1))
            });
        let options = self.reading(folder);
        let read = self.file.iter().flat_map(|files| &files.get_ref().0).map(|file| {
            let instance =
                Input::open(folder.join(file), &options).and_then(|it| it.read(Need::Inspection));
            instance.map_or(0, |reading| reading.instance.network.links().len())
        });
        let (mut counts, mut links) = (generated.chain(read), 0usize);
        while links.saturating_add(earlier) <= MAX_LINKS_IN_ALL
            && let Some(count) = counts.next()
        {
            links = links.saturating_add(count.saturating_mul(settings));
        }
        links
    }

    fn settings(&self) -> Result<Vec<Setting>, Fault> {
        let pairs = self
            .settings
            .iter()
            .flat_map(|pairs| pairs.get_ref().iter().map(|pair| (pairs.span().start, *pair)));
        let levels = |key: &Option<Spanned<Levels<f64>>>| {
            key.iter()
                .flat_map(|key| key.get_ref().0.iter().map(|&level| (key.span().start, level)))
                .collect_vec()
        };
        let (reliabilities, targets) = (levels(&self.link_reliability), levels(&self.target));
        let means = levels(&self.mean_target);
        let default = self
            .read
            .iter()
            .filter_map(|read| Some((read.span().start, read.get_ref().default_reliability?)));
        for (offset, reliability) in pairs
            .clone()
            .map(|(offset, pair)| (offset, pair[0]))
            .chain(reliabilities.iter().copied())
            .chain(default)
        {
            if !(0.0..=1.0).contains(&reliability) {
                return Err(Fault::at(
                    offset,
                    format!(
                        "the link reliability is {reliability}; it must be from 0 to 1, such as \
                         0.9"
                    ),
                ));
            }
        }
        for (offset, target) in pairs
            .clone()
            .map(|(offset, pair)| (offset, pair[1]))
            .chain(targets.iter().chain(&means).copied())
        {
            if !(target > 0.0 && target <= 1.0) {
                return Err(Fault::at(offset, netrel_algorithms::Error::Target(target)));
            }
        }
        if let Some(settings) = self
            .settings
            .as_ref()
            .filter(|_| self.target.is_some() || self.link_reliability.is_some())
        {
            return Err(fault(
                settings,
                "settings lists link reliabilities and targets; leave out link_reliability and \
                 target",
            ));
        }
        let reliabilities = reliabilities.iter().map(|level| Some(level.1)).pad_using(1, |_| None);
        let targets = targets.iter().map(|it| Question::Target(it.1));
        let targets = targets.chain(means.iter().map(|it| Question::MeanTarget(it.1)));
        let crossed = iproduct!(reliabilities, targets.chain(self.budgets()?));
        Ok(pairs
            .map(|(_, [reliability, target])| (Some(reliability), Question::Target(target)))
            .chain(crossed)
            .collect())
    }

    fn budgets(&self) -> Result<Vec<Question>, Fault> {
        let Some(budgets) = &self.budget else { return Ok(Vec::new()) };
        if self.target.is_some() || self.mean_target.is_some() || self.settings.is_some() {
            return Err(fault(
                budgets,
                "a budget takes the place of a target; leave one of the two out",
            ));
        }
        let question = |&budget: &f64| match (0.0..f64::INFINITY).contains(&budget) {
            true => Ok(Question::Budget(budget.abs())),
            false => Err(fault(budgets, netrel_algorithms::Error::Budget(budget))),
        };
        budgets.get_ref().0.iter().map(question).collect()
    }

    /// The options for reading, with their paths from the study file's folder.
    fn reading(&self, folder: &Path) -> Options {
        let mut options = self.read.as_ref().map(|read| read.get_ref().clone()).unwrap_or_default();
        for path in [&mut options.node_file, &mut options.risk_groups].into_iter().flatten() {
            *path = folder.join(&path);
        }
        options
    }

    /// One generated network.
    fn generate(
        &self,
        nodes: usize,
        reliability: f64,
        seed: u64,
    ) -> Result<(String, Network), Fault> {
        let links = whole("links", &self.links, 1, i64::MAX)?;
        let distances = self.distances.as_ref().filter(|it| *it.get_ref());
        let (kind, network) = match (distances, links) {
            (Some(key), Some(_)) => {
                return Err(fault(
                    key,
                    "distances are between all pairs of sites; leave out links",
                ));
            }
            (Some(_), None) => (format!("sites-{nodes}"), generate_sites(nodes, reliability, seed)),
            (None, Some(count)) => {
                (format!("sparse-{nodes}-{count}"), generate(nodes, links, reliability, seed))
            }
            (None, None) => (format!("complete-{nodes}"), generate(nodes, None, reliability, seed)),
        };
        let mut network = network.map_err(|error| match (&error, &self.links, &self.nodes) {
            (netrel_generator::Error::Links { .. }, Some(links), _) => fault(links, error),
            (.., Some(sizes)) => fault(sizes, error),
            _ => Fault::overall(error),
        })?;
        if let Some(share) = &self.terminal_share {
            network =
                with_terminals(network, *share.get_ref()).map_err(|error| fault(share, error))?;
        }
        Ok((format!("{kind}-seed{seed}"), network))
    }

    fn refuse_misplaced_keys(&self) -> Result<(), Fault> {
        fn start<T>(key: &Option<Spanned<T>>) -> Option<usize> {
            key.as_ref().map(|key| key.span().start)
        }
        let (from_set, from_file) = (self.set.is_some(), self.file.is_some());
        let from_study = self.study.is_some();
        let rules = [
            ("set", start(&self.set), false),
            ("link_reliability", start(&self.link_reliability), false),
            ("target", start(&self.target), false),
            ("settings", start(&self.settings), false),
            ("file", start(&self.file), from_set),
            ("known_cost", start(&self.known_cost), from_set),
            ("budget", start(&self.budget), from_set),
            ("distances", start(&self.distances), from_set || from_file),
            ("terminal_share", start(&self.terminal_share), from_set || from_file),
            ("mean_target", start(&self.mean_target), !from_file),
            ("read", start(&self.read), !from_file),
            ("nodes", start(&self.nodes), from_file),
            ("links", start(&self.links), from_set || from_file),
            ("count", start(&self.count), from_set || from_file),
            ("seed", start(&self.seed), from_set || from_file),
        ];
        let source = if from_study {
            "a study's folder"
        } else if from_set {
            "a set"
        } else if from_file {
            "a file"
        } else {
            "generated instances"
        };
        match rules.into_iter().find_map(|(key, offset, misplaced)| {
            Some((key, offset.filter(|_| misplaced || from_study)?))
        }) {
            Some((key, offset)) => Err(Fault::at(
                offset,
                format!(
                    "{key} does not go with {source}; leave it out, or start another [[instances]]"
                ),
            )),
            None => Ok(()),
        }
    }

    /// Whether the other keys choose this instance of a set.
    fn admits(&self, problem: &netrel_algorithms::Problem) -> bool {
        fn allows<T: PartialEq>(key: &Option<Spanned<Levels<T>>>, value: T) -> bool {
            key.as_ref().is_none_or(|levels| levels.get_ref().0.contains(&value))
        }
        let (reliability, target) = (problem.network().links()[0].reliability, problem.target());
        allows(&self.nodes, problem.network().nodes())
            && allows(&self.link_reliability, reliability)
            && allows(&self.target, target)
            && self
                .settings
                .as_ref()
                .is_none_or(|pairs| pairs.get_ref().contains(&[reliability, target]))
    }
}

/// Which of the many instances that a recipe gives are meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Draw {
    /// The instances as the tables give them, with the sets in this draw.
    Numbered(u32),
    /// Fresh instances like those of the tables. Files have none.
    ForTraining,
}

/// The instances of some tables.
pub(super) struct Collector<'a> {
    /// The study file's folder.
    pub folder: &'a Path,
    pub evaluations: Evaluations,
    pub draw: Draw,
    pub instances: Vec<InstanceEntry>,
    pub cases: Vec<Case>,
    pub notes: Vec<Message>,
}

impl<'a> Collector<'a> {
    pub fn new(study_file: &'a Path, evaluations: Evaluations, draw: Draw) -> Self {
        let (instances, cases, notes) = Default::default();
        Self { folder: folder_of(study_file), evaluations, draw, instances, cases, notes }
    }

    pub fn add_tables(&mut self, tables: &[Spanned<InstanceTable>]) -> Result<(), Fault> {
        if tables.is_empty() {
            return Err(Fault::overall(
                "the study has no instances; add an [[instances]] table with a file, a set or nodes",
            ));
        }
        let is_training = self.draw == Draw::ForTraining;
        let mut tables = tables.iter().filter(|it| !is_training || it.get_ref().is_drawn());
        let mut links = 0usize;
        for table in tables.clone() {
            links = links.saturating_add(table.get_ref().count_links(self.folder, links));
            if links > MAX_LINKS_IN_ALL {
                let rule = format!(
                    "the instances have more than {MAX_LINKS_IN_ALL} links in all; split the study"
                );
                return Err(fault(table, rule));
            }
        }
        tables.try_for_each(|table| self.add_table(table))
    }

    fn add_table(&mut self, table: &Spanned<InstanceTable>) -> Result<(), Fault> {
        let (keys, settings) = (table.get_ref(), table.get_ref().settings()?);
        keys.refuse_misplaced_keys()?;
        if keys.set.is_none() && keys.study.is_none() && settings.is_empty() {
            return Err(fault(
                table,
                "these instances have no target; add one, such as target = 0.95, or a budget",
            ));
        }
        let first = self.instances.len();
        match (&keys.study, &keys.set, &keys.file, &keys.nodes) {
            (Some(study), ..) => self.add_stored(study)?,
            (_, Some(set), ..) => self.add_set(set, keys)?,
            (.., Some(files), _) => self.add_files(files, keys, &settings)?,
            (.., Some(nodes)) => self.add_generated(nodes, keys, &settings)?,
            _ => {
                return Err(fault(
                    table,
                    "these instances have no source; add a file, a set or nodes",
                ));
            }
        }
        if let Some(costs) = keys.known_cost.as_ref().filter(|_| self.draw != Draw::ForTraining) {
            instance::set_known_costs(&mut self.instances[first..], &costs.get_ref().0)
                .map_err(|rule| fault(costs, rule))?;
        }
        Ok(())
    }

    /// Adds the instances of another study, with their names and their references.
    fn add_stored(&mut self, study: &Spanned<PathBuf>) -> Result<(), Fault> {
        let folder = self.folder.join(study.get_ref());
        let manifest = Manifest::read(&folder).map_err(|error| fault(study, error.message))?;
        for instance in manifest.study.instances {
            let case = instance.load(&folder);
            let case = case.map_err(|error| fault(study, Error::flatten(error).message))?;
            let evaluations = self.evaluations.on(&case.problem);
            self.instances.push(InstanceEntry { evaluations, ..instance });
            self.cases.push(case);
        }
        Ok(())
    }

    fn add_set(&mut self, name: &Spanned<String>, keys: &InstanceTable) -> Result<(), Fault> {
        let set = Set::named(name.get_ref()).ok_or_else(|| {
            fault(
                name,
                format!(
                    "there is no set {}; choose small, moderate, geographic, terminals or budget",
                    quoted(name.get_ref())
                ),
            )
        })?;
        let members = set
            .drawn(if let Draw::Numbered(draw) = self.draw { draw } else { TRAINING_DRAW })
            .into_iter()
            .filter(|member| keys.admits(&member.problem))
            .collect_vec();
        if members.is_empty() {
            return Err(fault(
                name,
                "the set has no instance of those sizes and settings; data/README.md lists what \
                 it has",
            ));
        }
        let first = self.instances.len();
        for netrel_generator::Instance { name: member, matrix, problem, .. } in members {
            self.add(
                name,
                (member, matrix),
                &Instance::from(problem.network().clone()),
                Question::of(&problem),
            )?;
        }
        for instance in &mut self.instances[first..] {
            if let known @ Some(_) = sets::reference(&instance.name) {
                instance.set_reference(known);
            }
        }
        Ok(())
    }

    fn add_files(
        &mut self,
        files: &Spanned<Levels<PathBuf>>,
        keys: &InstanceTable,
        settings: &[Setting],
    ) -> Result<(), Fault> {
        let (folder, options) = (self.folder, keys.reading(self.folder));
        for (file, &(link_reliability, question)) in iproduct!(&files.get_ref().0, settings) {
            let (path, options) =
                (folder.join(file), Options { link_reliability, ..options.clone() });
            let reading =
                Input::open(&path, &options).and_then(|it| it.read(Need::Design { up_to: None }));
            let Reading { instance: network, notes } = reading
                .map_err(|error| fault(files, error.message.with_options_worded(&StudyKeys)))?;
            self.notes.extend(notes.into_iter().map(|note| note.with_options_worded(&StudyKeys)));
            let matrix = instance::matrix_name(file);
            let name = instance::name(&matrix, network.network.model(), link_reliability, question);
            self.add(files, (name, matrix), &network, question)?;
        }
        Ok(())
    }

    fn add_generated(
        &mut self,
        sizes: &Spanned<Levels<usize>>,
        keys: &InstanceTable,
        settings: &[Setting],
    ) -> Result<(), Fault> {
        let count: u64 = whole("count", &keys.count, 1, 100_000)?.unwrap_or(1);
        let first_seed: u64 = whole("seed", &keys.seed, 0, i64::MAX)?.unwrap_or(1);
        let seeds = match self.draw {
            Draw::Numbered(_) => first_seed..first_seed + count,
            Draw::ForTraining => {
                let links_a_seed = keys.count_links(self.folder, 0) / count as usize;
                let count = TRAINING_INSTANCES.div_ceil(sizes.get_ref().0.len() * settings.len());
                let count = count.min(TRAINING_LINKS / links_a_seed.max(1)).max(1);
                FIRST_TRAINING_SEED..FIRST_TRAINING_SEED + count as u64
            }
        };
        for (&nodes, &(reliability, question), seed) in
            iproduct!(&sizes.get_ref().0, settings, seeds)
        {
            let missing = || {
                fault(
                    sizes,
                    "generated instances need a link reliability; add one, such as \
                     link_reliability = 0.9",
                )
            };
            let (matrix, network) = keys.generate(nodes, reliability.ok_or_else(missing)?, seed)?;
            let name = instance::name(&matrix, network.model(), reliability, question);
            self.add(sizes, (name, matrix), &Instance::from(network), question)?;
        }
        Ok(())
    }

    /// Faults point at `key`.
    fn add<T>(
        &mut self,
        key: &Spanned<T>,
        (name, matrix): (String, String),
        instance: &Instance,
        question: Question,
    ) -> Result<(), Fault> {
        let is_fresh = self.draw == Draw::ForTraining;
        // Two tables may differ only in their seeds, and so give the same fresh instances.
        if is_fresh && self.instances.iter().any(|it| it.name == name) {
            return Ok(());
        }
        match InstanceEntry::new(name.clone(), matrix, instance, question, self.evaluations) {
            Ok((instance, case)) => {
                self.cases.push(case);
                self.instances.push(instance);
            }
            // A target or a budget that suits the study's own instances may not suit every draw.
            Err(error) if is_fresh && error.kind == ErrorKind::Unreachable => {}
            Err(Error { kind, message }) => {
                return Err(Fault { kind, ..fault(key, message!("{}: {}", name, message)) });
            }
        }
        Ok(())
    }
}
