//! Which voxels a selection keeps, and what is suggested without one.

use topoblas::image::{Image, Sample, SampleType, Selection};

fn kept<T: Sample>(row: &[T], selection: Selection) -> Vec<usize> {
    let (points, cells) = Image::new(row, &[row.len(), 1]).unwrap().cells(&selection).unwrap();
    cells.iter().map(|(_, corners)| (points[corners[0]][0] + 0.5) as usize).collect()
}

#[test]
fn every_type_agrees_with_comparing_each_value() {
    let mut rng = fastrand::Rng::with_seed(3);
    macro_rules! check {
        ($($type:ty),*) => {$(
            let mut row: Vec<$type> = (0..70).map(|_| rng.i32(-300..300) as $type).collect();
            row.extend([<$type>::MIN, <$type>::MAX]);
            for (low, high) in [(-0.5, 99.5), (-1e300, 17.0), (128.0, f64::INFINITY), (256.0, 1e5), (5.0, 4.0), (f64::NAN, 9.0)] {
                let slow: Vec<_> = (0..row.len()).filter(|&n| (low..=high).contains(&(row[n] as f64))).collect();
                assert_eq!(kept(&row, Selection::between(low, high)), slow, "{} {low} {high}", stringify!($type));
            }
        )*};
    }
    check!(u8, i8, u16, i16, u32, i32, u64, i64, f32, f64);
}

#[test]
fn nan_is_below_every_threshold() {
    assert_eq!(
        kept(&[f32::NAN, f32::NEG_INFINITY, 0.0], Selection::at_least(f64::NEG_INFINITY)),
        [1, 2]
    );
}

#[test]
fn a_decimal_threshold_keeps_the_f32_that_was_stored_for_it() {
    assert_eq!(kept(&[0.699_999_9f32, 0.7], Selection::at_least(0.7)), [1]);
}

#[test]
fn labels_are_exact() {
    let id = (1u64 << 60) + 1;
    assert_eq!(kept(&[id - 1, id, 3, 4], Selection::labels([id, 4])), [1, 3]);
    assert_eq!(kept(&[0u8, 44, 255], Selection::labels([300, -1])), [0; 0]);
    assert_eq!(kept(&[2.0f32, 2.5], Selection::labels([2])), [0]);
}

#[test]
fn a_mask_needs_no_threshold() {
    let of = |row: &[f64]| {
        let values = Image::new(row, &[1, 1, row.len()]).unwrap().with_slab(1).values().unwrap();
        values.binary.then_some(values.threshold)
    };
    assert_eq!(of(&[0.0, 255.0, 0.0, f64::NAN]), Some(255.0));
    assert_eq!(of(&[-1.0, 0.0]), Some(0.0));
    assert_eq!(of(&[7.0, 7.0]), Some(7.0));
    assert_eq!(of(&[0.0, 0.0]), Some(1.0));
    assert_eq!(of(&[f64::NAN]), Some(1.0));
    for row in [[0.0, 1.0, 2.0], [2.0, 0.0, 1.0], [1.0, 2.0, 0.0], [0.0, 1.0, f64::INFINITY]] {
        assert_eq!(of(&row), None);
    }
}

#[test]
fn the_suggested_threshold_parts_two_classes() {
    let mut rng = fastrand::Rng::with_seed(5);
    let scan: Vec<i16> =
        (0..900).map(|n| rng.i16(-50..=50) + if n < 200 { 700 } else { -900 }).collect();
    let values = Image::new(&scan, &[30, 30]).unwrap().values().unwrap();
    assert_eq!((values.min, values.max), (-950.0, f64::from(*scan.iter().max().unwrap())));
    assert_eq!(kept(&scan, Selection::at_least(values.threshold)), Vec::from_iter(0..200));
    let small: Vec<f32> = scan.iter().map(|&v| f32::from(v) * 1e-9).collect();
    let threshold = Image::new(&small, &[30, 30]).unwrap().values().unwrap().threshold;
    assert_eq!(kept(&small, Selection::at_least(threshold)).len(), 200);
}

#[test]
fn types_have_short_and_long_names() {
    assert_eq!(
        ["uint16", "I8", "float32"].map(|name| name.parse().ok()),
        [SampleType::U16, SampleType::I8, SampleType::F32].map(Some)
    );
    assert!("u12".parse::<SampleType>().unwrap_err().to_string().contains("u8, i8"));
}
