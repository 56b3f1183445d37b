//! The arguments that say how to read a table.

use crate::io::TableOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    /// The columns of an edge table, by heading or by number from 1; or those of a facet or a point
    #[arg(long, value_name = "FROM,TO[,VALUE]", value_delimiter = ',')]
    columns: Vec<String>,
    /// What sets fields apart: one character, `tab`, or `space` for any run of spaces and tabs
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = delimiter)]
    delimiter: Option<char>,
    /// A row of headings or counts stands above the data
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// The characters that start a comment; '' for none [default: # and %, unless names start so]
    #[arg(long, value_name = "MARKS")]
    comments: Option<String>,
    /// The decimal mark of values and coordinates
    #[arg(long, value_name = "MARK", value_parser = [".", ","])]
    decimal: Option<String>,
    /// The first ends and the second ends are two sets of vertices, even where their ids are equal
    #[arg(long, conflicts_with = "no_bipartite")]
    bipartite: bool,
    /// Equal ids are one vertex, whatever the file says
    #[arg(long)]
    no_bipartite: bool,
    /// Read the ids 007 and 7 as one vertex
    #[arg(long)]
    numeric_ids: bool,
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    let sign = match text {
        "tab" | "\\t" => '\t',
        "space" => ' ',
        _ => text.parse().map_err(|_| "give one character, `tab` or `space`")?,
    };
    let is_possible = sign.is_ascii() && !sign.is_alphanumeric() && !"\"\r\n".contains(sign);
    is_possible.then_some(sign).ok_or("give an ASCII sign such as `;`, or `tab` or `space`")
}

impl TableArgs {
    pub fn options(&self) -> TableOptions {
        let mut options = TableOptions::new().columns(&self.columns);
        if let Some(delimiter) = self.delimiter {
            options = options.delimiter(delimiter);
        }
        if self.header || self.no_header {
            options = options.header(self.header);
        }
        if let Some(marks) = &self.comments {
            options = options.comments(marks);
        }
        if let Some(mark) = &self.decimal {
            options = options.decimal_comma(mark == ",");
        }
        if self.bipartite || self.no_bipartite {
            options = options.bipartite(self.bipartite);
        }
        options.numeric_ids(self.numeric_ids)
    }
}
