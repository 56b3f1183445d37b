//! The properties of PLY that together make a field.

use super::header::Property;
use crate::Result;
use crate::field::Values;
use crate::field::{Field, Kind, Role};
use crate::io::mesh::appearance::plays;
use crate::io::mesh::components::{column_names, first_field};

/// The name and the role of a field, and its properties. The first of each role is the usual one.
#[rustfmt::skip]
const SPELLINGS: [(&str, Role, &[&str]); 11] = [
    ("colour", Role::Colour, &["red", "green", "blue", "alpha"]),
    ("rgb", Role::Colour, &["r", "g", "b", "a"]),
    ("diffuse", Role::Colour, &["diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"]),
    ("ambient", Role::Colour, &["ambient_red", "ambient_green", "ambient_blue", "ambient_alpha"]),
    ("specular", Role::Colour, &["specular_red", "specular_green", "specular_blue", "specular_alpha"]),
    ("normal", Role::Normal, &["nx", "ny", "nz"]),
    ("normal_xyz", Role::Normal, &["normal_x", "normal_y", "normal_z"]),
    ("texture", Role::TextureCoordinates, &["s", "t"]),
    ("uv", Role::TextureCoordinates, &["u", "v"]),
    ("texture_uv", Role::TextureCoordinates, &["texture_u", "texture_v"]),
    ("texture_st", Role::TextureCoordinates, &["texture_s", "texture_t"]),
];

/// Consecutive properties of one type that are one field.
pub(super) struct Group {
    pub name: String,
    pub role: Option<Role>,
    pub components: usize,
}

impl Group {
    /// The group that starts with the first of `properties`, which is no list.
    pub fn first_of(properties: &[Property]) -> Self {
        let is_alike = |it: &&Property| it.length.is_none() && it.scalar == properties[0].scalar;
        let names = properties.iter().take_while(is_alike).map(|it| it.name.as_str());
        for (name, role, spelling) in SPELLINGS {
            let pairs = names.clone().zip(spelling);
            let components = pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
            // `u v w` is a velocity.
            let is_longer = name == "uv" && names.clone().nth(2) == Some("w");
            if components >= spelling.len().min(3) && !is_longer {
                return Self { name: name.to_owned(), role: Some(role), components };
            }
        }
        let (name, components) = first_field(names);
        Self { name, role: None, components }
    }

    /// Whether it is one part of a colour, or bits that an editor keeps, and so no label.
    pub fn is_appearance(&self) -> bool {
        let last = self.name.rsplit('_').next().unwrap_or_default().to_ascii_lowercase();
        ["red", "green", "blue", "alpha", "flags", "texnumber"].contains(&last.as_str())
    }

    pub fn field(&self, values: Values) -> Result<Field> {
        let values = match values {
            Values::U16(wide)
                if self.role == Some(Role::Colour) && wide.iter().any(|&x| x > 255) =>
            {
                Values::F32(wide.iter().map(|&x| f32::from(x) / 65535.0).collect())
            }
            other => other,
        };
        let field = Field::new(&self.name, 0, self.components, values)?;
        Ok(match self.role {
            Some(role) => field.with_role(role),
            None if self.components > 1 || self.name == "intensity" => field.with_kind(Kind::Plain),
            None => field,
        })
    }
}

/// The names of the properties of a field. None is among those `taken`, to which they are added.
pub(super) fn names_of(field: &Field, taken: &mut Vec<String>) -> Vec<String> {
    let in_role = SPELLINGS.iter().filter(|spelling| plays(field, spelling.1));
    let own = in_role.clone().filter(|spelling| spelling.0 == field.name());
    let spelled = own.chain(in_role.take(1)).map(|spelling| {
        spelling.2[..field.components()].iter().map(|&name| name.to_owned()).collect::<Vec<_>>()
    });
    let numbered = (1..).map(|n| match n {
        1 => column_names(field),
        _ => column_names(&field.clone().named(format!("{}{n}", field.name()))),
    });
    let is_free = |name: &String| !taken.iter().any(|other| other.eq_ignore_ascii_case(name));
    let names = spelled.chain(numbered).find(|names| names.iter().all(is_free)).unwrap_or_default();
    taken.extend_from_slice(&names);
    names
}
