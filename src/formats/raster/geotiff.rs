//! Streams a GeoTIFF's cells, a strip or a tile at a time.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::geokeys::GeoKeys;
use super::lzw::LzwChunks;
use super::sidecars::{self, Auxiliary};
use crate::geo::Crs;
use crate::support::guard::guarded;
use crate::{Error, Result};

const MAX_CELLS: u64 = 4_000_000_000;
const MAX_CHUNK_BYTES: usize = 512 << 20;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

pub struct Raster<'a> {
    path: &'a Path,
    decoder: Decoder<BufReader<File>>,
    pub crs: Option<Crs>,
    /// The first cell's centre, and the steps to the next column and to the next row.
    pub axes: [[f64; 2]; 3],
    no_data: Option<f64>,
    /// What a stored value is multiplied by, and what is then added.
    scaling: [f64; 2],
}

fn unreadable(path: &Path, cause: String) -> Error {
    Error::file(
        path,
        format!(
            "is a damaged, truncated or unusual GeoTIFF ({cause}); copy it again, or export it tiled, with Deflate or LZW"
        ),
    )
}

/// A mask is a further image, among those of lower resolution. One that cannot be read is of no concern.
fn has_mask(decoder: &mut Decoder<BufReader<File>>) -> bool {
    const MASK: u32 = 4;
    for _ in 0..32 {
        if !decoder.more_images() || decoder.next_image().is_err() {
            break;
        }
        if decoder
            .find_tag_unsigned::<u32>(Tag::NewSubfileType)
            .is_ok_and(|kind| kind.unwrap_or(0) & MASK != 0)
        {
            return true;
        }
    }
    false
}

