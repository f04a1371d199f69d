//! Edge lists and adjacency lists, which have no specification.

use proptest::prelude::*;
use takeover_graph::{Advice, Network, ReadOptions, parse, random_regular};

use crate::{assert_read, read, read_with};

#[test]
fn any_separator_comment_and_further_column_gives_the_same_graph() {
    let forms = [
        "1 2\n1 3\n",
        "  1   2  \n\n\t1\t3\r\r\n\u{1a}",
        "1\t2\n1 3\n",
        "1, 2\n1, 3\n",
        "1;2;0,5\n1;3;1,5\n",
        "1 2 0,5\n1 3 1,5\n",
        "1 2\t0.5\n1 3\t1\n",
        "1|2\n1|3\n",
        "```text\n1 2\n1 3\n```",
        "1 -> 2\n1 -> 3\n",
        "sep=;\n1;2\n1;3\n",
        "# a, b\n% c\n// d\n1 2 # e, f\n#2 3\n1 3\n",
        "1 2 {'weight': 1, 'x': 'a b'}\n1 3 {}\n",
        "1 2\n1 3 7\n",
        "\"1\",\"2\",\"two\nlines\"\n,,\n\"1\",\"3\",\n",
        ",1,2\n,1,3\n",
    ];
    assert_read(&forms.map(|text| (text, "1-2 1-3")));
}

#[test]
fn a_header_or_a_title_is_never_an_edge() {
    let forms = [
        "Source,Target\na,b\nb,c\n",
        "SOURCE TARGET\na b\nb c\n",
        "Id;Weight;to_id;from_id\n1;1;a;b\n2;1;b;c\n",
        "My network\n\nSource,Target\na,b\nb,c\n",
        "Friends, 2024\nby me,,\nSource,Target,Type\na,b,x\nb,c,y\n",
        "node1 node2\na b\nb c\n",
        "person,friend\na,b\nb,c\n",
        "wer,wen,wie oft\na,b,1\nb,c,2\n",
        ",0,1\n0,a,b\n1,b,c\n",
        "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
        "from,to\na,b\n\u{feff}from,to\nb,c\n",
        "3 2\na b\nb c\n",
        "3 2\nsource target\na b\nb c\n",
    ];
    assert_read(&forms.map(|text| (text, "a-b b-c")));
    assert_read(&[("u v\nAda Bo\n", "Ada-Bo")]);
    let numbered = [
        "u v\n1 2\n2 3\n",
        "The club of 1977\n1 2\n2 3\n",
        "Club\ni,j\n1,2\n2,3\n",
        "V1,V2\n1,2\n2,3\n",
    ];
    assert_read(&numbered.map(|text| (text, "1-2 2-3")));
}

