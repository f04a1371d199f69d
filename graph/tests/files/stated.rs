//! The directions and weights that a structured file states.

use takeover_graph::{ReadOptions, parse};

/// The arcs as `a>b:2`, or the error. `options` are such as `weights=cost`.
fn arcs(text: &str, options: &[&str]) -> String {
    let mut all = ReadOptions::default();
    all.directed = true;
    for option in options {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        all.set(name, value).unwrap();
    }
    let network = match parse(text.as_bytes(), "g", &all) {
        Ok((network, _)) => network,
        Err(error) => return error.to_string(),
    };
    let name = |node: u32| network.name(node as usize);
    let arc = |(a, b, weight)| match network.is_weighted() {
        true => format!("{}>{}:{weight}", name(a), name(b)),
        false => format!("{}>{}", name(a), name(b)),
    };
    network.arcs().map(arc).collect::<Vec<_>>().join(" ")
}

fn file(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/stated");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn graphml(keys: &str, first: &str, second: &str) -> String {
    format!(
        r#"<graphml>{keys}<graph edgedefault="directed"><node id="a"/><node id="b"/>
        <edge source="a" target="b">{first}</edge>
        <edge source="b" target="a">{second}</edge></graph></graphml>"#
    )
}

#[test]
fn an_edge_has_its_own_direction_or_that_of_the_graph_around_it() {
    let cases = [
        (file("gephi-mixed.gml"), "a>b b>a b>c"),
        (file("jgf-edge-directed.json"), "a>b b>a b>c"),
        (file("nx-undirected.cyjs"), "a>b b>a b>c c>b"),
        (file("default-undirected.gexf"), "a>b b>a"),
        (file("default-undirected.gexf").replace("id=\"0\"", "type=\"Directed\""), "a>b"),
        (file("nested-edgedefault.graphml"), "a>x x>y y>x"),
        (file("gephi-mixed.gml").replacen("directed 1", "directed 0", 1), "a>b b>a b>c"),
        (r#"{"directed":false,"edges":[{"from":"a","to":"b","directed":true},["b","c"]]}"#.into(), "a>b b>c c>b"),
        (r#"{"elements":[{"data":{"source":"a","target":"b","directed":false}}]}"#.into(), "a>b b>a"),
        (r#"{"edges":[{"source":"a","target":"b","type":"Undirected"},{"source":"b","target":"c","type":0}]}"#.into(), "a>b b>a b>c"),
    ];
    for (text, expected) in cases {
        assert_eq!(arcs(&text, &[]), expected, "{text}");
    }
}

#[test]
fn weights_are_neither_lost_nor_invented() {
    let key = |default: &str| {
        format!(r#"<key id="w" for="edge" attr.name="weight"><default>{default}</default></key>"#)
    };
    let data = |key: &str, word: &str| format!(r#"<data key="{key}">{word}</data>"#);
    let cases = [
        (
            file("two-weight-keys.graphml"),
            "a>b:3 b>a:3 b>c:0.5 c>b:0.5",
        ),
        (file("dynamic-weight.gexf"), "a>b:11 b>a:11"),
        (
            file("dynamic-weight.gexf").replace("\"4\"", "\"0\""),
            "a>b:7 b>a:7",
        ),
        (
            file("gephi-weight-one.gexf"),
            "a>b:2 b>a:2 b>c:1 c>b:1 c>d:1 d>c:1",
        ),
        (file("undeclared-weight.gexf"), "a>b:4 b>a:4"),
        (file("twice-listed.col"), "1>2:5 2>1:5 2>3:7 3>2:7"),
        (file("relation-prefix.net"), "1>2:2 2>3:5"),
        (file("pandas-edges.json"), "a>b:2 b>c:3 c>d:4"),
        ("*Vertices 2\n*Edges\n1 2 3\n2 1 3\n".into(), "1>2:3 2>1:3"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 3\n2 1 3\n".into(),
            "1>2:3 2>1:3",
        ),
        ("*Vertices 2\n*Edges\n1 2 3\n2 1 4\n".into(), "1>2:7 2>1:7"),
        (graphml("", &data("Weight", "2"), ""), "a>b:2 b>a:1"),
        (
            graphml("", &data("value", "high"), &data("weight", "2")),
            "a>b:1 b>a:2",
        ),
        (graphml(&key("NaN"), &data("w", "2"), ""), "a>b:2 b>a:1"),
        (
            graphml(&key("5"), &data("w", "2"), &data("w", "n/a")),
            "a>b:2 b>a:5",
        ),
        (
            r#"{"edges":[["a","b",0,{"weight":2}],["b","a",0,{}],["a","c",{"weight":NaN}]]}"#
                .into(),
            "a>b:2 a>c:1 b>a:1",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(arcs(&text, &["weights"]), expected, "{text}");
    }
    assert_eq!(
        arcs(&file("gephi-weight-one.gexf"), &[]),
        "a>b b>a b>c c>b c>d d>c"
    );
    assert_eq!(
        arcs(&file("gephi-weight-one.gexf"), &["weights=value"]),
        "a>b:900 b>a:900 b>c:500 c>b:500"
    );
    let bad = graphml("", &data("weight", "2"), &data("weight", "heavy"));
    assert!(arcs(&bad, &["weights"]).contains("line 3: the weight \"heavy\""));
}

#[test]
fn a_file_without_weights_lists_the_attributes_that_it_has() {
    let forms = [
        graphml(
            "",
            r#"<data key="kind">x</data>"#,
            r#"<data key="calls">2</data>"#,
        ),
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 kind \"x\" calls 2 ] ]"
            .into(),
        r#"{"edges":[{"source":1,"target":2,"kind":"x","calls":2}]}"#.into(),
        r#"{"a":{"b":{"kind":"x","calls":2}},"b":{}}"#.into(),
    ];
    for text in forms {
        let message = arcs(&text, &["weights"]);
        assert!(
            message.ends_with(r#"have "kind", "calls"; try weights = "calls""#),
            "{message}"
        );
        assert!(arcs(&text, &["weights=calls"]).ends_with(":2"), "{text}");
    }
}

#[test]
fn the_user_says_which_way_a_matrix_of_pandas_leads() {
    let matrix = file("pandas-matrix.json");
    assert!(arcs(&matrix, &[]).contains("try columns = \"2,1\""));
    assert_eq!(arcs(&matrix, &["columns=2,1"]), "a>b b>c c>d");
    assert_eq!(arcs(&matrix, &["columns=1,2"]), "b>a c>b d>c");
}

#[test]
fn case_counts_in_ucinet_only_where_it_gives_the_declared_nodes() {
    let text = file("ucinet-case.dl");
    assert_eq!(arcs(&text, &[]), "Ada>Bo Bo>Cy");
    assert_eq!(arcs(&text.replace("n=3", "n=5"), &[]), "Ada>Bo Bo>Cy");
    assert_eq!(arcs(&text.replace("n=3", "n=4"), &[]), "Ada>Bo bo>Cy");
}
