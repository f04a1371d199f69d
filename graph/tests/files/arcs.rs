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
            "from,to,weight\na,b,many\n",
            "",
            "line 2: the weight \"many\" is not a number",
        ),
        ("from,to,weight\na,b,NA\n", "", "no edge has the weights"),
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

#[test]
fn a_list_gives_each_edge_the_direction_that_it_states() {
    let forms = [
        "Source,Target,Type\na,b,Directed\nb,c,Undirected\n",
        "Source;Target;Type;Id\na;b;;0\nc;b;undirected;1\n",
        "from,to,directed\na,b,TRUE\nb,c,FALSE\n",
        "from,to,is_directed\na,b,1\nb,c,0\n",
        "from,to,oneway\na,b,True\nb,c,False\n",
        "from,to,undirected\na,b,0\nb,c,1\n",
        "from,to,mutual\na,b,False\nb,c,True\nc,b,True\n",
        "b <<- a\nb <<->> c\n",
        "from,to,direction\nb,a,reverse\nb,c,both\n",
        "a,b,Directed\nb,c,Undirected\n",
        "a -> b\nb <-> c\n",
        "b <- a\nb -- c\n",
        "b<-a\nc--b\n",
        "a→b\nb↔c\n",
        "b <== a;\nb <=> c;\n",
        "b,<,a\nb,<>,c\n",
        "source -> target\na --> b\nb - c\n",
        "edge,year\na->b,1999\nb<->c,2001\n",
        "a->b 3\nb<->c\n",
    ];
    for text in forms {
        assert_eq!(arcs(text, true, None), "a>b:1 b>c:1 c>b:1", "{text}");
        assert_eq!(arcs(text, false, None), "a>b:1 b>a:1 b>c:1 c>b:1", "{text}");
    }
    assert_eq!(arcs("Node 1 <- Node 2\n", true, None), "Node 2>Node 1:1");
    assert_eq!(arcs("A->B,B->C\n", true, None), "A->B>B->C:1");
    assert_eq!(
        arcs("a -> b: 3\na <- c: 2\n", true, Some("")),
        "a>b:3 c>a:2"
    );
}

#[test]
fn a_direction_that_cannot_be_read_is_refused_with_its_line() {
    for text in [
        "Source,Target,Type\na,b,Mixed\nb,c,Directed\n",
        "a -> b\nb -> c -> d\n",
        "a -> b\nb -> c, d\nc -> d, a\n",
        "a->b\nb c\nc->d\n",
    ] {
        let message = arcs(text, true, None);
        assert!(message.starts_with("g: line 2: "), "{text:?}: {message}");
    }
}

#[test]
fn undirected_edges_weigh_the_same_with_directions_as_without() {
    for rows in ["a,b,2\nb,a,2\n", "a,a,1\na,b,2\nb,a,3\nb,c,1\n"] {
        let text = format!(
            "from,to,weight,type\n{}",
            rows.replace('\n', ",Undirected\n")
        );
        assert_eq!(arcs(&text, true, Some("")), arcs(&text, false, Some("")));
    }
}

#[test]
fn the_numbers_of_the_rows_are_no_weights() {
    for title in ["Line", "X", "n", "call_id", "#"] {
        let text = format!("\"{title}\",from,to\n1,a,b\n2,b,c\n3,c,d\n");
        let message = arcs(&text, true, Some(""));
        let listed = format!("the rows hold \"{title}\"");
        assert!(message.contains(&listed), "{message}");
        assert_eq!(arcs(&text, true, Some(title)), "a>b:1 b>c:2 c>d:3");
    }
    let text = "Line,from,to,calls\n0,a,b,4\n1,b,c,7\n";
    assert_eq!(arcs(text, true, Some("")), "a>b:4 b>c:7");
    let text = "from,to,row_number,calls\na,b,1,4\nb,c,5,7\n";
    assert_eq!(arcs(text, true, Some("")), "a>b:4 b>c:7");
    assert_eq!(
        arcs("a b 1\nb c 2\nc d 3\n", true, Some("")),
        "a>b:1 b>c:2 c>d:3"
    );
}

#[test]
fn an_edge_without_a_weight_weighs_one() {
    for text in [
        "a b\na b\nb c\n",
        "from,to,time\na,b,1\na,b,2\nb,c,3\n",
        "from,to,weight\na,b,2\nb,c,n/a\n",
        "from,to,weight\na,b,2\nb,c,\n",
        "a b NA\na b NaN\nb c 1\n",
    ] {
        assert_eq!(arcs(text, true, Some("")), "a>b:2 b>c:1", "{text}");
    }
    // Repeats do not stand in for weights that the file has in some other way.
    for text in [
        "from,to,cost\na,b,$3\na,b,$4\n",
        "a b {'cost': 3}\na b {'cost': 4}\n",
    ] {
        let message = arcs(text, true, Some(""));
        assert!(message.contains("the rows hold \"cost\""), "{message}");
    }
}

