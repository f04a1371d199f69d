//! A database of a release opens whole.

use takeover_shared::{Job, KINDS, Kind, Row};

use super::{Release, V0_1_0, V0_2_0};
use crate::querying::{agree, client_of, query};
use crate::site::{Ended, Site};

/// Makes a test of each scenario for each release and database. The scenario gets the release's database.
macro_rules! on_each_release {
    ($($scenario:ident),*) => {
        on_each_release!(v0_1_0 = V0_1_0: $($scenario),*);
        on_each_release!(v0_2_0 = V0_2_0: $($scenario),*);
    };
    ($module:ident = $release:ident: $($scenario:ident),*) => {
        mod $module {
            $(fn $scenario(site: super::Site) {
                let Some(()) = super::$release.restore(&site) else { return };
                super::$scenario(&site, &super::$release);
            })*
            on_both!($($scenario),*);
        }
    };
}

on_each_release!(
    a_released_database_prints_the_same_rows_and_keeps_its_views,
    its_studies_are_computed_again_only_under_a_new_version,
    its_results_can_be_imported,
    a_released_job_keeps_its_identity
);
on_both!(unfinished_sweeps_go_on_and_a_deleted_one_keeps_its_id);

/// Fills the site's database with the one that the first release wrote, and copies the files of its studies.
pub fn restore(site: &Site) -> Option<()> {
    V0_1_0.restore(site)
}

impl Release {
    fn restore(&self, site: &Site) -> Option<()> {
        let location = site.database.location();
        if client_of(site)? == "psql" {
            let mut psql = site.program("psql");
            psql.args(["-Xq", "-v", "ON_ERROR_STOP=1", &location, "-f"]);
            Ended::of(psql.arg(self.path("postgres.sql"))).success();
        } else {
            std::fs::copy(self.path("takeover.sqlite"), location).unwrap();
        }
        self.copy_inputs(site);
        Some(())
    }

    fn copy_inputs(&self, site: &Site) {
        for name in self.inputs {
            std::fs::copy(self.path(name), site.path(name)).unwrap();
        }
    }

    /// Each command and each query of `printed.txt`, with the rows that the release gave for it.
    fn printed(&self) -> Vec<(String, Vec<Row>)> {
        let block = |block: &str| {
            let (asked, json) = block.split_once('\n').unwrap();
            (asked.to_owned(), serde_json::from_str(json).unwrap())
        };
        let text = self.read("printed.txt");
        text.split("$ ").skip(1).map(block).collect()
    }

    fn assert_same_rows_and_valid_sets(&self, site: &Site) {
        for (asked, then) in self.printed() {
            let Some(command) = asked.strip_prefix("takeover ") else {
                continue;
            };
            let now = site.rows(&format!("{command} --db @db"));
            assert_eq!(now.len(), then.len(), "{asked}");
            for (then, now) in then.iter().zip(&now) {
                assert!(keeps(then, now), "{asked}: {then:?} became {now:?}");
            }
        }
        for (sweep, arguments) in self.sets {
            site.ok(&format!("results {sweep} --db @db --out sets"));
            site.ok(&format!("verify {arguments}"));
        }
    }
}

/// Whether `now` has every cell of `then` that does not depend on the run or on the database.
fn keeps(then: &Row, now: &Row) -> bool {
    let mut lasting = then
        .cells()
        .filter(|(column, _)| !matches!(*column, "seconds" | "job" | "parameters" | "summary"));
    lasting.all(|(column, value)| now.has(column) && agree(value, now.get(column)))
}

fn a_released_database_prints_the_same_rows_and_keeps_its_views(site: &Site, release: &Release) {
    // Only a command that writes brings the schema up to date. This one changes no row, since the sweep has ended.
    site.ok("cancel 1 --db @db");
    site.assert_sound();
    release.assert_same_rows_and_valid_sets(site);
    for (asked, then) in release.printed() {
        if asked.starts_with("takeover ") {
            continue;
        }
        let mut now = query(site, &asked);
        assert_eq!(now.len(), then.len(), "{asked}");
        let columns = |row: &Row| Vec::from_iter(row.cells().map(|(name, _)| name.to_owned()));
        assert!(columns(&now[0]).starts_with(&columns(&then[0])), "{asked}");
        for then in &then {
            let kept = now.iter().position(|now| keeps(then, now));
            now.remove(kept.unwrap_or_else(|| panic!("{asked} lost {then:?}: {now:?}")));
        }
    }
}

fn its_studies_are_computed_again_only_under_a_new_version(site: &Site, release: &Release) {
    let by_method = "SELECT kind, version, COUNT(*) AS jobs FROM jobs GROUP BY kind, version";
    let before = query(site, by_method);
    for study in release.read("studies.txt").lines() {
        site.ok(&format!("run {study}"));
    }
    let after = query(site, by_method);
    for method in &before {
        assert!(after.contains(method), "{method:?} is not in {after:?}");
    }
    // A kind that is newer than the release has no study in it.
    let had = |kind: &&&Kind| {
        before
            .iter()
            .any(|method| method.text("kind") == Some(kind.name))
    };
    for kind in KINDS.iter().filter(had) {
        let rows = query(site, &format!("SELECT version FROM {}_jobs", kind.name));
        let is_current = |row: &Row| row.count("version") == Some(kind.version as usize);
        assert!(rows.iter().any(is_current), "{}", kind.name);
    }
    // A point that was run again shows once.
    let searches = site.count("SELECT COUNT(*) FROM search_jobs");
    let surveys = site.count("SELECT COUNT(*) FROM survey_jobs");
    assert_eq!((searches, surveys), (release.searches, release.surveys));
    site.assert_sound();
}

fn its_results_can_be_imported(site: &Site, release: &Release) {
    let target = Site::new();
    release.copy_inputs(&target);
    target.ok(&format!("import {}", site.database.location()));
    target.assert_sound();
    release.assert_same_rows_and_valid_sets(&target);
}

fn a_released_job_keeps_its_identity(site: &Site, _: &Release) {
    let sql =
        "SELECT hash, kind, version, parameters FROM jobs WHERE parameters NOT LIKE '%graph%'";
    let rows = query(site, sql);
    assert!(rows.len() > 10);
    for row in rows {
        let kind = Kind::named(row.text("kind").unwrap()).unwrap();
        let job = Job::from_json(kind, row.text("parameters").unwrap(), &Default::default());
        let version = row.count("version").map(|version| version as u32);
        let key = job.unwrap().of_version(version).key().to_string();
        assert_eq!(row.text("hash"), Some(key.as_str()));
    }
}

/// The sweeps are those of `0.2.0/served.txt`.
fn unfinished_sweeps_go_on_and_a_deleted_one_keeps_its_id(site: Site) {
    let Some(()) = V0_2_0.restore(&site) else {
        return;
    };
    let _coordinator = site.serve("");
    for (sweep, state, priority) in [(21, "running", 7), (22, "cancelled", -2)] {
        let status = site.rows(&format!("status {sweep}")).remove(0);
        assert_eq!(status.text("state"), Some(state));
        assert_eq!(status.get("priority"), priority);
    }
    assert!(site.run("status 23").err.contains("no sweep 23"));

    let _worker = site.worker("");
    site.ok("retry 22");
    assert_eq!(site.submit("rs -d 5,6 -p 1"), 24);
    let rows = site.finished(24);
    // No worker of today takes the jobs of an earlier version.
    if Kind::named("rs").unwrap().version == 1 {
        assert_eq!([site.finished(21), site.finished(22)].concat(), rows);
    }
    site.assert_sound();
}
