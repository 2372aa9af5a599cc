//! Reads a table a row at a time, with errors that point at a cell.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::bounds::TableBounds;
use super::delimited::Delimited;
use super::numbers::{DecimalMark, is_missing};
use super::quoting::quoted;
use super::row::TableRow;
use super::xlsx::Sheet;
use crate::formats::text::{ByteStream, ZIP_MAGIC};
use crate::{Error, Result};

/// How much of a file is examined to find the table's bounds and the decimal mark.
pub(super) const SAMPLE_ROWS: usize = 20_000;
const SAMPLE_BYTES: usize = 1 << 20;
const MAX_CELL_BYTES: usize = 1 << 20;

enum RowSource {
    Text(Delimited),
    Workbook(Box<Sheet>),
}

impl RowSource {
    /// Reads the next row that is not blank.
    fn read(&mut self, row: &mut TableRow) -> io::Result<bool> {
        loop {
            let found = match self {
                Self::Text(text) => text.read(row)?,
                Self::Workbook(sheet) => sheet.read(row)?,
            };
            if !found || row.used_width() > 0 {
                return Ok(found);
            }
        }
    }

    /// Reads the first rows. The first eight get a larger allowance of bytes, so that even a very
    /// wide matrix shows a few rows.
    fn sample(&mut self) -> io::Result<Vec<TableRow>> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        while rows.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES * if rows.len() < 8 { 8 } else { 1 }
        {
            let mut row = TableRow::default();
            if !self.read(&mut row)? {
                break;
            }
            bytes += row.text.len();
            rows.push(row);
        }
        Ok(rows)
    }
}

/// An open table and its current row. Columns count from 0 here and from 1 in messages.
pub struct Table<'a> {
    path: &'a Path,
    rows: RowSource,
    sample: std::vec::IntoIter<TableRow>,
    bounds: TableBounds,
    decimal_mark: DecimalMark,
    notes: Vec<String>,
    row: TableRow,
    width: usize,
}

impl<'a> Table<'a> {
    /// Opens delimited text or a workbook, before the first row that is not a title.
    pub fn open(path: &'a Path) -> Result<Self> {
        let failed = |cause| Error::io(path, cause);
        let source = ByteStream::open(path)?;
        let mut notes = Vec::new();
        let (mut rows, delimiter) = if source.start.starts_with(ZIP_MAGIC) {
            let sheet = Sheet::open(source).map_err(failed)?;
            notes.push(format!("read the sheet {}", quoted(&sheet.name)));
            (RowSource::Workbook(Box::new(sheet)), None)
        } else {
            let text = Delimited::open(source.into_text(path)?).map_err(failed)?;
            let delimiter = text.delimiter;
            (RowSource::Text(text), Some(delimiter))
        };
        match delimiter {
            None | Some(b',') => {}
            Some(b' ') => notes.push("cells are separated by spaces".into()),
            Some(b'\t') => notes.push("cells are separated by tabs".into()),
            Some(other) => notes.push(format!("cells are separated by {:?}", char::from(other))),
        }
        let mut sample = rows.sample().map_err(failed)?;
        let bounds = TableBounds::find(&sample, delimiter == Some(b' '));
        if bounds.titles > 0 {
            let words: Vec<&str> = sample[0]
                .cells()
                .filter(|cell| !cell.is_empty())
                .take(40)
                .collect();
            let (count, first) = (bounds.titles, quoted(&words.join(" ")));
            let plural = if count == 1 { "" } else { "s" };
            notes.push(format!(
                "skipped {count} title row{plural} above the table: {first}"
            ));
            sample.drain(..count);
        }
        let decimal_mark = DecimalMark::new(&sample, bounds.margin + 1, delimiter);
        let sample = sample.into_iter();
        Ok(Self {
            path,
            rows,
            sample,
            bounds,
            decimal_mark,
            notes,
            row: TableRow::default(),
            width: 0,
        })
    }

