//! What becomes of the names of users' files: in those of sets, and on a terminal.

use std::collections::BTreeSet;

use crate::site::Site;

const QUESTION: &str = "--rule threshold:1 -p 1";

fn sets(site: &Site) -> BTreeSet<String> {
    let files = std::fs::read_dir(site.path("sets")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with('.')).collect()
}

/// Searches twice under each of these flags, all into one folder. Each must keep one file, whose name is returned.
fn assert_own_files(site: &Site, flags: &[String]) -> Vec<String> {
    let search = |flags| {
        site.ok(&format!(
            "run search {flags} {QUESTION} --effort 0.01 --out sets"
        ))
    };
    let mut files = Vec::new();
    for flags in flags {
        search(flags);
        let new = Vec::from_iter(sets(site).into_iter().filter(|name| !files.contains(name)));
        assert_eq!(new.len(), 1, "{flags}: {new:?}");
        files.extend(new);
    }
    flags.iter().for_each(|flags| drop(search(flags)));
    assert_eq!(sets(site).len(), flags.len());
    for (flags, file) in flags.iter().zip(&files) {
        site.ok(&format!("verify {flags} {QUESTION} --set 'sets/{file}'"));
    }
    files
}

#[test]
fn graphs_whose_names_are_shortened_alike_keep_their_own_sets() {
    let long = "x".repeat(60);
    let (one, two) = (format!("{long}1.txt"), format!("{long}2.txt"));
    for (first, second, name) in [
        ("a b.txt", "a_b.txt", "a_b"),
        ("a_b.txt", "a b.txt", "a_b"),
        ("a+b.txt", "a&b.txt", "a_b"),
        ("wave.1", "wave.2", "wave"),
        (&one, &two, &long[..48]),
    ] {
        let site = Site::new();
        site.write(first, "a b\nb c\n");
        site.write(second, "x y\ny z\n");
        let flags = [first, second].map(|file| format!("--graph '{file}'"));
        let files = assert_own_files(&site, &flags);
        assert_eq!(files[0], format!("{name}-threshold_1-p1.txt"));
    }
}

#[test]
fn long_names_in_another_script_fit_the_file_system() {
    let (site, long) = (Site::new(), "網".repeat(70));
    site.write(&format!("{long}.txt"), "a b\nb c\n");
    let flags = [1, 9].map(|cost| {
        site.write(
            &format!("{long}{cost}.csv"),
            format!("node,cost\nb,{cost}\n"),
        );
        format!("--graph {long}.txt --nodes {long}{cost}.csv")
    });
    let files = assert_own_files(&site, &flags);
    assert!(files.iter().all(|name| name.ends_with("-p1.txt")));
}

#[test]
fn no_escape_code_in_a_name_is_printed() {
    let (site, name) = (Site::new(), "e\x1b]0;title\x07\u{9b}2J\u{202e}");
    site.write(&format!("{name}.txt"), "a b\nb c\n");
    site.write(&format!("{name}.csv"), "node,cost\nb,2\n");
    site.write(&format!("{name}.set"), "");
    site.write(&format!("{name}.toml"), "nonsense");
    let question = format!("--graph '{name}.txt' --nodes '{name}.csv' {QUESTION}");
    for line in [
        format!(
            "run search {question} --start-from '{name}.set' --effort 0.01 --out '{name}' --log-level debug"
        ),
        format!("verify {question} --set '{name}.set'"),
        format!("verify {question} --set '{name}.lost'"),
        format!("verify {question} '{name}'"),
        format!("run '{name}.toml'"),
        format!("run '{name}.lost'"),
        format!("status --db '{name}.db'"),
        "status --db @db".into(),
        "results 1 --db @db".into(),
        "delete 1 --db @db".into(),
    ] {
        let ended = site.run(&line);
        let printed = ended.out + &ended.err;
        assert!(!printed.is_empty(), "{line:?}");
        assert!(
            !printed.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{line:?}: {printed:?}"
        );
    }
}
