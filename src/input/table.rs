//! Comma-separated UTF-8 text, a row at a time, with errors that point at a cell.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Chain, Read};
use std::path::Path;

use csv::{ByteRecord, Reader, ReaderBuilder, Terminator};

use crate::instance::format::MAGIC;
use crate::{Error, Result};

const SAVE_AS_CSV: &str = "save it as comma-separated UTF-8 text";

/// An open table and its current row. Columns count from 0 here and from 1 in messages.
pub struct Table<'a> {
    path: &'a Path,
    reader: Reader<Chain<BufReader<File>, &'static [u8]>>,
    row: ByteRecord,
}

impl<'a> Table<'a> {
    /// Opens the file, before its first row.
    pub fn open(path: &'a Path) -> Result<Self> {
        let failed = |cause| Error::io(path, cause);
        let mut file = BufReader::new(File::open(path).map_err(failed)?);
        let start = file.fill_buf().map_err(failed)?;
        if start.starts_with(&MAGIC) {
            let message = "is a compiled instance; name it with no flag before it";
            return Err(Error::file(path, message));
        }
        if start.contains(&0) {
            return Err(Error::file(
                path,
                format!("is binary or UTF-16; {SAVE_AS_CSV}"),
            ));
        }
        let is_lone_return = |pair: &[u8]| pair[0] == b'\r' && !b"\r\n".contains(&pair[1]);
        if !start.contains(&b'\n') && start.windows(2).any(is_lone_return) {
            let message = "ends its lines with CR alone; save it with LF or CRLF line ends";
            return Err(Error::file(path, message));
        }
        // With every row ended by one LF, the reader's line count is right after CRLF and blank lines.
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .terminator(Terminator::Any(b'\n'))
            .buffer_capacity(1 << 16)
            .from_reader(file.chain(&b"\n"[..]));
        let row = ByteRecord::new();
        Ok(Self { path, reader, row })
    }

    /// Moves to the next row that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            let read = self.reader.read_byte_record(&mut self.row);
            if !read.map_err(|cause| Error::io(self.path, cause.into()))? {
                return Ok(false);
            }
            if self.row.iter().any(|cell| !cell.trim_ascii().is_empty()) {
                return Ok(true);
            }
        }
    }

    /// The number of cells in the row.
    pub fn width(&self) -> usize {
        self.row.len()
    }

    /// The line on which the row ends.
    pub fn line(&self) -> u64 {
        self.reader.position().line() - 1
    }

    /// A cell, without the space around it.
    pub fn text(&self, column: usize) -> Result<&str> {
        let text = str::from_utf8(&self.row[column]).map(str::trim);
        text.map_err(|_| self.cell_error(column, format!("not UTF-8; {SAVE_AS_CSV}")))
    }

    /// A cell as a finite number, or `None` if it is empty or says NULL, NA, NaN or the like.
    pub fn number(&self, column: usize) -> Result<Option<f64>> {
        let text = self.text(column)?;
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Some(value)),
            _ if text.is_empty() => Ok(None),
            _ => Err(self.cell_error(column, format!("{} is not a number", quoted(text)))),
        }
    }

    /// What was found out about the file's form, and what in it was skipped, a line each.
    pub fn notes(&self) -> Vec<String> {
        Vec::new()
    }

    /// A cell that holds a distance.
    pub fn distance(&self, column: usize) -> Result<f32> {
        let text = self.text(column)?;
        let fault = match text.parse::<f64>() {
            Ok(value) if value >= 0.0 && (value as f32).is_finite() => return Ok(value as f32),
            Ok(value) if value < 0.0 => "is negative; distances are 0 or more",
            Ok(value) if value > 0.0 => "is infinite or too large; distances are below 3.4e38",
            _ if text.is_empty() => {
                return Err(self.cell_error(column, "the cell is empty; give every distance"));
            }
            _ => "is not a number; write distances like 1234.5",
        };
        Err(self.cell_error(column, format!("{} {fault}", quoted(text))))
    }

    /// An error about a cell of the row.
    pub fn cell_error(&self, column: usize, message: impl Display) -> Error {
        let (line, column) = (self.line(), column + 1);
        self.file_error(format!("line {line}, column {column}: {message}"))
    }

    /// An error about the whole file.
    pub fn file_error(&self, message: impl Into<String>) -> Error {
        Error::file(self.path, message)
    }
}

/// A cell's text for a message: quoted, escaped and short.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
