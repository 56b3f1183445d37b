//! Writes OFF as text.

use crate::Result;
use crate::field::{Field, Role, Site};
use crate::io::Written;
use crate::io::mesh::appearance::{colour, colour_bytes, first_in_role, plays};
use crate::io::mesh::writable::Mesh;
use crate::io::text::{Output, Scalar};

/// The roles of what follows a vertex, in that order, with their prefixes.
const ROLES: [(Role, &str); 3] =
    [(Role::Normal, "N"), (Role::Colour, "C"), (Role::TextureCoordinates, "ST")];

pub(crate) fn holds(field: &Field) -> bool {
    match field.site() {
        Site::Points => ROLES.iter().any(|&(role, _)| plays(field, role)),
        site => site == Site::Elements(2) && plays(field, Role::Colour),
    }
}

pub(crate) fn write(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    let on_points = ROLES.map(|(role, _)| first_in_role(&mesh.columns.points, role, written));
    let on_faces = first_in_role(&mesh.columns.elements, Role::Colour, written);
    for (field, (_, prefix)) in on_points.iter().zip(ROLES).rev() {
        out.text(if field.is_some() { prefix } else { "" });
    }
    let points = out.total(mesh.points.len())?;
    let faces = out.total(mesh.count(2))?;
    out.text(&format!("OFF\n{points} {faces} 0\n"));
    if on_points == [None; 3] {
        mesh.write_points(out, Scalar::F64)?;
    } else {
        mesh.each_point(out, |out, i, point| {
            out.reals(Scalar::F64, &point);
            for field in on_points.into_iter().flatten() {
                if plays(field, Role::Colour) {
                    write_colour(out, field, i, 4);
                } else {
                    out.tuple(field, i);
                }
            }
            out.end();
        })?;
    }
    mesh.each_element(out, |out, element, shape, nodes| {
        if shape.dimension() == 2 {
            out.whole(Scalar::U32, nodes.len() as i64).wholes(Scalar::U32, nodes, 0);
            if let Some(field) = on_faces.filter(|field| !colour(field, element)[0].is_nan()) {
                write_colour(out, field, element, field.components());
            }
            out.end();
        }
    })
}

/// A decimal point tells a colour that runs up to 1 from one that runs up to 255.
fn write_colour(out: &mut Output, field: &Field, tuple: usize, components: usize) {
    for k in 0..components {
        let part = colour(field, tuple)[k];
        if field.values().is_integer() {
            out.whole(Scalar::U8, colour_bytes(field, tuple)[k].into());
        } else if part.fract() == 0.0 {
            out.float(part).text(".0 ");
        } else {
            out.value(field.values(), tuple * field.components() + k);
        }
    }
}
