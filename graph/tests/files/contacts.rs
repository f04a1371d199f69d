//! Contacts in time.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use takeover_graph::{Network, ReadOptions, Times, parse};

/// The options in such words as `step=1h directed`.
fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for word in words.split_whitespace() {
        match word.split_once('=') {
            Some((option, value)) => options.set(option, value).unwrap(),
            None => options.directed = true,
        }
    }
    options
}

/// A network as `3: a-b 1, b-c 2..3 *0.5`: its steps, and its contacts with their steps and weights.
fn outline(network: &Network) -> String {
    let contact = |(from, to, weight, first, last): (u32, u32, f64, u32, u32)| {
        let [from, to] = [from, to].map(|node| network.name(node as usize));
        let mut text = format!("{from}-{to} {first}");
        text.extend((last > first).then(|| format!("..{last}")));
        text.extend((weight != 1.0).then(|| format!(" *{weight}")));
        text
    };
    let contacts = network.contacts();
    let shown = contacts.filter(|contact| network.is_directed() || contact.0 < contact.1);
    let shown: Vec<_> = shown.map(contact).collect();
    format!("{}: {}", network.steps().unwrap(), shown.join(", "))
}

fn read(text: impl AsRef<[u8]>, words: &str) -> String {
    parse(text.as_ref(), "-", &options(words))
        .map_or_else(|error| error.to_string(), |(network, _)| outline(&network))
}

