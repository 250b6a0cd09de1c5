//! What a file states is honoured, and what puts the answer in doubt gets a warning.

use std::io::Write;

use itertools::Itertools;

use super::*;

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = uniform();
    change(&mut options);
    options
}

fn evaluated(text: &str, options: &Options) -> Result<Instance, String> {
    parse(Path::new("f"), text.as_bytes(), options, Purpose::Reliability)
        .map_err(|it| it.to_string())
}

fn names(text: &str, options: &Options) -> String {
    evaluated(text, options).unwrap().nodes.iter().map(|node| &node.name).join(", ")
}

fn all_pairs() -> Options {
    with(|it| it.all_pairs = true)
}

fn by_length(length_unit: Option<LengthUnit>) -> Options {
    Options { km_per_cut: Some(100.0), repair_hours: Some(87.6), length_unit, ..Options::default() }
}

/// The km that the first link was taken to have, and the warnings.
fn kilometres(text: &str, unit: Option<LengthUnit>) -> (f64, String) {
    let instance = evaluated(text, &by_length(unit)).unwrap();
    let odds = 1.0 / instance.network.links()[0].reliability - 1.0;
    ((odds * 1e10).round() / 1e6, instance.warnings().join(" "))
}

/// Two nodes that are this far apart along x, and a link with these attributes.
fn graph(crs: &str, [start, end]: [f64; 2], attributes: &str) -> String {
    format!(
        "graph [ crs \"{crs}\" node [ id 1 x {start} y 0 ] node [ id 2 x {end} y 0 ] \
         edge [ source 1 target 2 {attributes} ] ]"
    )
}

#[test]
fn a_length_takes_its_unit_from_its_header_a_column_the_coordinate_system_or_the_flag() {
    let apart = [500_000.0, 503_000.0];
    for (text, unit, expected) in [
        ("source,target,Length (metres)\na,b,3000", None, 3.0),
        ("source,target,length_ft\na,b,10000", None, 3.048),
        ("source,target,km\na,b,3", None, 3.0),
        ("source,target,length,unit\na,b,3000,m\nb,c,2,km", None, 3.0),
        ("source,target,length\na,b,3000", Some(LengthUnit::Metre), 3.0),
        ("source,target,length (km)\na,b,1", Some(LengthUnit::Mile), 1.609_344),
        (&graph("EPSG:32633", apart, "length 3300"), None, 3.3),
        (&graph("EPSG:32633", apart, "length 3.3"), None, 3.3),
        (&graph("EPSG:32633", apart, ""), None, 3.0),
        (&graph("EPSG:2263", apart, ""), None, 0.9144),
        (&graph("EPSG:4326", [0.0, 0.027], "length 3300"), None, 3.3),
        (&graph("", apart, ""), Some(LengthUnit::Metre), 3.0),
    ] {
        assert_eq!(kilometres(text, unit), (expected, String::new()), "{text}");
    }
}

#[test]
fn a_length_with_no_unit_gets_a_warning_and_is_refused_if_it_cannot_be_km() {
    let in_miles = graph("EPSG:4326", [0.0, 1.0], "length 70");
    for text in ["source,target,length\na,b,30", &graph("", [0.0, 30.0], ""), &in_miles] {
        assert!(kilometres(text, None).1.contains("--length-unit"), "{text}");
    }
    for text in ["source,target,length\na,b,45000", &graph("", [0.0, 45_000.0], "")] {
        assert!(
            evaluated(text, &by_length(None)).unwrap_err().contains("--length-unit m"),
            "{text}"
        );
    }
}

#[test]
fn coordinates_are_checked_against_their_system() {
    let cases = [
        ("EPSG:4326", [500_000.0, 503_000.0], "do not fit on the globe"),
        ("EPSG:32633", [14.0, 15.0], "could be degrees"),
        ("EPSG:3857", [500_000.0, 503_000.0], "stretches distances"),
    ];
    for (crs, places, warning) in cases {
        assert!(kilometres(&graph(crs, places, ""), None).1.contains(warning), "{crs}");
    }
}

#[test]
fn a_time_may_have_its_unit_in_its_cell_and_nan_is_a_missing_value() {
    let options = Options { default_reliability: Some(0.5), ..Options::default() };
    let table = "source,target,cost,MTBF,MTTR\na,b,1,3 days,8 h\nb,c,1,NaN,NaN";
    assert_eq!(links(table, &options), "a-b 1@0.9, b-c 1@0.5");
}

#[test]
fn a_hash_inside_or_before_a_name_is_no_comment() {
    assert_eq!(ends("from,to\n\"1#a\",\"2#b\"\n3#1,1#2", &uniform()), "1#a-2#b, 3#1-1#2");
    assert_eq!(costs("from,to,cost\na,b,1 #2nd\nb,c,2#old"), "a-b 1, b-c 2");
    assert_eq!(names("name,x,y\nA,0,0\n#3 Pump,5,5", &all_pairs()), "A, #3 Pump");
    let commented = "from,to\n3 Pump,b\n#3 Pump,c\nb,c";
    assert_eq!(ends(commented, &uniform()), "3 Pump-b, b-c");
    assert!(warnings(commented, &uniform()).starts_with("f:3: this line is read as a comment"));
}

