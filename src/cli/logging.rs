//! The diagnostic log on standard error, which `NEARMISS_LOG` turns on.

use std::io::Write;
use std::time::Instant;

use super::print::escape_controls;

/// Without the variable nothing is logged. A logger that the calling program has set stays in place.
pub(super) fn init() {
    let Ok(filter) = std::env::var("NEARMISS_LOG") else { return };
    let start = Instant::now();
    let _ = env_logger::Builder::new()
        .parse_filters(&filter)
        .format(move |out, record| {
            let (seconds, message) = (start.elapsed().as_secs_f64(), record.args().to_string());
            let prefix = format!("[{seconds:9.3} {:5} {}]", record.level(), record.target());
            message.lines().try_for_each(|line| writeln!(out, "{prefix} {}", escape_controls(line)))
        })
        .try_init();
    log::info!("nearmiss {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
}
