//! Directions and weights.

use takeover_graph::{Network, ReadOptions, parse};

/// The arcs as `a>b:2`, or the error.
fn arcs(text: &str, directed: bool, weights: Option<&str>) -> String {
    let mut options = ReadOptions::default();
    options.directed = directed;
    weights.inspect(|name| options.set("weights", name).unwrap());
    let network = match parse(text.as_bytes(), "g", &options) {
        Ok((network, _)) => network,
        Err(error) => return error.to_string(),
    };
    assert_eq!(
        Network::from_bytes(&network.to_bytes()).as_ref(),
        Ok(&network)
    );
    let name = |node: u32| network.name(node as usize);
    let arcs = network
        .arcs()
        .map(|(a, b, weight)| format!("{}>{}:{weight}", name(a), name(b)));
    arcs.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_format_gives_its_directions_and_weights() {
    let forms = [
        "1 2 0.5\n3 2 4\n",
        "Weight;To;From;Year\n0,5;2;1;1999\n4;2;3;2001\n",
        "from,to,calls\n1,2,0.5\n3,2,4\n",
        "1 2 {'weight': np.float64(0.5), 'x': 7}\n3 2 {'x': 1, 'weight': 4}\n",
        "[(1, 2, 0.5), (3, 2, 4)]",
        ",1,2,3\n1,0,0.5,0\n2,0,0,0\n3,0,4,0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 .5\n3 2 4\n1 3 0\n",
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n.5\n0\n4\n0\n0\n0\n",
        "p sp 3 2\na 1 2 0.5\na 3 2 4\n",
        "*Vertices 3\n*Arcs\n1 2 0.5 c Blue\n3 2 4\n",
        "dl n=3 format=edgelist1\ndata:\n1 2 0.5\n3 2 4\n",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]
         edge [ source 1 target 2 value 0.5 ] edge [ source 3 target 2 value 4 ] directed 1 ]",
        r#"<graphml><key id="d" for="edge" attr.name="weight"><default>4</default></key>
           <graph edgedefault="directed"><node id="1"/><node id="2"/><node id="3"/>
           <edge source="1" target="2"><data key="d">0.5</data></edge>
           <edge source="3" target="2"/></graph></graphml>"#,
        r#"<gexf><graph defaultedgetype="directed"><nodes><node id="1"/><node id="2"/>
           <node id="3"/></nodes><edges><edge source="1" target="2" weight="0.5"/>
           <edge source="3" target="2" weight="4"/></edges></graph></gexf>"#,
        r#"<graph directed="1"><node id="1"/><node id="2"/><node id="3"/>
           <edge source="1" target="2"><att name="weight" value="0.5"/></edge>
           <edge source="3" target="2" weight="4"/></graph>"#,
        r#"{"directed":true,"nodes":[{"id":1},{"id":2},{"id":3}],
           "links":[{"source":1,"target":2,"weight":0.5},{"source":3,"target":2,"weight":4}]}"#,
        r#"{"1":{"2":{"weight":0.5}},"2":{},"3":{"2":{"weight":4}}}"#,
    ];
    for text in forms {
        assert_eq!(arcs(text, true, Some("")), "1>2:0.5 3>2:4", "{text}");
        assert_eq!(arcs(text, true, None), "1>2:1 3>2:1", "{text}");
        assert_eq!(
            arcs(text, false, Some("")),
            "1>2:0.5 2>1:0.5 2>3:4 3>2:4",
            "{text}"
        );
    }
}

#[test]
fn an_edge_that_its_file_calls_undirected_leads_both_ways() {
    let forms = [
        "2 1 1\n2 3\n1 3\n",
        "*Vertices 2\n*Edges\n1 2 3\n",
        "% sym posweighted\n1 2 3\n",
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 3\n",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 3 ] ]",
    ];
    for text in forms {
        assert_eq!(arcs(text, true, Some("")), "1>2:3 2>1:3", "{text}");
    }
}

#[test]
fn repeated_edges_add_up_as_decimals_unless_the_list_is_symmetric() {
    let list = "from,to,weight\na,b,0.1\na,b,0.2\nb,a,0.4\na,a,9\n";
    assert_eq!(arcs(list, true, Some("")), "a>b:0.3 b>a:0.4");
    assert_eq!(arcs(list, false, Some("")), "a>b:0.7 b>a:0.7");
    assert_eq!(arcs(list, true, None), "a>b:1 b>a:1");
    let symmetric = "a b 2\nb a 2\nb c 3\nc b 3\n";
    assert_eq!(arcs(symmetric, false, Some("")), "a>b:2 b>a:2 b>c:3 c>b:3");
}

#[test]
fn the_user_names_the_weights() {
    let forms = [
        ("from,to,weight,Cost\na,b,1,7\n", "cost"),
        ("a b 1 7\n", "4"),
        ("a b {'weight': 1, 'cost': 7}\n", "cost"),
        (
            r#"{"edges":[{"source":"a","target":"b","attributes":{"cost":7}}]}"#,
            "cost",
        ),
        (
            r#"<gexf><graph defaultedgetype="directed">
               <attributes class="edge"><attribute id="0" title="cost"/></attributes>
               <nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b"
               weight="1"><attvalues><attvalue for="0" value="7"/></attvalues></edge></edges>
               </graph></gexf>"#,
            "cost",
        ),
    ];
    for (text, name) in forms {
        assert_eq!(arcs(text, true, Some(name)), "a>b:7", "{text}");
    }
}

#[test]
fn bad_weights_are_refused_with_their_line() {
    let cases = [
        (
            "from,to,weight\na,b,1\nb,c,-2\n",
            "",
            "line 3: the weight -2 is negative",
        ),
        (
            "0 1 0\n1 0 -2\n0 1 0\n",
            "",
            "line 2: the weight -2 is negative",
        ),
        (
            "*Vertices 2\n*Arcs\n1 2 -2\n",
            "",
            "line 3: the weight -2 is negative",
        ),
        (
            "from,to,weight\na,b,NA\n",
            "",
            "line 2: the weight \"NA\" is not a number",
        ),
        (
            "from,to,weight\na,b,\"1,250\"\n",
            "",
            "thousands or decimals",
        ),
        ("a b 1e308\na b 1e308\n", "", "not a finite number"),
        ("a b\nb c\n", "", "no edge has the weights"),
        (
            "from,to,calls,texts\na,b,1,2\n",
            "",
            r#"try weights = "calls", or weights = "texts""#,
        ),
        ("from,to,calls\na,b,1\n", "cost", r#"no column "cost""#),
    ];
    for (text, name, cause) in cases {
        let message = arcs(text, false, Some(name));
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}
