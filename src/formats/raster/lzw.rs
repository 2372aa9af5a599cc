//! Strips and tiles that are packed with LZW.
//!
//! The `tiff` crate unpacks a tile at the raster's edge a row at a time, and then often takes the end of
//! its input for the end of the data. Here a whole chunk is unpacked at once.

use std::io::{self, Read, Seek};

use tiff::TiffResult;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::{ByteOrder, Tag};

const LZW: u16 = 5;
/// One code of at least nine bits stands for fewer bytes than this.
const MOST_EXPANSION: u64 = 4096;

pub struct LzwChunks {
    offsets: Vec<u64>,
    /// 1 for unsigned integers, 2 for signed ones and 3 for floats; and their bytes.
    cell_type: (u16, u16),
    predictor: u16,
}

impl LzwChunks {
    /// None if the file is packed otherwise, or has half floats, which are left to the crate.
    pub fn new(decoder: &mut Decoder<impl Read + Seek>, offsets: Tag) -> TiffResult<Option<Self>> {
        let mut number = |tag: Tag| {
            decoder
                .find_tag_unsigned::<u16>(tag)
                .map(|found| found.unwrap_or(1))
        };
        let (compression, predictor) = (number(Tag::Compression)?, number(Tag::Predictor)?);
        let (format, bits) = (number(Tag::SampleFormat)?, number(Tag::BitsPerSample)?);
        if compression != LZW || !matches!((format, bits), (1 | 2, 8 | 16) | (1..=3, 32 | 64)) {
            return Ok(None);
        }
        Ok(Some(Self {
            offsets: decoder.get_tag_u64_vec(offsets)?,
            cell_type: (format, bits / 8),
            predictor,
        }))
    }

    /// The cells of a chunk of `length` bytes that lie within the raster, if they take at most `most` bytes.
    pub fn read(
        &self,
        decoder: &mut Decoder<impl Read + Seek>,
        chunk: u32,
        length: u64,
        most: usize,
    ) -> TiffResult<DecodingResult> {
        let (width, (used, height)) = (
            decoder.chunk_dimensions().0 as usize,
            decoder.chunk_data_dimensions(chunk),
        );
        let mut packed = Vec::new();
        decoder.goto_offset_u64(
            self.offsets
                .get(chunk as usize)
                .copied()
                .unwrap_or(u64::MAX),
        )?;
        decoder.inner().take(length).read_to_end(&mut packed)?;
        let size = (width as u64 * u64::from(self.cell_type.1)).saturating_mul(height.into());
        if size > (most as u64).min(MOST_EXPANSION * packed.len() as u64)
            || (packed.len() as u64) < length
        {
            return Err(io::Error::other("a strip or tile is too large, or cut short").into());
        }
        let rows = &mut Rows {
            bytes: unpack(&packed, size as usize)?,
            width,
            used: used as usize,
            predictor: self.predictor,
            is_big_endian: decoder.byte_order() == ByteOrder::BigEndian,
        };
        Ok(match self.cell_type {
            (1, 1) => DecodingResult::U8(rows.cells(u8::from_le_bytes)),
            (1, 2) => DecodingResult::U16(rows.cells(u16::from_le_bytes)),
            (1, 4) => DecodingResult::U32(rows.cells(u32::from_le_bytes)),
            (1, _) => DecodingResult::U64(rows.cells(u64::from_le_bytes)),
            (2, 1) => DecodingResult::I8(rows.cells(i8::from_le_bytes)),
            (2, 2) => DecodingResult::I16(rows.cells(i16::from_le_bytes)),
            (2, 4) => DecodingResult::I32(rows.cells(i32::from_le_bytes)),
            (2, _) => DecodingResult::I64(rows.cells(i64::from_le_bytes)),
            (_, 4) => DecodingResult::F32(rows.cells(f32::from_le_bytes)),
            _ => DecodingResult::F64(rows.cells(f64::from_le_bytes)),
        })
    }
}

fn unpack(mut packed: &[u8], size: usize) -> io::Result<Vec<u8>> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let (mut bytes, mut filled) = (vec![0; size], 0);
    while filled < size {
        let step = decoder.decode_bytes(packed, &mut bytes[filled..]);
        (packed, filled) = (&packed[step.consumed_in..], filled + step.consumed_out);
        let is_stuck = step.consumed_in + step.consumed_out == 0
            && !matches!(step.status, Ok(weezl::LzwStatus::Ok));
        if filled < size && (is_stuck || step.status.is_err()) {
            return Err(io::Error::other("its LZW data is invalid or ends early"));
        }
    }
    Ok(bytes)
}

/// Rows of `width` cells, of which the first `used` lie within the raster.
struct Rows {
    bytes: Vec<u8>,
    width: usize,
    used: usize,
    predictor: u16,
    is_big_endian: bool,
}

impl Rows {
    /// Predictor 2 stores each cell's difference from the one before, as an integer. Predictor 3 stores
    /// all the row's highest bytes, then the next highest, and takes the differences of those (TIFF Technical Note 3).
    fn cells<const N: usize, T>(&mut self, from_le_bytes: fn([u8; N]) -> T) -> Vec<T> {
        let mut cells = Vec::with_capacity(self.bytes.len() / N);
        for row in self.bytes.chunks_exact_mut(N * self.width) {
            if self.predictor == 3 {
                (1..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - 1]));
                cells.extend((0..self.used).map(|cell| {
                    from_le_bytes(std::array::from_fn(|byte| {
                        row[(N - 1 - byte) * self.width + cell]
                    }))
                }));
                continue;
            }
            let mut sum = 0u64;
            for own in row.as_chunks::<N>().0.iter().take(self.used) {
                let stored = u64::from_le_bytes(std::array::from_fn(|byte| match byte < N {
                    true => {
                        own[if self.is_big_endian {
                            N - 1 - byte
                        } else {
                            byte
                        }]
                    }
                    false => 0,
                }));
                sum = if self.predictor == 2 {
                    sum.wrapping_add(stored)
                } else {
                    stored
                };
                cells.push(from_le_bytes(std::array::from_fn(|byte| {
                    sum.to_le_bytes()[byte]
                })));
            }
        }
        cells
    }
}
