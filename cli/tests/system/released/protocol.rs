//! A program that was compiled against a released `takeover.proto` is still served.

use takeover_shared::{Kind, Row};
use takeover_testbed::skip;

use super::{Release, V0_1_0, V0_2_0};
use crate::querying::python_with_stubs;
use crate::site::{Ended, Site, in_repository};

/// The one row that the release's client prints, after checking that no field or call of its protocol has changed.
fn served(release: &Release) -> Option<Row> {
    let site = Site::new();
    let Some(mut python) = python_with_stubs(&site, &release.folder()) else {
        skip("Python 3.11 with grpcio-tools");
        return None;
    };
    let mut comparison = site.program("python3");
    comparison.arg(in_repository("cli/tests/system/released/compare.py"));
    Ended::of(comparison.arg(release.path("")).arg(in_repository("proto"))).success();

    let _coordinator = site.serve("");
    python.arg(release.path("client.py"));
    python.arg(format!("127.0.0.1:{}", site.port));
    let version = Kind::named("anneal").unwrap().version;
    let rows = Ended::of(python.arg(version.to_string())).rows();
    let [row] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!(row.text("graph"), Some("path.txt"));
    assert_eq!(row.text("set"), Some("03"));
    Some(row.clone())
}

#[test]
fn a_client_and_a_worker_with_the_messages_of_0_1_0_are_served() {
    let Some(row) = served(&V0_1_0) else { return };
    assert_eq!(row.count("positives"), Some(2));
}

#[test]
fn a_client_and_a_worker_with_the_messages_of_0_2_0_are_served() {
    let Some(row) = served(&V0_2_0) else { return };
    assert_eq!(row.text("nodes"), Some("costs.csv"));
    assert_eq!(row.real("cost"), Some(3.5));
}
