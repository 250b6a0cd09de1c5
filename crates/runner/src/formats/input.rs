//! From an input's records to an instance.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use netrel_algorithms::Network;

use super::guess::{self, model};
use super::source::{Places, Records, Source};
use super::table::Sheet;
use crate::error::{Error, Fault, PlainError};
use crate::instance::account::Account;
use crate::instance::draft::{Draft, Need};
use crate::instance::{Instance, Options, Purpose};
use crate::message::Message;

/// Reads the network in the file at `path`. A file that could mean two things is refused, with the
/// option that settles it named as the command's flag.
pub fn read(
    path: impl AsRef<Path>,
    options: &Options,
    purpose: Purpose,
) -> Result<Instance, PlainError> {
    let instance = Input::open(path, options)?.read(purpose.into())?.instance;
    Ok(Arc::unwrap_or_clone(instance))
}

/// A network for a task to work on. It has been parsed, and each task takes from it what it needs:
/// an evaluation needs no costs, and a search may need only the pairs of near sites.
#[derive(Clone)]
pub struct Input {
    source: Arc<Source>,
    options: Options,
    side_tables: SideTables,
    /// An instance that has been read already, and may serve a later need as it is.
    known: Option<Arc<Instance>>,
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Input").field(&self.path()).finish()
    }
}

/// The tables that the options of the same names stand for.
#[derive(Clone, Default)]
pub(crate) struct SideTables {
    pub node_file: Option<Arc<Source>>,
    pub risk_groups: Option<Arc<Source>>,
    /// A design of the user's own, all of whose links are required.
    pub design: Option<Arc<Instance>>,
}

pub(crate) struct Reading {
    pub instance: Arc<Instance>,
    /// What was decided on the user's behalf.
    pub notes: Vec<Message>,
}

/// Why an input cannot be read, and how far the reader had come.
pub(crate) struct Refusal {
    pub error: Error,
    pub account: Account,
}

impl Input {
    /// Parses the file at `path`, and the files that the options name.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let source = Source::open(path.as_ref(), options)?;
        Self::new(Arc::new(source), options.clone(), SideTables::default())
    }

    /// Opens the side tables that are not `given`.
    pub(crate) fn new(
        source: Arc<Source>,
        options: Options,
        given: SideTables,
    ) -> Result<Self, Error> {
        options.check().map_err(|rule| Error::in_file(&source.places.path, rule))?;
        let open = |given, path: Option<&Path>| match (given, path) {
            (None, Some(path)) => Source::open_table(path).map(Arc::new).map(Some),
            (given, _) => Ok(given),
        };
        let side_tables = SideTables {
            node_file: open(given.node_file, options.node_file.as_deref())?,
            risk_groups: open(given.risk_groups, options.risk_groups.as_deref())?,
            design: given.design,
        };
        Ok(Self { source, options, side_tables, known: None })
    }

    /// The instance with all its links. If none of them has a cost, or none a reliability, the
    /// instance has none either, and a task that needs them refuses it.
    pub fn instance(&self) -> Result<Instance, Error> {
        Ok(Arc::unwrap_or_clone(self.clone().read(Need::Inspection)?.instance))
    }

    /// The same input with only its built links and those of `design`.
    pub(crate) fn narrowed_to(&self, design: Arc<Instance>) -> Self {
        let (require, forbid) = Default::default();
        Self {
            source: self.source.clone(),
            options: Options { built_only: true, require, forbid, ..self.options.clone() },
            side_tables: SideTables { design: Some(design), ..self.side_tables.clone() },
            known: None,
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.source.places.path
    }

    /// Whether a copy to read again would take much memory.
    pub(crate) fn is_large(&self) -> bool {
        const MOST_SMALL_BYTES: usize = 4 << 20;
        self.source.places.text_bytes() > MOST_SMALL_BYTES && Arc::strong_count(&self.source) == 1
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// The network's file, and those that the options name.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let Options { node_file, risk_groups, .. } = &self.options;
        [Some(self.path()), node_file.as_deref(), risk_groups.as_deref()].into_iter().flatten()
    }

    pub(crate) fn read(self, need: Need) -> Result<Reading, Error> {
        self.try_read(need).map_err(|refusal| refusal.error)
    }

    pub(crate) fn try_read(self, need: Need) -> Result<Reading, Box<Refusal>> {
        if let Some(instance) = self.known.filter(|known| need.is_met_by(known)) {
            return Ok(Reading { instance, notes: Vec::new() });
        }
        let Source { records, places, notes, inferred } = Arc::unwrap_or_clone(self.source);
        let mut draft = Draft::new(&self.options, need);
        draft.notes = notes;
        inferred.into_iter().for_each(|mention| draft.infer(mention));
        let mut side_notes = Vec::new();
        let filled = fill(records, &mut draft).map_err(|fault| places.locate(fault));
        let network =
            filled.and_then(|()| conclude(&mut draft, &places, &self.side_tables, &mut side_notes));
        let notes = draft.notes.drain(..).map(|note| places.locate(note).message);
        draft.account.remarks = notes.chain(side_notes).collect();
        let account = draft.account.clone();
        let name = places.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match network.and_then(|it| draft.into_instance(name, it).map_err(Error::bad_input)) {
            Ok(instance) => Ok(Reading { instance: Arc::new(instance), notes: account.remarks }),
            Err(error) => Err(Box::new(Refusal { error, account })),
        }
    }
}

