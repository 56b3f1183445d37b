//! Which two columns of a table are the ends of its edges.

use rustc_hash::FxHashSet;

use crate::io::text::table::heading::{Heading, MOST_COMPARED, Naming, named_ends};
use crate::io::text::table::{Kind, Table, id, is_missing, share};

/// From so many rows on, their values say something about a column.
const ENOUGH: usize = 8;
/// So many rows are seldom numbered 1, 2, 3, … by chance.
const FEW: usize = 4;

/// The columns of the ends, and a warning if others could be meant.
pub(super) fn choose(table: &Table) -> ([usize; 2], Option<String>) {
    let usable = |&k: &usize| table.kind(k) != Kind::Missing && !table.is_index(k);
    let present: Vec<usize> = (0..table.kinds.len().min(MOST_COMPARED)).filter(usable).collect();
    let headings = table.header.as_ref().map(Heading::all).filter(|all| !are_serial(all));
    // Where a column that is named as an end is empty, no other takes its place.
    let is_empty = |(ends, naming): &([usize; 2], Naming)| {
        *naming == Naming::Plain
            && ends.iter().filter(|&&end| table.kind(end) == Kind::Missing).count() == 1
            && !headings.iter().flatten().nth(ends[0]).is_some_and(Heading::is_key)
    };
    if let Some((ends, _)) = named_ends(headings.as_deref().unwrap_or_default()).find(is_empty) {
        return (ends, None);
    }
    if are_in_the_index(table, &present) {
        return ([0, 1], Some(doubt(table, [0, 1])));
    }
    let [first, second, ref others @ ..] = present[..] else {
        // The reader of the rows says what is missing.
        let first = usize::from(table.is_index(0));
        return ([first, first + 1], None);
    };
    if others.is_empty() {
        let naming = |headings: Vec<Heading>| {
            let [first, second] = [first, second].map(|column| headings.get(column));
            second?.naming(first?).filter(|&naming| naming > Naming::Ordinal)
        };
        return (
            if headings.and_then(naming).is_some() { [second, first] } else { [first, second] },
            None,
        );
    }
    let are_plain_ids = [first, second].iter().all(|&k| table.kind(k) == Kind::Integer);
    let (ends, is_sure) = match headings {
        None if are_plain_ids => among_numbers(table, [first, second, others[0]]),
        _ => by_score(table, &present, &headings.unwrap_or_default()),
    };
    (ends, (!is_sure).then(|| doubt(table, ends)))
}

fn doubt(table: &Table, ends: [usize; 2]) -> String {
    let [tail, head] = ends.map(|end| table.label(end));
    format!(
        "the columns {tail} and {head} were taken as the ends of the edges; \
         --columns FROM,TO chooses others"
    )
}

/// Whether pandas' index holds one end or both, as after `stack`: the other columns are too few.
fn are_in_the_index(table: &Table, present: &[usize]) -> bool {
    let is_value = |&&column: &&usize| {
        let heading = Heading::new(table.heading(column).unwrap_or_default().as_bytes());
        table.kind(column) == Kind::Real || heading.value_rank().is_some()
    };
    let ids = present.len() - present.iter().filter(is_value).count();
    table.is_index(0)
        && matches!(table.kinds[..], [a @ (Kind::Integer | Kind::Text), b, _, ..] if a == b)
        && ids < 2
        && (table.is_index(1) || !table.is_unique(0))
}

/// Whether the headings only number the columns, as `V1`, `V2`, `V3` do.
pub(in crate::io::graph) fn are_serial(headings: &[Heading]) -> bool {
    let named = headings.iter().map(Heading::plain).filter(|plain| !plain.is_empty());
    let stems: Vec<&str> = named.map(|plain| plain.trim_end_matches(char::is_numeric)).collect();
    stems.len() > 2 && stems.iter().all(|stem| *stem == stems[0])
}

