//! Writes OBJ.

use crate::Result;
use crate::io::mesh::writable::Mesh;
use crate::io::regions::Labels;
use crate::io::text::{Output, Scalar};
use crate::io::{Format, Written};

/// OBJ has no header, so this comment tells an empty complex from a file that holds no OBJ.
pub(super) const EMPTY: &str = "# An empty complex";

pub(crate) fn write(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    if out.total(mesh.points.len())? == 0 {
        out.text(EMPTY).text("\n");
    }
    // Objects and materials that came by name go back to their statements, and one more array is the groups.
    let mut arrays: Vec<_> = mesh.regions.arrays.iter().collect();
    let mut statements: Vec<(&str, &Labels)> = Vec::new();
    for (keyword, array) in [("o", "object"), ("usemtl", "material")] {
        let single = |labels: &Labels| {
            labels.pairs.values().all(|pairs| pairs.windows(2).all(|two| two[0].0 != two[1].0))
        };
        let found = arrays
            .iter()
            .position(|labels| labels.array == array && !labels.names.is_empty() && single(labels));
        statements.extend(found.map(|at| (keyword, arrays.remove(at))));
    }
    statements.extend(arrays.first().map(|&labels| ("g", labels)));
    written.left_out(Format::Obj, arrays.iter().skip(1).map(|labels| labels.array.as_str()));

    mesh.each_point(out, |out, _, point| _ = out.text("v ").floats(&point, " ").text("\n"))?;
    mesh.each_element(out, |out, element, shape, nodes| {
        for (keyword, labels) in &statements {
            write_change(out, mesh, keyword, labels, element);
        }
        out.text(["p ", "l ", "f "][shape.dimension()]).wholes(Scalar::U32, nodes, 1).end();
    })
}

/// Names the labels of an element in a statement, if the one before it has others.
fn write_change(out: &mut Output, mesh: &Mesh, keyword: &str, labels: &Labels, element: usize) {
    let dimension = |element: usize| mesh.cells.get(element).0.dimension();
    let own = mesh.labels(labels, element);
    let before = if element == 0 { &[] } else { mesh.labels(labels, element - 1) };
    let same_ids = own.iter().map(|pair| pair.1).eq(before.iter().map(|pair| pair.1));
    // A label may have another name in another dimension.
    if same_ids && (own.is_empty() || dimension(element) == dimension(element - 1)) {
        return;
    }
    out.text(keyword);
    if own.is_empty() && keyword == "g" {
        out.text(" default");
    }
    let breaks = |letter: char| {
        letter.is_control() || letter == '\\' || letter.is_whitespace() && keyword == "g"
    };
    for &(_, id) in own {
        let name = match labels.names.get(&(dimension(element), id)) {
            Some(name) => format!(" {}", name.replace(breaks, "_")).replace(" #", " _"),
            None => id.to_string(),
        };
        out.text(" ").text(name.trim());
    }
    out.text("\n");
}
