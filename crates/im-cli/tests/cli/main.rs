//! The binary, run as a user runs it.

mod ad_exports;
mod advice;
mod allocate;
mod campaign;
mod cascades;
mod destinations;
mod epidemics;
mod follower_counts;
mod formats;
mod graphs;
mod implied_models;
mod learn;
mod library;
mod logs;
mod lookalikes;
#[cfg(all(feature = "mpi", target_os = "linux"))]
mod mpi;
mod opinion;
mod ordinary_tables;
mod outputs;
mod real_data;
mod seeds;
mod tables;
mod weights;

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A folder to run commands in.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        json_in(self.0.path(), arguments)
    }

    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        succeed_in(self.0.path(), arguments)
    }

    /// Asserts a failure with one line that holds `cause`.
    #[track_caller]
    fn refuses(&self, arguments: &str, cause: &str) {
        let output = run_in(self.0.path(), arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(),
            "{arguments}: {message}"
        );
        assert!(message.contains(cause) && message.lines().count() == 1, "{arguments}: {message}");
    }
}

fn run_in(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_influmax"));
    command.current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

#[track_caller]
fn succeed_in(folder: &Path, arguments: &str) -> String {
    let output = run_in(folder, arguments);
    assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn json_in(folder: &Path, arguments: &str) -> Value {
    let object: Value =
        serde_json::from_str(&succeed_in(folder, &format!("{arguments} --json"))).unwrap();
    assert!(object["seconds"].is_f64());
    object
}

#[track_caller]
fn assert_close(found: &Value, expected: f64, tolerance: f64) {
    let error = (found.as_f64().unwrap() - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{found} is not {expected}");
}
