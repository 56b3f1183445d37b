//! The versions of the library, and which of them are supported.

use std::fmt;

/// A version of SuiteSparse:GraphBLAS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Version {
    /// The first number.
    pub major: u32,
    /// The second number.
    pub minor: u32,
    /// The third number.
    pub patch: u32,
}

impl Version {
    /// Why this version cannot be used on this kind of processor, if it cannot.
    pub(super) fn objection(self, architecture: &str) -> Option<String> {
        let numbers = [self.major, self.minor, self.patch];
        let parse = |text: &str| Vec::from_iter(text.split('.').flat_map(str::parse::<u32>));
        let listed = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
            [first, last, ref only @ ..] if first != "#" => {
                (parse(first)..=parse(last)).contains(&numbers.to_vec())
                    && only.iter().all(|&only| only == architecture)
            }
            _ => false,
        };
        let cause = if !([7, 4, 0]..[11, 0, 0]).contains(&numbers) {
            "versions 7.4 to 10 are supported"
        } else if include_str!("../../vendor/graphblas/faulty.txt").lines().any(listed) {
            "that release has known bugs that give wrong results"
        } else {
            return None;
        };
        Some(format!(
            "the linked GraphBLAS is {self}; {cause}. Link another, or build with the feature `bundled`"
        ))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}.{}.{}", self.major, self.minor, self.patch)
    }
}

#[cfg(test)]
mod tests {
    use super::Version;

    fn accepted([major, minor, patch]: [u32; 3], architecture: &str) -> bool {
        Version { major, minor, patch }.objection(architecture).is_none()
    }

    #[test]
    fn faulty_and_unknown_releases_are_refused() {
        for good in [[7, 4, 0], [8, 2, 1], [8, 3, 1], [9, 1, 0], [9, 4, 5], [10, 0, 5], [10, 5, 1]]
        {
            assert!(accepted(good, "x86_64"), "{good:?}");
        }
        for bad in [[0, 0, 0], [7, 3, 9], [8, 0, 2], [8, 2, 0], [9, 0, 3], [10, 0, 4], [11, 0, 0]] {
            assert!(!accepted(bad, "x86_64"), "{bad:?}");
        }
        assert!(!accepted([7, 4, 3], "aarch64"));
        assert!(accepted([7, 4, 4], "aarch64"));
    }
}
