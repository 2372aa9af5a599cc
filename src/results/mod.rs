//! Front files and traces.

pub mod checkpoint;
pub mod compare;
pub mod csv_front;
pub mod dat_front;
pub mod destinations;
mod file;
pub mod json_front;
pub mod merge;
mod reader;
mod run_record;
mod saved_front;
pub mod trace;
pub mod verify;

pub use self::csv_front::text_cell;
pub use self::file::save;
pub use self::reader::read;
pub use self::run_record::{InstanceRecord, Number, RunRecord};
pub use self::saved_front::{Numbering, PlanRecord, SavedFront, all_site_ids};
