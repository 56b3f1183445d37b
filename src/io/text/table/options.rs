//! What a user can say about a table, in place of what the reader works out.

use crate::{Error, Result};

/// How to read a table of edges, facets or points. What is not set is worked out from the file.
///
/// ```
/// use topoblas::io::{Contents, ReadOptions, TableOptions};
///
/// let text = "year:left:right:km\n1990:a:b:2,5\n1991:b:c:4\n";
/// let table = TableOptions::new().delimiter(':').columns(["left", "right", "4"]);
/// let contents = Contents::parse(text, &ReadOptions::new().table(table))?;
/// assert_eq!(contents.edge_values(None)?, [2.5, 4.0]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    pub(crate) columns: Vec<String>,
    pub(crate) delimiter: Option<char>,
    pub(crate) header: Option<bool>,
    pub(crate) comments: Option<String>,
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) bipartite: Option<bool>,
    pub(crate) numeric_ids: bool,
}

impl TableOptions {
    /// Works out everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The columns to read, each by its heading or its number from 1: the two ends of an edge and
    /// then its values, the vertices of a facet, or the coordinates of a point.
    #[must_use]
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// What sets fields apart. A space stands for any run of spaces and tabs.
    #[must_use]
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Whether a row of headings or counts stands above the data.
    #[must_use]
    pub fn header(self, is_there: bool) -> Self {
        Self { header: Some(is_there), ..self }
    }

    /// Each of these characters starts a comment, and no other does.
    #[must_use]
    pub fn comments(self, marks: impl Into<String>) -> Self {
        Self { comments: Some(marks.into()), ..self }
    }

    /// Whether `1,234` is a fraction, and not a thousand and more.
    #[must_use]
    pub fn decimal_comma(self, is_used: bool) -> Self {
        Self { decimal_comma: Some(is_used), ..self }
    }

    /// Whether the first ends of edges and the second ends are two sets of vertices, even where
    /// their ids are equal.
    #[must_use]
    pub fn bipartite(self, is_so: bool) -> Self {
        Self { bipartite: Some(is_so), ..self }
    }

    /// Reads the ids `007` and `7` as one vertex.
    #[must_use]
    pub fn numeric_ids(self, numeric_ids: bool) -> Self {
        Self { numeric_ids, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_sign = |sign: char| sign.is_ascii_punctuation() && sign != '"';
        let delimits = |sign: char| sign.is_ascii() && !"\0\"\r\n".contains(sign);
        if let Some(sign) = self.delimiter.filter(|&sign| !delimits(sign) || sign.is_alphanumeric())
        {
            return Err(Error::invalid(format!(
                "{sign:?} cannot be a delimiter; give a space, a tab or an ASCII sign such as `;`"
            )));
        }
        let marks = self.comments.as_deref().unwrap_or_default();
        match marks.chars().find(|&mark| !is_sign(mark) || Some(mark) == self.delimiter) {
            Some(mark) => Err(Error::invalid(format!(
                "{mark:?} cannot start a comment; give ASCII signs other than the delimiter"
            ))),
            None => Ok(()),
        }
    }
}
