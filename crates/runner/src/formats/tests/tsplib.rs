//! TSPLIB.

use super::*;

#[test]
fn tsplib_distances_are_rounded_as_tsplib_rounds_them() {
    let cases = [
        ("EUC_2D", "1-2 10, 1-3 21, 2-3 23"),
        ("CEIL_2D", "1-2 11, 1-3 21, 2-3 23"),
        ("ATT", "1-2 4, 1-3 7, 2-3 8"),
        ("GEO", "1-2 1132, 1-3 2320, 2-3 2570"),
    ];
    for (kind, expected) in cases {
        assert_eq!(costs(&TSPLIB.replace("EUC_2D", kind)), expected);
    }
    let layouts = [
        ("FULL_MATRIX", "0 5 6 7 5 0 8 9 6 8 0 4 7 9 4 0"),
        ("UPPER_ROW LOWER_COL", "5 6 7\n8 9 4"),
        ("LOWER_ROW UPPER_COL", "5 6 8 7 9 4"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 5 6 7 0 8 9 0 4 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 5 0 6 8 0 7 9 4 0"),
    ];
    for (layout, weights) in layouts
        .iter()
        .flat_map(|(names, weights)| names.split(' ').map(move |name| (name, weights)))
    {
        let text = format!(
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: \
             {layout}\nEDGE_WEIGHT_SECTION\n{weights}"
        );
        assert_eq!(costs(&text), "1-2 5, 1-3 6, 1-4 7, 2-3 8, 2-4 9, 3-4 4");
    }
}

#[test]
fn only_the_edges_that_the_file_lists_are_links() {
    let listing = |data: &str| TSPLIB.replace("EOF", &format!("EDGE_DATA_FORMAT : {data}\nEOF"));
    for data in [
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n3 2\n-1",
        "ADJ_LIST\nEDGE_DATA_SECTION\n2 1 3 -1\n-1",
        "ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n2 1\n3 -1\n3 2 -1\n-1",
    ] {
        assert_eq!(costs(&listing(data)), "1-2 10, 2-3 23");
    }
    for (data, cause) in [
        ("EDGE_LIST\nEDGE_DATA_SECTION\n1 2 -1\n2 3 -1", "two nodes for each link"),
        ("EDGE_LIST\nEDGE_DATA_SECTION\n1 4\n-1", "`4`, which is not among the nodes"),
        ("EDGE_LIST", "has no EDGE_DATA_SECTION"),
    ] {
        assert!(refusal(listing(data), &uniform()).contains(cause), "{data}");
    }
    let cut_short = listing("EDGE_LIST\nEDGE_DATA_SECTION\n1 2").replace("EOF", "");
    assert!(refusal(cut_short, &uniform()).contains("may be cut short"));
}

#[test]
fn a_hamiltonian_cycle_problem_has_unit_costs_and_may_be_large() {
    let text = "TYPE : HCP\nDIMENSION : 5000\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n\
                1 2\n2 5000\n-1\nFIXED_EDGES :\n5000 2\n-1\nEOF";
    assert_eq!(costs(text), "1-2 1, 2-5000 1 built");
}

#[test]
fn the_order_of_the_points_does_not_rename_the_rows_of_a_matrix() {
    let text = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n\
                EDGE_WEIGHT_SECTION\n1 2 30\nDISPLAY_DATA_SECTION\n3 0 9\n2 9 0\n1 0 0";
    assert_eq!(costs(text), "1-2 1, 1-3 2, 2-3 30");
    assert_eq!(open(text, &uniform()).unwrap().nodes[2].position, Some([0.0, 9.0]));
}

#[test]
fn what_would_change_the_network_unread_is_refused() {
    for (addition, cause) in [
        ("TYPE : SOP", "holds no network"),
        ("SCALE : 100", "SCALE changes the network"),
        ("FORBIDDEN_ARCS_SECTION\n1 2", "FORBIDDEN_ARCS_SECTION changes the network"),
        ("EDGE_WEIGHT_SECTION\n1 2 3", "say EXPLICIT"),
        ("EOF\nDIMENSION : 4", "a second DIMENSION"),
    ] {
        assert!(refusal(TSPLIB.replace("EOF", addition), &uniform()).contains(cause), "{cause}");
    }
}
