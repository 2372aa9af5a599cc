//! Ctrl-C and SIGTERM as a flag.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::{consts, flag};

use super::console;

/// From now on these signals raise the returned flag instead of ending the process.
pub fn catch() -> Arc<AtomicBool> {
    let raised = Arc::new(AtomicBool::new(false));
    // A second signal does no more than the first, since `timeout` and wrappers send it twice.
    for signal in [consts::SIGINT, consts::SIGTERM] {
        if let Err(cause) = flag::register(signal, Arc::clone(&raised)) {
            console::warning(format!("a signal will end the process at once: {cause}"));
        }
    }
    // A file size limit then fails the write, which can be reported, instead of killing us.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    raised
}
