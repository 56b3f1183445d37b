//! A simulated league: twenty towns round two lakes, each of which plays those that are near.

/// The name of each town, its place in kilometres, and the strength of its team.
const TOWNS: [(&str, [i32; 2], i32); 20] = [
    ("Alder", [6, 30], 2),
    ("Ash", [8, 43], 5),
    ("Aspen", [18, 52], 9),
    ("Beech", [30, 55], 14),
    ("Birch", [42, 50], 11),
    ("Cedar", [52, 41], 8),
    ("Cherry", [54, 29], 4),
    ("Elm", [50, 17], 7),
    ("Fir", [41, 8], 3),
    ("Hazel", [29, 5], 0),
    ("Holly", [17, 9], 6),
    ("Larch", [9, 18], 1),
    ("Lime", [63, 47], 12),
    ("Maple", [76, 48], 15),
    ("Oak", [86, 40], 20),
    ("Pine", [89, 28], 17),
    ("Poplar", [83, 16], 13),
    ("Rowan", [71, 11], 10),
    ("Willow", [61, 13], 5),
    ("Yew", [98, 38], 16),
];
/// The longest trip to a game.
const REACH: f64 = 25.0;
const WESTERN_LAKE: [i32; 2] = [30, 30];

/// A table of the towns and their places.
pub fn towns() -> String {
    let rows = TOWNS.map(|(name, [x, y], _)| format!("{name},{x},{y}\n"));
    format!("town,x,y\n{}", rows.concat())
}

/// A table of the games. `margin` is the second team's score less the first's: the difference of
/// their strengths, some luck, and round the western lake an advantage that no strengths explain.
pub fn games() -> String {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut table = String::from("from,to,margin,km\n");
    for (number, (from, start, from_strength)) in TOWNS.iter().enumerate() {
        for (to, end, to_strength) in &TOWNS[number + 1..] {
            let km = f64::from((start[0] - end[0]).pow(2) + (start[1] - end[1]).pow(2)).sqrt();
            if km > REACH {
                continue;
            }
            let bearing = |[x, y]: [i32; 2]| {
                f64::from(y - WESTERN_LAKE[1]).atan2(f64::from(x - WESTERN_LAKE[0]))
            };
            let advantage = (4.0 * (bearing(*end) - bearing(*start)).sin()).round() as i32;
            let margin = to_strength - from_strength + rng.i32(-2..=2) + advantage;
            table += &format!("{from},{to},{margin},{km:.0}\n");
        }
    }
    table
}
