//! The zipped XML parts of a workbook, unpacked within limits.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};
use zip::ZipArchive;

use crate::formats::text::{ByteStream, FREE_EXPANSION, MAX_RATIO};

const MAX_FILE_BYTES: u64 = 128 << 20;
const MAX_UNPACKED_BYTES: u64 = 512 << 20;
const MAX_DEPTH: usize = 64;

pub fn damaged(cause: impl Display) -> io::Error {
    io::Error::other(format!(
        "is not a readable .xlsx workbook ({cause}); save it again as .xlsx or CSV"
    ))
}

pub fn too_large() -> io::Error {
    io::Error::other("the workbook is too large, or expands too far; save the sheet as CSV")
}

pub struct Package {
    archive: ZipArchive<Cursor<Vec<u8>>>,
    /// The bytes that may still be unpacked.
    pub allowance: u64,
}

impl Package {
    pub fn open(
        ByteStream {
            start: mut bytes,
            rest,
        }: ByteStream,
    ) -> io::Result<Self> {
        rest.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        let length = bytes.len() as u64;
        if length > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let allowance = MAX_UNPACKED_BYTES.min(FREE_EXPANSION + MAX_RATIO * length);
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        Ok(Self { archive, allowance })
    }

    pub fn part(&mut self, name: &str) -> io::Result<Part> {
        let file = self
            .archive
            .by_name(name)
            .map_err(|cause| damaged(format!("{name:?}: {cause}")))?;
        let size = file.size();
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
        let mut bytes = Vec::new();
        file.take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        if bytes.len() as u64 != size {
            return Err(damaged("a part is not of its stated size"));
        }
        let mut reader = Reader::from_reader(Cursor::new(bytes));
        reader.config_mut().expand_empty_elements = true;
        Ok(Part {
            reader,
            buffer: Vec::new(),
            depth: 0,
        })
    }
}

pub struct Part {
    reader: Reader<Cursor<Vec<u8>>>,
    buffer: Vec<u8>,
    depth: usize,
}

impl Part {
    pub fn event(&mut self) -> io::Result<Event<'_>> {
        self.buffer.clear();
        let event = self
            .reader
            .read_event_into(&mut self.buffer)
            .map_err(damaged)?;
        match event {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(damaged("its XML is nested too deeply"));
            }
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err(damaged("its XML is cut short")),
            _ => {}
        }
        Ok(event)
    }

    /// The given attributes of the next element called `name`.
    pub fn find<const N: usize>(
        &mut self,
        name: &str,
        keys: [&str; N],
    ) -> io::Result<Option<[String; N]>> {
        loop {
            match self.event()? {
                Event::Start(tag) if tag.local_name().as_ref() == name => {
                    return attributes(&tag, keys).map(Some);
                }
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Appends the value of the cell or string just opened, and says whether it has a formula.
    pub fn value(&mut self, text: &mut String) -> io::Result<bool> {
        let depth = self.depth;
        let (mut wanted, mut phonetic, mut formula) = (false, false, false);
        while self.depth >= depth {
            match self.event()? {
                Event::Start(tag) => match tag.local_name().as_ref() {
                    "t" | "v" => wanted = !phonetic,
                    "rPh" => phonetic = true,
                    name => formula |= name == "f",
                },
                Event::End(tag) => {
                    wanted = false;
                    phonetic &= tag.local_name().as_ref() != "rPh";
                }
                Event::Text(piece) if wanted => text.push_str(&piece.xml10_content()),
                Event::CData(piece) if wanted => text.push_str(&piece.xml10_content()),
                Event::GeneralRef(name) if wanted => {
                    text.push_str(&escape::unescape(&format!("&{};", &*name)).map_err(damaged)?);
                }
                _ => {}
            }
        }
        Ok(formula)
    }
}

/// Attributes by their local names; empty where absent.
pub fn attributes<const N: usize>(
    tag: &BytesStart<'_>,
    keys: [&str; N],
) -> io::Result<[String; N]> {
    let mut values = [const { String::new() }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if let Some(index) = keys
            .iter()
            .position(|&key| attribute.key.local_name().as_ref() == key)
        {
            values[index] = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(damaged)?
                .into_owned();
        }
    }
    Ok(values)
}
