//! Black-box tests of the binary, with real processes on loopback. One test binary, since each takes long to link.

#![cfg(unix)]

/// Makes a test of each scenario for each database.
macro_rules! on_both {
    ($($scenario:ident),* $(,)?) => {$(
        mod $scenario {
            use takeover_testbed::Backend;

            #[test]
            fn sqlite() {
                crate::site::Site::on(Backend::Sqlite).into_iter().for_each(super::$scenario);
            }

            #[test]
            fn postgres() {
                crate::site::Site::on(Backend::Postgres).into_iter().for_each(super::$scenario);
            }
        }
    )*};
}

mod browser;
mod cluster;
mod degrees;
mod faults;
mod hangs;
mod imports;
mod launch;
mod local;
mod manual;
#[cfg(target_os = "linux")]
mod moving;
mod names;
mod networks;
mod postgres;
mod protocol;
mod querying;
mod questions;
#[cfg(target_os = "linux")]
mod reading;
mod released;
mod report;
mod resuming;
#[cfg(target_os = "linux")]
mod room;
mod security;
mod site;
mod slurm;
mod states;
mod steering;
mod studies;
mod thresholds;
mod versions;
mod waste;