#[test]
fn the_whole_column_tells_thousands_from_decimals() {
    for (text, read) in [
        ("a;b;1.200\nb;c;950,5\n", "a>b:1200 b>c:950.5"),
        ("a;b;1,200\nb;c;0,5\n", "a>b:1.2 b>c:0.5"),
        ("a\tb\t1,250\nb\tc\t1,000,000\n", "a>b:1250 b>c:1000000"),
        ("a\tb\t1.250\nb\tc\t0.125\n", "a>b:1.25 b>c:0.125"),
        ("a b 1.250\nb c 950\n", "a>b:1.25 b>c:950"),
        ("[(a, b, 1.125), (b, c, 2)]", "a>b:1.125 b>c:2"),
        (
            ";a;b;c\na;0;1.200;0\nb;0;0;0,5\nc;0;0;0\n",
            "a>b:1200 b>c:0.5",
        ),
    ] {
        assert_eq!(arcs(text, true, Some("")), read, "{text}");
    }
    for text in [
        "a\tb\t950\nb\tc\t1,250\n",
        "a;b;950\nb;c;1.200\n",
        "from\tto\tweight\na\tb\t1.250\nb\tc\t2.125\n",
        ";a;b\na;0;1,250\nb;7;0\n",
    ] {
        let message = arcs(text, true, Some(""));
        assert!(
            message.starts_with("g: line 2: the number \"1"),
            "{message}"
        );
        assert!(message.contains("decimal = \"comma\""), "{message}");
    }
}

#[test]
fn a_survey_keeps_all_its_alters() {
    for header in [
        "ego,alter1,alter2",
        "ego,alter_a,alter_b",
        "name,Best friend 1,Best friend 2",
        "respondent,name1,name2",
        "source,target1,target2",
        "pupil,first,second",
        "pupil,First choice,Second choice",
        "ego_id,alter1_id,alter2_id",
        "ego,alter1_name,alter2_name",
        "Name,Freund1,Freund2",
        "student,Q1_1,Q1_2",
    ] {
        let text = format!("{header},age\nAnn,Bo,Cy,9\nBo,Di,NA,8\nCy,,Ann,9\n");
        let read = arcs(&text, true, None);
        assert_eq!(read, "Ann>Bo:1 Ann>Cy:1 Bo>Di:1 Cy>Ann:1", "{header}");
    }
    for edges in [
        "id,friend1,friend2\n1,Ann,Bo\n2,Bo,Cy\n",
        "winner,team1,team2\nAnn,Ann,Bo\nBo,Bo,Cy\n",
        "source,name1,name2\nletters,Ann,Bo\ndiary,Bo,Cy\n",
        "observer,name1,name2\nCy,Ann,Bo\nCy,Bo,Cy\n",
        "from,to,contact1,contact2\nAnn,Bo,Bo,Di\nBo,Cy,Ann,Di\n",
    ] {
        assert_eq!(arcs(edges, true, None), "Ann>Bo:1 Bo>Cy:1", "{edges}");
    }
}

#[test]
fn a_surveys_further_answers_give_weights_and_drop_no_alter() {
    let numbered = "id,smokes,friend1,friend2\n1,0,2,3\n2,1,3,\n3,0,1,\n";
    assert_eq!(arcs(numbered, true, None), "1>2:1 1>3:1 2>3:1 3>1:1");
    let rated = "ego,alter1,weight1,alter2,weight2\nA,B,3,C,4\nB,,,C,2\n";
    assert_eq!(arcs(rated, true, Some("")), "A>B:3 A>C:4 B>C:2");
    let rated = rated.replace("weight", "closeness_");
    assert_eq!(arcs(&rated, true, Some("closeness")), "A>B:3 A>C:4 B>C:2");
}

#[test]
fn numbered_tags_are_not_taken_for_the_nodes() {
    for rows in [
        "ann,bo,#ai,#ml\nbo,cy,#ml,#ai\ndi,ed,#ai,#rust\n",
        "ann,bo,ai,ml\nbo,cy,ml,ai\ncy,ann,ai,rust\n",
    ] {
        let message = arcs(&format!("user,mention,tag1,tag2\n{rows}"), true, None);
        assert!(message.contains("columns = \"1,2\""), "{message}");
    }
    let bare = "u1\tu2\t#a\t#b\nu2\tu3\t#a\t#c\nu4\tu5\t#b\t#a\n";
    assert_eq!(arcs(bare, true, None), "u1>u2:1 u2>u3:1 u4>u5:1");
}