/// Checks every `(content, options, outline)`. An outline that opens with no digit is part of an error.
fn assert_all(cases: &[(&str, &str, &str)]) {
    let is_right = |found: &str, expected: &str| match expected.as_bytes()[0].is_ascii_digit() {
        true => found == expected,
        false => found.starts_with("-: ") && found.contains(expected),
    };
    let outcomes = cases.iter().map(|case| (case, read(case.0, case.1)));
    let wrong: Vec<_> = outcomes
        .filter(|(case, found)| !is_right(found, case.2))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Nodes, a weight in tenths, and a start and a length in tenths.
type Listed = (u32, u32, u32, i32, i32);

/// The weight in tenths of each arc in each step, found by looking at each tenth of time.
fn naive(
    list: &[Listed],
    step: i32,
    window: i32,
    directed: bool,
    weighted: bool,
) -> (u32, BTreeMap<(u32, u32, u32), u32>) {
    let list = || list.iter().filter(|contact| contact.0 != contact.1);
    let origin = list().map(|contact| contact.3).min().unwrap();
    let (mut steps, mut arcs) = (0, BTreeMap::new());
    for &(from, to, weight, start, length) in list() {
        let mut own: Vec<_> = (start..start + length.max(1))
            .map(|time| ((time - origin) / step + 1) as u32)
            .collect();
        own.dedup();
        let last = own[own.len() - 1];
        steps = steps.max(last);
        own.extend(
            (1..)
                .take_while(|more| more * step < window)
                .map(|more| last + more as u32),
        );
        for step in own {
            *arcs.entry((from, to, step)).or_insert(0) += weight;
        }
    }
    let is_symmetric = arcs
        .iter()
        .all(|(&(a, b, step), weight)| arcs.get(&(b, a, step)) == Some(weight));
    let count = |ends: (u32, u32), times: (i32, i32)| {
        let is_it =
            |own: &&(u32, u32, u32, i32, i32)| ((own.0, own.1), (own.3, own.4)) == (ends, times);
        list().filter(is_it).count()
    };
    let is_mirrored = |&(a, b, _, start, length): &_| {
        count((a, b), (start, length)) == count((b, a), (start, length))
    };
    let lists_both_ways = is_symmetric && list().all(is_mirrored);
    if !directed && !lists_both_ways {
        for ((a, b, step), weight) in arcs.clone() {
            *arcs.entry((b, a, step)).or_insert(0) += weight;
        }
    }
    if !weighted {
        arcs.values_mut().for_each(|weight| *weight = 10);
    }
    (steps, arcs)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn steps_agree_with_a_naive_cut(
        mut list in prop::collection::vec((0..4u32, 0..4u32, 1..4u32, -20..40, prop_oneof![Just(0), 0..15]), 0..25),
        (step, window) in (1..12, 1..30),
        (directed, weighted, mirrored) in any::<(bool, bool, bool)>(),
    ) {
        list.push((0, 1, 1, 3, 0));
        if mirrored {
            list.extend(list.clone().into_iter().map(|(a, b, weight, start, length)| (b, a, weight, start, length)));
        }
        let tenths = |count: i32| f64::from(count) / 10.0;
        let links: Vec<_> = list.iter().map(|&(a, b, weight, ..)| (a, b, tenths(weight as i32))).collect();
        let times: Vec<_> = list.iter().map(|&(.., start, length)| (tenths(start), tenths(start + length))).collect();
        let mut text = "source,target,weight,start,end\n0\n1\n2\n3\n".to_owned();
        for ((a, b, weight), (start, end)) in links.iter().zip(&times) {
            text += &format!("{a},{b},{weight},{start},{end}\n");
        }
        let arcs = format!("{} {}", if directed { "directed" } else { "" }, if weighted { "weights=" } else { "" });
        let cut = options(&format!("{arcs} step={} window={}", tenths(step), tenths(window)));
        let (network, _) = parse(text.as_bytes(), "-", &cut).unwrap();

        let (steps, expected) = naive(&list, step, window, directed, weighted);
        let expected: Vec<_> = expected.into_iter().map(|(arc, weight)| (arc, tenths(weight as i32))).collect();
        let contacts: Vec<_> = network.contacts().collect();
        let found = contacts.iter().flat_map(|&(a, b, weight, first, last)| (first..=last).map(move |step| ((a, b, step), weight)));
        prop_assert_eq!(found.collect::<Vec<_>>(), expected);
        prop_assert_eq!(network.steps(), Some(steps as usize));
        prop_assert!(contacts.is_sorted_by(|a, b| (a.0, a.1, a.2, a.4 + 1) != (b.0, b.1, b.2, b.3)));

        let names = ["0", "1", "2", "3"];
        let merged = Network::from_links(&names, &links, directed, weighted).unwrap();
        prop_assert!(network.arcs().eq(merged.arcs()));
        prop_assert_eq!((merged.steps(), merged.contacts().count()), (None, 0));
        let built = Network::from_contacts(&names, &links, Times::Numbers(&times), directed, weighted, &cut);
        prop_assert_eq!(built.as_ref(), Ok(&network));
        prop_assert_eq!(Network::from_bytes(&network.to_bytes()), Ok(network));
    }
}

#[test]
fn only_canonical_bytes_are_read() {
    let text = b"source,target,weight,t\na,b,0.5,0\nb,a,2,1\nb,c,1,1\na,b,1,5\n";
    for words in ["", "directed", "weights=", "directed weights="] {
        let (network, _) = parse(text, "-", &options(&format!("step=1 {words}"))).unwrap();
        let bytes = network.to_bytes();
        for at in 0..bytes.len() {
            assert!(Network::from_bytes(&bytes[..at]).is_err());
            for byte in 0..=u8::MAX {
                let mut changed = bytes.clone();
                changed[at] = byte;
                if let Ok(network) = Network::from_bytes(&changed) {
                    assert_eq!(network.to_bytes(), changed);
                }
            }
        }
    }
}

#[test]
fn times_are_cut_exactly() {
    let two =
        |first: &str, second: &str| format!("source,target,time\na,b,{first}\nb,c,{second}\n");
    assert_all(&[
        (&two("0", "0.3"), "step=0.1", "4: a-b 1, b-c 4"),
        (&two("1e3", "1.12e3"), "step=1min", "3: a-b 1, b-c 3"),
        (
            &two("0", "1"),
            "step=250ms window=0.6s",
            "5: a-b 1..3, b-c 5..7",
        ),
        (
            &two("1700000000000000000", "1700000000000000003"),
            "step=1",
            "4: a-b 1, b-c 4",
        ),
        (
            &two("0", "999999"),
            "step=1 window=1000000",
            "1000000: a-b 1..1000000, b-c 1000000..1999999",
        ),
        (
            &two("0", "1000000"),
            "step=1",
            "past the limit of 1000000; try step = 2 or more",
        ),
        (
            &two("0", "30000000"),
            "step=1s",
            "try step = \"1min\" or more",
        ),
        (
            &two("0", "1"),
            "step=1 window=1000001",
            "the window 1000001 is past the limit",
        ),
        (&two("0", "1"), "window=6h", "a window needs a step"),
        (&two("0", "1"), "times=time", "no step cuts them"),
        (&two("0", ""), "step=1", "line 3: a time is missing"),
        (
            &two("0", "soon"),
            "step=1",
            "line 3: the time \"soon\" is neither",
        ),
        (&two("0", "1e99"), "step=1", "line 3: the time \"1e99\""),
        (&two("0", "\"1,250\""), "step=1", "thousands or decimals"),
        (
            &two("0", "2024-03-01"),
            "step=1h",
            "line 3: the time \"2024-03-01\" is unlike",
        ),
        (
            &two("2024-03-01", "2024-03-02"),
            "step=1",
            "the step 1 needs a unit",
        ),
        (
            &two("2024-02-29", "2023-02-29"),
            "step=1d",
            "line 3: the time \"2023-02-29\"",
        ),
        (
            &two("01/02/2024", "03/02/2024"),
            "step=1d",
            "line 2: the time \"01/02/2024\" may have its day or its month first",
        ),
        (
            &two("13/02/2024", "02/14/2024"),
            "step=1d",
            "line 3: the time \"02/14/2024\" has its day and month in another",
        ),
        (
            &two("24/03/14", "24/03/15"),
            "step=1d",
            "its day or its year first",
        ),
        (
            &two("2024-03-01 10:00", "2024-03-01 10:00+02:00"),
            "step=1h",
            "line 2: the time \"2024-03-01 10:00\" has no zone",
        ),
        (
            "source,target,weight,t\na,b,1e30,0\na,b,1e-30,1\n",
            "step=1 window=2 weights=",
            "2: a-b 1..2 *1000000000000000000000000000000, a-b 3 *0.000000000000000000000000000001",
        ),
    ]);
    for step in ["0", "-1", "0h", "", "h", "1y", "1M", "nan", "1e99", "1,5"] {
        assert!(ReadOptions::default().set("step", step).is_err(), "{step}");
    }
}

#[test]
fn dates_are_read_as_people_write_them() {
    // Each pair is 13 days and 14 hours apart, or 13 days where it has no time of day.
    let with_clocks = [
        ["2024-03-01T00:05:00", "2024-03-14 14:05"],
        ["2024-03-01T00:05:00.25Z", "2024-03-14T16:35:00.250+02:30"],
        ["20240301T000500Z", "20240314T090500-0500"],
        ["2024/03/01 0:05", "2024/3/14 14:05"],
        ["01.03.2024 00:05", "14.03.2024, 14:05"],
        ["3/1/2024 12:05 AM", "3/14/2024 2:05\u{202f}PM"],
        ["3/1/24 0:05", "3/14/24 14:05"],
        ["March 1st, 2024 at 12:05 a.m.", "March 14, 2024 2:05pm"],
        [
            "Fri, 01 Mar 2024 00:05:00 GMT",
            "Thu, 14 Mar 2024 15:05:00 +0100 (CET)",
        ],
        [
            "Fri Mar  1 00:05:00 UTC 2024",
            "Thu Mar 14 10:05:00 EDT 2024",
        ],
        ["01/Mar/2024:00:05:00 +0000", "14/Mar/2024:14:05:00 +0000"],
    ];
    let days = [
        ["2024-02-20", "2024-03-04"],
        ["20240220", "20240304"],
        ["01/03/2024", "14/03/2024"],
        ["01.03.2024", "14.03.2024"],
        ["1 Mar 2024", "14-Mar-24"],
    ];
    let all = (with_clocks.iter().map(|pair| (pair, 13 * 24 + 14)))
        .chain(days.iter().map(|pair| (pair, 13 * 24)))
        .chain([
            (&["01.03.2024", "02.03.2024"], 24),
            (&["9:30", "11:30:00"], 2),
        ]);
    for ([first, second], hours) in all {
        let text = format!("source\ttarget\twhen\na\tb\t{first}\nb\tc\t{second}\n");
        let last = 1800 * hours + 1;
        assert_eq!(
            read(&text, "step=2s"),
            format!("{last}: a-b 1, b-c {last}"),
            "{text}"
        );
    }
}

#[test]
fn the_times_are_found_in_lists() {
    let (instants, intervals) = ("3: a-b 1, b-c 3", "3: a-b 1..2, b-c 3");
    let numbered = "3: 11-12 1, 11-13 3, 12-13 2, 13-14 3";
    assert_all(&[
        ("t,i,j\n0,a,b\n2,b,c\n", "step=1", instants),
        (
            "who,whom,Contact time (s)\na,b,0\nb,c,2\n",
            "step=1",
            instants,
        ),
        ("start,end,time\na,b,0\nb,c,2\n", "step=1", instants),
        ("# time source target\n0 a b\n2 b c\n", "step=1", instants),
        (
            "source,target,x,y\na,b,0,7\nb,c,2,7\n",
            "step=1 times=X",
            instants,
        ),
        (
            "x,y,z,w\na,0,b,7\nb,2,c,7\n",
            "step=1 times=y columns=x,z",
            instants,
        ),
        (
            "a b {'time': 0}\nb c {'time': 2, 'kind': 'x'}\n",
            "step=1",
            instants,
        ),
        ("a,b,2024-03-01\nb,c,2024-03-03\n", "step=1d", instants),
        (
            "date,time,from,to\n2024-03-01,23:00,a,b\n2024-03-02,01:00,b,c\n",
            "step=1h",
            instants,
        ),
        (
            "date time from to\n2024-03-01 23:00 a b\n2024-03-02 01:00 b c\n",
            "step=1h",
            instants,
        ),
        (
            "time from to\n2024-03-01 23:00 a b\n2024-03-02 01:00 b c\n",
            "step=1h",
            instants,
        ),
        (
            "2024-03-01 23:00 a b\n2024-03-02 01:00 b c\n",
            "step=1h",
            instants,
        ),
        (
            "a b 3/14/2024 11:00 AM\nb c 3/14/2024 1:00 PM\n",
            "step=1h",
            instants,
        ),
        (
            "a b 2024-03-01 23:00\nb c 2024-03-02 01:00\n",
            "step=1h times=3",
            instants,
        ),
        (
            "onset,terminus,tail,head\n0,2,b,a\n2,2,c,b\n",
            "step=1",
            intervals,
        ),
        ("start,end,u,v\n0,2,a,b\n2,3,b,c\n", "step=1", intervals),
        (
            "u,v,first seen,last seen\na,b,0,1.5\nb,c,2,2\n",
            "step=1",
            intervals,
        ),
        (
            "u,v,time,duration_min\na,b,0,120\nb,c,7200,1\n",
            "step=1h",
            intervals,
        ),
        (
            "u,v,date,start,end\na,b,2024-03-01,23:00,24:00\nb,c,2024-03-02,0:00,0:30\n",
            "step=30m",
            intervals,
        ),
        ("a b 0 2\nb c 2 3\n", "step=1 times=3,4", intervals),
        (
            "u,v,t,duration\na,b,0,5\nb,c,2,1\n",
            "step=1 weights=duration",
            "3: a-b 1 *5, b-c 3",
        ),
        (
            "120 11 12\n140 12 13\n160 11 13\n160 13 14\n",
            "step=20",
            numbered,
        ),
        (
            "120 11 12 1A 1A\n140 12 13 1A 2B\n160 11 13 1A 2B\n160 13 14 2B 2B\n",
            "step=20",
            numbered,
        ),
        (
            "11 12 1082040961\n12 13 1082040962\n11 13 1082040963\n13 14 1082040963\n",
            "step=1",
            numbered,
        ),
        (
            "% sym positive\n11 12 1 0\n12 13 1 1\n11 13 1 2\n13 14 1 2\n",
            "step=1 weights=",
            numbered,
        ),
        (
            "0 1 2\n1 2 3\n2 3 4\n",
            "step=1 times=1",
            "3: 1-2 1, 2-3 2, 3-4 3",
        ),
        ("0 1 2\n1 2 3\n2 3 4\n", "step=1", "times = 1"),
        (
            "a b 5 0\nb c 7 2\n",
            "step=1",
            "try times = 3, or times = 4",
        ),
        (
            "u,v,day,time\na,b,1,9:00\nb,c,2,8:00\n",
            "step=1h",
            "several columns may hold the times",
        ),
        (
            "source,target,weight\na,b,1\nb,c,2\n",
            "step=1",
            "no column has the title of a time",
        ),
        (
            "u,v,t\na,b,1\n",
            "step=1 times=zeit",
            "no column \"zeit\" for the times; try times = \"t\"",
        ),
        (
            "u,v,start,end\na,b,2,1\n",
            "step=1",
            "line 2: the contact ends at \"1\", before",
        ),
        (
            "t;i;j\n0;a;b\n1.500;b;c\n",
            "step=1",
            "line 3: the time \"1.500\" has a point",
        ),
        (
            "t,i,j\n45352,a,b\n45354.5,b,c\n",
            "step=1h",
            "days that a spreadsheet counts",
        ),
        (
            "time_ms,i,j\n0,a,b\n9,b,c\n",
            "step=1min",
            "try step = 60000",
        ),
        ("t,i,j\n", "step=1", "the file is empty"),
        ("a b\nb c\n", "step=1", "no column holds the times"),
        (
            "*Vertices 2\n*Edges\n1 2\n",
            "step=1",
            "read as Pajek, and holds no times",
        ),
    ]);
}

fn gexf(edges: &str) -> String {
    format!(
        "<gexf><graph mode='dynamic'><nodes><node id='a'/><node id='b'/><node id='c'/></nodes>\n\
         <edges>{edges}</edges></graph></gexf>"
    )
}

#[test]
fn the_times_are_found_in_documents() {
    let edges = |first: &str, second: &str| {
        gexf(&format!(
            "<edge source='a' target='b' {first}/>\n<edge source='b' target='c' {second}/>"
        ))
    };
    let spells = gexf(
        "<edge source='a' target='b' type='directed' weight='2'><spells>\
         <spell start='0' end='1'/><spell start='1' end='2'/><spell timestamp='5'/></spells></edge>",
    );
    let graphml = "<graphml><key id='d0' for='edge' attr.name='seen'/><graph><node id='a'/><node id='b'/>\
        <edge source='a' target='b'><data key='d0'>0</data></edge>\
        <edge source='a' target='b'><data key='d0'>2</data></edge></graph></graphml>";
    let gml = "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 time 0 ]\nedge [ source 1 target 2 time 2 ] ]";
    let json = r#"{"links": [{"source": "a", "target": "b", "t": 0}, {"source": "b", "target": "c", "t": 2}]}"#;
    assert_all(&[
        (
            &edges("start='0' end='2'", "start='1' endopen='2'"),
            "step=1",
            "3: a-b 1..3, b-c 2",
        ),
        (
            &edges("end='2024-03-02'", "start='2024-03-04'"),
            "step=1d",
            "3: a-b 1, b-c 3",
        ),
        (
            &edges("", "timestamps='&lt;[0, 2]&gt;'"),
            "step=1",
            "3: a-b 1..3, b-c 1, b-c 3",
        ),
        (
            &edges("intervals='&lt;[0, 1]; [3, Infinity]&gt;'", "timestamp='4'"),
            "step=1",
            "5: a-b 1..2, a-b 4..5, b-c 5",
        ),
        (
            &edges("start='0'", "start='x'"),
            "step=1",
            "line 3: the time \"x\"",
        ),
        (&edges("", ""), "step=1", "give each contact a time"),
        (
            &spells,
            "step=1 weights= directed",
            "6: a-b 1..3 *2, a-b 6 *2",
        ),
        (graphml, "step=1 times=seen", "3: a-b 1, a-b 3"),
        (graphml, "step=1", "try times = \"seen\""),
        (gml, "step=1", "3: 1-2 1, 1-2 3"),
        (
            &gml.replace("time 2", "time x"),
            "step=1",
            "line 3: the time \"x\"",
        ),
        (json, "step=1", "3: a-b 1, b-c 3"),
        (
            &json.replace(", \"t\": 2", ""),
            "step=1",
            "from \"b\" to \"c\": a time is missing",
        ),
        (
            r#"[{"u": "a", "v": "b", "t": 0}, {"u": "b", "v": "c", "t": 2}]"#,
            "step=1",
            "3: a-b 1, b-c 3",
        ),
    ]);
}

#[test]
fn the_date_cells_of_a_workbook_are_dates() {
    let text = |cell: &str| format!("<c t='inlineStr'><is><t>{cell}</t></is></c>");
    let row = |a, b, time: &str| format!("<row>{}{}{time}</row>", text(a), text(b));
    let sheet = [
        row("source", "target", &text("time")),
        row("a", "b", "<c s='1'><v>45352</v></c>"),
        row("b", "c", "<c s='2'><v>45352.083333333328</v></c>"),
    ];
    let parts = [
        ("[Content_Types].xml", "<Types/>"),
        (
            "xl/workbook.xml",
            "<workbook><sheet name='S' id='1'/></workbook>",
        ),
        (
            "xl/_rels/workbook.xml.rels",
            "<Relationship Id='1' Target='s.xml'/>",
        ),
        (
            "xl/styles.xml",
            "<styleSheet><numFmt numFmtId='164' formatCode='yyyy\\-mm\\-dd hh:mm'/><cellXfs>\
             <xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>",
        ),
        (
            "xl/s.xml",
            &format!("<sheetData>{}</sheetData>", sheet.concat()),
        ),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    assert_eq!(
        read(archive.finish().unwrap().into_inner(), "step=1h"),
        "3: a-b 1, b-c 3"
    );
}

#[test]
fn only_a_file_with_times_is_said_to_be_merged() {
    let notes = |text: &str| {
        let (_, notes) = parse(text.as_bytes(), "-", &options("")).unwrap();
        notes.worded(|advice| format!("--{} {}", advice.option(), advice.value()))
    };
    for text in [
        "source,target,time\na,b,1\nb,c,2\n",
        "a b 2024-03-01\nb c 2024-03-02\n",
        "1 2 1082040961\n2 3 1082040962\n",
        "120 11 12\n140 12 13\n160 11 13\n160 13 14\n",
        &gexf("<edge source='a' target='b' start='1'/>"),
    ] {
        assert!(
            notes(text).contains("the times were merged into one graph; try --step 1"),
            "{text}"
        );
    }
    for text in [
        "1 2 5\n2 3 10\n3 4 15\n",
        "s,t\n1,2\n2,3\n",
        "source,target,travel_time\na,b,1\nb,c,2\n",
        "source,target,duration\na,b,1\nb,c,2\n",
        r#"{"links": [{"start": 1, "end": 2, "kind": 3}]}"#,
        &gexf("<edge source='a' target='b'/>"),
    ] {
        assert!(!notes(text).contains("times"), "{text}");
    }
}

#[test]
fn a_program_gives_snapshots_dates_or_texts() {
    let build = |times, words| {
        let links = [(0, 1, 1.0), (1, 2, 1.0)];
        Network::from_contacts(
            &["a", "b", "c"],
            &links,
            times,
            false,
            false,
            &options(words),
        )
        .map_or_else(|error| error.to_string(), |network| outline(&network))
    };
    let snapshots = Times::Snapshots(&[0, 1, 0, 1, 0]);
    assert_eq!(build(snapshots, ""), "5: a-b 2, b-c 4");
    assert_eq!(build(snapshots, "window=2"), "5: a-b 2..3, b-c 4..5");
    assert!(build(snapshots, "step=1h").contains("each snapshot is one step"));
    assert!(build(Times::Snapshots(&[1]), "").contains("for 2 links"));
    let seconds = [(0.0, 0.0), (7200.0, 7200.0)];
    assert_eq!(build(Times::Dates(&seconds), "step=1h"), "3: a-b 1, b-c 3");
    assert!(build(Times::Dates(&seconds), "step=1").contains("needs a unit"));
    assert!(build(Times::Numbers(&[(0.0, 0.0), (f64::NAN, 1.0)]), "step=1").contains("missing"));
    let columns = [(
        "date".into(),
        vec!["1 Mar 2024".into(), "3 Mar 2024".into()],
    )];
    assert_eq!(
        build(Times::Columns(&columns), "step=1d"),
        "3: a-b 1, b-c 3"
    );
}

#[test]
fn a_written_list_of_contacts_reads_back_as_the_same_contacts() {
    let text = "from,to,time,weight\nsource,target,10,1.125\ntarget,source,25,2\n\
                source,Ann Lee,70,3\n7,7,80,1\n7,source,31,1\n7,source,39,0.5\n";
    for kind in ["", "directed", "weights=", "directed weights="] {
        for cut in ["step=10", "step=5 window=20"] {
            let given = options(&format!("first_row=header {cut} {kind}"));
            let (network, _) = parse(text.as_bytes(), "-", &given).unwrap();
            let mut list = Vec::new();
            network.write_edge_list(&mut list).unwrap();
            let (again, _) = parse(&list, "-", &options(&format!("step=1 {kind}"))).unwrap();
            assert!(again.contacts().eq(network.contacts()), "{cut} {kind}");
            assert_eq!(again.graph(), network.graph());
        }
    }
}

#[test]
fn no_end_duration_or_reply_is_passed_over() {
    let lasting =
        |duration: &str| format!("from,to,start,duration\na,b,2024-03-14 09:00,\"{duration}\"\n");
    for duration in [
        "0 days 02:30:00",
        "2.5h",
        "150 minutes",
        "2h 30min",
        "0 days, 2:30:00",
    ] {
        assert_eq!(
            read(lasting(duration), "step=1h"),
            "3: a-b 1..3",
            "{duration}"
        );
    }
    assert_all(&[
        (&lasting("long"), "step=1h", "is no length of time"),
        (&lasting("7,200"), "step=1h", "may mark thousands"),
        (
            "from,to,start,duration\na,b,45365.4,7200\nb,c,45366.5,60\n",
            "step=1h",
            "the days that a spreadsheet counts",
        ),
        (&lasting("2h 30"), "step=1h", "is no length of time"),
        (&lasting("long"), "step=1h times=start", "1: a-b 1"),
        (
            "from,to,start,end\na,b,10,11\nb,c,0,ongoing\nc,d,15,ongoing\n",
            "step=1",
            "line 3: the time \"ongoing\"",
        ),
        (
            "from,to,time,weight\na,b,1,1\nb,a,2,1\n",
            "step=10 weights=",
            "1: a-b 1 *2",
        ),
        (
            "from,to,time,weight\na,b,1,1\nb,a,1,1\n",
            "step=10 weights=",
            "1: a-b 1",
        ),
        (
            "from,to,date\na,b,20240131\nb,c,20240201\n",
            "step=1",
            "the times are dates",
        ),
        (
            "from,to,time\na,b,20240131 23:00\nb,c,20240201 00:30\n",
            "step=1h",
            "2: a-b 1, b-c 2",
        ),
    ]);
}
