//! The dBASE table of a shapefile.
//!
//! Cells stay text. The `dbase` crate would round `F` columns to 32 bits, and would pass over deleted
//! rows without saying so, which puts the others beside the wrong shapes.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use crate::formats::encoding;

pub struct Dbase {
    source: Box<dyn BufRead>,
    pub names: Vec<String>,
    /// By column, its type and its bytes in a row.
    fields: Vec<(u8, Range<usize>)>,
    pub count: usize,
    row: Vec<u8>,
    encoding: &'static Encoding,
    pub warning: Option<String>,
}

/// The encoding that a `.cpg` file names, such as `UTF-8`, `1250`, `ANSI 1251` or `88592`.
fn named_encoding(label: &str) -> Option<&'static Encoding> {
    let label = label.trim_matches(|letter: char| !letter.is_ascii_alphanumeric());
    let number = label.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let numbered = match number {
        "65001" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        _ => number
            .strip_prefix("8859")
            .map_or(format!("windows-{number}"), |part| {
                format!("iso-8859-{}", part.trim_start_matches('-'))
            }),
    };
    Encoding::for_label(label.as_bytes())
        .or_else(|| Encoding::for_label(numbered.as_bytes()))
        .filter(|found| found.is_ascii_compatible())
}

impl Dbase {
    /// `code_page` is the content of the `.cpg` file.
    pub fn open(mut source: Box<dyn BufRead>, code_page: Option<&str>) -> io::Result<Self> {
        let mut head = [0; 32];
        source.read_exact(&mut head)?;
        let [header_length, row_length] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let mut descriptors = vec![0; header_length.saturating_sub(32)];
        source.read_exact(&mut descriptors)?;
        let mut sample = Vec::new();
        source.by_ref().take(1 << 20).read_to_end(&mut sample)?;
        let stated = code_page
            .and_then(named_encoding)
            .or_else(|| encoding::is_mostly_utf8(&sample).then_some(UTF_8));
        let found = stated.unwrap_or_else(|| encoding::guess(&sample));
        let (mut names, mut fields, mut end) = (Vec::new(), Vec::new(), 1);
        for descriptor in descriptors
            .as_chunks::<32>()
            .0
            .iter()
            .take_while(|descriptor| descriptor[0] != b'\r')
        {
            let name = descriptor[..11]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default();
            names.push(found.decode_without_bom_handling(name).0.trim().to_owned());
            fields.push((descriptor[11], end..end + usize::from(descriptor[16])));
            end += usize::from(descriptor[16]);
        }
        if end > row_length {
            return Err(io::Error::other("its columns are wider than its rows"));
        }
        Ok(Self {
            warning: stated.is_none().then(|| encoding::warning(found, &sample)),
            source: Box::new(io::Cursor::new(sample).chain(source)),
            names,
            fields,
            count: u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize,
            row: vec![0; row_length],
            encoding: found,
        })
    }

    /// Reads the next row, and says whether it is in use rather than deleted.
    pub fn advance(&mut self) -> io::Result<bool> {
        self.source
            .read_exact(&mut self.row)
            .map(|()| self.row[0] != b'*')
    }

    pub fn text(&self, column: usize) -> String {
        let (kind, bytes) = &self.fields[column];
        let text = self
            .encoding
            .decode_without_bom_handling(&self.row[bytes.clone()])
            .0;
        let text = text.trim_matches([' ', '\0']);
        match kind {
            // A number that is missing is written as stars.
            b'N' | b'F' if text.starts_with('*') => "",
            b'N' | b'F' if text.contains('.') && !text.contains(['e', 'E']) => {
                text.trim_end_matches('0').trim_end_matches('.')
            }
            b'L' if text.starts_with(['T', 't', 'Y', 'y']) => "true",
            b'L' if text.starts_with(['F', 'f', 'N', 'n']) => "false",
            _ => text,
        }
        .to_owned()
    }
}