#[test]
fn errors_and_invisible_characters_make_no_nodes() {
    for (text, refusal) in [
        ("from,to\na,b\n#N/A,b", "f:3: the row `#N/A,b` lacks a node"),
        ("from,to\na,b\nb,#DIV/0!", "f:3: the row `b,#DIV/0!` lacks a node"),
        ("name,x,y\na,0,0\n#REF!,1,1", "f:3: `#REF!` is a spreadsheet's error"),
        ("from,to\na,b\nb,a\u{200b}", "an invisible character"),
        ("from,to\nGarth,b\nb,GARTH", "another spelling of `Garth`"),
    ] {
        assert!(evaluated(text, &all_pairs()).unwrap_err().contains(refusal), "{text}");
    }
}

#[test]
fn what_the_first_release_may_have_read_rightly_is_read_so_with_a_warning() {
    for (text, expected, warning) in [
        ("from,to\nEU,NA\nNA,APAC", "EU-NA, NA-APAC", "`NA` is read as a node"),
        ("from,to\na,A\nA,b", "a-A, A-b", "are read as two nodes"),
        ("from,to\naB3x,Ab3X", "aB3x-Ab3X", "are read as two nodes"),
        ("3 4\n3 2\n1 2\n4 1", "3-4, 3-2, 2-1, 4-1", "--header yes"),
        ("0,1,2\n1,2,5\n2,3,5", "0-1, 1-2, 2-3", "--header yes"),
        ("2,0,2,0.95\n1,0,1,0.9\n3,1,2,0.95", "2-0, 0-1, 1-3", "though others could be"),
        ("a,b\na,b", "a-b, a-b", ""),
    ] {
        assert_eq!(ends(text, &uniform()), expected);
        assert!(warnings(text, &uniform()).contains(warning), "{text}");
    }
    let long = (1..30).map(|node| format!("{node} {} 7", node + 1)).join("\n");
    assert!(evaluated(&format!("0 1 2\n{long}"), &uniform()).unwrap_err().contains("--header"));
}

#[test]
fn headers_and_rows_that_are_no_links_are_told_from_those_that_are() {
    let prose = "runs from the hut to the mast";
    assert_eq!(ends(format!("left,right,about\na,b,{prose}\nb,c,{prose}"), &uniform()), "a-b, b-c");
    assert_eq!(ends("In,Out,km,owner\na,b,3,\nb,c,4,", &uniform()), "a-b, b-c");
    let with_total = "from,to,cost\na,b,1\n,,5\nTotal,,6";
    assert_eq!(costs(with_total), "a-b 1");
    assert!(warnings(with_total, &uniform()).contains("passed over 2 rows with no ends"));
}

#[test]
fn service_and_circuits_count_on_request_and_get_a_warning_otherwise() {
    let table = "from,to,In Service,circuits\na,b,true,2\nb,c,,\na,c,False,3";
    let said = warnings(table, &uniform());
    assert!(said.contains("`In Service` marks 1 link") && said.contains("--circuits-column"));
    let options = with(|it| {
        (it.in_service_column, it.circuits_column) = (Some("3".into()), Some("circuits".into()))
    });
    assert_eq!((&*ends(table, &options), &*warnings(table, &options)), ("a-b, a-b, b-c", ""));
    assert!(
        evaluated(table, &options).unwrap().notes[0]
            .contains("1 parallel link, such as `a` to `b`")
    );
    assert_eq!(warnings("from,to,status,parallel\na,b,1,1\nb,c,fibre,1", &uniform()), "");
}

#[test]
fn sites_may_have_no_names_repeated_names_a_total_or_columns_of_any_name() {
    for (text, expected, warning) in [
        ("lon,lat,homes\n1,2,50\n3,4,50", "1, 2", ""),
        ("name,x,y\nA,0,0\nA,1,1\nA (2),2,2\n,9,9", "A, A (3), A (2), 4", "share a name"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,4,6", "A, B", "is a total"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,2,2", "A, B, Total", "is read as a site"),
    ] {
        assert_eq!(names(text, &all_pairs()), expected);
        assert!(warnings(text, &all_pairs()).contains(warning), "{text}");
    }
    assert!(evaluated("x,y\n0,0\n3,0\n3,4", &uniform()).unwrap_err().contains("--all-pairs"));
    assert_eq!(ends("w,x\nx,y\ny,z", &uniform()), "w-x, x-y, y-z");
    assert_eq!(ends("x,y\n1,2\n2,3\n3,1", &uniform()), "1-2, 2-3, 1-3");

    let (table, mut options) = ("Schule,Breite,Laenge\nNord,0,90\nSued,0,0", all_pairs());
    let refused = refusal(table, &options);
    assert!(refused.contains("--longitude-column"), "{refused}");
    (options.longitude_column, options.latitude_column) = (Some("laenge".into()), Some("2".into()));
    options.name_column = Some("Schule".into());
    assert_eq!(links(table, &options), "Nord-Sued 10007.557@0.9");
    options.name_column = Some("Ort".into());
    assert!(refusal(table, &options).contains("they have `Schule`, `Breite`, `Laenge`"));
}