/// Without headings the ends come first, unless the first column numbers or dates the rows and the
/// next two look like ends.
fn among_numbers(table: &Table, [first, second, third]: [usize; 3]) -> ([usize; 2], bool) {
    let plain = [first, second];
    let may_be_index = table.dialect.delimiter.is_some() && table.is_counter(first);
    let enough = if may_be_index { FEW } else { ENOUGH };
    if table.rows.len() < enough || table.kind(third) != Kind::Integer {
        return (plain, true);
    }
    let numbers = |column: usize| table.column(column).filter_map(id);
    let greatest = |column: usize| numbers(column).max().unwrap_or(0);
    let least = numbers(first).min().unwrap_or(0);
    let is_time = least > greatest(second).max(greatest(third))
        && (numbers(first).is_sorted() || is_like_a_time(table, first));
    let is_rising = numbers(first).is_sorted_by(|a, b| a < b);
    let is_path =
        share(table.rows.windows(2), |rows| rows[0].field(second) == rows[1].field(first));
    if !is_time && !is_rising || is_path > 0.5 {
        return (plain, true);
    }
    let [a, b] = [second, third].map(|column| distinct(table, column));
    let is_alike = likeness(&a, &b) >= 0.3
        || !table.is_whole
            && greatest(second).max(greatest(third)) < 2 * greatest(third).min(greatest(second))
        || !table.is_whole && numbers(second).is_sorted() && b.len() > a.len();
    let loops = share(&table.rows, |row| row.field(second) == row.field(third));
    // A tree lists each vertex once, after its parent.
    let is_tree = !is_time
        && table.rows.iter().all(|row| id(row.field(second)) < id(row.field(first)))
        && a.difference(&distinct(table, first)).count() <= 1 + a.len() / 10;
    let are_spread = a.len().min(b.len()) * 3 > a.len().max(b.len()) || !table.is_whole;
    let may_be_ends = is_alike && loops < 0.02 && are_spread;
    let are_ends = may_be_ends && !is_tree;
    // Programs that write plain edge lists set fields apart by spaces, and write no index.
    match table.dialect.delimiter {
        _ if are_ends && is_time && is_like_a_time(table, first) => ([second, third], false),
        // Road networks number their edges, and give each a length.
        None if are_ends && table.kinds.len() > 3 && table.is_counter(first) => {
            ([second, third], false)
        }
        None => (plain, !are_ends),
        Some(_) if are_ends => ([second, third], false),
        Some(_) => (plain, is_tree && !may_be_ends || !is_alike && !table.is_counter(first)),
    }
}

fn distinct<'t>(table: &'t Table, column: usize) -> FxHashSet<&'t [u8]> {
    table.column(column).filter(|field| !is_missing(field)).collect()
}

/// The share of all values of two columns that both have.
fn likeness(a: &FxHashSet<&[u8]>, b: &FxHashSet<&[u8]>) -> f64 {
    let common = a.intersection(b).count();
    common as f64 / (a.len() + b.len() - common).max(1) as f64
}

/// Whether a column of whole numbers holds years, dates such as 20240131, or seconds since 1970.
fn is_like_a_time(table: &Table, column: usize) -> bool {
    const SPANS: [std::ops::Range<i128>; 4] = [
        1500..2101,
        19_000_101..21_010_101,
        600_000_000..2_200_000_000,
        600_000_000_000..2_200_000_000_000,
    ];
    table.kind(column) == Kind::Integer
        && SPANS.iter().any(|span| table.column(column).filter_map(id).all(|n| span.contains(&n)))
}

/// What speaks for or against a column as an end.
struct Candidate<'t> {
    column: usize,
    heading: Heading,
    kind: Kind,
    values: FxHashSet<&'t [u8]>,
    is_unique: bool,
    /// How much its heading and its values speak against it.
    penalty: f64,
}

impl<'t> Candidate<'t> {
    fn new(table: &'t Table, column: usize, heading: Heading) -> Self {
        let values = distinct(table, column);
        let rows = table.rows.len();
        let is_unique = values.len() == rows;
        let kind = table.kind(column);
        let is_unnamed = heading.plain().is_empty();
        let penalty = match kind {
            Kind::Date => 12.0,
            Kind::Real if share(table.column(column), |field| id(field).is_some()) < 0.5 => 8.0,
            _ if table.column(column).all(|field| field.starts_with(b"{")) => 12.0,
            _ if heading.is_time() => 5.0,
            _ if heading.value_rank().is_some() && kind.is_numeric() => 3.0,
            _ if share(table.column(column), <[u8]>::is_empty) > 0.5 => 3.0,
            _ if is_unnamed && rows > 2 && table.is_counter(column) => 2.5,
            _ if !is_unnamed && heading.is_key() && is_unique => 2.5,
            _ if values.len() == 1 && rows >= ENOUGH && column > 0 => 2.0,
            _ => 0.0,
        };
        Self { column, heading, kind, values, is_unique, penalty }
    }

