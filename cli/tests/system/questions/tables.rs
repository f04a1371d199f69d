//! The flags that say how to read a table of nodes.

use crate::site::Site;

#[test]
fn a_table_is_read_as_saved_by_the_flags_of_a_command_or_a_study() {
    let site = Site::new();
    site.write("star.csv", "source,target\na,b\na,c\n");
    site.write("people.csv", "Id;Price (EUR)\na;1.200\nb;900\nc;800\ne;5\n");
    site.write("gifts.csv", "who,gift,cost\nb,1,700\n");
    let ask = "--graph star.csv --nodes people.csv --rule threshold:1 -p 1";
    let mut flags = String::new();
    for (cause, fix) in [
        ("sets nothing", "--node-columns 'cost=Price (EUR)'"),
        ("try --decimal point", "--decimal comma"),
        ("no node for 1 row: \"e\" (line 5)", "--isolated keep"),
    ] {
        let ended = site.run(&format!("run search {ask} {flags}"));
        assert!(
            ended.code == Some(2) && ended.err.contains(cause),
            "{}",
            ended.err
        );
        flags += &format!(" {fix}");
    }
    let job = site
        .rows(&format!("run search {ask} {flags} --jobs --out sets"))
        .remove(0);
    assert_eq!((job.count("n"), job.count("cost")), (Some(4), Some(1205)));
    site.ok(&format!(
        "verify {ask} {flags} --set sets/star-people-threshold_1-p1.txt"
    ));

    site.write(
        "study.toml",
        "graph = 'star.csv'\nnodes = 'people.csv'\nnode_columns = 'cost=2'\nisolated = 'skip'\n\
         [[search]]\nrule = 'threshold:1'\np = 3\nincentives = 'gifts.csv'\nincentive-columns = 'boost=gift'\n",
    );
    assert_eq!(
        site.rows("run study.toml --decimal comma --jobs")[0].count("cost"),
        Some(700)
    );
}
