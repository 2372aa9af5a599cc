//! GeoJSON: a collection, one feature or geometry, or a sequence of those.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::layer::Layer;
use crate::formats::json;
use crate::geo::{Crs, Position, Shape};
use crate::{Error, Result};

const MAX_PROPERTIES: usize = 1000;
const MALFORMED: &str = "the coordinates do not fit the geometry's type; a position is [x, y]";

/// Any GeoJSON object.
#[derive(Deserialize)]
#[serde(expecting = "an object with \"features\" or a \"geometry\"")]
struct Object {
    #[serde(rename = "type")]
    kind: Option<String>,
    features: Option<Vec<Object>>,
    crs: Option<Box<Value>>,
    #[serde(default)]
    id: Value,
    properties: Option<BTreeMap<String, Value>>,
    /// The inner `None` is a null, which a feature may have where it may not lack the member.
    #[serde(default, deserialize_with = "present")]
    geometry: Option<Option<Box<Object>>>,
    geometries: Option<Vec<Object>>,
    coordinates: Option<Nested>,
}

fn present<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Option<Box<Object>>>, D::Error> {
    Option::deserialize(source).map(Some)
}

/// Coordinates at any depth, with positions kept small.
enum Nested {
    Null,
    Number(f64),
    Position(Position),
    List(Vec<Nested>),
}

impl<'de> Deserialize<'de> for Nested {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Nested::Null)
    }
}

impl<'de> Visitor<'de> for Nested {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("coordinates, in which a position is [x, y]")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(Self::Null)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self, E> {
        Ok(Self::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self, E> {
        Ok(Self::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self, E> {
        Ok(Self::Number(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        let all: Vec<Self> =
            std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>()?;
        Ok(match all[..] {
            [Self::Number(x), Self::Number(y), ..] => Self::Position([x, y]),
            _ => Self::List(all),
        })
    }
}

impl Nested {
    fn position(&self) -> Result<Position, &'static str> {
        if let Self::Position(position) = self {
            Ok(*position)
        } else {
            Err(MALFORMED)
        }
    }

    fn each<T>(&self, read: fn(&Self) -> Result<T, &'static str>) -> Result<Vec<T>, &'static str> {
        if let Self::List(items) = self {
            items.iter().map(read).collect()
        } else {
            Err(MALFORMED)
        }
    }

    fn path(&self) -> Result<Vec<Position>, &'static str> {
        self.each(Self::position)
    }

    fn paths(&self) -> Result<Vec<Vec<Position>>, &'static str> {
        self.each(Self::path)
    }
}

impl Object {
    /// The shape of a feature or a geometry.
    fn shape(&self) -> Result<Shape, &'static str> {
        let (mut shape, coordinates) = (
            Shape::default(),
            self.coordinates.as_ref().unwrap_or(&Nested::Null),
        );
        match (
            &self.geometry,
            self.kind.as_deref().unwrap_or_default(),
            coordinates,
        ) {
            (Some(None), ..) => {}
            (Some(Some(geometry)), ..) => return geometry.shape(),
            (_, "Point", Nested::List(items))
                if items.iter().all(|item| matches!(item, Nested::Null)) => {}
            (_, "Point", _) => shape.points.push(coordinates.position()?),
            (_, "MultiPoint", _) => shape.points = coordinates.path()?,
            (_, "LineString", _) => shape.lines.push(coordinates.path()?),
            (_, "MultiLineString", _) => shape.lines = coordinates.paths()?,
            (_, "Polygon", _) => shape.polygons.push(coordinates.paths()?),
            (_, "MultiPolygon", _) => shape.polygons = coordinates.each(Nested::paths)?,
            (_, "GeometryCollection", _) => {
                for part in self.geometries.iter().flatten() {
                    shape.append(part.shape()?);
                }
            }
            _ => {
                return Err(
                    "it has no GeoJSON geometry; give each feature a \"geometry\" with a \"type\"",
                );
            }
        }
        Ok(shape)
    }

    fn text(&self, name: &str) -> String {
        let property = self.properties.as_ref().and_then(|all| all.get(name));
        match property.unwrap_or(if name == "id" { &self.id } else { &Value::Null }) {
            Value::String(text) => text.trim().to_owned(),
            Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
            Value::Bool(value) => value.to_string(),
            _ => String::new(),
        }
    }
}

/// Reads the `crs` member of the 2008 specification, which GIS programs still write.
fn declared(crs: &Value) -> Crs {
    let properties = &crs["properties"];
    let named = [
        crs,
        &properties["name"],
        &properties["href"],
        &properties["code"],
    ]
    .into_iter()
    .find_map(Value::as_str);
    Crs::parse(&named.map_or_else(|| properties["code"].to_string(), str::to_owned))
}

/// A file that declares no system is left to the caller, since many break the rule that it is in degrees.
pub fn open(path: &Path) -> Result<Layer<'_>> {
    let (text, warning) = json::read(path)?;
    for (sign, other, name) in [
        ("\"Topology\"", "\"arcs\"", "TopoJSON"),
        ("\"esriGeometry", "\"attributes\"", "Esri JSON"),
    ] {
        if text.contains(sign) && text.contains(other) {
            return Err(Error::file(
                path,
                format!("is {name}; convert it to GeoJSON"),
            ));
        }
    }
    let (mut features, mut systems) = (Vec::new(), Vec::new());
    for object in serde_json::Deserializer::from_str(&text).into_iter::<Object>() {
        let mut object = object.map_err(|cause| {
            Error::file(
                path,
                format!("{cause}; give a GeoJSON FeatureCollection, nested less than 128 deep"),
            )
        })?;
        systems.extend(object.crs.take().filter(|crs| systems.last() != Some(crs)));
        match object.features.take() {
            Some(all) => features.extend(all),
            None => features.push(object),
        }
    }
    drop(text);
    let mut names = BTreeSet::new();
    for feature in &features {
        let inner = feature
            .geometry
            .iter()
            .flatten()
            .map(|geometry| &geometry.crs);
        for crs in inner.chain([&feature.crs]).flatten() {
            systems.extend(Some(crs.clone()).filter(|crs| systems.last() != Some(crs)));
        }
        names.extend(
            feature
                .properties
                .iter()
                .flat_map(BTreeMap::keys)
                .map(String::as_str),
        );
        names.extend((!feature.id.is_null()).then_some("id"));
        if names.len() > MAX_PROPERTIES {
            return Err(Error::file(
                path,
                format!("has more than {MAX_PROPERTIES} different properties; remove some"),
            ));
        }
    }
    if systems.len() > 1 {
        return Err(Error::file(
            path,
            "declares more than one coordinate system; export it in one",
        ));
    }
    let columns: Vec<String> = names.into_iter().map(str::to_owned).collect();
    let mut layer = Layer::new(
        columns.clone(),
        systems.first().map(|crs| declared(crs)),
        move |visit| {
            features.into_iter().try_for_each(|feature| {
                visit(feature.shape(), &|column| feature.text(&columns[column]))
            })
        },
    );
    layer.warnings.extend(warning);
    Ok(layer)
}