    fn is_free(&self) -> bool {
        self.penalty == 0.0
    }
}

/// Holds it against a column that it differs in every row as a key does, if two others can be the ends.
fn penalize_keys(table: &Table, candidates: &mut [Candidate]) {
    let repeating = candidates.iter().filter(|other| other.is_free() && !other.is_unique).count();
    if table.rows.len() < FEW || repeating < 2 {
        return;
    }
    for candidate in candidates.iter_mut().filter(|candidate| candidate.is_unique) {
        let ids = table.column(candidate.column).map(id);
        let is_rising = candidate.kind == Kind::Integer && ids.is_sorted();
        let is_key = match table.rows.len() {
            ..ENOUGH => table.is_counter(candidate.column),
            _ => candidate.heading.is_id() || is_rising,
        };
        if is_key {
            candidate.penalty += 1.5;
        }
    }
}

/// Holds it against a column that it has few values, as a layer or a wave does, if the next two have
/// many in common.
fn penalize_classes(candidates: &mut [Candidate]) {
    for k in 0..candidates.len() {
        if let [class, a, b, ..] = &mut candidates[k..]
            && a.is_free()
            && b.is_free()
            && 2 * class.values.len() <= a.values.len().min(b.values.len())
            && likeness(&a.values, &b.values) >= 0.5
        {
            class.penalty += 1.5;
        }
    }
}

/// Takes the names away from columns such as `start` and `end` or `from` and `to` that hold a span of
/// time, if two others can be the ends.
fn penalize_spans(
    table: &Table,
    candidates: &mut [Candidate],
    named: &mut Vec<([usize; 2], Naming)>,
) {
    named.retain(|&(pair, naming)| {
        let (own, others): (Vec<_>, Vec<_>) =
            candidates.iter_mut().partition(|candidate| pair.contains(&candidate.column));
        let others: Vec<_> = others.into_iter().filter(|other| other.is_free()).collect();
        let is_bare =
            |own: &&mut Candidate| ["start", "begin", "from"].contains(&own.heading.plain());
        let is_ordered = table.rows.iter().all(|row| {
            let [start, end] = pair.map(|column| id(row.field(column)));
            start.zip(end).is_none_or(|(start, end)| start <= end)
        });
        let are_names_beside = naming == Naming::Doubtful
            && own.iter().all(|own| own.kind != Kind::Text)
            && others.iter().filter(|other| other.kind == Kind::Text).count() >= 2;
        let are_times = pair.iter().all(|&column| is_like_a_time(table, column));
        let is_span = own.iter().any(is_bare)
            && is_ordered
            && (are_times && others.len() >= 2 || are_names_beside);
        if is_span {
            own.into_iter().for_each(|own| own.penalty += 5.0);
        }
        !is_span
    });
}

/// The pair of columns that headings and values speak for most, and whether it is well ahead.
fn by_score(table: &Table, present: &[usize], headings: &[Heading]) -> ([usize; 2], bool) {
    let mut candidates: Vec<Candidate> = present
        .iter()
        .map(|&k| Candidate::new(table, k, headings.get(k).cloned().unwrap_or_default()))
        .collect();
    let mut named: Vec<([usize; 2], Naming)> = named_ends(headings).collect();
    penalize_spans(table, &mut candidates, &mut named);
    penalize_keys(table, &mut candidates);
    if named.is_empty() {
        penalize_classes(&mut candidates);
    }
    let leading: Vec<&Candidate> = candidates.iter().filter(|c| c.is_free()).take(2).collect();
    let is_mixed = matches!(leading[..], [a, b] if a.kind != b.kind);

    let mut scores = Vec::new();
    for (k, a) in candidates.iter().enumerate() {
        for b in &candidates[k + 1..] {
            let pair = [a.column, b.column];
            let names = named.iter().filter(|(ends, _)| pair.iter().all(|k| ends.contains(k)));
            let name = names.max_by_key(|name| name.1);
            let naming = name.map(|name| name.1);
            let leads = leading.iter().map(|candidate| candidate.column).eq(pair);
            let score = affinity(a, b, naming, is_mixed) + 1.5 * f64::from(leads)
                - (a.penalty + b.penalty)
                - 0.02 * (a.column + b.column) as f64;
            scores.push((score, name.map_or(pair, |name| name.0), naming));
        }
    }
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (score, ends, naming) = scores[0];
    let margin = scores.get(1).map_or(f64::MAX, |rival| score - rival.0);
    let is_first = ends == [present[0], present[1]];
    let is_sure = match naming {
        Some(naming) if naming > Naming::Doubtful => margin > 1.0 || is_first,
        _ => is_first && margin > 0.4 && !has_a_rival(&candidates),
    };
    (ends, is_sure)
}

