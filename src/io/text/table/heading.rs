//! What the heading of a column says about it.

use super::dialect::Record;
use crate::io::text::text_of;

/// The columns whose headings are compared in pairs.
pub(crate) const MOST_COMPARED: usize = 48;

/// What people call the first end of an edge, and the second.
const ENDS: &str = "source/target source/dest source/destination source/sink src/dst src/dest \
    src/tgt src/trg src/target from/to origin/dest origin/destination orig/dest tail/head \
    parent/child sender/receiver sender/recipient follower/followee follower/followed \
    follower/following citing/cited caller/callee winner/loser buyer/seller payer/payee \
    exporter/importer lender/borrower subject/object ego/alter pre/post home/away \
    pickup/dropoff departure/arrival predecessor/successor regulator/target rater/ratee \
    predator/prey bait/prey row/col row/column von/nach quelle/ziel origen/destino origem/destino \
    origine/destination 起点/终点 start/end start/stop begin/end";
/// What tells two headings of one stem apart, as in `node1` and `node2`.
const ORDINALS: &str = "1/2 0/1 a/b i/j u/v x/y one/two first/second left/right";
/// What may stand beside the word for an end, and adds nothing to it.
const PLAIN: &str = "id node nodeid nid name nodename vertex vertexid label index idx key";
const TIMES: &str = "date time datetime timestamp ts year month day week hour valid period epoch \
    created updated modified since until unixtime";
/// Properties of a vertex, which come in pairs as its id does.
const PROPERTIES: &str = "type kind class category group port lat latitude lon lng long longitude \
    x y z degree age sex gender color colour size pos position country";
const KEYS: &str = "id key pk index idx row rowid rownum rownames no nr num number n edge edgeid eid \
    linkid serial seq uuid oid fid objectid x unnamed0 level0";
/// The likeliest first.
const VALUES: &str = "weight weights value val w wt flow distance dist length cost score capacity \
    strength rating count amount similarity correlation frequency freq sign duration";
/// What sorts cells into classes.
const LABELS: &str = "material mat label region group tag ref marker attribute type class part \
    domain color colour";
/// What heads the column that refers to another row of its own table.
const SUPERIORS: &str = "parent manager boss supervisor superior reports";
const PEOPLE: &str = "user person customer author actor member student reader listener voter";
const THINGS: &str = "item movie product book song track artist paper film group club course event \
    tag page business article project repo post recipe game";
/// Other words that head a column of vertices.
const NOUNS: &str = "friend node vertex name gene protein city airport station country company \
    account character word neighbor neighbour partner contact employee manager boss team player \
    species site host domain url package dependency module forum entity col column field var \
    interactor symbol mention hashtag coauthor drug disease category relation type link";

fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.split(' ').filter_map(|pair| pair.split_once('/'))
}

/// A heading as its words in lower case: `SrcNode_id2` is `src`, `node`, `id` and `2`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    words: Vec<String>,
    /// The words, joined.
    plain: String,
}

/// How two headings name the ends of an edge, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Naming {
    /// `start` and `end`, which are often times, or `source_type` and `target_type`.
    Doubtful,
    /// `node1` and `node2`.
    Ordinal,
    /// `source_forum` and `target_forum`.
    Qualified,
    /// `source` and `target`, or `from_id` and `to_id`.
    Plain,
}

impl Heading {
    pub fn new(field: &[u8]) -> Self {
        let mut words: Vec<String> = Vec::new();
        let mut last = ' ';
        for letter in text_of(&field[..field.len().min(80)]).chars() {
            let continues = last.is_alphanumeric()
                && last.is_numeric() == letter.is_numeric()
                && !(last.is_lowercase() && letter.is_uppercase());
            match words.last_mut() {
                _ if !letter.is_alphanumeric() => {}
                Some(word) if continues => word.extend(letter.to_lowercase()),
                _ => words.push(letter.to_lowercase().collect()),
            }
            last = letter;
        }
        Self { plain: words.concat(), words }
    }

    /// The headings of the first columns of a record.
    pub fn all(record: &Record) -> Vec<Self> {
        record.fields.iter().take(MOST_COMPARED).map(|field| Self::new(field)).collect()
    }

    pub fn plain(&self) -> &str {
        &self.plain
    }

    fn has(&self, list: &str) -> bool {
        let is_listed = |word: &str| {
            lists(list, word)
                || ["s", "id"]
                    .iter()
                    .any(|end| word.strip_suffix(end).is_some_and(|w| lists(list, w)))
        };
        self.words.iter().any(|word| is_listed(word))
    }

    /// Whether it is what pandas and R write above their row numbers.
    pub fn is_index(&self) -> bool {
        ["", "unnamed0", "index", "level0", "rownames"].contains(&self.plain())
    }

    /// Whether it may head a key, which differs in every row.
    pub fn is_key(&self) -> bool {
        self.is_index() || lists(KEYS, &self.plain)
    }

    /// Whether it may head the numbers of a mesh's elements or nodes.
    pub fn is_row_of_a_mesh(&self) -> bool {
        self.has("element elem cell face facet triangle simplex tet point")
            && !self.plain.ends_with(char::is_numeric)
    }

    pub fn is_id(&self) -> bool {
        self.words.last().is_some_and(|last| last == "id")
    }

