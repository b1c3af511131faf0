use crate::*;

fn driven(control: &str) -> Value {
    rod(&format!("EX 0 1 3 0 1;{control}"))
}

#[test]
fn frequencies_are_the_union_of_the_cards() {
    for (cards, expected) in [
        ("XQ", "'299.8 MHz'"),
        ("FR 0 0 0 0 .137", "'137 kHz'"),
        ("FR 0 3 0 0 14.3 -.15", "{ from = '14 MHz', to = '14.3 MHz', count = 3 }"),
        ("FR 1 3 0 0 7 2;XQ;FR 0 2 0 0 14 7;XQ", "{ from = '7 MHz', to = '28 MHz', count = 4 }"),
        ("FR 1 3 0 0 7 2", "['7 MHz', '14 MHz', '28 MHz']"),
    ] {
        assert_is(&driven(cards)["frequency"], expected);
    }
}

#[test]
fn executions_may_repeat_their_sources() {
    let case = driven("FR 0 1 0 0 7;XQ;FR 0 1 0 0 14;GN -1;EX 0 1 3 0 1;XQ");
    assert_eq!(items(&case["port"]).len(), 1);
}

#[test]
fn patterns_keep_the_order_of_their_angles() {
    let monitors = &driven("RP 0 19 3 1000 -90 90 10 -45;XQ 3")["monitor"];
    assert_is(
        &monitors[0],
        "{ name = 'pattern', kind = 'far-field', phi = ['90 deg', '45 deg', '0 deg'], \
         theta = { from = '-90 deg', to = '90 deg', count = 19 } }",
    );
    assert_is(
        &monitors[1],
        "{ name = 'pattern2', kind = 'far-field', phi = ['0 deg', '90 deg'], \
         theta = { from = '0 deg', to = '90 deg', count = 91 } }",
    );
}

#[test]
fn near_fields_are_points_within_the_domain() {
    let case = driven("NE 0 2 2 1 1 0 0 1 3;NH 1 1 2 2 2 0 90 0 90 90;NE 0 1 1 5 1 0 0 0 0 2");
    let monitors = &case["monitor"];
    assert_is(&monitors[0]["at"], "[[1, 0, 0], [2, 0, 0], [1, 3, 0], [2, 3, 0]]");
    assert_is(&monitors[1]["at"], "[[2, 0, 0], [0, 2, 0], [0, 0, -2], [0, 0, -2]]");
    assert_is(
        &monitors[2],
        "{ name = 'near3', kind = 'points', from = [1, 0, 0], to = [1, 0, 8], count = 5, series = false }",
    );
    assert_is(&case["domain"]["z"], "['-2.05 m', '8.05 m']");
}

#[test]
fn a_negative_conductivity_is_an_imaginary_permittivity() {
    let case = driven("GN 2 0 0 0 13 -3;FR 0 1 0 0 100");
    let conductivity = case["material"]["soil"]["conductivity"].as_str().unwrap();
    assert!(conductivity.starts_with("16.6897") && conductivity.ends_with(" mS/m"));
}