#[test]
fn an_edge_is_never_a_header() {
    assert_read(&[
        ("a b\nc d\n", "a-b c-d"),
        ("u v\nx y\n", "u-v x-y"),
        ("alice,bob\ncarol,dave\n", "alice-bob carol-dave"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("parent child\nchild toy\n", "child-parent child-toy"),
        ("source a\na target\n", "a-source a-target"),
        ("a b\nc 1\n1 2\n2 c\n", "1-2 1-c 2-c a-b"),
        ("a 1\n1 2\n2 3\n", "1-2 1-a 2-3"),
        ("a b\nb c\n1 2\n2 3\n", "1-2 2-3 a-b b-c"),
        ("a,b,NA\na,c,1\nc,d,2\n", "a-b a-c c-d"),
        ("1 2\n2 3\n3 1\n", "1-2 1-3 2-3"),
        ("3 4\n1 2\n2 3\n", "1-2 2-3 3-4"),
    ]);
}

#[test]
fn declared_counts_keep_isolated_nodes() {
    assert_read(&[
        ("4 2\n0 1\n1 2\n", "0-1 1-2 3"),
        ("4,2\n1,2\n2,4\n", "1-2 2-4 3"),
        ("4 4 2\n1 2\n2 4\n", "1-2 2-4 3"),
        ("4\n0 1\n1 2\n", "0-1 1-2 3"),
        ("4\n2\n0 1\n1 2\n", "0-1 1-2 3"),
        ("3 2\n10 20\n20 30\n", "10-20 20-30"),
        ("# Nodes: 4 Edges: 2\n0\t1\n1\t3\n", "0-1 1-3 2"),
        ("% sym unweighted\n% 1 3 3\n1 2\n", "1-2 3"),
        (
            "% bip unweighted\n% 2 1 2\n1 1\n1 2\n",
            "left:1-right:1 left:1-right:2",
        ),
        ("a b\nc\n", "a-b c"),
        ("source,target\na,b\nc c,\n", "a-b c c"),
    ]);
}

#[test]
fn names_are_kept_as_they_are() {
    assert_read(&[
        ("007 7\n7 7.0\n7 +7\n", "7-+7 7-007 7-7.0"),
        ("\"Jon Snow\" \"Zoë \"\"Z\"\"\"\n", "Jon Snow-Zoë \"Z\""),
        (
            "Jon Snow,Arya Stark\nArya Stark,Bran\n",
            "Arya Stark-Bran Arya Stark-Jon Snow",
        ),
        ("Snow, Jon\tStark, Arya\n", "Snow, Jon-Stark, Arya"),
        ("Snow, Jon;Stark, Arya\n", "Snow, Jon-Stark, Arya"),
        ("\"Snow, Jon\", \"O'Neil\"\n", "O'Neil-Snow, Jon"),
        (
            "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n",
            "(0, 0)-(0, 1) (0, 1)-(1, 1)",
        ),
        ("C# F#\n=1+1 C#\n", "=1+1-C# C#-F#"),
    ]);
}

#[test]
fn adjacency_is_told_from_further_columns() {
    assert_read(&[
        ("1 2 3 4\n2 1\n3 1\n4 1\n", "1-2 1-3 1-4"),
        ("a b c\nb c\nc\nd\n", "a-b a-c b-c d"),
        ("1 2 3\n2 1 3\n3 1 2\n", "1-2 1-3 2-3"),
        ("a: b, c\nb: a\nd:\n", "a-b a-c d"),
        ("1 2 1\n2 3 1\n3 4 1\n4 1 1\n", "1-2 1-4 2-3 3-4"),
        ("0 1 0\n1 0 0\n0 0 0\n", "0-1 2"),
        (",a,b,c\na,,1,\nb,1,,\nc,,,\n", "a-b c"),
    ]);
    assert_eq!(read("g.adjlist.gz", "1 2 3\n"), "1-2 1-3");
}

#[test]
fn each_doubt_names_its_line_and_an_option_for_each_reading() {
    type Readings = &'static [(&'static str, &'static str)];
    let cases: &[(&str, &str, Readings)] = &[
        (
            "wer,wen\nAda,Bo\nBo,Cy\n",
            "line 1",
            &[
                ("first_row=header", "Ada-Bo Bo-Cy"),
                ("first_row=edge", "Ada-Bo Bo-Cy wen-wer"),
            ],
        ),
        (
            "4 6\n1 2\n1 3\n1 4\n",
            "line 1",
            &[
                ("first_row=edge", "1-2 1-3 1-4 4-6"),
                ("first_row=counts", "1-2 1-3 1-4"),
            ],
        ),
        (
            "a b c\nb d\n",
            "line 1",
            &[
                ("skip_lines=1", "b-d"),
                ("graph_format=adjlist", "a-b a-c b-d"),
            ],
        ),
        (
            "a b\nb c\nc a note\nc d\n",
            "line 3",
            &[("graph_format=edgelist", "a-b a-c b-c c-d")],
        ),
        (
            "A short title\na b\nb c\nc d\n",
            "line 1",
            &[("skip_lines=1", "a-b b-c c-d")],
        ),
        (
            "#x a\na b\n",
            "line 1",
            &[("comments=%", "#x-a a-b"), ("comments=#%", "a-b")],
        ),
        (
            "a,b,x;y\nb,c,x;z\n",
            "",
            &[
                ("separator=,", "a-b b-c"),
                ("separator=;", "a,b,x-y b,c,x-z"),
            ],
        ),
        ("1:2\n2:3\n", "", &[("separator=:", "1-2 2-3")]),
        (
            "a b 3\nb c 0\nc d 2\n",
            "line 2",
            &[
                ("zero_weights=drop", "a-b c-d"),
                ("zero_weights=keep", "a-b b-c c-d"),
            ],
        ),
        (
            "1 0 1\n2 0 4\n3 1 2\n4 1 3\n5 3 4\n",
            "line 1",
            &[
                ("columns=1,2", "0-1 0-2 1-3 1-4 3-5"),
                ("columns=2,3", "0-1 0-4 1-2 1-3 3-4"),
            ],
        ),
        (
            "0 1 1 0\n0 0 0 1\n",
            "",
            &[(
                "graph_format=incidence",
                "left:0-right:1 left:0-right:2 left:1-right:3 right:0",
            )],
        ),
    ];
    for &(text, line, readings) in cases {
        let error = parse(text.as_bytes(), "-", &ReadOptions::default()).unwrap_err();
        assert!(
            error.to_string().contains(line) && !error.to_string().contains("--"),
            "{error}"
        );
        let follow = |advice: &Advice| {
            let mut options = ReadOptions::default();
            options.set(advice.option(), advice.value()).unwrap();
            (
                format!("{}={}", advice.option(), advice.value()),
                read_with("-", text, &options),
            )
        };
        let found: Vec<_> = error.advice().map(follow).collect();
        let found: Vec<_> = found
            .iter()
            .map(|(advice, graph)| (&**advice, &**graph))
            .collect();
        assert_eq!(found, readings, "{text:?}");
    }
}

fn written_and_read(network: &Network) -> Network {
    let mut bytes = Vec::new();
    network.write_edge_list(&mut bytes).unwrap();
    parse(&bytes, "-", &ReadOptions::default()).unwrap().0
}

#[test]
fn every_small_regular_graph_reads_back() {
    for (d, n) in (1..14)
        .flat_map(|n| (0..n).map(move |d| (d, n)))
        .filter(|(d, n)| d * n % 2 == 0)
    {
        let network = Network::numbered(random_regular(d, n, 1).unwrap());
        assert_eq!(written_and_read(&network), network);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_names_read_back_in_a_list_and_in_a_set(
        names in prop::collection::btree_set("[1-5]|source|target|node|[ \t]?[#%\"',;(){}/:é0a<*-][ \t#%\"',;(){}/:é0a]{0,3}", 1..7),
        pairs in prop::collection::vec((0..7usize, 0..7usize), 0..8),
    ) {
        let names: Vec<_> = names.into_iter().collect();
        let nodes: Vec<_> = names.iter().map(|id| serde_json::json!({ "id": id })).collect();
        let link = |&(a, b): &(usize, usize)| serde_json::json!({ "source": names[a % names.len()], "target": names[b % names.len()] });
        let json = serde_json::json!({ "nodes": nodes, "links": pairs.iter().map(link).collect::<Vec<_>>() });
        let network = parse(json.to_string().as_bytes(), "-", &ReadOptions::default()).unwrap().0;
        prop_assert_eq!(&written_and_read(&network), &network);

        let set: Vec<_> = (0..names.len()).map(|node| pairs.iter().any(|pair| pair.0 == node)).collect();
        let mut bytes = Vec::new();
        network.write_set(&set, &mut bytes).unwrap();
        prop_assert_eq!(network.parse_set(&bytes).unwrap(), set);
    }
}

#[test]
fn trailing_tags_are_no_nodes() {
    let mut options = takeover_graph::ReadOptions::default();
    options.set("graph_format", "edgelist").unwrap();
    let text =
        "1\t2\treply\t#a\t#b\n3\t4\treply\t#b\t#c\t#d\n5\t6\treply\t#c\t#a\n7\t2\treply\t#a\t#c\n";
    for text in [text.into(), text.replace('#', "").replace("\td", "\ta")] {
        assert_eq!(crate::read_with("g", text, &options), "1-2 2-7 3-4 5-6");
    }
    let message = crate::read("g", text.replace("\t#d", ""));
    assert!(message.contains("try columns = \"1,2\""), "{message}");
}

#[test]
fn names_that_look_alike_stay_apart_with_a_warning() {
    for (one, other, warns) in [
        ("Jos\u{e9}", "Jose\u{301}", true),
        ("Ann Lee", "Ann\u{a0}Lee", true),
        ("Ann  Lee", "Ann\u{202f}Lee", true),
        ("100000", "1e+05", true),
        ("007", "07", true),
        ("Ann", "ann", false),
        ("12345678901234567890", "12345678901234567891", false),
    ] {
        let text = format!("from,to\n{one},x\n{other},x\n");
        let options = takeover_graph::ReadOptions::default();
        let (network, notes) = takeover_graph::parse(text.as_bytes(), "g", &options).unwrap();
        assert!(network.find(one).is_some() && network.find(other).is_some());
        assert_eq!(
            notes.to_string().contains("are different nodes"),
            warns,
            "{notes}"
        );
    }
}
