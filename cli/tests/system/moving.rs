//! `import` and `delete`.

use std::cell::Cell;
use std::io::Write;
use std::process::Stdio;

use takeover_coordinator::{Access, Coordinator, Imported, Policy};
use takeover_shared::Row;
use takeover_testbed::{Backend, eventually};

use crate::reading::contents;
use crate::released::database::restore;
use crate::site::{ENDLESS, SHORT, Site, block_on};

on_both!(
    a_released_database_is_read_and_imported_as_it_is,
    what_is_false_or_unfinished_is_left_out_and_computed_on_retry,
    an_import_may_be_killed_and_ends_the_jobs_that_wait,
    a_sweep_takes_with_it_only_what_no_other_needs,
    a_running_sweep_is_deleted_through_its_coordinator,
    a_sweep_that_is_deleted_while_it_is_imported_is_never_taken_for_whole,
    sweeps_that_lack_jobs_or_a_graph_are_found_and_mended,
);

const RING: &str = "a b\nb c\nc d\nd e\ne f\nf a\n";
const RSB: &str = "rsb -p 1 --members 1000 --sweeps 40";

fn counts(site: &Site) -> [i64; 7] {
    [
        "SELECT COUNT(*) FROM sweeps",
        "SELECT COUNT(*) FROM jobs",
        "SELECT COUNT(*) FROM details",
        "SELECT COUNT(*) FROM members",
        "SELECT COUNT(*) FROM graphs",
        "SELECT COUNT(*) FROM graph_chunks",
        "SELECT COUNT(*) FROM finished_jobs",
    ]
    .map(|sql| site.count(sql))
}

/// The summary and the jobs of the first sweeps, with their seconds.
fn printed(site: &Site, sweeps: i64) -> Vec<String> {
    let views = (1..=sweeps).flat_map(|sweep| [format!("{sweep}"), format!("{sweep} --jobs")]);
    let print = |view| site.ok(&format!("results {view} --db @db --format csv"));
    views.map(print).collect()
}

/// It goes to the other kind of database, and from there back into the first kind.
fn a_released_database_is_read_and_imported_as_it_is(mut old: Site) {
    let Some(()) = restore(&old) else { return };
    let backends = match old.database.server() {
        Some(_) => [Backend::Sqlite, Backend::Postgres],
        None => [Backend::Postgres, Backend::Sqlite],
    };
    let [Some(other), Some(same)] = backends.map(Site::on) else {
        return;
    };
    let files = || (backends[1] == Backend::Sqlite).then(|| contents(old.database.folder()));
    let migrations = "SELECT COUNT(*) FROM takeover_migrations";
    let (rows, applied) = (counts(&old), old.count(migrations));
    let bytes = files();
    let unmigrated = old.ok("results 6 --db @db --format csv");
    old.ok("status --db @db");
    old.assert_sound();

    for (source, target) in [
        (&old, &other),
        (&other, &same),
        (&old, &same),
        (&same, &other),
    ] {
        target.ok(&format!("import {}", source.database.location()));
        assert_eq!(counts(target), rows);
        assert_eq!(
            target.count("SELECT COUNT(*) FROM sweeps WHERE state <> 'done'"),
            0
        );
        target.assert_sound();
    }
    assert!(files() == bytes && old.count(migrations) == applied);

    old.ok("cancel 1 --db @db");
    assert!(old.count(migrations) > applied);
    assert_eq!(old.ok("results 6 --db @db --format csv"), unmigrated);
    assert_eq!(printed(&same, rows[0]), printed(&old, rows[0]));
    same.write("club.txt", old.read("club.txt"));
    same.ok("results 6 --db @db --out sets");
    same.ok("verify --graph club.txt --set sets/club-threshold_2-p2.txt -p 2 --rule threshold:2");

    // Old versions' sweeps go as wholly as new ones.
    for sweep in 1..=rows[0] {
        same.ok(&format!("delete {sweep} --yes --db @db"));
    }
    assert_eq!(counts(&same), [0; 7]);
}

