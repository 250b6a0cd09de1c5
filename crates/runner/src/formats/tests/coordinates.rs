//! Where nodes are.

use super::*;

#[test]
fn coordinates_come_from_site_lists_networkx_and_yed() {
    let all_pairs = Options { all_pairs: true, ..uniform() };
    let drawn = |id, x, y, size| {
        format!(
            r#"<node id="{id}"><data key="g"><Shape><Geometry x="{x}" y="{y}" width="{size}" height="{size}"/></Shape></data></node>"#
        )
    };
    let texts = [
        "Name;X;Y\n1;0;0\n2;-3,0;4".to_owned(),
        "graph [ node [ id 1 pos 0 pos 0 ] node [ id 2 pos -3 pos 4 ] node [ id 3 isGroup 1 ] ]"
            .to_owned(),
        format!(
            r#"<graphml><key id="g"/><graph>{}{}</graph></graphml>"#,
            drawn(1, -5, -5, 10),
            drawn(2, -4, 3, 2)
        ),
    ];
    assert_eq!(texts.map(|text| links(text, &all_pairs)), ["1-2 5@0.9"; 3]);
}

#[test]
fn degrees_are_known_by_their_names_by_a_crs_or_by_a_flag() {
    let all_pairs = Options { all_pairs: true, ..uniform() };
    let with_crs = |crs: &str| {
        format!(r#"graph [ crs "{crs}" node [ id 1 x 0 y 0 ] node [ id 2 x 90 y 0 ] ]"#)
    };
    let on_globe = [
        "Site ID,lat,lng\n1,0,0\n2,0,90".to_owned(),
        "name,Latitude (°),lon_deg\n1,0,0\n2,0,90".to_owned(),
        with_crs("epsg:4171"),
        with_crs("+proj=longlat +datum=WGS84"),
        r#"<graphml><key id="crs" for="graph"/><key id="x"/><key id="y"/><graph>
           <node id="1"><data key="x">0</data><data key="y">0</data></node>
           <node id="2"><data key="x">90</data><data key="y">0</data></node>
           <data key="crs">EPSG:4326</data></graph></graphml>"#
            .to_owned(),
    ];
    assert_eq!(on_globe.map(|text| links(text, &all_pairs)), ["1-2 10007.557@0.9"; 5]);
    for projected in ["epsg:32631", "+proj=utm +zone=31 +datum=WGS84"] {
        assert_eq!(links(with_crs(projected), &all_pairs), "1-2 90@0.9");
    }
    let degrees = Options { coordinates: Some(Geometry::Globe), ..all_pairs };
    assert_eq!(links("id,x,y\n1,0,0\n2,90,0", &degrees), "1-2 10007.557@0.9");
}

#[test]
fn nodes_without_coordinates_go_among_their_neighbours_and_are_named() {
    let graph = |[x, y]: [&str; 2], more: &str| {
        format!(
            "graph [ node [ id a {x} 170 {y} 0 ] node [ id b {x} -170 {y} 0 ] node [ id c ] \
             node [ id d ] edge [ source a target c ] edge [ source b target c ] \
             edge [ source c target d ] {more} ]"
        )
    };
    let placing = Options { place_missing: true, ..uniform() };
    assert!(refusal(graph(["x", "y"], ""), &uniform()).contains("--place-missing"));
    assert_eq!(links(graph(["x", "y"], ""), &placing), "a-c 170@0.9, b-c 170@0.9, c-d 0@0.9");
    // On the globe the middle is the 180th meridian, ten degrees from each.
    assert!(
        links(graph(["lon", "lat"], ""), &placing).starts_with("a-c 1111.951@0.9, b-c 1111.951")
    );
    assert!(open(graph(["x", "y"], ""), &placing).unwrap().notes[0].ends_with(": `c`, `d`"));
    assert!(refusal(graph(["x", "y"], "node [ id e ]"), &placing).contains("lack: `e`; add them"));
}

#[test]
fn what_is_written_keeps_its_coordinates_labels_and_lone_nodes() {
    for text in [GML, &GML.replace("Longitude", "x").replace("Latitude", "y")] {
        let instance = open(text, &uniform()).unwrap();
        for text in graph_files(&instance, &[0, 1]) {
            let back = open(text, &Options::default()).unwrap();
            let nodes = |it: &Instance| serde_json::to_value(&it.nodes).unwrap();
            assert_eq!(nodes(&back), nodes(&instance));
            assert_eq!((back.geometry, back.network.links().len()), (instance.geometry, 2));
        }
    }
}
