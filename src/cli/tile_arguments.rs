//! The arguments that give the report's map tiles.

use clap::Args;

use crate::{Result, Tiles};

#[derive(Args)]
pub struct TileArguments {
    /// Let the report load map tiles from this {z}/{x}/{y} address [default: it makes no request]
    #[arg(long, value_name = "URL")]
    tiles: Option<String>,

    /// The credit that the tiles' owner asks for, shown under the map
    #[arg(long, value_name = "TEXT", requires = "tiles")]
    tiles_credit: Option<String>,
}

impl TileArguments {
    pub fn tiles(&self) -> Result<Option<Tiles>> {
        let credit = self.tiles_credit.as_deref().unwrap_or_default();
        self.tiles
            .as_deref()
            .map(|template| Tiles::new(template, credit))
            .transpose()
    }
}
