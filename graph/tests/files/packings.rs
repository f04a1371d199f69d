//! Compressed files, archives and workbooks.

use std::io::{Cursor, Write};

use takeover_graph::{ReadOptions, Weights, parse};

use crate::tables::costs;
use crate::{read, read_with};

const FILES: [&str; 6] = [
    "edges.csv.bz2",
    "edges.csv.xz",
    "edges.csv.zst",
    "edges.zip",
    "edges.tar.bz2",
    "edges.xlsx",
];
const GRAPH: &str = "7-Ada 7-Bo & Co 7-Zoë Ada-Bo & Co";

fn packed(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/tests/files/packed/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn each_packing_gives_the_graph_and_its_weights() {
    let mut options = ReadOptions::default();
    options.weights = Some(Weights::Usual);
    for name in FILES {
        assert_eq!(read("-", packed(name)), GRAPH, "{name}");
        let network = parse(&packed(name), name, &options).unwrap().0;
        assert!(network.arcs().any(|arc| arc == (1, 2, 0.1)), "{name}");
    }
    assert_eq!(costs(packed("edges.xlsx")), "2:Ada=1.5");
    assert_eq!(costs(packed("edges.zip")), "2:Ada=1.5");
}

#[test]
fn a_packing_that_is_cut_or_damaged_gives_no_other_graph() {
    for name in FILES {
        let bytes = packed(name);
        for at in (8..bytes.len()).step_by(1 + bytes.len() / 200) {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0x10;
            // A cut between two streams leaves a sound file.
            let cut = at + usize::from(bytes[at..].starts_with(&bytes[..4]));
            for found in [read("g", &bytes[..cut]), read("g", damaged)] {
                assert!(
                    found == GRAPH || found.starts_with("g: "),
                    "{name} at {at}: {found}"
                );
            }
        }
    }
}

#[test]
fn the_user_chooses_among_several_graphs() {
    let archive = zip(&[("2020/a.txt", "1 2\n"), ("2021/b.txt", "2 3\n")]);
    let error = parse(&archive, "g", &ReadOptions::default()).unwrap_err();
    let graphs = error.advice().map(|advice| {
        let mut options = ReadOptions::default();
        options.set(advice.option(), advice.value()).unwrap();
        read_with("g", &archive, &options)
    });
    assert_eq!(graphs.collect::<Vec<_>>(), ["1-2", "2-3"]);

    let described = zip(&[("k.txt", "A club"), ("k.gml", "graph [ node [ id 1 ] ]")]);
    assert_eq!(read("g", described), "1");
    let damaged = zip(&[("k.gml", "graph [ node ["), ("labels.txt", "a b\n")]);
    assert!(read("g", damaged).contains("truncated"));
}

#[test]
fn a_sheet_has_rich_text_formulas_and_excels_digits() {
    let sheet = r#"<x:worksheet><x:row><x:c t="s"><x:v>0</x:v></x:c>
        <x:c t="str"><x:f>A9</x:f><x:v>b</x:v></x:c></x:row><x:row r="5">
        <x:c r="A5" t="inlineStr"><x:is><x:t>b </x:t></x:is></x:c>
        <x:c r="B5"><x:v>1.1000000000000001</x:v></x:c></x:row></x:worksheet>"#;
    let workbook = zip(&[
        ("[Content_Types].xml", ""),
        (
            "xl/workbook.xml",
            r#"<workbook><sheet name="S" r:id="r"/></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationship Id="r" Target="s.xml"/>"#,
        ),
        (
            "xl/sharedStrings.xml",
            "<sst><si><r><t>A</t></r><r><t>da</t></r><rPh><t>x</t></rPh></si></sst>",
        ),
        ("xl/s.xml", sheet),
    ]);
    assert_eq!(read("g", workbook), "1.1-b Ada-b");
}

#[test]
fn padding_checks_and_windows_are_no_damage() {
    for name in [
        "bsdtar-piped.tar.gz",
        "bsdtar-piped.tar.bz2",
        "sha256.txt.xz",
        "long28.txt.zst",
    ] {
        assert_eq!(read("g", packed(name)), "a-b b-c", "{name}");
        let padded = [packed(name), vec![0; 512]].concat();
        assert_eq!(read("g", &padded), "a-b b-c", "{name}");
        assert!(
            read("g", [&padded[..], b"c d\n"].concat()).starts_with("g: the compressed file is"),
            "{name}"
        );
    }
}

#[test]
fn a_window_that_is_filled_past_the_limit_is_named() {
    // The frame declares 2 GiB, and each block repeats a line feed 2^17 times.
    let frame = [
        &b"\x28\xb5\x2f\xfd\x00\xa8"[..],
        &b"\x02\x00\x10\n".repeat(4000),
    ]
    .concat();
    assert!(read("g", frame).contains("zstd window of 2048 MiB is past the limit of 256 MiB"));
}

#[test]
fn text_that_opens_like_a_packing_is_text() {
    for name in ["BZh91AY&x", "BZh91AY&SY", "BZh91AY&SYabcdefgh"] {
        assert_eq!(
            read("g", format!("{name} b\nb c\n")),
            format!("{name}-b b-c")
        );
    }
    assert_eq!(read("g", "MATLAB 5,b\nb,c\n"), "MATLAB 5-b b-c");
}

#[test]
fn a_small_workbook_cannot_ask_for_much_work() {
    let workbook = |strings: &str, sheet: &str| {
        zip(&[
            ("[Content_Types].xml", ""),
            ("xl/workbook.xml", r#"<sheet name="S" r:id="r"/>"#),
            (
                "xl/_rels/workbook.xml.rels",
                r#"<Relationship Id="r" Target="s.xml"/>"#,
            ),
            (
                "xl/sharedStrings.xml",
                &format!("<si><t>{strings}</t></si>"),
            ),
            ("xl/s.xml", sheet),
        ])
    };
    let long = "a".repeat(30_000);
    let cases = [
        (
            r#"<row><c r="A1"><v>1</v></c><c r="XFD1"><v>2</v></c></row>"#.repeat(1000),
            "empty cells",
        ),
        (
            r#"<row><c t="s"><v>0</v></c></row>"#.repeat(2000),
            "repeat long texts",
        ),
        (
            format!("<row><c><v>{}</v></c></row>", long.repeat(40)),
            "limit of 1 MiB",
        ),
        (
            format!("<row><c>{}</c></row>", format!("<t>{long}</t>").repeat(40)),
            "limit of 1 MiB",
        ),
        (
            r#"<row r="9999999"><c><v>1</v></c></row>"#.into(),
            "1048576 rows",
        ),
    ];
    for (sheet, cause) in cases {
        let message = read("g", workbook(&long, &sheet));
        assert!(message.contains(cause), "{message}");
    }
}
