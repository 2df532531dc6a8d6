//! Where the log goes: to standard error for `-v`, and to a file for the window.

use std::sync::Arc;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, fmt};

use crate::core::{files, log};

pub fn start(verbosity: u8, to_file: bool) {
    let level = match verbosity {
        0 => LevelFilter::OFF,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    // Other libraries log paths and window titles.
    let ours = |level| Targets::new().with_target("wythe", level);
    let terminal = fmt::layer().with_writer(std::io::stderr).with_timer(fmt::time::uptime()).with_filter(ours(level));

    let folder = files::config_folder();
    let file = folder.as_deref().filter(|_| to_file).map(|folder| {
        let writer = Arc::new(log::LogFile::in_folder(folder));
        fmt::layer().with_writer(writer).log_internal_errors(false).with_filter(ours(LevelFilter::INFO))
    });
    // A program that embeds the command line may have a subscriber of its own.
    _ = tracing_subscriber::registry().with(terminal).with(file).try_init();
    if let Some(folder) = folder {
        log::report_panics(folder);
    }
    let identity = log::identity();
    tracing::info!("{identity}");
}
