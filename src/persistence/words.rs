//! Values in writing.

/// The life of a class for a person, such as `0.25 to 1.5`.
pub(crate) fn bar(birth: f64, death: Option<f64>) -> String {
    let Some(death) = death else { return format!("{} on, for ever", rounded(birth, birth)) };
    let life = death - birth;
    format!("{} to {}", rounded(birth, life), rounded(death, life))
}

/// A number with six digits, or with as many as it takes to show three of `difference`.
pub(crate) fn rounded(number: f64, difference: f64) -> String {
    let more = (number / difference).abs().log10().ceil();
    let digits = if more.is_finite() { (3.0 + more).clamp(6.0, 17.0) as usize } else { 6 };
    let is_whole = number.fract() == 0.0 && number.abs() < 1e15;
    let short = format!("{number:.*e}", digits - 1).parse().ok().filter(|_| !is_whole);
    match short.unwrap_or(number) {
        number if number == 0.0 || (1e-5..1e15).contains(&number.abs()) => number.to_string(),
        number => format!("{number:e}"),
    }
}