    /// Moves to the next row that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        if let Some(row) = self.sample.next() {
            self.row = row;
        } else if !self
            .rows
            .read(&mut self.row)
            .map_err(|cause| Error::io(self.path, cause))?
        {
            self.width = 0;
            return Ok(false);
        }
        let TableBounds { margin, width, .. } = self.bounds;
        if let Some(stray) = self.row.cells().take(margin).find(|cell| !cell.is_empty()) {
            let (line, stray) = (self.line(), quoted(stray));
            return Err(self.file_error(format!(
                "line {line}: {stray} stands to the left of the table; remove it"
            )));
        }
        // A workbook leaves out its empty cells, so none of its rows is too short.
        let written = match self.rows {
            RowSource::Text(_) => self.row.ends.len() - margin,
            RowSource::Workbook(_) => width,
        };
        self.width = (self.row.used_width() - margin).max(written.min(width));
        Ok(true)
    }

    /// Moves to the first row and returns its cells. If there is none, the error says what is
    /// `wanted` instead.
    pub fn first_row(&mut self, wanted: &str) -> Result<Vec<String>> {
        if !self.advance()? {
            return Err(self.file_error(format!("is empty; give {wanted}")));
        }
        (0..self.width)
            .map(|column| self.text(column).map(str::to_owned))
            .collect()
    }

    /// The number of cells in the row, without empty ones beyond the table's last column.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The line on which the row ends, or its number in a workbook.
    pub fn line(&self) -> u64 {
        self.row.line
    }

    /// A cell, without the space around it; empty past the row's end.
    pub fn text(&self, column: usize) -> Result<&str> {
        let text = self.row.cell(self.bounds.margin + column);
        if text.len() > MAX_CELL_BYTES {
            let message = format!(
                "the cell is longer than {} MiB; shorten it",
                MAX_CELL_BYTES >> 20
            );
            return Err(self.cell_error(column, message));
        }
        Ok(text)
    }

    /// A cell as a finite number, or `None` if it is empty or says NULL, NA, NaN or the like.
    #[inline]
    pub fn number(&self, column: usize) -> Result<Option<f64>> {
        if let Some(value) = self.plain_number(column) {
            return Ok(Some(value));
        }
        match self.any_number(column)? {
            Some(value) if !value.is_finite() => {
                Err(self.fault(column, "is infinite or too large; give a finite number"))
            }
            value => Ok(value),
        }
    }

    /// A cell that holds a distance.
    #[inline]
    pub fn distance(&self, column: usize) -> Result<f32> {
        if let Some(value) = self.plain_number(column) {
            return Ok(value as f32);
        }
        let fault = match self.any_number(column)? {
            Some(value) if value >= 0.0 && (value as f32).is_finite() => {
                return Ok(value.abs() as f32);
            }
            Some(value) if value < 0.0 => "is negative; distances are 0 or more",
            Some(value) if value > 0.0 => "is infinite or too large; distances are below 3.4e38",
            _ if self.text(column)?.is_empty() => {
                return Err(self.cell_error(column, "the cell is empty; give every distance"));
            }
            _ => "is not a number; write distances like 1234.5",
        };
        Err(self.fault(column, fault))
    }

    #[inline]
    fn plain_number(&self, column: usize) -> Option<f64> {
        let span = self.row.span(self.bounds.margin + column);
        self.decimal_mark
            .read_plain(&self.row.text.as_bytes()[span])
    }

    fn any_number(&self, column: usize) -> Result<Option<f64>> {
        let (text, place) = (self.text(column)?, self.bounds.margin + column);
        if is_missing(text) {
            return Ok(None);
        }
        if self.row.is_typed(place) {
            return Ok(text.parse().ok());
        }
        let value = self.decimal_mark.read(text, place);
        value.map(Some).map_err(|fault| self.fault(column, fault))
    }

    /// What was found out about the file's form, and what in it was skipped, a line each.
    /// The decimal mark is known only once numbers have been read.
    pub fn notes(&self) -> Vec<String> {
        let commas = self
            .decimal_mark
            .has_decimal_commas()
            .then_some("numbers have decimal commas");
        let notes = self.notes.iter().map(String::as_str).chain(commas);
        notes
            .map(|note| format!("{}: {note}", self.path.display()))
            .collect()
    }

    fn fault(&self, column: usize, fault: &str) -> Error {
        let text = quoted(self.row.cell(self.bounds.margin + column));
        self.cell_error(column, format!("{text} {fault}"))
    }

    /// An error about a cell of the row.
    pub fn cell_error(&self, column: usize, message: impl Display) -> Error {
        let (line, column) = (self.line(), self.bounds.margin + column + 1);
        self.file_error(format!("line {line}, column {column}: {message}"))
    }

    /// An error about the whole file.
    pub fn file_error(&self, message: impl Into<String>) -> Error {
        Error::file(self.path, message)
    }
}
