//! `topoblas view`: a self-contained interactive page.

use std::path::PathBuf;

use crate::{Backend, Error, Result};

use super::hodge::SplitArgs;
use super::input::Input;
use super::persistence::FiltrationArgs;
use super::run::Run;

#[derive(clap::Args)]
#[command(mut_group("filtration", |group| group.requires("persistence")))]
#[command(mut_group("solver", |group| group.requires("hodge")))]
#[command(mut_arg("mean", |mean| mean.requires("hodge")))]
pub struct Args {
    /// The page to write
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Leave homology and its generators out of the page
    #[arg(long)]
    no_homology: bool,
    /// Colour the complex by this field, as NAME[@DIMENSION]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Show the gradient, curl and harmonic parts of the field; the options below shape them
    #[arg(long, conflicts_with = "persistence")]
    hodge: bool,
    #[command(flatten)]
    split: SplitArgs,
    /// Show the persistence diagram, in which choosing a point shows its cycle; the options below shape it
    #[arg(long)]
    persistence: bool,
    #[command(flatten)]
    filtration: FiltrationArgs,
    #[command(flatten)]
    input: Input,
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let files = args.input.files::<B>()?;
    files.protect(&args.output)?;
    if let Some(ending) = args.output.extension()
        && !["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html))
    {
        let cause = "a page is HTML, so its name should end in .html";
        return Err(Error::invalid(cause).in_file(&args.output));
    }
    let page = if args.persistence {
        let query = args.filtration.query(args.field.as_deref(), &args.input);
        run.outcome(files.persistence(&query)?).page()?.title(files.title())
    } else {
        let page = match &args.field {
            field if args.hodge => {
                let found = files.hodge(&args.split.query(field.as_deref()))?;
                run.weld(found.report.weld.as_ref());
                run.keys(found.to_json());
                found.page()?.title(files.title())
            }
            Some(name) => run.outcome(files.page_of_field(name)?),
            None => run.outcome(files.page()?),
        };
        if args.no_homology { page } else { page.homology()? }
    };
    page.save(&args.output)?;
    run.line("Page", args.output.display());
    page.notes().iter().for_each(|note| run.line("Note", note));
    run.key("notes", page.notes());
    run.key("valid", page.is_valid());
    if !page.is_valid() {
        run.fail("the complex is not valid; the page marks the cells at fault");
    }
    Ok(())
}
