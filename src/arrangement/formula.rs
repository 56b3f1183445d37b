//! Boolean formulas over solids that letters name.

use std::iter::Peekable;

use crate::{Error, Result};

/// A parsed formula such as `(a + b) * c - d`.
///
/// | Operator | Meaning | Binds |
/// | --- | --- | --- |
/// | `!` or `~` | complement | tightest |
/// | `*` or `&` | intersection | next |
/// | `+` or `\|`, `-`, `^` | union, difference, symmetric difference | last, from left to right |
///
/// The solids are `a`, `b`, … `z`, `aa`, `ab`, … in order, in either letter case. The range
/// `b..e` is the union of `b` to `e`, and `b..` that of `b` and all after it.
///
/// ```
/// use topoblas::arrangement::Formula;
///
/// let formula = Formula::parse("(a + b) * !d", 4)?;
/// assert!(formula.uses(3) && !formula.uses(2));
/// assert!(Formula::parse("a + * b", 2).is_err());
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// In postfix order, so that neither parsing nor evaluation recurses.
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Solid(usize),
    Complement,
    Intersection,
    Union,
    Difference,
    SymmetricDifference,
}

impl Step {
    fn binding(self) -> u8 {
        match self {
            Self::Solid(_) | Self::Complement => 3,
            Self::Intersection => 2,
            Self::Union | Self::Difference | Self::SymmetricDifference => 1,
        }
    }
}

/// An operator that waits for its right operand, or the column of an open bracket.
enum Pending {
    Operator(Step),
    Bracket(usize),
}

impl Formula {
    /// Parses a formula over `solids` solids, in time linear in its length.
    ///
    /// # Errors
    ///
    /// The message gives the cause, and repeats the formula with a caret under the fault.
    pub fn parse(text: &str, solids: usize) -> Result<Self> {
        parse(text, solids).map(|steps| Self { steps }).map_err(|(column, cause)| {
            let blank = |c: char| if c.is_whitespace() || c.is_control() { ' ' } else { c };
            let line: String = text.chars().map(blank).collect();
            let caret = " ".repeat(column);
            Error::invalid(format!("bad formula: {cause}\n  {line}\n  {caret}^"))
        })
    }

    /// The name of a solid in formulas: `a` for 0, `z` for 25, `aa` for 26.
    pub fn name(solid: usize) -> String {
        let head = if solid < 26 { String::new() } else { Self::name(solid / 26 - 1) };
        format!("{head}{}", char::from(b'a' + (solid % 26) as u8))
    }

    /// Whether the formula mentions a solid.
    pub fn uses(&self, solid: usize) -> bool {
        self.steps.contains(&Step::Solid(solid))
    }

    /// The symbols in postfix order, unless one names more than `solids` solids.
    pub(super) fn steps(&self, solids: usize) -> Result<&[Step]> {
        for &step in &self.steps {
            if let Step::Solid(solid) = step
                && solid >= solids
            {
                return Err(Error::invalid(unknown(&Self::name(solid), solids)));
            }
        }
        Ok(&self.steps)
    }
}

fn unknown(name: &str, solids: usize) -> String {
    match solids {
        0 => format!("there is no solid `{name}`, nor any other"),
        1 => format!("there is no solid `{name}`: the only one is `a`"),
        _ => format!("there is no solid `{name}`: they are `a` to `{}`", Formula::name(solids - 1)),
    }
}

/// The shunting-yard algorithm. A fault is its column and its cause.
fn parse(text: &str, solids: usize) -> Result<Vec<Step>, (usize, String)> {
    let mut steps = Vec::new();
    let mut pending = Vec::new();
    let mut wants_operand = true;
    let mut symbols = text.chars().enumerate().peekable();
    while let Some((column, symbol)) = symbols.next() {
        let fault = |cause: String| Err((column, cause));
        match (symbol, wants_operand) {
            _ if symbol.is_whitespace() => {}
            ('(', true) => pending.push(Pending::Bracket(column)),
            ('!' | '~', true) => pending.push(Pending::Operator(Step::Complement)),
            (_, true) if symbol.is_ascii_alphabetic() => {
                let name = word(symbol, &mut symbols);
                let find = |name: &str| {
                    let solid = number(name).filter(|&solid| solid < solids);
                    solid.ok_or_else(|| (column, unknown(name, solids)))
                };
                let first = find(&name)?;
                let mut last = first;
                if symbols.next_if(|next| next.1 == '.').is_some() {
                    if symbols.next_if(|next| next.1 == '.').is_none() {
                        return fault(format!("a range has two dots, as in `{name}..`"));
                    }
                    last = match symbols.next_if(|next| next.1.is_ascii_alphabetic()) {
                        Some((_, letter)) => find(&word(letter, &mut symbols))?,
                        None => solids - 1,
                    };
                }
                if last < first {
                    return fault("this range ends before it starts".into());
                }
                steps.push(Step::Solid(first));
                steps
                    .extend((first + 1..=last).flat_map(|solid| [Step::Solid(solid), Step::Union]));
                wants_operand = false;
            }
            (_, true) => {
                return fault(format!("expected a solid, `(` or `!`, but found {symbol:?}"));
            }
            (')', false) => {
                release(&mut pending, &mut steps, 0);
                if pending.pop().is_none() {
                    return fault("this `)` closes nothing".into());
                }
            }
            (_, false) => {
                let step = match symbol {
                    '*' | '&' => Step::Intersection,
                    '+' | '|' => Step::Union,
                    '-' => Step::Difference,
                    '^' => Step::SymmetricDifference,
                    _ => {
                        return fault(format!(
                            "expected `+`, `*`, `-` or `^`, but found {symbol:?}"
                        ));
                    }
                };
                release(&mut pending, &mut steps, step.binding());
                pending.push(Pending::Operator(step));
                wants_operand = true;
            }
        }
    }
    if wants_operand {
        return Err((text.chars().count(), "expected a solid, but the formula ends".into()));
    }
    release(&mut pending, &mut steps, 0);
    match pending.pop() {
        Some(Pending::Bracket(column)) => Err((column, "this `(` is never closed".into())),
        _ => Ok(steps),
    }
}

/// Moves to `steps` the operators since the last open bracket that bind at least so tightly.
fn release(pending: &mut Vec<Pending>, steps: &mut Vec<Step>, binding: u8) {
    while let Some(&Pending::Operator(step)) = pending.last()
        && step.binding() >= binding
    {
        steps.push(step);
        pending.pop();
    }
}

fn word(first: char, rest: &mut Peekable<impl Iterator<Item = (usize, char)>>) -> String {
    let letters = std::iter::from_fn(|| rest.next_if(|(_, c)| c.is_ascii_alphabetic()));
    std::iter::once(first).chain(letters.map(|(_, c)| c)).collect()
}

/// The inverse of [`Formula::name`].
fn number(name: &str) -> Option<usize> {
    let mut digits = name.bytes().map(|c| usize::from(c.to_ascii_lowercase() - b'a') + 1);
    digits.try_fold(0_usize, |n, digit| n.checked_mul(26)?.checked_add(digit)).map(|n| n - 1)
}
