//! GeoTIFF rasters of one band.

mod geokeys;
mod geotiff;
mod lzw;
mod sidecars;

pub use self::geotiff::Raster;
