//! The coordinate system in a GeoTIFF's keys (OGC 19-008).

use crate::geo::Crs;

const USER_DEFINED: u16 = 32767;
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CODE: u16 = 2048;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const PROJECTED_CODE: u16 = 3072;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
/// PROJ's name for each method that needs only the parameters below.
const METHODS: [(u16, &str); 10] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (12, "aeqd"),
    (16, "sterea"),
    (24, "sinu"),
    (28, "cea"),
];
/// Each parameter, and the keys that may hold it.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k_0", &[3092, 3093]),
];

pub struct GeoKeys {
    /// A header, and then for each key its number, the tag that holds it, a count, and a value or an offset.
    pub directory: Vec<u16>,
    pub doubles: Vec<f64>,
    pub text: String,
}

impl GeoKeys {
    fn entry(&self, key: u16, tag: u16) -> Option<u16> {
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        entries
            .find(|entry| entry[..2] == [key, tag])
            .map(|entry| entry[3])
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.entry(key, 0)
            .filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn number(&self, key: u16) -> Option<f64> {
        self.doubles
            .get(usize::from(self.entry(key, 34736)?))
            .copied()
    }

    /// Whether the tie point is a cell's centre rather than its corner.
    pub fn ties_centres(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    /// None if the file states no system.
    pub fn crs(&self) -> Option<Crs> {
        let is_geographic = self.code(MODEL_TYPE) == Some(2);
        if let Some(code) = self.code(if is_geographic {
            GEOGRAPHIC_CODE
        } else {
            PROJECTED_CODE
        }) {
            return Some(Crs::parse(&format!("EPSG:{code}")));
        }
        // What the keys cannot say, as for Mollweide, Esri and GDAL write as WKT in a citation.
        let cited = self
            .text
            .split_once("ESRI PE String = ")
            .and_then(|(_, rest)| rest.split('|').next());
        let composed = || {
            self.proj_string(is_geographic)
                .map(|proj| Crs::parse(&proj))
        };
        let named = || {
            Crs::parse(
                self.text
                    .split('|')
                    .find(|name| !name.is_empty())
                    .unwrap_or("user-defined"),
            )
        };
        let is_stated = self
            .entry(MODEL_TYPE, 0)
            .or(self.entry(PROJECTED_CODE, 0))
            .is_some();
        cited
            .map(Crs::parse)
            .or_else(composed)
            .or_else(|| is_stated.then(named))
    }

    fn proj_string(&self, is_geographic: bool) -> Option<String> {
        let is_usual = self
            .code(ANGULAR_UNIT)
            .is_none_or(|unit| unit == 9102 || unit == 9122)
            && self.number(PRIME_MERIDIAN).unwrap_or(0.0) == 0.0;
        is_usual.then_some(())?;
        // A datum's code is 2000 more than that of its geographic system.
        let code = self
            .code(GEOGRAPHIC_CODE)
            .or_else(|| self.code(DATUM)?.checked_sub(2000));
        let ellipsoid = || {
            let flattening = self
                .number(INVERSE_FLATTENING)
                .filter(|&inverse| inverse > 0.0)
                .map(|inverse| format!("+rf={inverse}"));
            Some(format!(
                "+a={} {}",
                self.number(SEMI_MAJOR_AXIS)?,
                flattening.or_else(|| Some(format!("+b={}", self.number(SEMI_MINOR_AXIS)?)))?
            ))
        };
        let datum = code
            .and_then(|code| Crs::parse(&format!("EPSG:{code}")).datum_words())
            .or_else(ellipsoid)?;
        if is_geographic {
            return Some(format!("+proj=longlat {datum}"));
        }
        let metres = match self.code(LINEAR_UNIT) {
            Some(9001) => 1.0,
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            _ => self.number(LINEAR_UNIT_SIZE)?,
        };
        if let Some(zone @ (16001..=16060 | 16101..=16160)) = self.code(CONVERSION) {
            let side = if zone > 16100 { " +south" } else { "" };
            return Some(format!(
                "+proj=utm +zone={}{side} +to_meter={metres} {datum}",
                zone % 100
            ));
        }
        let &(method, name) = METHODS
            .iter()
            .find(|(method, _)| Some(*method) == self.code(METHOD))?;
        let mut proj = format!("+proj={name} +to_meter={metres} {datum}");
        for (parameter, keys) in PARAMETERS {
            let Some(value) = keys.iter().find_map(|&key| self.number(key)) else {
                continue;
            };
            proj += &match (parameter, method) {
                ("x_0" | "y_0", _) => format!(" +{parameter}={}", value * metres),
                ("lat_1", 7 | 28) => format!(" +lat_ts={value}"),
                ("lat_0", 9) => format!(" +lat_0={value} +lat_1={value}"),
                _ => format!(" +{parameter}={value}"),
            };
        }
        Some(proj)
    }
}