#[test]
fn json_may_have_hubs_places_for_ends_whole_nodes_for_ends_and_lines_in_parts() {
    let hub = r#"{"nodes": [{"id": "Hub", "x": 0, "y": 0}, {"id": "A", "x": 1, "y": 1, "parent": "Hub"}], "edges": []}"#;
    assert_eq!(names(hub, &all_pairs()), "Hub, A");
    let by_place = r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"#;
    assert_eq!(ends(by_place, &uniform()), "1-2, 2-3");
    let whole = r#"{"links": [{"source": {"id": "n1", "name": "Alby"}, "target": {"id": "n2"}}]}"#;
    assert_eq!(evaluated(whole, &uniform()).unwrap().nodes[0].title(), "Alby [n1]");
    let parts = r#"{"crs": null, "features": [{"properties": {}, "geometry": {"type": "MultiLineString",
        "coordinates": [[[3, 0], [3, 4]], [[3, 0], [0, 0]], [[9, 4], [3, 4]]]}}]}"#;
    assert_eq!(costs(parts), "(0 0)-(9 4) 13");
}

#[test]
fn a_gis_file_is_refused_with_a_command_that_keeps_its_name_as_text() {
    let files = [&b"\0\0\x27\x0a...."[..], b"SQLite format 3\0", b"<?xml version='1.0'?><kml/>"];
    for bytes in files {
        let refusal =
            parse(Path::new("it's $(x)"), bytes, &uniform(), Purpose::Design).unwrap_err();
        assert!(refusal.to_string().ends_with(r"-t_srs EPSG:4326 network.geojson 'it'\''s $(x)'"));
    }
}

#[test]
fn gzip_may_have_several_members_and_zeros_after_them() {
    let packed = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let file = [packed("from,to\na,b\n"), packed("b,c\n"), vec![0; 512]].concat();
    assert_eq!(ends(file, &uniform()), "a-b, b-c");
}

#[test]
fn lengths_may_be_in_any_column_and_their_units_count_in_costs_too() {
    let options = Options { length_column: Some("3".into()), ..by_length(Some(LengthUnit::Metre)) };
    let chosen = [
        (
            "from,to,Route in miles\na,b,1",
            Options { length_unit: None, ..options.clone() },
            1.609_344,
        ),
        ("a,b,500\nb,c,1", options, 0.5),
    ];
    for (text, options, expected) in chosen {
        let reliability = evaluated(text, &options).unwrap().network.links()[0].reliability;
        assert!((1.0 / reliability - 1.0 - expected / 1e4).abs() < 1e-12, "{text}");
    }
    assert_eq!(
        kilometres("from,to,length,unit,length_unit\na,b,1,m,mi", Some(LengthUnit::Foot)).0,
        1.609_344
    );
    assert_eq!(costs("from,to,length,unit\na,b,2,km\nb,c,500,m"), "a-b 2, b-c 0.5");
    assert!(warnings("name,x (km),y (m)\nA,0,0\nB,3,4000", &all_pairs()).contains("convert them"));
}

#[test]
fn a_column_of_outages_is_the_opposite_of_one_of_service() {
    let table = "from,to,Out of service\na,b,no\nb,c,yes\na,c,";
    assert!(warnings(table, &uniform()).contains("marks 1 link"));
    assert_eq!(
        ends(table, &with(|it| it.in_service_column = Some("Out of service".into()))),
        "a-b, a-c"
    );
}

#[test]
fn sites_need_no_header_and_a_total_needs_no_name() {
    let mut options = all_pairs();
    assert_eq!(names("#,name,x,y\n1,A,0,0\n2,B,1,1", &options), "A, B");
    assert_eq!(names("name,x,y\nA,1,2\nB,3,5\n,4,7", &options), "A, B");
    assert_eq!(ends("from,to,cost\na,b,1\nTotal,-,1", &uniform()), "a-b");
    [options.name_column, options.x_column, options.y_column] =
        ["1", "2", "3"].map(|it| Some(it.into()));
    assert_eq!(links("A,0,0\nB,3,4", &options), "A-B 5@0.9");
    assert_eq!(links("Ort,Ost,Nord\nA,0,0\nB,3,4", &options), "A-B 5@0.9");
}
