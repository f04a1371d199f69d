//! The page around the tables and figures.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::answers::{Answer, Answers};
use crate::command::command_list;
use crate::figures::{Figure, OWN_TOPICS, Section};
use crate::label::{escape, math};
use crate::tables::Shown;

pub(crate) fn html(answers: &Answers, tables: &[Shown], sections: &[Section]) -> String {
    // Each part that has data, with its place and its name in the list of links.
    let of_section = |(number, each): (usize, &Section)| {
        let is_empty = each.figures.is_empty() && each.omissions.is_empty();
        (!is_empty).then(|| {
            (
                format!("figures-{number}"),
                each.topic.heading,
                section(number, each),
            )
        })
    };
    let of_tables = String::from_iter(tables.iter().filter_map(|table| table.html.clone()));
    let mut parts = Vec::from_iter((1..).zip(sections).map(of_section));
    parts.insert(
        OWN_TOPICS,
        (!of_tables.is_empty()).then(|| {
            (
                "tables".into(),
                "Tables",
                format!("<div id=\"tables\">{of_tables}</div>"),
            )
        }),
    );
    parts.insert(
        0,
        (!answers.each.is_empty())
            .then(|| ("answers".into(), "Your own networks", own_networks(answers))),
    );
    parts.push(missing(tables, sections).map(|html| ("missing".into(), "No data yet", html)));
    let parts = Vec::from_iter(parts.into_iter().flatten());
    let anchors = parts
        .iter()
        .map(|(place, name, _)| format!("<a href=\"#{place}\">{name}</a>"));
    format!(
        r##"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Takeover report</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>Takeover report</h1>
<p>{introduction}</p>
<nav>{anchors}</nav>
</header>
<main>
{parts}</main>
<footer>Made by takeover {version}. Published values are from Jankola, Behrens, Koller and Zdeborová, “Minority Takeover
in Majority Dynamics: Searching for Rare Initializations via the History Passing Algorithm”.</footer>
</body>
</html>
"##,
        style = include_str!("page.css"),
        introduction = math(
            "How few nodes must start at +1 for all to be +1 after $p$ steps? $m$ is the initial magnetisation, so at \
             $m$ < 0 a minority takes over. Unless a file is named, graphs are random and $d$-regular."
        )
        .html(),
        anchors = anchors.collect::<String>(),
        parts = parts.iter().map(|part| part.2.as_str()).collect::<String>(),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn own_networks(answers: &Answers) -> String {
    let article = |answer: &Answer| {
        let (title, figures) = (answer.title.html(), grid(&answer.figures));
        format!(
            "<article><h3>{title}</h3><p class=\"answer\">{}</p>{figures}{}</article>",
            escape(&answer.sentence),
            answer.tables
        )
    };
    let left_out = answers
        .left_out
        .iter()
        .map(|what| format!("<p>{}</p>", escape(what)));
    let body = String::from_iter(answers.each.iter().map(article).chain(left_out));
    format!("<section id=\"answers\"><h2>Your own networks</h2>{body}</section>\n")
}

/// One list of the parts that have no data, each with the commands that would fill it.
fn missing(tables: &[Shown], sections: &[Section]) -> Option<String> {
    let tables = tables.iter().filter(|table| table.html.is_none());
    let sections = sections.iter().filter(|section| section.figures.is_empty());
    let item = |heading: &str, lines: Vec<String>| {
        format!("<dt>{heading}</dt><dd><pre>{}</pre></dd>", lines.join("\n"))
    };
    let items = (sections
        .map(|section| item(section.topic.heading, vec![escape(section.topic.command)])))
    .chain(tables.map(|table| {
        item(
            table.heading,
            table.commands.iter().map(|line| escape(line)).collect(),
        )
    }));
    let items = Some(String::from_iter(items)).filter(|items| !items.is_empty())?;
    Some(format!(
        "<section id=\"missing\"><h2>No data yet</h2><p>These commands would fill the other parts.</p><dl>{items}</dl></section>\n"
    ))
}

fn grid(figures: &[Figure]) -> String {
    format!(
        "<div class=\"figures\">{}</div>",
        String::from_iter(figures.iter().map(figure))
    )
}

fn section(
    number: usize,
    Section {
        topic,
        figures,
        omissions,
    }: &Section,
) -> String {
    let body = format!("<p>{}</p>{}", math(topic.caption).html(), grid(figures));
    let omissions: String = omissions
        .iter()
        .map(|omission| format!("<p>{}</p>", escape(omission)))
        .collect();
    format!(
        "<section id=\"figures-{number}\"><h2>{}</h2>{body}{omissions}</section>\n",
        topic.heading
    )
}

fn figure(figure: &Figure) -> String {
    let link = |((name, content), (media, text)): ((String, &str), (&str, &str))| {
        format!(
            "<a download=\"{name}\" href=\"data:{media};charset=utf-8;base64,{}\">{text}</a>",
            STANDARD.encode(content)
        )
    };
    let kinds = [
        ("image/svg+xml", "Save as SVG"),
        ("text/csv", "Data as CSV"),
    ];
    format!(
        "<figure id=\"{}\"><figcaption>{}</figcaption>{}<p class=\"links\">{}</p>{}</figure>\n",
        figure.name,
        figure.title.html(),
        figure.svg,
        figure
            .files()
            .into_iter()
            .zip(kinds)
            .map(link)
            .collect::<String>(),
        command_list("Its data come from", &figure.commands),
    )
}
