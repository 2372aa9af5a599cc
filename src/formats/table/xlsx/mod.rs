//! The rows of a workbook's first visible sheet that holds anything.

mod package;

use std::collections::HashMap;
use std::io;

use quick_xml::events::Event;

use self::package::{Package, Part, attributes, damaged, too_large};
use super::quoting::quoted;
use super::row::{MAX_ROW_BYTES, TableRow};
use crate::formats::text::ByteStream;

/// The size of a sheet in Excel.
const MAX_ROWS: u64 = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const MAX_RELATIONS: usize = 10_000;

pub struct Sheet {
    pub name: String,
    part: Part,
    /// The shared strings, as the cells of one long row.
    strings: TableRow,
    /// The row that showed the sheet not to be empty.
    first: Option<TableRow>,
    line: u64,
    /// The bytes of cells that may still be made; shared strings and gaps expand too.
    allowance: u64,
}

impl Sheet {
    pub fn open(source: ByteStream) -> io::Result<Self> {
        let mut package = Package::open(source)?;
        let allowance = package.allowance;
        let mut workbook = package.part("xl/workbook.xml")?;
        let mut relations = package.part("xl/_rels/workbook.xml.rels")?;
        let (mut paths, mut strings) = (HashMap::new(), TableRow::default());
        while let Some([id, kind, target]) =
            relations.find("Relationship", ["Id", "Type", "Target"])?
        {
            let path = target
                .strip_prefix('/')
                .map_or_else(|| format!("xl/{target}"), str::to_owned);
            if kind.ends_with("/sharedStrings") {
                let mut part = package.part(&path)?;
                while part.find("si", [])?.is_some() {
                    part.value(&mut strings.text)?;
                    strings.end_cell();
                }
            } else if paths.len() == MAX_RELATIONS {
                return Err(too_large());
            } else {
                paths.insert(id, path);
            }
        }
        while let Some([name, state, id]) = workbook.find("sheet", ["name", "state", "id"])? {
            if !["", "visible"].contains(&state.as_str()) {
                continue;
            }
            let path = paths
                .remove(&id)
                .ok_or_else(|| damaged("a sheet is missing"))?;
            let part = package.part(&path)?;
            let mut sheet = Self {
                name,
                part,
                strings,
                first: None,
                line: 0,
                allowance,
            };
            let mut row = TableRow::default();
            while sheet.read(&mut row)? {
                if row.used_width() > 0 {
                    sheet.first = Some(row);
                    return Ok(sheet);
                }
            }
            strings = sheet.strings;
        }
        Err(io::Error::other(
            "is empty: no visible sheet of the workbook holds a value",
        ))
    }

    pub fn read(&mut self, row: &mut TableRow) -> io::Result<bool> {
        if let Some(first) = self.first.take() {
            *row = first;
            return Ok(true);
        }
        row.clear();
        let Some([number]) = self.part.find("row", ["r"])? else {
            return Ok(false);
        };
        let line = if number.is_empty() {
            Some(self.line + 1)
        } else {
            number.parse().ok()
        };
        self.line = line
            .filter(|line| (1..=MAX_ROWS).contains(line))
            .ok_or_else(|| damaged(format!("row {} is outside a sheet", quoted(&number))))?;
        row.line = self.line;
        let (mut next, mut value) = (0, String::new());
        loop {
            let [reference, kind] = match self.part.event()? {
                Event::Start(tag) if tag.local_name().as_ref() == "c" => {
                    attributes(&tag, ["r", "t"])?
                }
                Event::End(tag) if tag.local_name().as_ref() == "row" => break,
                _ => continue,
            };
            let column = if reference.is_empty() {
                Some(next)
            } else {
                column_of(&reference)
            };
            let column = column
                .filter(|column| (next..MAX_COLUMNS).contains(column))
                .ok_or_else(|| {
                    damaged(format!(
                        "cell {} is outside a sheet or out of order",
                        quoted(&reference)
                    ))
                })?;
            next = column + 1;
            value.clear();
            if self.part.value(&mut value)? && value.is_empty() && kind != "str" {
                // A formula saved without its result must not pass for an empty cell.
                self.push(row, column, "e", "#UNCALCULATED")?;
            } else if !value.is_empty() {
                self.push(row, column, &kind, &value)?;
            }
        }
        self.allowance = self
            .allowance
            .checked_sub(row.text.len() as u64)
            .ok_or_else(too_large)?;
        Ok(true)
    }

    fn push(&self, row: &mut TableRow, column: usize, kind: &str, value: &str) -> io::Result<()> {
        while row.ends.len() < column {
            row.end_cell();
        }
        row.typed.resize(column, false);
        let number = value
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|_| matches!(kind, "" | "n"));
        row.typed.push(number.is_some());
        match (kind, number) {
            // Whole numbers are kept digit for digit, since they may be long ids.
            (_, Some(number)) if !value.bytes().all(|byte| byte.is_ascii_digit()) => {
                row.push(&number.to_string())
            }
            ("s", _) => {
                let index = value
                    .trim()
                    .parse()
                    .ok()
                    .filter(|&index| index < self.strings.ends.len());
                row.push(
                    self.strings
                        .cell(index.ok_or_else(|| damaged("a shared string is missing"))?),
                );
            }
            ("b", _) => row.push(if value == "0" { "FALSE" } else { "TRUE" }),
            _ => row.push(value),
        }
        if row.text.len() > MAX_ROW_BYTES {
            return Err(too_large());
        }
        Ok(())
    }
}

/// The column of a reference such as `AB12`, from 0.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).count();
    let line: u64 = reference[letters..].parse().ok()?;
    let add = |column, letter| column * 26 + usize::from(letter - b'A') + 1;
    ((1..=3).contains(&letters) && line <= MAX_ROWS)
        .then(|| reference.bytes().take(letters).fold(0, add) - 1)
}
