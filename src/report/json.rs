//! A report as JSON. Scripts rely on these keys, so none is ever taken away or changed.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::answers::{Checks, Groups, Report, WeldSummary};
use super::provenance::Provenance;
use crate::homology::Order;

pub(crate) type Object = Map<String, Value>;

pub(crate) fn set(object: &mut Object, key: &str, value: impl Into<Value>) {
    object.insert(key.into(), value.into());
}

impl Report {
    /// The object that `topoblas info --json` prints, but for the keys of its [`Provenance`].
    ///
    /// ```
    /// let keys = topoblas::Complex::cuboidal_grid(&[2, 1])?.report()?.to_json();
    /// assert_eq!(keys["cells"], serde_json::json!([6, 7, 2]));
    /// assert_eq!(keys["manifold"], true);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn to_json(&self) -> Map<String, Value> {
        let mut object = Object::new();
        if let Some(weld) = &self.weld {
            set(&mut object, "weld", weld.to_json());
        }
        if !self.cells.is_empty() {
            set(&mut object, "dimension", self.dimension);
            set(&mut object, "cells", &self.cells[..]);
            set(&mut object, "euler", self.euler);
        }
        if let Some(checks) = &self.checks {
            checks.add_keys(&mut object);
        }
        if let Some(tolerance) = self.suggested_weld {
            set(&mut object, "suggested_weld", tolerance);
        }
        if let Some(groups) = &self.homology {
            groups.add_keys(&mut object);
        }
        if !self.fields.is_empty() {
            set(
                &mut object,
                "fields",
                Value::from_iter(self.fields.iter().map(|field| field.to_json())),
            );
        }
        if self.extra_nodes > 0 {
            set(&mut object, "extra_nodes", self.extra_nodes);
        }
        if let Some(voxels) = self.voxels {
            set(&mut object, "voxels", voxels.selected);
        }
        let area = if self.area_is_volume { "volume" } else { "area" };
        let measures = [("volume", self.volume), (area, self.area), ("perimeter", self.perimeter)];
        for (key, measure) in measures {
            if let Some(measure) = measure {
                set(&mut object, key, measure);
            }
        }
        object
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

impl Checks {
    fn add_keys(&self, object: &mut Object) {
        set(object, "valid", self.valid);
        if !self.valid {
            let cells = self.invalid_cells.iter().map(|(p, cell)| json!([p, cell]));
            set(object, "invalid_cells", Value::from_iter(cells));
        }
        set(object, "components", self.components);
        set(object, "boundary_facets", self.boundary_facets);
        set(object, "nonmanifold_facets", self.nonmanifold_facets);
        set(object, "manifold", self.manifold);
        set(object, "orientable", self.orientable);
    }
}

impl Groups {
    fn add_keys(&self, object: &mut Object) {
        match self {
            Self::Found(homology) => {
                let torsion = |p| Value::from_iter(homology.torsion(p).iter().map(order));
                set(object, "betti", homology.betti());
                set(object, "betti_z2", homology.betti_modulo(2).ok());
                set(object, "torsion", Value::from_iter((0..homology.betti().len()).map(torsion)));
            }
            Self::Withheld(reason) => {
                for key in ["betti", "betti_z2", "torsion"] {
                    set(object, key, Value::Null);
                }
                set(object, "homology_withheld", reason.as_str());
            }
        }
    }
}

/// A number, or past 64 bits a string of digits.
pub(crate) fn order(order: &Order) -> Value {
    order.to_u64().map_or_else(|| order.to_string().into(), Value::from)
}

impl WeldSummary {
    /// The value of the key `weld`.
    pub fn to_json(&self) -> Value {
        json!({ "merged": self.merged, "dropped": self.dropped, "widest": self.widest })
    }
}

impl Provenance {
    /// The keys `backend`, `graphblas`, `openmp` and `seconds`.
    pub fn to_json(&self) -> Map<String, Value> {
        let seconds = self.times.iter().map(|(stage, spent)| (stage.name(), spent.as_secs_f64()));
        let mut object = Object::new();
        set(&mut object, "backend", self.backend);
        set(&mut object, "graphblas", self.graphblas.to_string());
        set(&mut object, "openmp", self.openmp);
        set(&mut object, "seconds", Value::from_iter(seconds));
        object
    }
}
