//! Formats that netrel does not read. Some would pass for a table, so each is known by its marks.

use std::collections::HashSet;
use std::io::Cursor;
use std::path::Path;

use itertools::Itertools;
use zip::ZipArchive;

use super::lines::lines;
use crate::text::for_shell;

/// A format's marks are within this many lines of its start.
const OPENING_LINES: usize = 200;

/// The name of a binary format, and the bytes at an offset that mark it.
const BINARY: [(&str, usize, &[u8]); 13] = [
    ("a workbook or a zip archive", 0, b"PK\x03\x04"),
    ("an old Excel workbook or another Office document", 0, b"\xd0\xcf\x11\xe0"),
    ("gzip", 0, b"\x1f\x8b"),
    ("bzip2", 4, b"1AY&SY"),
    ("xz", 0, b"\xfd7zXZ\0"),
    ("Zstandard", 0, b"\x28\xb5\x2f\xfd"),
    ("7-Zip", 0, b"7z\xbc\xaf"),
    ("a tar archive", 257, b"ustar\0"),
    ("a tar archive", 257, b"ustar  \0"),
    ("Parquet", 0, b"PAR1\x15"),
    ("HDF5 or NetCDF", 0, b"\x89HDF"),
    ("a MATLAB data file", 0, b"MATLAB 5.0 MAT"),
    ("PDF", 0, b"%PDF-"),
];

/// KML's root element is within this many bytes of the start.
const OPENING_BYTES: usize = 2000;

/// Refuses a GIS file with the GDAL command that converts it.
pub fn map(path: &Path, bytes: &[u8]) -> Option<String> {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(OPENING_BYTES)]);
    let is_xml = opening.trim_start_matches('\u{feff}').trim_start().starts_with('<');
    let archive =
        bytes.starts_with(b"PK").then(|| ZipArchive::new(Cursor::new(bytes)).ok()).flatten();
    let holds = |ending: &str| {
        let mut names = archive.iter().flat_map(ZipArchive::file_names).flatten();
        names.any(|name| name.to_lowercase().ends_with(ending))
    };
    let formats = [
        ("a shapefile", "", bytes.starts_with(b"\0\0\x27\x0a")),
        ("a GeoPackage or another SQLite database", "", bytes.starts_with(b"SQLite format 3\0")),
        ("KML", "", is_xml && opening.contains("<kml")),
        ("a zipped shapefile", "/vsizip/", holds(".shp")),
        ("zipped KML", "/vsizip/", holds(".kml")),
    ];
    let (format, prefix, _) = formats.into_iter().find(|format| format.2)?;
    // A name that starts with a dash must not pass for an option.
    let dot = if prefix.is_empty() && path.to_string_lossy().starts_with('-') { "./" } else { "" };
    Some(format!(
        "this is {format}, which netrel does not read; GDAL converts it, one layer at a time: ogr2ogr -f \
         GeoJSON -t_srs EPSG:4326 network.geojson {}",
        for_shell(&format!("{prefix}{dot}{}", path.display()))
    ))
}

pub fn binary(bytes: &[u8]) -> Option<&'static str> {
    let is_marked = |offset, mark: &[u8]| bytes.get(offset..offset + mark.len()) == Some(mark);
    BINARY.into_iter().find_map(|(name, offset, mark)| is_marked(offset, mark).then_some(name))
}

pub fn text(text: &str) -> Option<&'static str> {
    let filled = || lines(text).map(|(_, line)| line).filter(|line| !line.is_empty());
    let opening = filled().take(OPENING_LINES).map(first_words).collect_vec();
    let starts = |line: Option<&String>, marks: &[&str]| {
        line.is_some_and(|line| marks.iter().any(|mark| line.starts_with(mark)))
    };
    let first = |marks: &[&str]| starts(opening.first(), marks);
    let any = |marks: &[&str]| opening.iter().any(|line| starts(Some(line), marks));
    // DIMACS and its kin state their problem first, after comments that start with `c`.
    let problem = opening.iter().find(|line| !line.starts_with("c ") && !line.starts_with('#'));
    let problem = problem.map_or(Vec::new(), |line| line.split_whitespace().collect());
    let is_count = |word: &str| word.parse::<usize>().is_ok();
    let is_dimacs = matches!(problem[..], ["p", kind, nodes, links]
        if kind.len() > 1 && is_count(nodes) && is_count(links));
    let formats = [
        ("Matrix Market", first(&["%%matrixmarket "])),
        ("SteinLib's STP, as in PACE", first(&["33d32945 "]) || any(&["section graph "])),
        ("DIMACS", is_dimacs),
        ("RelNet", problem == ["p", "g"] && any(&["e "]) && any(&["t "])),
        ("Graphviz's DOT", is_dot(text)),
        ("a MATPOWER case", any(&["function mpc ", "function [basemva", "mpc.bus ", "mpc.bus="])),
        ("an EPANET input file", any(&["[junctions] ", "[pipes] "])),
        ("a PSS/E case", any(&["0 / end of ", "0 /end of ", "@!ic,"])),
        ("TNTP", any(&["<end of metadata>"])),
        ("Pajek", any(&["*vertices "])),
        ("LEMON's LGF", any(&["@nodes "]) && any(&["@edges ", "@arcs "])),
        ("LEDA", any(&["leda.graph "])),
        ("UCINET's DL", first(&["dl n=", "dl n =", "dl "]) && any(&["data: "])),
        ("GDF", first(&["nodedef>"])),
        ("Tulip", first(&["(tlp "])),
        ("Trivial Graph Format", is_trivial_graph_format(filled())),
    ];
    formats.into_iter().find_map(|(name, is)| is.then_some(name))
}

/// The start of a line in lower case, with one space after each word.
fn first_words(line: &str) -> String {
    let start: String = line.chars().take(80).flat_map(char::to_lowercase).collect();
    start.split_whitespace().flat_map(|word| [word, " "]).collect()
}

/// After any comments, DOT starts with `graph` or `digraph`, perhaps a name, and a brace.
fn is_dot(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((_, end)) = [("/*", "*/"), ("//", "\n"), ("#", "\n")]
        .into_iter()
        .find(|(start, _)| rest.starts_with(start))
    {
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    let Some((head, body)) = rest.split_once('{') else { return false };
    let head = first_words(head);
    let name = ["graph ", "digraph ", "strict graph ", "strict digraph "]
        .into_iter()
        .find_map(|keyword| head.strip_prefix(keyword));
    // networkx follows a link's two nodes with a dictionary.
    name.is_some_and(|name| name.starts_with('"') || name.split_whitespace().count() <= 1)
        && !body.starts_with('\'')
}

/// A line for each node, a lone `#`, and links between those nodes.
fn is_trivial_graph_format<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let Some(nodes) = lines.clone().position(|line| line == "#") else { return false };
    let ids = lines.by_ref().take(nodes).filter_map(|line| line.split_whitespace().next());
    let ids: HashSet<_> = ids.collect();
    let mut links = lines.skip(1).peekable();
    ids.len() == nodes
        && links.peek().is_some()
        && links.all(|line| line.split_whitespace().take(2).all(|end| ids.contains(end)))
}