/// Python's `Network` is an input that has been read, and may be read again with other options.
#[cfg(feature = "python")]
impl Input {
    /// Reads the instance now, and keeps it for the tasks to come.
    pub(crate) fn keep(&mut self, need: Need) -> Result<Reading, Error> {
        let reading = self.clone().read(need)?;
        self.known = Some(reading.instance.clone());
        Ok(reading)
    }

    /// Gives the records, unless `options` would parse the file in another way.
    pub(crate) fn source_for(&self, options: &Options) -> Option<Arc<Source>> {
        let syntax = |it: &Options| (it.format, it.encoding.clone(), it.delimiter, it.decimal);
        (syntax(&self.options) == syntax(options)).then(|| self.source.clone())
    }
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        let name = instance.name.clone();
        let source = Arc::new(Source::of_values(&name, Records::Instance(Arc::new(instance))));
        Self {
            source,
            options: Options::default(),
            side_tables: SideTables::default(),
            known: None,
        }
    }
}

fn fill(records: Records, draft: &mut Draft) -> Result<(), Fault> {
    match records {
        Records::Table(table) => guess::table::fill(table, None, draft),
        Records::Workbook(sheets) => guess::sheets::fill(sheets, draft),
        Records::Graph(graph) => graph.fill(draft),
        Records::NodeLink(graph) => guess::node_link::fill(graph, draft),
        Records::Map(collection) => guess::map::fill(collection, draft),
        Records::Sndlib(network) => guess::sndlib::fill(network, draft),
        Records::Tsplib(problem) => guess::tsplib::fill(problem, draft),
        Records::Instance(instance) => draft.restore(&instance),
    }
}

/// Takes the steps that all formats share.
fn conclude(
    draft: &mut Draft,
    places: &Places,
    tables: &SideTables,
    side_notes: &mut Vec<Message>,
) -> Result<Network, Error> {
    let locate = |fault| places.locate(fault);
    if let Some(table) = &tables.node_file {
        read_side_table(table, model::NODE_NOUNS, side_notes, |table, notes| {
            model::read_node_file(table, draft, notes)
        })?;
    }
    guess::nodes::check_chosen_columns(draft).map_err(locate)?;
    draft.geometry = draft.options.coordinates.unwrap_or(draft.geometry);
    draft.drop_self_loops();
    guess::directions::merge(draft).map_err(locate)?;
    guess::routes::take_from_text(draft);
    draft.count_circuits().map_err(locate)?;
    draft.note_parallel_links();
    guess::lengths::settle_units(draft).map_err(locate)?;
    model::choose_terminals(draft)?;
    model::choose_sources(draft)?;
    let rulings = model::Rulings::find(draft, tables.design.as_deref())?;
    draft.complete_candidates(&rulings.pairs()).map_err(locate)?;
    rulings.apply(draft)?;
    if let Some(table) = &tables.risk_groups {
        draft.risk_groups =
            read_side_table(table, model::GROUP_NOUNS, side_notes, |table, notes| {
                model::read_risk_groups(table, draft, notes)
            })?;
    }
    draft.drop_unwanted_links().map_err(locate)?;
    let network = draft.network().map_err(locate)?;
    guess::routes::place_on_map(draft);
    Ok(network)
}

/// Gives `take` the table, and places any fault or note in it. Of several sheets in a workbook, the
/// table is the one that is called by one of the `nouns`.
fn read_side_table<T>(
    Source { records, places, .. }: &Source,
    nouns: &str,
    notes: &mut Vec<Message>,
    take: impl FnOnce(&Sheet, &mut Vec<Fault>) -> Result<T, Fault>,
) -> Result<T, Error> {
    let mut own_notes = Vec::new();
    let table = match records {
        Records::Workbook(sheets) => guess::sheets::table_called(sheets, nouns, &mut own_notes),
        Records::Table(table) => Ok(table),
        _ => Err(Fault::overall("this is not a table; give a CSV file or a workbook")),
    };
    let taken = table.and_then(|table| take(table, &mut own_notes));
    notes.extend(own_notes.into_iter().map(|note| places.locate(note).message));
    taken.map_err(|fault| places.locate(fault))
}
