use super::FrontRecord;
use crate::Instance;
use std::io::{self, Write};
pub fn write(_: &FrontRecord, _: &Instance, _: &mut dyn Write) -> io::Result<()> {
    Err(io::Error::other("this format is not available"))
}
