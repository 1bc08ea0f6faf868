//! The Python adapters of `models/`, carried inside the program so that they work wherever it is
//! installed. Once unpacked, each runs as any other external worker does.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;
use std::{fs, io};

use tempfile::TempDir;

use super::export;

pub(super) const PYTHON: &str = "python3";

/// What every adapter is unpacked with. Python runs a folder's `__main__.py`.
const SHARED_FILES: [(&str, &str); 3] = [
    ("__main__.py", include_str!("../../models/launch.py")),
    ("exported_mip.py", include_str!("../../models/exported_mip.py")),
    ("worker_protocol.py", include_str!("../../models/worker_protocol.py")),
];

const ADAPTERS: &[Adapter] = &[
    Adapter {
        name: "cp-sat",
        source: include_str!("../../models/cp_sat.py"),
        packages: "ortools",
        reads_our_model: false,
    },
    Adapter {
        name: "cp-optimizer",
        source: include_str!("../../models/cp_optimizer.py"),
        packages: "cplex docplex",
        reads_our_model: false,
    },
    Adapter {
        name: "scip",
        source: include_str!("../../models/scip.py"),
        packages: "pyscipopt",
        reads_our_model: true,
    },
];

/// Another solver, and the Python module that makes a worker of it.
#[derive(Debug)]
pub(crate) struct Adapter {
    pub name: &'static str,
    source: &'static str,
    /// As `pip install` takes them.
    packages: &'static str,
    /// Whether it solves our own MIP model, which not every build has.
    reads_our_model: bool,
}

impl Adapter {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        ADAPTERS.iter()
    }

    /// Why this build cannot run it, if it cannot.
    pub(super) fn obstacle(&self) -> Option<String> {
        let cause = export::formulation().err().filter(|_| self.reads_our_model)?;
        Some(format!("{} cannot run: {cause}", self.name))
    }

    /// Writes the modules to a new folder, which must outlive the command that runs them.
    pub(super) fn unpack(&self) -> io::Result<(Command, TempDir)> {
        let mut builder = tempfile::Builder::new();
        // Python imports from this folder, so nobody else may write to it.
        let private = fs::Permissions::from_mode(0o700);
        let folder = builder.prefix("fjssp-compare-").permissions(private).tempdir()?;
        for (name, source) in SHARED_FILES.into_iter().chain([("adapter.py", self.source)]) {
            fs::write(folder.path().join(name), source)?;
        }
        let mut command = Command::new(python_of_our_environment().unwrap_or(PYTHON.into()));
        command.arg(folder.path()).arg(self.installation_advice());
        // A worker that is killed cannot remove its temporary files, so they go with the folder.
        command.env("TMPDIR", folder.path());
        Ok((command, folder))
    }

    pub(super) fn installation_advice(&self) -> String {
        format!("{} needs `pip install {}`", self.name, self.packages)
    }
}

/// A wheel puts this program into a virtual environment, which need not be activated.
fn python_of_our_environment() -> Option<PathBuf> {
    let python = std::env::current_exe().ok()?.with_file_name(PYTHON);
    let is_virtual = python.parent()?.with_file_name("pyvenv.cfg").is_file();
    (is_virtual && python.is_file()).then_some(python)
}
