//! How the front grew, as CSV.

use std::io::{self, Write};

use crate::Progress;

/// Writes the reports that improve on all earlier ones. Threads may have sent them in any order.
pub fn write(mut reports: Vec<Progress>, sink: &mut dyn Write) -> io::Result<()> {
    reports.sort_by_key(|report| report.elapsed);
    writeln!(sink, "seconds,hypervolume,points")?;
    let mut best = f64::NEG_INFINITY;
    for report in reports {
        if report.hypervolume > best {
            best = report.hypervolume;
            let seconds = report.elapsed.as_secs_f64();
            writeln!(sink, "{seconds:.6},{best},{}", report.points)?;
        }
    }
    Ok(())
}