    pub fn is_time(&self) -> bool {
        self.has(TIMES) || self.words.len() > 1 && self.words.last().is_some_and(|w| w == "at")
    }

    /// If it names a value of an edge: how usual that name is, from 0 for `weight`.
    pub fn value_rank(&self) -> Option<usize> {
        VALUES.split(' ').position(|value| self.words.iter().any(|word| word == value))
    }

    /// Whether it names something that a cell has, and no corner of it. `w` may follow `u` and `v`.
    pub fn is_attribute(&self) -> bool {
        let is_value = self.value_rank().is_some() && self.plain != "w";
        (is_value || self.is_time() || self.has(LABELS)) && !self.plain.ends_with(char::is_numeric)
    }

    /// Whether it has a word that often heads a column, and seldom names a vertex.
    pub fn is_usual(&self) -> bool {
        let is_end = |word: &String| pairs(ENDS).any(|(tail, head)| word == tail || word == head);
        [PLAIN, TIMES, PEOPLE, THINGS, NOUNS].iter().any(|list| self.has(list))
            || self.words.iter().any(is_end)
    }

    /// Whether one heads people and the other things, as `userId` and `movieId` do.
    pub fn is_other_side_of(&self, other: &Self) -> bool {
        let is_only = |heading: &Self, own, foreign| heading.has(own) && !heading.has(foreign);
        [(self, other), (other, self)]
            .iter()
            .any(|(a, b)| is_only(a, PEOPLE, THINGS) && is_only(b, THINGS, PEOPLE))
    }

    /// What is left of it, if `other` is the same with `theirs` in place of `own`.
    fn stem(&self, other: &Self, own: &str, theirs: &str) -> Option<Self> {
        self.plain.match_indices(own).find_map(|(at, _)| {
            let before = &self.plain[..at];
            let after = &self.plain[at + own.len()..];
            let middle = other.plain.strip_prefix(before)?.strip_suffix(after)?;
            let words = self.words.iter().filter(|word| *word != own).cloned().collect();
            (middle == theirs).then(|| Self { words, plain: [before, after].concat() })
        })
    }

    /// The stem that it shares with `other`, if they are like `gene1` and `gene2`.
    pub fn ordinal_stem(&self, other: &Self) -> Option<Self> {
        let is_own_word = |own: &str| self.words.iter().any(|word| word == own);
        pairs(ORDINALS)
            .filter(|(own, _)| {
                is_own_word(own) || self.plain.len() > 4 && self.plain.ends_with(own)
            })
            .find_map(|(own, theirs)| self.stem(other, own, theirs))
    }

    /// How this heading and `other` name the first and the second end of an edge, if they do.
    pub fn naming(&self, other: &Self) -> Option<Naming> {
        if self.plain == "id" && other.has(SUPERIORS) && (other.is_id() || other.words.len() == 1) {
            return Some(Naming::Plain);
        }
        let by_role =
            pairs(ENDS).filter(|(tail, _)| self.plain.contains(tail)).filter_map(|(tail, head)| {
                let is_plain = |rest: &str| rest.is_empty() || lists(PLAIN, rest);
                let rests = self.plain.strip_prefix(tail).zip(other.plain.strip_prefix(head));
                let are_plain = rests.is_some_and(|(a, b)| is_plain(a) && is_plain(b));
                let lead =
                    self.words[0] == tail && other.words.first().is_some_and(|word| word == head);
                Some(match self.stem(other, tail, head) {
                    Some(stem) if stem.plain.is_empty() && ["start", "begin"].contains(&tail) => {
                        Naming::Doubtful
                    }
                    _ if are_plain => Naming::Plain,
                    Some(stem) if is_plain(&stem.plain) => Naming::Plain,
                    Some(stem) if stem.has(PROPERTIES) => Naming::Doubtful,
                    Some(_) => Naming::Qualified,
                    None if lead && !self.has(PROPERTIES) && !other.has(PROPERTIES) => {
                        Naming::Ordinal
                    }
                    None => return None,
                })
            });
        let by_ordinal = || {
            let stem = self.ordinal_stem(other)?;
            let is_doubtful =
                stem.has(PROPERTIES) || stem.value_rank().is_some() || self.plain == "x";
            Some(if is_doubtful { Naming::Doubtful } else { Naming::Ordinal })
        };
        by_role.max().or_else(by_ordinal).filter(|_| !self.is_time() && !other.is_time())
    }
}

/// The pairs of columns that some headings name as the ends of an edge.
pub(crate) fn named_ends(headings: &[Heading]) -> impl Iterator<Item = ([usize; 2], Naming)> {
    let columns = 0..headings.len();
    let pairs = columns.clone().flat_map(move |a| columns.clone().map(move |b| [a, b]));
    pairs
        .filter(|[a, b]| a != b)
        .filter_map(|[a, b]| Some(([a, b], headings[a].naming(&headings[b])?)))
}

/// Whether two fields of a record are words such as `source` and `target`.
pub(super) fn names_ends(record: &Record) -> bool {
    record.filled().all(|field| !field[0].is_ascii_digit())
        && named_ends(&Heading::all(record)).any(|(_, naming)| naming > Naming::Ordinal)
}
