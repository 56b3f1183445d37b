//! Numbers as C and Fortran print them.

/// The value and the number of the digits that start `bytes`: at most 18, so it cannot overflow.
#[inline]
pub(crate) fn leading_digits(bytes: &[u8]) -> (i64, usize) {
    const ONES: u64 = u64::MAX / 255;
    // Eight bytes at once, so that the length of a short number decides no branch.
    if let Some(eight) = bytes.first_chunk() {
        let digits = u64::from_le_bytes(*eight) ^ (0x30 * ONES);
        let above_nine = (digits | digits.wrapping_add(0x76 * ONES)) & (0x80 * ONES);
        let length = above_nine.trailing_zeros() / 8;
        if (1..8).contains(&length) {
            let digits = digits << (64 - 8 * length);
            let pairs = (digits.wrapping_mul((10 << 8) + 1) >> 8) & 0x00ff_00ff_00ff_00ff;
            let fours = (pairs.wrapping_mul((100 << 16) + 1) >> 16) & 0x0000_ffff_0000_ffff;
            return ((fours.wrapping_mul((10_000 << 32) + 1) >> 32) as i64, length as usize);
        }
    }
    let mut value = 0;
    let mut length = 0;
    for &byte in &bytes[..bytes.len().min(18)] {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            break;
        }
        value = 10 * value + i64::from(digit);
        length += 1;
    }
    (value, length)
}

/// A number as C or Fortran prints it. Fortran marks an exponent with `D` or `Q`, and leaves the
/// letter out of one with three digits, as in `0.1-100`.
pub(crate) fn parse_float(word: &[u8]) -> Option<f64> {
    let (value, length) = fast_float2::parse_partial(word).ok()?;
    let (mantissa, tail) = word.split_at(length);
    let exponent = match tail {
        [] => return Some(value),
        [b'd' | b'D' | b'q' | b'Q', exponent @ ..] => exponent,
        [b'+' | b'-', _, _, _] if mantissa.contains(&b'.') => tail,
        _ => return None,
    };
    let mut spelled = smallvec::SmallVec::<[u8; 64]>::from_slice(mantissa);
    spelled.push(b'e');
    spelled.extend_from_slice(exponent);
    fast_float2::parse(&spelled).ok()
}

/// An integer, also one that was printed as a floating-point number.
pub(crate) fn parse_integer(word: &[u8]) -> Option<i64> {
    std::str::from_utf8(word)
        .ok()?
        .parse()
        .ok()
        .or_else(|| parse_float(word).and_then(exact_integer))
}

/// `value` as an integer, if it is one and no rounding can have changed it.
#[inline]
pub(crate) fn exact_integer(value: f64) -> Option<i64> {
    (value.abs() < (1u64 << 53) as f64 && value == (value as i64) as f64).then_some(value as i64)
}
