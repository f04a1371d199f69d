//! Tables with a header.

use takeover_graph::parse_table;

/// Each row as `line:node=cost`, or the error.
pub fn costs(bytes: impl AsRef<[u8]>) -> String {
    let table = match parse_table(bytes.as_ref(), "t", &["node"]) {
        Ok(table) => table,
        Err(error) => return error.to_string(),
    };
    let (node, cost) = (
        table.column("node").unwrap(),
        table.column("cost").unwrap_or(9),
    );
    let rows = table
        .rows()
        .map(|row| format!("{}:{}={}", row.line(), row.cell(node), row.decimal(cost)));
    rows.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    let forms = [
        "\n\nnode,cost\nZoë K,1.5\n#b,\n",
        "\u{feff}Costs of each node;\n;\nCost;Node;\r\n1,5;Zoë K;\r\n;#b;\r\n;;\r\n",
        "sep=|\n# a comment\n NODE | cost \nZoë K|1.5\n#b\n",
        "Costs by node\n\n\"node\" \"cost\"\n\"1\" \"Zoë K\" 1.5\n\"2\" \"#b\" \"\"\n",
        "\n| node | cost |\n|---|---|\n| Zoë K | 1.5 |\n| #b | |\n",
        "\n\n# node\tcost\nZoë K\t1,5\n#b\n",
    ];
    for text in forms {
        assert_eq!(costs(text), "4:Zoë K=1.5 5:#b=", "{text:?}");
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(costs(wide), "4:Zoë K=1.5 5:#b=", "{text:?}");
    }
    assert_eq!(costs("node\nJon Snow, Jr\n"), "2:Jon Snow, Jr=");
}

#[test]
fn a_table_that_is_unclear_is_refused() {
    assert!(costs("name,cost\na,1\n").contains("no header names the column \"node\""));
    assert!(costs("node,cost\na,1,5\n").contains("line 2: \"a,1,5\" has 3 cells"));
    assert!(costs("node,cost,Cost\n").contains("twice"));
    assert_eq!(costs("node,cost\na,\"1,250\"\n"), "2:a=1,250");
    assert_eq!(costs("node;cost\na;1.200\nb;950,5\n"), "2:a=1200 3:b=950.5");
    let open = parse_table(b"node\tcost\na\t950\nb\t1,250\n", "t", &["node"]).unwrap();
    assert!(
        open.check_decimals(1)
            .unwrap_err()
            .to_string()
            .contains("line 3")
    );
}