/// Whether the third column is as like the second as the first is.
fn has_a_rival(candidates: &[Candidate]) -> bool {
    let [first, second, third, ..] = candidates else { return false };
    let [own, rival] = [first, third].map(|other| likeness(&other.values, &second.values));
    third.is_free() && rival >= own.max(0.3)
}

/// How much two columns look like the two ends of one edge. The table `is_mixed` if the columns that
/// come first are of two kinds.
fn affinity(a: &Candidate, b: &Candidate, naming: Option<Naming>, is_mixed: bool) -> f64 {
    let by_name = match naming {
        None => f64::from(a.heading.is_id() && b.heading.is_id()),
        Some(Naming::Doubtful) => 1.0,
        Some(Naming::Ordinal) => 4.5,
        Some(Naming::Qualified) => 6.0,
        Some(Naming::Plain) => 8.0,
    };
    let fewer = a.values.len().min(b.values.len());
    let common = a.values.intersection(&b.values).count() as f64 / fewer.max(1) as f64;
    // Small numbers meet by chance, and so do two flags. Names do not.
    let are_many = is_mixed && fewer > ENOUGH && 3 * fewer > a.values.len().max(b.values.len());
    let weight =
        if [a.kind, b.kind] == [Kind::Text; 2] && fewer > 3 || are_many { 3.0 } else { 1.0 };
    let is_adjacent = a.column + 1 == b.column;
    by_name + weight * common + 0.5 * f64::from(a.kind == b.kind) + 0.3 * f64::from(is_adjacent)
}

/// Whether one of three columns of numbers is so unlike the others that it holds no vertices: it has
/// times, or a few weights.
pub(in crate::io::graph) fn has_a_foreign_column(table: &Table) -> bool {
    if table.rows.len() < ENOUGH || table.kinds != [Kind::Integer; 3] {
        return false;
    }
    let numbers = |column: usize| table.column(column).filter_map(id);
    let is_above = |column: usize, others: [usize; 2]| {
        is_like_a_time(table, column)
            && numbers(column).min()
                > others.into_iter().flat_map(numbers).max().map(|most| 2 * most.min(1 << 64))
    };
    let [first, second, third] = [0, 1, 2].map(|column| distinct(table, column));
    is_above(0, [1, 2])
        || is_above(2, [0, 1])
        || 5 * third.len() <= first.union(&second).count() && !are_like_triangles(table)
}

/// Whether the first three columns share pairs of vertices as the triangles of a surface do.
pub(super) fn are_like_triangles(table: &Table) -> bool {
    let skip = usize::from(table.is_index(0));
    let is_triple =
        table.kinds.len() >= skip + 3 && table.kinds[skip..].iter().all(|&k| k == Kind::Integer);
    if !is_triple || table.rows.len() < 4 {
        return false;
    }
    let mut sides: Vec<[&[u8]; 2]> = Vec::new();
    for row in &table.rows {
        let [a, b, c] = [0, 1, 2].map(|k| row.field(skip + k));
        if a == b || b == c || a == c {
            return false;
        }
        sides.extend([[a, b], [b, c], [a, c]].map(|[u, v]| [u.min(v), u.max(v)]));
    }
    sides.sort_unstable();
    sides.dedup();
    sides.len() as f64 <= 2.2 * table.rows.len() as f64
}
