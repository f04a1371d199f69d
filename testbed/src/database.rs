//! An empty database of either kind.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::{Process, Signal, eventually, free_port, is_root, skip};

/// Postgres refuses to run as root, and this user exists everywhere.
pub const NOBODY: u32 = 65534;

/// Which database.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backend {
    /// A file.
    Sqlite,
    /// A server of its own, from this machine's binaries.
    Postgres,
}

/// A database that is gone when this is dropped.
pub struct Database {
    postgres: Option<Postgres>,
    folder: TempDir,
}

struct Postgres {
    binaries: PathBuf,
    port: u16,
    server: Option<Process>,
}

/// Where `initdb` is: on the path, or where Debian keeps it.
fn postgres_binaries() -> Option<PathBuf> {
    let debian = std::fs::read_dir("/usr/lib/postgresql")
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path().join("bin"));
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path)
        .chain(debian)
        .find(|folder| folder.join("initdb").exists())
}

impl Postgres {
    fn command(&self, program: &str, folder: &Path) -> Command {
        let mut command = Command::new(self.binaries.join(program));
        if is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command.current_dir(folder).env_clear().args(["-D", "data"]);
        command
    }
}

impl Database {
    /// `None`, after saying that the test is skipped, where there is no Postgres.
    pub fn new(backend: Backend) -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        if backend == Backend::Sqlite {
            return Some(Self {
                postgres: None,
                folder,
            });
        }
        let Some(binaries) = postgres_binaries() else {
            skip("Postgres (initdb)");
            return None;
        };
        if is_root() {
            std::os::unix::fs::chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let postgres = Postgres {
            binaries,
            port: free_port(),
            server: None,
        };
        let options = [
            "--username=takeover",
            "--auth=trust",
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync",
        ];
        let made = postgres
            .command("initdb", folder.path())
            .args(options)
            .output()
            .unwrap();
        assert!(
            made.status.success(),
            "{}",
            String::from_utf8_lossy(&made.stderr)
        );
        let mut database = Self {
            postgres: Some(postgres),
            folder,
        };
        database.restart();
        Some(database)
    }

    /// What `--db` takes.
    pub fn location(&self) -> String {
        match &self.postgres {
            Some(postgres) => format!("postgres://takeover@127.0.0.1:{}/postgres", postgres.port),
            None => self.folder.path().join("takeover.db").display().to_string(),
        }
    }

    /// The folder of the SQLite file, or of Postgres' socket and its `data`.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The port of the Postgres server.
    pub fn port(&self) -> u16 {
        self.postgres.as_ref().unwrap().port
    }

    /// Writes a file into Postgres' `data`, such as `pg_hba.conf`. It counts from the next restart.
    pub fn configure(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.path().join("data").join(name);
        std::fs::write(&path, content).unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o600)).unwrap();
        if is_root() {
            std::os::unix::fs::chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }

    /// The Postgres server.
    pub fn server(&mut self) -> Option<&mut Process> {
        self.postgres.as_mut()?.server.as_mut()
    }

    /// Kills the Postgres server, if there is one, and waits until a new one has recovered.
    pub fn restart(&mut self) {
        let Some(postgres) = &mut self.postgres else {
            return;
        };
        // A new server refuses to start while a process of the old one lingers.
        eventually("Postgres starts", || {
            postgres.server = None;
            let mut command = postgres.command("postgres", self.folder.path());
            command.args(["-h", "127.0.0.1", "-p", &postgres.port.to_string()]);
            command.arg("-k").arg(self.folder.path());
            // So that a killed server leaves nothing in /dev/shm.
            command.args(["-c", "dynamic_shared_memory_type=mmap"]);
            let server = postgres.server.insert(Process::start(&mut command));
            eventually("Postgres speaks", || {
                !server.is_running() || server.log().contains("is ready to accept")
            });
            server.is_running()
        });
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // Told to quit, Postgres gives back its shared memory.
        if let Some(server) = self.server() {
            server.signal(Signal::QUIT);
            server.wait();
        }
    }
}
