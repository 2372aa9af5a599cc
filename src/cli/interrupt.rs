//! Ctrl-C as a flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::console;

/// From now on Ctrl-C raises the returned flag instead of ending the process.
pub fn catch() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = Arc::clone(&flag);
    // A second signal does no more than the first, since `timeout` and wrappers send it twice.
    if let Err(cause) = ctrlc::set_handler(move || raised.store(true, Ordering::Relaxed)) {
        console::warning(format!("Ctrl-C will end the process at once: {cause}"));
    }
    flag
}
