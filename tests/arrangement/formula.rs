//! The formula parser.

use topoblas::Native;
use topoblas::arrangement::Formula;

use crate::checks::csg;
use crate::shapes::Polygons;

#[test]
fn operators_bind_as_documented() {
    let slab = |axis| Polygons::cuboid([0.; 3], [0, 1, 2].map(|i| if i == axis { 1. } else { 2. }));
    let csg = csg::<Native>(&[slab(0), slab(1), slab(2)]);
    let [a, b, c] = csg.solids() else { panic!("three solids") };
    let deep = format!("{}a{}", "(!".repeat(100_000), ")".repeat(100_000));
    for (text, expected) in [
        ("a + b * c", a + (b * c)),
        ("(A|b)&c", (a + b) * c),
        ("a - b - c", (a - b) - c),
        ("a - b + c", (a - b) + c),
        ("a ^ b - c", (a ^ b) - c),
        ("a - b * c", a - (b * c)),
        ("!a * b", b - a),
        ("\tb * ~~(a)\n", a * b),
        (&deep, a.clone()),
    ] {
        assert_eq!(csg.evaluate(&Formula::parse(text, 3).unwrap()).unwrap(), expected);
    }
    assert!(csg.evaluate(&Formula::parse("d", 4).unwrap()).is_err());
}

#[test]
fn names_go_on_past_z() {
    assert_eq!([0, 25, 26, 701, 702].map(Formula::name), ["a", "z", "aa", "zz", "aaa"]);
    assert!((0..800).all(|solid| Formula::parse(&Formula::name(solid), 800).unwrap().uses(solid)));
}

#[test]
fn the_caret_is_under_the_fault() {
    for (text, column, cause) in [
        ("", 0, "the formula ends"),
        ("a +", 3, "the formula ends"),
        ("a + * b", 4, "expected a solid"),
        ("a b", 2, "expected `+`"),
        ("a ∪ b", 2, "found '∪'"),
        ("a + c", 4, "no solid `c`: they are `a` to `b`"),
        ("b * aaaaaaaaaaaaaaaaaaaaaaaa", 4, "no solid"),
        ("a * (a + (b)", 4, "never closed"),
        ("a + b)", 5, "closes nothing"),
        ("()", 1, "expected a solid"),
    ] {
        let message = Formula::parse(text, 2).unwrap_err().to_string();
        let lines: Vec<&str> = message.split('\n').collect();
        assert!(lines[0].contains(cause), "{message}");
        assert_eq!(lines[1..], [format!("  {text}"), format!("  {}^", " ".repeat(column))]);
    }
}
