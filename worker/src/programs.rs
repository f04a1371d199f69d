//! Asking other programs. A scheduler's commands may wait long for a server that is busy or down.

use std::io::{self, ErrorKind, Read, Write};
use std::process::{Command, Output, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// A worker can do without the answers that it asks for.
const WORKER_PATIENCE: Duration = Duration::from_secs(10);

/// A command that sees every batch job of this cluster. `squeue` and `scancel` take filters, formats and another
/// cluster from the user's variables, and would then pass over a job in silence.
pub fn unfiltered(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("SQUEUE_") || text.starts_with("SCANCEL_") || text == "SLURM_CLUSTERS" {
            command.env_remove(&name);
        }
    }
    command
}

/// Runs `command` with `input`, and kills it if it has not answered within `patience`.
pub fn ask(command: &mut Command, input: &str, patience: Duration) -> io::Result<Output> {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let (stdout, stderr) = (collect(child.stdout.take()), collect(child.stderr.take()));
    // A program that refuses its options reads nothing, and its exit status says so.
    let _ = child
        .stdin
        .take()
        .map(|mut pipe| pipe.write_all(input.as_bytes()));
    let answer = stdout
        .recv_timeout(patience)
        .and_then(|stdout| Ok((stdout, stderr.recv_timeout(patience)?)));
    let Ok((stdout, stderr)) = answer else {
        child.kill()?;
        child.wait()?;
        return Err(io::Error::new(
            ErrorKind::TimedOut,
            format!("it did not answer in {patience:?}"),
        ));
    };
    Ok(Output {
        status: child.wait()?,
        stdout,
        stderr,
    })
}

fn collect(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (send, all) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
        send.send(bytes)
    });
    all
}

/// What a program prints, if it exists and answers in time.
pub(crate) fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    match ask(unfiltered(program).args(arguments), "", WORKER_PATIENCE) {
        Ok(output) => Some(String::from_utf8_lossy(&output.stdout).into_owned()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => {
            tracing::warn!("going on without {program}: {error}");
            None
        }
    }
}
