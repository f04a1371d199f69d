use super::*;
use crate::Instance;

/// The instance that a table of this `purpose` makes of `network`, and its notes.
pub fn read(
    mut network: Network,
    text: &str,
    asked: (&'static Purpose, Option<&str>),
    isolated: Option<Isolated>,
) -> Result<(Instance, String), Invalid> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let table = UserTable::load(file.path(), asked.0, asked.1)?;
    let table = UserTable::new(("", table), asked, &mut network, isolated)?;
    let is_about_nodes = asked.0.flag == Purpose::NODES.flag;
    let (instance, notes) = Instance::of_tables(
        network,
        is_about_nodes.then_some(&table),
        (!is_about_nodes).then_some(&table),
    )?;
    Ok((instance, notes.concat()))
}

fn star(names: [&str; 3]) -> Network {
    Network::from_links(&names, &[(0, 1, 2.0), (0, 2, 0.5)], true, true).unwrap()
}

fn costs(names: [&str; 3], text: &str, named: Option<&str>) -> Result<Vec<f64>, Invalid> {
    let (instance, _) = read(star(names), text, (&Purpose::NODES, named), None)?;
    Ok(instance.table().unwrap().cost.clone())
}

#[test]
fn the_key_is_the_one_column_that_matches_the_graph() {
    let (letters, numbers) = (["a", "b", "c"], ["0", "1", "2"]);
    for (names, text, named) in [
        (letters, "Id,Label,cost\nc,Cy,7\na,Ann,5\n", None),
        (letters, "Id,Label,cost\n0,c,7\n1,a,5\n", None),
        (letters, ",cost\nc,7\na,5\n", None),
        (letters, "\"cost\"\n\"c\" 7\n\"a\" 5\n", None),
        (letters, "person;age;cost\nc;30;7\na;40;5\nb;1;n/a\n", None),
        (numbers, ",id,cost\n0,2,7\n1,0,5\n2,1,NaN\n", None),
        (numbers, ",name,cost\n0,Ann,5\n2,Cy,7\n", None),
        (numbers, "id,label,cost\n2,0,7\n0,2,5\n", Some("node=1")),
        (
            letters,
            "who,\"Price, EUR\",start\nc,7,2024\na,5,2023\n",
            Some("node=who,cost=Price, EUR,start="),
        ),
        (letters, "target,cost\nc,7\na,5\n", Some("node=target")),
    ] {
        assert_eq!(costs(names, text, named), Ok(vec![5.0, 1.0, 7.0]), "{text}");
    }
}

#[test]
fn a_table_that_leaves_it_open_or_sets_nothing_is_refused_with_the_fix() {
    let (letters, numbers) = (["a", "b", "c"], ["0", "1", "2"]);
    for (names, text, named, cause) in [
        (
            numbers,
            "id,label,cost\n2,0,7\n0,2,5\n",
            None,
            "\"id\" and \"label\" both",
        ),
        (
            numbers,
            ",who,cost\n0,2,7\n1,0,5\n2,9,1\n",
            None,
            "number 1 and \"who\" both",
        ),
        (
            letters,
            "who,cost\nx,7\n",
            None,
            "--node-columns 'node=COLUMN'",
        ),
        (
            letters,
            "node,Cost (EUR)\na,5\n",
            None,
            "--node-columns 'cost=Cost (EUR)'",
        ),
        (letters, "node,costs\na,5\n", None, "'cost=costs'"),
        (
            letters,
            "node,treshold\na,5\n",
            None,
            "'threshold=treshold'",
        ),
        (letters, "node,age\na,5\n", None, "it sets nothing"),
        (
            letters,
            "name,cost\nA,5\n",
            None,
            "\"A\" (line 2, near \"a\")",
        ),
        (numbers, ",id,cost\n0,002,5\n", None, "near \"2\""),
        (
            letters,
            "node,cost\nx,1\na,1\ny,2\n",
            None,
            "no node for 2 rows",
        ),
        (letters, "node;cost\na;1.200\n", None, "--decimal comma"),
        (
            letters,
            "node,cost\na,1\n",
            Some("cost=price"),
            "no column \"price\"",
        ),
        (
            letters,
            "node,cost\na,1\n",
            Some("price=cost"),
            "takes pairs",
        ),
    ] {
        let refusal = costs(names, text, named).unwrap_err().0;
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

#[test]
fn nodes_without_an_edge_are_kept_or_skipped() {
    let with = |isolated| {
        read(
            star(["b", "d", "f"]),
            "node,cost\nc,3\nf,2\n",
            (&Purpose::NODES, None),
            Some(isolated),
        )
        .unwrap()
    };
    let (kept, notes) = with(Isolated::Keep);
    let whole = Network::from_links(
        &["b", "d", "f", "c"],
        &[(0, 1, 2.0), (0, 2, 0.5)],
        true,
        true,
    );
    assert_eq!(
        (&kept.network, &kept.table().unwrap().cost[..]),
        (&whole.unwrap(), &[1.0, 3.0, 1.0, 2.0][..])
    );
    assert!(notes.contains("added the nodes of 1 row"), "{notes}");
    let (skipped, notes) = with(Isolated::Skip);
    assert_eq!(skipped.table().unwrap().cost, [1.0, 1.0, 2.0]);
    assert!(notes.contains("skipped 1 row"), "{notes}");
}