fn what_is_false_or_unfinished_is_left_out_and_computed_on_retry(target: Site) {
    let source = Site::new();
    let study = format!("{SHORT} --seed 1..6");
    let expected = source.rows(&format!("run {study} --jobs"));
    source.write("ring.txt", RING);
    source.ok("run search --graph ring.txt -p 1");
    for damage in [
        // The set of another graph, which is of the size that is claimed.
        "UPDATE details SET detail = (SELECT detail FROM details WHERE job = 1) WHERE job = 2",
        "UPDATE jobs SET summary = (SELECT summary FROM jobs WHERE id = 1) WHERE id = 2",
        "UPDATE jobs SET parameters = replace(parameters, '\"p\":1', '\"p\":2') WHERE id = 3",
        "UPDATE jobs SET state = 'queued', summary = NULL WHERE id = 4",
        "UPDATE graph_chunks SET data = substr(data, 2)",
    ] {
        source.execute(damage);
    }
    let ended = target.run(&format!(
        "import {} --format json",
        source.database.location()
    ));
    for why in [
        "imported 3 results",
        "does not reach",
        "its hash",
        "is damaged",
    ] {
        assert!(
            ended.code == Some(1) && ended.err.contains(why),
            "{why}: {ended:?}"
        );
    }
    let [sweep] = &ended.rows()[..] else {
        panic!("{ended:?}")
    };
    assert_eq!(
        (sweep.text("state"), sweep.count("done")),
        (Some("cancelled"), Some(3))
    );
    target.assert_sound();

    let _running = [target.serve(""), target.worker("")];
    target.ok("retry 1");
    assert_eq!(target.finished(1), expected);
    target.assert_sound();
}

fn an_import_may_be_killed_and_ends_the_jobs_that_wait(target: Site) {
    let source = Site::new();
    let study = |seeds| format!("hpr -d 3 -p 1 -n 10 --iterations 2 --seed {seeds}");
    let expected = source.rows(&format!("run {} --jobs", study("1..2100")));
    let _coordinator = target.serve("");
    let waiting = target.submit(&study("2091..2100"));

    let import = format!("import {}", source.database.location());
    let mut first = target.start(&import);
    eventually("results arrive", || {
        target.count("SELECT COUNT(*) FROM details") > 0
    });
    first.kill();
    target.assert_sound();
    target.ok(&import);
    assert_eq!(target.finished(waiting), expected[2090..]);
    let sweeps: Vec<Row> = target.rows("status");
    let sweep = sweeps[1].count("sweep").unwrap() as i64;
    assert_eq!((sweeps.len(), target.finished(sweep)), (2, expected));

    // More jobs than one transaction takes.
    target.ok(&format!("delete {sweep} --yes"));
    assert_eq!(target.count("SELECT COUNT(*) FROM jobs"), 10);
    target.assert_sound();
}

