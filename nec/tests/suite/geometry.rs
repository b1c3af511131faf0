use crate::*;

/// The centre of a segment, given by its tag and its number.
fn centre(geometry: &str, segment: &str) -> Value {
    case(&format!("{geometry};GE;EX 0 {segment} 0 1"))["port"][0]["at"].clone()
}

const SPOKE: &str = "GW 1 1 1 2 3 3 2 3 .001";

#[test]
fn segments_are_counted_within_a_tag_or_over_all() {
    let wires = "GW 7 2 0 0 0 0 0 2 .01;GW 0 1 1 0 0 1 0 2 .01;GW 7 2 2 0 2 2 0 0 .01";
    assert_near(&centre(wires, "7 3"), [2.0, 0.0, 1.5]);
    assert_near(&centre(wires, "0 3"), [1.0, 0.0, 1.0]);
}

#[test]
fn arcs_and_helices_are_chords() {
    assert_near(&centre("GA 1 4 2 0 360 .001", "1 2"), [-1.0, 0.0, 1.0]);
    assert_near(&centre("GH 1 4 1 1 .2 0 .2 0 .001", "1 2"), [-0.1, 0.1, 0.375]);
    assert_near(&centre("GH 1 4 1 -1 .2 .1 .2 .1 .001", "1 2"), [0.05, -0.1, 0.375]);
    assert_near(&centre("GH 1 4 1 1 .2 0 .4 0 .001", "1 4"), [0.2, -0.15, 0.875]);
}

#[test]
fn a_move_turns_about_x_y_and_z_and_then_shifts() {
    assert_near(&centre(&format!("{SPOKE};GM 4 0 90 90 90 10"), "5 1"), [13.0, 2.0, -2.0]);
}

#[test]
fn copies_start_at_a_tag_and_take_all_that_follows() {
    let wires = "GW 9 1 0 0 0 0 0 2 .01;GW 5 1 1 0 0 1 0 2 .01;GW 2 1 2 0 0 2 0 2 .01;GM 10 2 0 0 0 0 3 0 5";
    assert_near(&centre(wires, "22 1"), [2.0, 6.0, 1.0]);
    assert_near(&centre(wires, "0 4"), [1.0, 3.0, 1.0]);
}

#[test]
fn reflections_go_along_z_y_and_x_and_double_the_increment() {
    let wires = format!("{SPOKE};GX 10 111");
    assert_near(&centre(&wires, "11 1"), [2.0, 2.0, -3.0]);
    assert_near(&centre(&wires, "21 1"), [2.0, -2.0, 3.0]);
    assert_near(&centre(&wires, "41 1"), [-2.0, 2.0, 3.0]);
    assert_near(&centre(&wires, "0 8"), [-2.0, -2.0, -3.0]);
}

#[test]
fn sectors_go_anticlockwise() {
    assert_near(&centre(&format!("{SPOKE};GR 1 4"), "2 1"), [-2.0, 2.0, 3.0]);
    assert_near(&centre(&format!("{SPOKE};GR 0 4"), "1 4"), [2.0, -2.0, 3.0]);
}

#[test]
fn a_scale_leaves_later_wires_alone() {
    let wires = &case(&format!("{SPOKE};GS 0 0 2;{ROD};GE;EX 0 1 1 0 1"))["wire"];
    assert_is(&wires[0], "{ name = 'tag1', points = [[2, 4, 6], [6, 4, 6]], radius = '2 mm' }");
    assert_is(&wires[1], "{ name = 'tag1-2', points = [[0, 0, 1], [0, 0, 2]], radius = '1 mm' }");
}

#[test]
fn ends_within_a_thousandth_of_a_segment_coincide() {
    let branch =
        |x| case(&format!("GW 2 2 {x} 0 1.4 1 0 1.4 1e-5;GW 1 5 0 0 1 0 0 2 1e-5;GE;EX 0 2 1 0 1"));
    let joined = branch(0.0004);
    assert_is(&joined["wire"][0]["points"], "[[0, 0, 1.4], [1, 0, 1.4]]");
    assert_is(&joined["wire"][1]["points"], "[[0, 0, 1], [0, 0, 1.4], [0, 0, 2]]");
    assert_near(&joined["port"][0]["at"], [0.25, 0.0, 1.4]);
    assert_near(&branch(0.0006)["wire"][0]["points"][0], [0.0006, 0.0, 1.4]);
}

#[test]
fn an_end_near_the_ground_is_put_on_it() {
    let case = case("GW 1 2 0 0 -.0001 0 0 2 .001;GE 1;GN 1;EX 0 1 1 0 1");
    assert_near(&case["wire"][0]["points"][0], [0.0; 3]);
    assert_near(&case["port"][0]["at"], [0.0, 0.0, 0.5]);
    assert_is(&case["ground"], "{ material = 'perfect' }");
    assert_is(&case["domain"]["z"], "['0 m', '2.05 m']");
}

#[test]
fn the_domain_reaches_below_buried_wires() {
    let case = case("GW 1 3 0 0 -1 0 0 2 .001;GE -1;GN 2 0 0 0 13 .005;EX 0 1 2 0 1");
    assert_is(&case["domain"]["z"], "['-1.05 m', '2.05 m']");
    assert_is(&case["material"]["soil"], "{ permittivity = 13, conductivity = '5 mS/m' }");
}

#[test]
fn the_margin_is_limited_by_the_band_and_by_the_structure() {
    let x = |band| rod(&format!("EX 0 1 1 0 1;FR {band}"))["domain"]["x"].clone();
    assert_is(&x("0 1 0 0 30"), "['-0.5 m', '0.5 m']");
    assert_is(&x("0 2 0 0 30 270"), "['-0.15 m', '0.15 m']");
    assert_is(&x("0 1 0 0 .1"), "['-1 m', '1 m']");
}
