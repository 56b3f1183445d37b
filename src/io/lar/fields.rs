//! The key `fields` of LAR JSON.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::syntax::{array, each_key, passed_on, require, string};
use super::values::{Append, One};
use crate::Result;
use crate::field::{Field, Fields, Kind, Layer, Role, Support, Values, quoted_name};
use crate::io::text::{Output, quoted};
use crate::primitives::{TryGrow, arrays};

const KINDS: [(Kind, &str); 3] =
    [(Kind::Plain, "plain"), (Kind::Label, "label"), (Kind::Cochain, "cochain")];
const ROLES: [(Role, &str); 4] = [
    (Role::Colour, "colour"),
    (Role::Normal, "normal"),
    (Role::TextureCoordinates, "texture"),
    (Role::Weight, "weight"),
];
const LAYERS: [(Layer, &str); 5] = [
    (Layer::VertexElements, "vertex_elements"),
    (Layer::Whole, "whole"),
    (Layer::NodePositions, "node_positions"),
    (Layer::NodeValues, "node_values"),
    (Layer::ElementTypes, "element_types"),
];

pub(super) fn write(out: &mut Output, fields: &Fields) -> Result<()> {
    fn word<T: PartialEq>(out: &mut Output, key: &str, words: &[(T, &str)], value: Option<T>) {
        if let Some((_, word)) = words.iter().find(|known| Some(&known.0) == value.as_ref()) {
            out.text(&format!(",\"{key}\":\"{word}\""));
        }
    }
    for (i, field) in fields.all.iter().enumerate() {
        out.text(if i == 0 { ",\n\"fields\":[\n" } else { ",\n" }).text(&format!(
            "{{\"name\":{},\"dimension\":{},\"components\":{},\"type\":\"{}\"",
            string(field.name()),
            field.dimension(),
            field.components(),
            field.values().type_name()
        ));
        if let Some(names) = field.component_names() {
            let names = Vec::from_iter(names.iter().map(|name| string(name))).join(",");
            out.text(&format!(",\"component_names\":[{names}]"));
        }
        word(out, "kind", &KINDS, Some(field.kind()));
        word(out, "role", &ROLES, field.role());
        word(out, "part", &LAYERS, Some(field.layer));
        let mut indices = |key: &str, indices: &[u32]| {
            array(out.text(key), indices.len(), |out, i| _ = out.integer(indices[i]))
        };
        match &field.support {
            Support::All => {}
            Support::Cells(cells) => indices(",\"cells\":", cells)?,
            Support::Corners(corners) => indices(",\"corners\":", corners.as_flattened())?,
        }
        array(out.text(",\"values\":"), field.values().len(), |out, i| {
            match field.values().real(i) {
                real if real.is_finite() => out.digits(field.values(), i),
                real if real.is_nan() => out.text("\"NaN\""),
                real => out.text(if real > 0.0 { "\"Infinity\"" } else { "\"-Infinity\"" }),
            };
        })?;
        out.text(if i + 1 == fields.all.len() { "}]" } else { "}" });
    }
    Ok(())
}

/// An item of `fields`.
pub(super) struct ListedField(pub Field);

impl<'de> Deserialize<'de> for ListedField {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(FieldKeys::default())
    }
}

#[derive(Default)]
struct FieldKeys {
    name: String,
    dimension: u32,
    components: Option<u32>,
    component_names: Option<Vec<String>>,
    /// No numbers, of the type that is declared.
    declared: Option<Values>,
    kind: Option<Kind>,
    role: Option<Role>,
    layer: Option<Layer>,
    cells: Option<Vec<u32>>,
    corners: Option<Vec<u32>>,
    values: Option<Values>,
}

fn chosen<'de, T: Copy, A: MapAccess<'de>>(
    map: &mut A,
    words: &[(T, &str)],
) -> Result<Option<T>, A::Error> {
    let word: String = map.next_value()?;
    let found = words.iter().find(|known| known.1.eq_ignore_ascii_case(&word));
    found.map(|known| Some(known.0)).ok_or_else(|| {
        let choices: Vec<_> = words.iter().map(|known| known.1).collect();
        de::Error::custom(format!("{} is none of {}", quoted(word.as_bytes()), choices.join(", ")))
    })
}