/// What `delete` says when it is given this answer.
fn answer(site: &Site, sweep: i64, answer: &str) -> (Option<i32>, String) {
    let mut command = site.command(&format!("delete {sweep} --db @db"));
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(answer.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn a_sweep_takes_with_it_only_what_no_other_needs(site: Site) {
    site.write("ring.txt", RING);
    site.write("path.txt", &RING[4..]);
    site.ok("run search --graph ring.txt -p 1");
    site.ok(&format!("run {RSB} -d 3"));
    let (rows, before) = (counts(&site), printed(&site, 2));
    site.ok("run search --graph ring.txt --graph path.txt -p 1,2");
    site.ok(&format!("run {RSB} -d 3,4"));

    let all = counts(&site);
    for no in ["", "\n", "n\n"] {
        let (code, said) = answer(&site, 3, no);
        for part in [
            "3 results",
            "the graph path.txt",
            "keep 1 job",
            "nothing was deleted",
        ] {
            assert!(code == Some(1) && said.contains(part), "{part}: {said}");
        }
        assert!(!said.contains("the graph ring.txt"), "{said}");
    }
    assert_eq!(counts(&site), all);
    assert_eq!(answer(&site, 3, "yes\n").0, Some(0));
    site.ok("delete 4 --yes --db @db");
    assert_eq!((counts(&site), printed(&site, 2)), (rows, before));
    site.assert_sound();

    // A script that is run again must not meet another sweep under the same id.
    site.ok("run rs -d 3 -p 1");
    assert_eq!(site.run("delete 4 --yes --db @db").code, Some(2));
    site.ok("results 5 --db @db");
}

fn a_running_sweep_is_deleted_through_its_coordinator(site: Site) {
    let _coordinator = site.serve("");
    let worker = site.worker("");
    let endless = site.submit(&format!("{ENDLESS} --seed 1..3"));
    worker.await_log("job started");
    let ended = site.run(&format!("delete {endless} --yes"));
    assert!(
        ended.code == Some(0) && ended.err.contains("3 unfinished jobs"),
        "{ended:?}"
    );
    // The worker has one core, so this ends only if the endless job is stopped.
    let study = format!("{SHORT} --seed 1..3");
    assert_eq!(site.finished(site.submit(&study)), site.undisturbed(&study));
    assert_eq!(site.rows("status").len(), 1);
    site.assert_sound();
}

/// Two graphs, so that an import takes two batches.
const ON_TWO_GRAPHS: &str = "hpr --graph ring.txt --graph path.txt -p 1 --iterations 5 --seed 1..3";

fn write_graphs(site: &Site) {
    site.write("ring.txt", RING);
    site.write("path.txt", &RING[4..]);
}

/// An import that is `interrupted` after its first batch of results.
fn import_around(source: &Site, target: &Site, interrupted: impl FnOnce() + Send) -> Imported {
    let interrupted = Cell::new(Some(interrupted));
    let open = async |site: &Site, access| {
        let location = site.database.location().parse().unwrap();
        Coordinator::open_for(access, &location, Policy::default())
            .await
            .unwrap()
    };
    block_on(async {
        let (source, target) = (
            open(source, Access::Read).await,
            open(target, Access::Create).await,
        );
        // On a thread of its own, since a query of the test starts a runtime.
        let progress = |_, _| {
            if let Some(act) = interrupted.take() {
                std::thread::scope(|scope| drop(scope.spawn(act)));
            }
        };
        let imported = target.import(&source, progress).await.unwrap();
        source.close().await;
        target.close().await;
        imported
    })
}

/// Takes the first jobs out of the first sweep, as one transaction of a deletion does.
fn lose_jobs(site: &Site) {
    site.execute("DELETE FROM members WHERE job <= 2");
    site.execute("DELETE FROM details WHERE job <= 2");
    site.execute("DELETE FROM jobs WHERE id <= 2");
}

fn states(site: &Site) -> Vec<String> {
    let rows = site.execute("SELECT state FROM sweeps ORDER BY id");
    rows.iter().map(|row| sqlx::Row::get(row, 0)).collect()
}

fn a_sweep_that_is_deleted_while_it_is_imported_is_never_taken_for_whole(source: Site) {
    let (backup, target) = (Site::new(), Site::new());
    write_graphs(&backup);
    backup.ok(&format!("run {ON_TWO_GRAPHS}"));
    let restore = format!("import {}", backup.database.location());
    source.ok(&restore);

    let imported = import_around(&source, &target, || {
        source.execute("UPDATE sweeps SET state = 'cancelled', planned_at = NULL");
        lose_jobs(&source);
    });
    assert!(imported.refusals.is_empty(), "{imported:?}");
    assert_eq!(states(&target), ["cancelled"]);
    target.ok(&restore);
    assert_eq!(
        (states(&target), printed(&target, 1)),
        (vec!["done".into()], printed(&backup, 1))
    );

    // The source's results and graphs go altogether, which is no damage to report.
    source.ok(&restore);
    let other = Site::new();
    let imported = import_around(&source, &other, || {
        drop(source.ok("delete 1 --yes --db @db"))
    });
    assert!(
        imported.refusals.is_empty() && imported.sweeps.is_empty(),
        "{imported:?}"
    );
    assert_eq!(
        (
            imported.results,
            other.count("SELECT COUNT(*) FROM details")
        ),
        (3, 3)
    );
}

fn sweeps_that_lack_jobs_or_a_graph_are_found_and_mended(site: Site) {
    let (backup, copy) = (Site::new(), Site::new());
    write_graphs(&backup);
    backup.ok(&format!("run {ON_TWO_GRAPHS}"));
    let restore = format!("import {}", backup.database.location());
    site.ok(&restore);
    site.write("kite.txt", "a b\nb c\nc a\nc d\n");
    let on_the_kite = "hpr --graph kite.txt -p 1 --iterations 5";
    site.ok(&format!("run {on_the_kite}"));
    site.ok(&format!("run {on_the_kite} --seed 2"));

    // As the races of an earlier release have left it.
    lose_jobs(&site);
    for damage in [
        "DELETE FROM details WHERE job = 3 OR job > 6",
        "UPDATE jobs SET state = 'failed', summary = NULL, attempts = 1, error = 'no graph' WHERE id > 6",
        "DELETE FROM graph_chunks WHERE hash IN (SELECT hash FROM graphs WHERE name = 'kite.txt')",
        "DELETE FROM graphs WHERE name = 'kite.txt'",
        "UPDATE sweeps SET examined = 0",
    ] {
        site.execute(damage);
    }
    let ended = site.run("check");
    for flaw in [
        "sweep 1 lacks some of its jobs",
        "sweep 2 lacks its copy of kite.txt",
    ] {
        assert!(
            ended.code == Some(1) && ended.err.contains(flaw),
            "{ended:?}"
        );
    }
    copy.run(&format!("import {}", site.database.location()));
    assert_eq!(states(&copy), ["cancelled"]);
    let shown = site.run("results 2 --db @db");
    assert!(shown.err.contains("failed: hpr"), "{shown:?}");

    site.ok("delete 3 --yes --db @db");
    assert_eq!(states(&site), ["cancelled"; 2]);
    site.assert_sound();
    let refused = site.run("retry 2 --db @db");
    assert!(
        refused.code == Some(2) && refused.err.contains("kite.txt"),
        "{refused:?}"
    );

    site.ok(&restore);
    assert_eq!(states(&site), ["done", "cancelled"]);
    let trace = "results 1 --db @db --rows trace";
    assert_eq!(
        (printed(&site, 1), site.ok(trace)),
        (printed(&backup, 1), backup.ok(trace))
    );
    assert_eq!(site.count("SELECT COUNT(*) FROM details"), 6);
    let rows = site.rows(&format!("run {on_the_kite}"));
    site.ok("retry 2 --db @db");
    assert_eq!(site.rows("results 2 --db @db"), rows);
    site.assert_sound();
}

#[test]
fn import_and_delete_count_results_as_status_does() {
    let (old, target) = (Site::new(), Site::new());
    let Some(()) = restore(&old) else { return };
    let jobs = old.count("SELECT COUNT(DISTINCT job) FROM members");
    let import = format!("import {}", old.database.location());
    let said = target.run(&import).err;
    assert!(
        said.contains(&format!("imported {jobs} results")) && said.contains("1 answer "),
        "{said}"
    );
    let said = target.run(&import).err;
    assert!(
        said.contains(&format!("; {jobs} results here already")),
        "{said}"
    );

    let sweep = target.count("SELECT MIN(id) FROM sweeps WHERE rounds = 1");
    let said = target.run(&format!("delete {sweep} --yes --db @db")).err;
    let gone = jobs - target.count("SELECT COUNT(DISTINCT job) FROM members");
    assert!(
        said.contains(&format!("with {gone} results")) && said.contains("1 answer "),
        "{said}"
    );
}

/// A trigger stands in for the deletion, so that it comes just after the upload.
#[test]
fn a_graph_that_is_deleted_before_its_first_use_is_sent_again() {
    let (source, target) = (Site::new(), Site::new());
    write_graphs(&source);
    for (site, line) in [
        (&source, format!("run {ON_TWO_GRAPHS}")),
        (&target, format!("import {}", source.database.location())),
    ] {
        site.ok("run rs -d 3 -p 1");
        site.execute(
            "CREATE TRIGGER overtake AFTER INSERT ON graphs WHEN NOT EXISTS (SELECT 1 FROM deleted_sweeps) BEGIN
                DELETE FROM graphs; DELETE FROM graph_chunks; INSERT INTO deleted_sweeps VALUES (0);
            END",
        );
        site.ok(&line);
        assert_eq!(site.count("SELECT COUNT(*) FROM deleted_sweeps"), 1);
        assert_eq!(states(site), ["done"; 2]);
        site.assert_sound();
    }
}

#[test]
fn a_table_of_nodes_directions_and_weights_travel_and_go_with_their_graph() {
    let (source, target) = (Site::new(), Site::new());
    source.write("arcs.csv", "source,target,weight\na,b,2\nb,c,0.5\nc,a,1\n");
    source.write("costs.csv", "node,cost\na,1.5\nc,4\n");
    let study =
        "search --graph arcs.csv --directed --weights --rule threshold:1 -p inf --effort 0.01";
    source.ok(&format!("run {study} --nodes costs.csv"));
    source.ok(&format!("run {study}"));
    target.ok(&format!("import {}", source.database.location()));
    assert_eq!(printed(&target, 2), printed(&source, 2));
    assert_eq!(
        target.text("SELECT MAX(nodes) FROM search_jobs"),
        "costs.csv"
    );
    target.ok("delete 1 --yes --db @db");
    assert_eq!(counts(&target), [1; 7]);
}

#[test]
fn an_import_that_would_go_astray_is_refused_before_it_writes() {
    let site = Site::new();
    site.ok("run rs -d 3 -p 1 --db theirs.db");
    for (line, why) in [
        ("import missing.db", "does not exist"),
        ("import theirs.db --db ./theirs.db", "the database itself"),
        (
            "import postgres:/me:sesame@127.0.0.1/x",
            "neither a file nor",
        ),
    ] {
        let ended = site.run(line);
        let is_refused = ended.code == Some(2) && ended.err.contains(why);
        assert!(is_refused && !ended.err.contains("sesame"), "{ended:?}");
    }
    let mut through_server = site.command("import theirs.db");
    let ended = crate::site::Ended::of(through_server.env_remove("TAKEOVER_DB"));
    assert!(
        ended.code == Some(2) && ended.err.contains("--db"),
        "{ended:?}"
    );
    assert!(contents(site.database.folder()).is_empty() && !site.path("takeover.db").exists());
}
