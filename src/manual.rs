//! The Rust code in the README and the manual, as tests. `.ci/manual.py` runs their commands.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {
        $(#[doc = include_str!($path)] mod $name {})*
    };
}

pages! {
    calculus "../docs/calculus.md"
    cliques "../docs/cliques.md"
    concepts "../docs/concepts.md"
    wrapper "../docs/wrapper.md"
    tutorial_algorithm "../docs/tutorials/algorithm.md"
    tutorial_csg "../docs/tutorials/csg.md"
}

#[cfg(feature = "cli")]
pages! {
    readme "../README.md"
    arrangements "../docs/arrangements.md"
    booleans "../docs/booleans.md"
    command_line "../docs/command-line.md"
    fields "../docs/fields.md"
    formats "../docs/formats.md"
    homology "../docs/homology.md"
    images "../docs/images.md"
    persistence "../docs/persistence.md"
    tables "../docs/tables.md"
    viewer "../docs/viewer.md"
    welding "../docs/welding.md"
    tutorial_network "../docs/tutorials/network.md"
    tutorial_repair "../docs/tutorials/repair.md"
    tutorial_scan "../docs/tutorials/scan.md"
}

#[cfg(feature = "mpi")]
pages! {
    clusters "../docs/clusters.md"
}