impl<'de> Visitor<'de> for FieldKeys {
    type Value = ListedField;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object with `name`, `dimension` and `values`")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<ListedField, A::Error> {
        let known = each_key(map, |key, spelled, map| {
            match key {
                "name" => self.name = map.next_value()?,
                "dimension" => self.dimension = map.next_value_seed(One::NEW)?,
                "components" => self.components = Some(map.next_value_seed(One::NEW)?),
                "component_names" => self.component_names = Some(map.next_value()?),
                "type" => {
                    let name: String = map.next_value()?;
                    let unknown = || {
                        format!("{} is no type such as int32 or float64", quoted(name.as_bytes()))
                    };
                    self.declared = Some(
                        Values::of_type_name(&name).ok_or_else(|| de::Error::custom(unknown()))?,
                    );
                }
                "kind" => self.kind = chosen(map, &KINDS)?,
                "role" => self.role = chosen(map, &ROLES)?,
                "part" => self.layer = chosen(map, &LAYERS)?,
                "cells" => map.next_value_seed(Append(self.cells.insert(Vec::new())))?,
                "corners" => map.next_value_seed(Append(self.corners.insert(Vec::new())))?,
                "values" => {
                    let empty = self.declared.clone().unwrap_or(Values::F64(Vec::new()));
                    map.next_value_seed(Numbers(self.values.insert(empty), true))?;
                }
                _ => {
                    let key = quoted(spelled.as_bytes());
                    return Err(de::Error::custom(format!("a field has no key {key}")));
                }
            }
            Ok(true)
        })?;
        require(&known, &["name", "dimension", "values"])?;
        self.into_field().map(ListedField).map_err(passed_on)
    }
}

impl FieldKeys {
    fn into_field(self) -> Result<Field> {
        let fault = |cause: &str| {
            Err(crate::Error::invalid(format!("the field {} {cause}", quoted_name(&self.name))))
        };
        let mut values = self.values.unwrap_or(Values::F64(Vec::new()));
        if let Some(declared) =
            self.declared.filter(|declared| declared.scalar() != values.scalar())
        {
            let typed = declared.nearest(&values.reals()?)?;
            if typed.is_integer() && typed.reals()? != values.reals()? {
                return fault(&format!("has a value that is no {}", typed.type_name()));
            }
            values = typed;
        }
        let components = self.components.unwrap_or(1) as usize;
        let mut field = Field::new(self.name.clone(), self.dimension as usize, components, values)?;
        field = match (self.cells, self.corners) {
            (None, None) => field,
            (Some(cells), None) => field.sorted_by(cells, "cells", Support::Cells)?,
            (None, Some(corners)) => match corners.as_chunks() {
                (pairs, []) => {
                    field.sorted_by(arrays::copied(pairs)?, "corners", Support::Corners)?
                }
                _ => return fault("needs a cell and a vertex for each corner"),
            },
            _ => return fault("has both `cells` and `corners`"),
        };
        field = self.component_names.into_iter().try_fold(field, Field::with_component_names)?;
        field = self.role.into_iter().fold(field, Field::with_role);
        field = self.kind.into_iter().fold(field, Field::with_kind);
        field.layer = self.layer.unwrap_or(Layer::Cells);
        let is_sound = match field.layer {
            Layer::Cells => true,
            Layer::Whole => field.support == Support::All,
            Layer::NodePositions => {
                field.as_slice::<f64>().is_some_and(|all| all.iter().all(|x| x.is_finite()))
            }
            _ => field.corners().is_none(),
        };
        if is_sound { Ok(field) } else { fault("does not fit its `part`") }
    }
}

/// Reads a number onto the end of some values or, if its second part is true, an array of them.
struct Numbers<'a>(&'a mut Values, bool);

impl<'de> DeserializeSeed<'de> for Numbers<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        if self.1 { json.deserialize_seq(self) } else { json.deserialize_any(self) }
    }
}

impl<'de> Visitor<'de> for Numbers<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.1 {
            "an array of numbers"
        } else {
            "a number, tuple after tuple in one array"
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        if !self.1 {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        while items.next_element_seed(Numbers(self.0, false))?.is_some() {}
        Ok(())
    }

    fn visit_f64<E: de::Error>(self, real: f64) -> Result<(), E> {
        self.0.push_real(real).map_err(passed_on)
    }

    fn visit_i64<E: de::Error>(self, whole: i64) -> Result<(), E> {
        match self.0 {
            Values::I64(wholes) => wholes.try_push(whole).map_err(passed_on),
            _ => self.visit_f64(whole as f64),
        }
    }

    fn visit_u64<E: de::Error>(self, whole: u64) -> Result<(), E> {
        match (&mut *self.0, i64::try_from(whole)) {
            (Values::U64(wholes), _) => wholes.try_push(whole).map_err(passed_on),
            (_, Ok(whole)) => self.visit_i64(whole),
            _ => self.visit_f64(whole as f64),
        }
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.visit_f64(f64::NAN)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<(), E> {
        match word {
            "NaN" => self.visit_f64(f64::NAN),
            "Infinity" => self.visit_f64(f64::INFINITY),
            "-Infinity" => self.visit_f64(f64::NEG_INFINITY),
            _ => Err(E::invalid_type(de::Unexpected::Str(word), &self)),
        }
    }
}
