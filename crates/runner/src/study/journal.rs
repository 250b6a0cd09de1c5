//! journal.jsonl: a line for each finished run, appended as it ends.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use flate2::read::MultiGzDecoder;

use super::{Record, Run, Study};
use crate::error::Error;
use crate::files;

pub(super) const FILE: &str = "journal.jsonl";

/// A folder that is handed on may have its journal compressed by gzip.
pub(super) const PACKED_FILE: &str = "journal.jsonl.gz";

/// No record is longer, and a small compressed file could otherwise fill the memory.
const LONGEST_LINE: u64 = 1 << 28;

/// A killed process loses nothing that it has written; this bounds what a power cut can lose.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

pub type Records = BTreeMap<Run, Record>;

pub(super) fn exists(folder: &Path) -> bool {
    [FILE, PACKED_FILE].iter().any(|name| folder.join(name).exists())
}

/// The whole records, and the bytes that they take if more can be appended. A torn last line is left out.
pub(super) fn read(folder: &Path, study: &Study) -> Result<(Records, Option<u64>)> {
    if !exists(folder) {
        return Ok((Records::new(), None));
    }
    let is_packed = !folder.join(FILE).exists();
    let path = folder.join(if is_packed { PACKED_FILE } else { FILE });
    let file = File::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let file: Box<dyn Read> =
        if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let instances: HashMap<_, _> =
        study.instances.iter().map(|instance| &instance.name).zip(0..).collect();
    let algorithms: HashMap<_, _> =
        study.algorithms.iter().map(|configuration| &configuration.label).zip(0..).collect();
    let place = |record: &Record| {
        let (instance, algorithm) =
            (*instances.get(&record.instance)?, *algorithms.get(&record.algorithm)?);
        let run = Run { instance, algorithm, replication: record.replication };
        ((1..=study.replications).contains(&run.replication) && study.seed_of(run) == record.seed)
            .then_some(run)
    };
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    let (mut records, mut length) = (Records::new(), 0);
    for number in 1.. {
        line.clear();
        (reader.by_ref().take(LONGEST_LINE))
            .read_until(b'\n', &mut line)
            .with_context(|| format!("cannot read {}", path.display()))?;
        let refuse = |cause: &str| {
            Error::bad_input(format!(
                "{}:{number}: {cause}; delete the line, and any run that is then missing is run \
                 again",
                path.display()
            ))
        };
        match serde_json::from_slice::<Record>(
            line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line),
        ) {
            Err(_) if line.trim_ascii().contains(&b'\r') => bail!(Error::in_file(
                &path,
                "an editor has changed the line ends; save the file with LF or CRLF"
            )),
            _ if line.len() as u64 == LONGEST_LINE => bail!(refuse("the record is damaged")),
            _ if !line.ends_with(b"\n") => break,
            Ok(record) => drop(records.insert(
                place(&record).ok_or_else(|| refuse("this run is not one of the study's"))?,
                record,
            )),
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(_) if reader.fill_buf()?.is_empty() => break,
            Err(_) => bail!(refuse("the record is damaged")),
        }
        length += line.len() as u64;
    }
    // A link may lead to any file, so the runs must move into one of the folder's own.
    Ok((records, (!is_packed && !path.is_symlink()).then_some(length)))
}

/// Writes the records in their own order, whatever order they ended in. Returns their length.
pub(super) fn rewrite(folder: &Path, records: &Records) -> Result<u64> {
    let mut lines = Vec::new();
    for record in records.values() {
        serde_json::to_writer(&mut lines, record)?;
        lines.push(b'\n');
    }
    files::replace(&folder.join(FILE), &lines)?;
    files::remove(&folder.join(PACKED_FILE)).map(|()| lines.len() as u64)
}

pub(super) struct Appender {
    path: PathBuf,
    /// The file is closed after a failed write, since whatever followed a torn record would bury
    /// it.
    file: Option<File>,
    /// Dropping the sender ends the thread, which otherwise ends only if it cannot sync.
    syncing: Option<(Sender<()>, JoinHandle<io::Result<()>>)>,
}

impl Appender {
    /// Goes on after the first `length` bytes.
    pub fn open(folder: &Path, length: u64) -> Result<Self> {
        let path = folder.join(FILE);
        let open = || {
            // Not in append mode, in which Windows cannot shorten a file.
            let mut file = File::options().create(true).write(true).truncate(false).open(&path)?;
            file.set_len(length)?;
            file.seek(SeekFrom::End(0))?;
            io::Result::Ok((file.try_clone()?, file))
        };
        let (copy, file) = open().with_context(|| format!("cannot write {}", path.display()))?;
        files::sync_folder(folder);
        let (stop, stopped) = mpsc::channel();
        let thread = thread::spawn(move || {
            while stopped.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                copy.sync_data()?;
            }
            copy.sync_data()
        });
        Ok(Self { path, file: Some(file), syncing: Some((stop, thread)) })
    }

    pub fn append(&mut self, record: &Record) -> Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        let mut write = || {
            let mut file = self.file.take().ok_or(io::Error::other("an earlier write failed"))?;
            if self.syncing.as_ref().is_some_and(|(_, thread)| thread.is_finished()) {
                self.stop_syncing()?;
            }
            file.write_all(line.as_bytes())?;
            self.file = Some(file);
            io::Result::Ok(())
        };
        let written = write();
        written.with_context(|| {
            format!(
                "cannot write {}; free some space, and the same command goes on from here",
                self.path.display()
            )
        })
    }

    fn stop_syncing(&mut self) -> io::Result<()> {
        let Some((stop, thread)) = self.syncing.take() else { return Ok(()) };
        drop(stop);
        thread.join().unwrap_or(Ok(()))
    }
}

impl Drop for Appender {
    /// Waits for the last sync, so that the file is closed. A complete study is then written anew,
    /// and a broken one has its own error to report.
    fn drop(&mut self) {
        _ = self.stop_syncing();
    }
}
