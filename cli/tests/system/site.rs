//! A folder with a database of its own, in which the binary runs.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use sqlx::Connection;
use takeover_shared::Row;
use takeover_testbed::{Backend, Database, Process, eventually, free_port};
use tempfile::TempDir;
use tokio::signal::unix::{SignalKind, signal};

pub const BINARY: &str = env!("CARGO_BIN_EXE_takeover");

/// A study whose jobs take some milliseconds each; add `--seed`.
pub const SHORT: &str = "hpr -d 4 -p 1 -n 300 --iterations 300";

/// A study whose jobs outlast any test: annealing that never cools. HPR would come to rest, and stop.
pub const ENDLESS: &str = "anneal -d 4 -p 1 -n 2000 --alpha 1 --steps 1e13";

/// Whether the tests were started with SIGHUP or SIGINT ignored, as under `nohup` or in the background of a script.
///
/// Children would ignore them too. A handler is not inherited, so such a signal gets one here, which does nothing.
static IGNORES_SIGNALS: LazyLock<bool> = LazyLock::new(|| {
    let survives = |name: &str| {
        let script = format!("kill -{name} $$");
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    };
    let mut ignored = vec![
        ("HUP", SignalKind::hangup()),
        ("INT", SignalKind::interrupt()),
    ];
    ignored.retain(|(name, _)| survives(name));
    for &(_, kind) in &ignored {
        // On a thread of its own, since the caller may be within a runtime.
        std::thread::spawn(move || block_on(async { drop(signal(kind).unwrap()) }))
            .join()
            .unwrap();
    }
    !ignored.is_empty()
});

pub struct Site {
    pub database: Database,
    folder: TempDir,
    /// Where the coordinator listens, or will.
    pub port: u16,
}

/// What a command left behind.
#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ended {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.out
    }

    /// The JSON rows, less the one column that differs from run to run.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<Row> =
            serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no rows: {self:?}"));
        rows.iter_mut().for_each(|row| drop(row.remove("seconds")));
        rows
    }
}

impl Site {
    pub fn on(backend: Backend) -> Option<Self> {
        Some(Self {
            database: Database::new(backend)?,
            folder: tempfile::tempdir().unwrap(),
            port: free_port(),
        })
    }

    pub fn new() -> Self {
        Self::on(Backend::Sqlite).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A shell script that can be run.
    pub fn write_program(&self, name: &str, script: &str) {
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        let mode = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(self.path(name), mode).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, in the folder. The variables stand in for `--db` and `--server`, so that no default is ever used.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path());
        if *IGNORES_SIGNALS {
            // The terminal's signals are still not meant for it.
            command.process_group(0);
        }
        for (name, _) in std::env::vars_os() {
            if [
                "TAKEOVER_",
                "SLURM_",
                "SBATCH_",
                "SQUEUE_",
                "SCANCEL_",
                "PBS_",
            ]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
            {
                command.env_remove(name);
            }
        }
        command.env("TAKEOVER_DB", self.database.location());
        command.env("TAKEOVER_SERVER", format!("127.0.0.1:{}", self.port));
        command
    }

    /// The binary with these arguments, in which `@db` is the database.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(&line.replace("@db", &self.database.location())).unwrap());
        command
    }

    pub fn run(&self, line: &str) -> Ended {
        Ended::of(&mut self.command(line))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).success()
    }

    #[track_caller]
    pub fn rows(&self, line: &str) -> Vec<Row> {
        let ended = self.run(&format!("{line} --format json"));
        assert_eq!(ended.code, Some(0), "{ended:?}");
        ended.rows()
    }

    pub fn start(&self, line: &str) -> Process {
        Process::start(&mut self.command(line))
    }

    /// The binary under `sh`, after `setup`.
    pub fn start_after(&self, setup: &str, line: &str) -> Process {
        let script = format!("{setup}; exec \"$0\" {line}");
        Process::start(self.program("sh").args(["-c", &script, BINARY]))
    }

    pub fn serve(&self, flags: &str) -> Process {
        let coordinator = self.start(&format!("serve --listen 127.0.0.1:{} {flags}", self.port));
        coordinator.await_log("listening on");
        coordinator
    }

    pub fn worker(&self, flags: &str) -> Process {
        self.start(&format!("worker --threads 1 --log-level debug {flags}"))
    }

    #[track_caller]
    pub fn submit(&self, study: &str) -> i64 {
        self.ok(&format!("submit {study}")).trim().parse().unwrap()
    }

    /// Waits until a column of the sweep's status has a value that `is_it`.
    #[track_caller]
    pub fn await_status(&self, sweep: i64, column: &str, is_it: impl Fn(&Value) -> bool) {
        eventually(&format!("sweep {sweep} has the expected {column}"), || {
            let ended = self.run(&format!("status {sweep} --format json"));
            ended.code == Some(0) && is_it(ended.rows()[0].get(column))
        });
    }

    /// The rows of a sweep's jobs, once it has ended.
    #[track_caller]
    pub fn finished(&self, sweep: i64) -> Vec<Row> {
        self.await_status(sweep, "state", |state| state == "done");
        self.rows(&format!("results {sweep} --jobs"))
    }

    /// The rows of a study's jobs in a run that nothing disturbs.
    pub fn undisturbed(&self, study: &str) -> Vec<Row> {
        self.rows(&format!("run {study} --jobs --db undisturbed.db"))
    }

    /// The whole number that a query gives.
    pub fn count(&self, sql: &'static str) -> i64 {
        sqlx::Row::get(&self.execute(sql)[0], 0)
    }

    pub fn text(&self, sql: &'static str) -> String {
        sqlx::Row::get(&self.execute(sql)[0], 0)
    }

    pub fn execute(&self, sql: &'static str) -> Vec<sqlx::any::AnyRow> {
        let location = self.database.location();
        let url = if location.contains("://") {
            location
        } else {
            format!("sqlite://{location}")
        };
        sqlx::any::install_default_drivers();
        block_on(async {
            let mut connection = sqlx::AnyConnection::connect(&url).await.unwrap();
            let rows = sqlx::query(sql).fetch_all(&mut connection).await.unwrap();
            connection.close().await.unwrap();
            rows
        })
    }

    #[track_caller]
    pub fn assert_sound(&self) {
        self.ok("check");
    }
}

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(future)
}

/// Whether a program is on the path.
pub fn has(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).exists())
}

/// A file of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("..")
        .join(path)
}
