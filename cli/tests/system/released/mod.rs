//! What each release wrote and spoke still works. A release has a folder here, which `make.sh` filled with its binary.

use std::path::PathBuf;

use crate::site::in_repository;

pub mod database;
mod protocol;

/// A release, and what the tests must know of its database.
struct Release {
    version: &'static str,
    /// The user's files that its studies read.
    inputs: &'static [&'static str],
    /// Sweeps that found a set, each with the arguments of `verify` that replay it.
    sets: &'static [(i64, &'static str)],
    /// The points of `search` and of `survey` that its studies need today.
    searches: i64,
    surveys: i64,
}

const V0_1_0: Release = Release {
    version: "0.1.0",
    inputs: &["club.txt", "mixed.toml"],
    sets: &[(
        6,
        "--graph club.txt --set sets/club-threshold_2-p2.txt -p 2 --rule threshold:2",
    )],
    searches: 11,
    // Version 2 of `rsb` needs this one job of a new kind, and none of its populations again.
    surveys: 1,
};

const V0_2_0: Release = Release {
    version: "0.2.0",
    inputs: &["office.csv", "people.csv", "prices.csv", "mixed.toml"],
    sets: &[
        (
            15,
            "--graph office.csv -p 1 --states 3 --set sets/office-states3-p1.txt",
        ),
        (
            18,
            "--graph office.csv -p 2 --cover 50% --hold --set sets/office-hold-cover0.5-p2.txt",
        ),
        (
            19,
            "--graph office.csv -p 2 --budget 3 --directed --set sets/office-directed-budget3-p2.txt",
        ),
        (
            20,
            "--graph office.csv --nodes people.csv -p inf --rule threshold:50% --weights \
             --set sets/office-people-threshold_50pc-weights-pinf.txt",
        ),
    ],
    searches: 12,
    surveys: 2,
};

impl Release {
    /// From the root of the repository.
    fn folder(&self) -> String {
        format!("cli/tests/system/released/{}", self.version)
    }

    fn path(&self, name: &str) -> PathBuf {
        in_repository(&self.folder()).join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}