impl<'a> Raster<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let file = BufReader::new(File::open(path).map_err(|cause| Error::io(path, cause))?);
        let mut limits = Limits::default();
        (limits.decoding_buffer_size, limits.intermediate_buffer_size) =
            (MAX_CHUNK_BYTES, MAX_CHUNK_BYTES);
        let described = guarded(|| Self::describe(path, Decoder::new(file)?.with_limits(limits)));
        described
            .map_err(|cause| unreadable(path, cause))?
            .map_err(|refusal| Error::file(path, refusal))
    }

    /// The inner error is of a sound file that cannot be used.
    fn describe(
        path: &'a Path,
        mut decoder: Decoder<BufReader<File>>,
    ) -> TiffResult<Result<Self, String>> {
        let (width, height) = decoder.dimensions()?;
        if u64::from(width) * u64::from(height) > MAX_CELLS {
            return Ok(Err(format!(
                "has {width} × {height} cells, and at most {MAX_CELLS} are read; clip it to the study's area"
            )));
        }
        let bands = decoder
            .find_tag_unsigned::<u16>(Tag::SamplesPerPixel)?
            .unwrap_or(1);
        if bands != 1
            || decoder
                .find_tag_unsigned::<u16>(Tag::BitsPerSample)?
                .is_none_or(|bits| bits < 8)
        {
            return Ok(Err("has several bands, or under 8 bits a cell; export the one band that holds the people".into()));
        }
        if sidecars::has_mask(path) || has_mask(&mut decoder) {
            return Ok(Err(
                "has a mask for its empty cells; export it with a no-data value instead".into(),
            ));
        }
        decoder.seek_to_image(0)?;
        // The decoder would invert the values of such a file.
        if decoder.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation)? == Some(0) {
            return Ok(Err(
                "is marked as a negative image; export it with PHOTOMETRIC=MINISBLACK".into(),
            ));
        }
        let mut numbers = |tag: Tag| {
            Ok::<_, TiffError>(
                decoder
                    .find_tag(tag)?
                    .map(|value| value.into_f64_vec())
                    .transpose()?
                    .unwrap_or_default(),
            )
        };
        let (scale, tie) = (
            numbers(Tag::ModelPixelScaleTag)?,
            numbers(Tag::ModelTiepointTag)?,
        );
        let (matrix, doubles) = (
            numbers(Tag::ModelTransformationTag)?,
            numbers(Tag::GeoDoubleParamsTag)?,
        );
        let mut text = |tag: Tag| {
            Ok::<_, TiffError>(
                decoder
                    .find_tag(tag)?
                    .map(|value| value.into_string())
                    .transpose()?
                    .unwrap_or_default(),
            )
        };
        let (citations, no_data, metadata) = (
            text(Tag::GeoAsciiParamsTag)?,
            text(Tag::GdalNodata)?,
            text(GDAL_METADATA)?,
        );
        let directory = decoder
            .find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?
            .unwrap_or_default();
        let keys = GeoKeys {
            directory,
            doubles,
            text: citations,
        };
        let auxiliary = Auxiliary::read(path);
        let [corner, across, down] = match (&scale[..], &tie[..], &matrix[..]) {
            _ if auxiliary.axes().is_some() => auxiliary.axes().unwrap_or_default(),
            (&[dx, dy, ..], &[column, row, _, x, y, _], _) => {
                [[x - column * dx, y + row * dy], [dx, 0.0], [0.0, -dy]]
            }
            (_, _, &[a, b, _, x, c, d, _, y, ..]) => [[x, y], [a, c], [b, d]],
            _ => {
                return Ok(Err(
                    "is a TIFF that does not say where its cells lie; export it as a GeoTIFF"
                        .into(),
                ));
            }
        };
        let half = if keys.ties_centres() && auxiliary.axes().is_none() {
            0.0
        } else {
            0.5
        };
        let item = |role: &str| {
            metadata
                .split_once(&format!("role=\"{role}\">"))?
                .1
                .split('<')
                .next()?
                .parse()
                .ok()
        };
        Ok(Ok(Self {
            path,
            decoder,
            crs: auxiliary
                .text("SRS")
                .map(|text| Crs::parse(&text))
                .filter(Crs::is_known)
                .or_else(|| keys.crs()),
            axes: [
                [0, 1].map(|axis| corner[axis] + half * (across[axis] + down[axis])),
                across,
                down,
            ],
            no_data: auxiliary
                .number("NoDataValue")
                .or(no_data.trim().parse().ok()),
            scaling: [
                auxiliary.number("Scale").or(item("scale")).unwrap_or(1.0),
                auxiliary.number("Offset").or(item("offset")).unwrap_or(0.0),
            ],
        }))
    }

    /// Gives `visit` the row, the column and the value of each cell above 0, and calls `on_chunk` between
    /// chunks. Returns a value that looks like a mark for no data, though the file declares none.
    pub fn for_each_positive(
        mut self,
        on_chunk: &dyn Fn() -> Result<()>,
        mut visit: impl FnMut(u32, u32, f64) -> Result<()>,
    ) -> Result<Option<f64>> {
        let (path, decoder) = (self.path, &mut self.decoder);
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        let layout = guarded(|| {
            let lengths = decoder.get_tag_u64_vec(if is_tiled {
                Tag::TileByteCounts
            } else {
                Tag::StripByteCounts
            })?;
            let lzw = LzwChunks::new(
                decoder,
                if is_tiled {
                    Tag::TileOffsets
                } else {
                    Tag::StripOffsets
                },
            )?;
            let (width, height) = decoder.chunk_dimensions();
            Ok::<_, TiffError>((
                lzw,
                lengths,
                width,
                height,
                decoder.dimensions()?.0.div_ceil(width),
            ))
        });
        let (lzw, lengths, width, height, across) =
            layout.map_err(|cause| unreadable(path, cause))?;
        let mut suspect = None;
        // A sparse file leaves its empty chunks out.
        for chunk in (0..lengths.len() as u32).filter(|&chunk| lengths[chunk as usize] > 0) {
            on_chunk()?;
            let decoded = guarded(|| {
                match &lzw {
                    Some(lzw) => lzw.read(decoder, chunk, lengths[chunk as usize], MAX_CHUNK_BYTES),
                    None => decoder.read_chunk(chunk),
                }
                .map(|cells| (cells, decoder.chunk_data_dimensions(chunk).0))
            });
            let (cells, own_width) = decoded.map_err(|cause| unreadable(path, cause))?;
            macro_rules! each {
                ($cells:expr, $type:ty) => {{
                    // A mark is written with few digits, or as a double, so it is compared in the cells' type.
                    let no_data = self.no_data.filter(|&mark| mark as $type as f64 == mark || (0.5 as $type as f64) > 0.0).map(|mark| mark as $type);
                    for (index, &cell) in (0u32..).zip($cells.iter()) {
                        let value = cell as f64 * self.scaling[0] + self.scaling[1];
                        if value > 0.0 && Some(cell) != no_data {
                            suspect = suspect.or((cell == <$type>::MAX && self.no_data.is_none()).then_some(value));
                            visit(chunk / across * height + index / own_width, chunk % across * width + index % own_width, value)?;
                        }
                    }
                }};
            }
            match cells {
                DecodingResult::U8(cells) => each!(cells, u8),
                DecodingResult::U16(cells) => each!(cells, u16),
                DecodingResult::U32(cells) => each!(cells, u32),
                DecodingResult::U64(cells) => each!(cells, u64),
                DecodingResult::I8(cells) => each!(cells, i8),
                DecodingResult::I16(cells) => each!(cells, i16),
                DecodingResult::I32(cells) => each!(cells, i32),
                DecodingResult::I64(cells) => each!(cells, i64),
                DecodingResult::F16(cells) => each!(
                    cells.iter().map(|cell| cell.to_f32()).collect::<Vec<_>>(),
                    f32
                ),
                DecodingResult::F32(cells) => each!(cells, f32),
                DecodingResult::F64(cells) => each!(cells, f64),
            }
        }
        Ok(suspect)
    }
}
