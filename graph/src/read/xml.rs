//! GraphML, GEXF and XGMML, which all hold `<node id>` and `<edge source target>` within a `<graph>`.
//!
//! Nested graphs are flattened. No entity but XML's own five is expanded, and nothing is ever fetched.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::errors::SyntaxError;
use quick_xml::events::{BytesStart, Event};

use super::declared::Declared;
use super::draft::{Direction, Draft};
use super::format::Format;
use super::lines::{LineCounter, line_at};
use super::options::ReadOptions;
use super::times::gexf::LIFETIME;
use crate::error::{GraphError, MAX_DEPTH, Result, excerpt, too_deep, truncated};
use crate::names::number;

/// What an open element is to us.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    /// One that may hold nodes and edges.
    Container,
    Node(u32),
    /// Something of a node that may hold its label.
    Within(u32),
    /// One whose text is a node's label.
    Label(u32),
    Edge((u32, u32), Direction),
    /// GEXF's list of an edge's values.
    EdgeValues,
    /// GEXF's list of the times at which an edge is there.
    Spells,
    /// One whose text is an edge's weight.
    Weight,
    /// One whose text is another value of an edge, which may be its time.
    Value,
    /// The declaration of the weights, and of their default.
    WeightKey,
    DefaultWeight,
    /// GEXF's declarations of what edges have.
    EdgeKeys,
    Other,
}

struct Document<'a> {
    options: &'a ReadOptions,
    graph: Declared,
    open: Vec<Element>,
    graphs: usize,
    /// The GraphML keys of the attributes `name`, which igraph writes, and `label`.
    name_key: Option<String>,
    label_key: Option<String>,
    /// The id of the attribute that holds the weights, and how well its name fits.
    weight_key: Option<(usize, String)>,
    default_weight: Option<String>,
    /// Those of the graph, and of the edge that is open.
    direction: Direction,
    weight: Option<String>,
    /// The title of each attribute of edges by its id, and that of the open value.
    titles: HashMap<String, String>,
    title: String,
    /// Whether edges have lifetimes of their own, which outrank attributes that the user does not name.
    has_lifetimes: bool,
    /// The text of the open label, weight or value.
    text: String,
}

pub(super) fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Draft> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document {
        options,
        graph: Declared::new(options),
        open: Vec::new(),
        graphs: 0,
        name_key: None,
        label_key: None,
        weight_key: None,
        default_weight: None,
        direction: Direction::Unstated,
        weight: None,
        titles: HashMap::new(),
        title: String::new(),
        has_lifetimes: format == Format::Gexf && options.times.is_empty(),
        text: String::new(),
    };
    let unfinished = || truncated("it ends before its last closing tag");
    let mut lines = LineCounter::new(text);
    loop {
        if options.step.is_some() {
            document.graph.draft.times.line = lines.at(reader.buffer_position() as usize);
        }
        let outcome = match reader.read_event() {
            Ok(Event::Eof) => break,
            Ok(event) => document.take(event),
            Err(quick_xml::Error::Syntax(fault)) if fault != SyntaxError::InvalidBangMarkup => {
                Err(unfinished())
            }
            Err(_) if text.rfind('>') < Some(reader.error_position() as usize) => Err(unfinished()),
            Err(error) => Err(malformed(error)),
        };
        outcome.map_err(|error| error.at(line_at(text, reader.buffer_position() as usize)))?;
    }
    if !document.open.is_empty() {
        return Err(unfinished());
    }
    if document.graphs == 0 {
        return Err(GraphError::new(format!(
            "there is no {format} <graph> in this file; check its format"
        )));
    }
    // igraph and yEd make up the ids n0, n1, …, and keep the user's names beside them.
    let is_made_up = |id: &str| {
        id.split("::")
            .all(|part| part.strip_prefix('n').and_then(number).is_some())
    };
    let made_up = format == Format::GraphMl && document.graph.ids().names().iter().all(is_made_up);
    document
        .graph
        .finish(options.labels, made_up || format == Format::Xgmml)
}

impl Document<'_> {
    fn take(&mut self, event: Event) -> Result<()> {
        let wants_text = matches!(
            self.open.last(),
            Some(Element::Label(_) | Element::Weight | Element::Value | Element::DefaultWeight)
        );
        match event {
            Event::Start(_) if self.open.len() == MAX_DEPTH => return Err(too_deep()),
            Event::Start(tag) => {
                let element = self.start(&tag)?;
                self.open.push(element);
            }
            Event::End(_) => self.end()?,
            Event::Text(text) if wants_text => self.text += &text.xml10_content(),
            Event::CData(text) if wants_text => self.text += &text.xml10_content(),
            // No time holds an entity, and an unknown one in another value does no harm.
            Event::GeneralRef(_) if self.open.last() == Some(&Element::Value) => self.text += "&",
            Event::GeneralRef(name) if wants_text => {
                self.text += &quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))
                    .map_err(malformed)?;
            }
            Event::DocType(declaration) if declaration.xml10_content().contains("<!ENTITY") => {
                return Err(GraphError::new(
                    "XML entities are not expanded or fetched; remove the DOCTYPE",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let mut text = || std::mem::take(&mut self.text).trim().to_owned();
        match self.open.pop() {
            Some(Element::Label(node)) => self.graph.set_label(node, &text())?,
            Some(Element::Weight) => self.weight = Some(text()),
            Some(Element::Value) => self.graph.draft.times.attribute(&self.title, &text())?,
            Some(Element::DefaultWeight) => self.default_weight = Some(text()),
            Some(Element::Edge(ends, direction)) => {
                // A default of 0 is a placeholder, and no reason to drop an edge from a plain graph.
                let default = self
                    .default_weight
                    .as_deref()
                    .filter(|_| self.graph.draft.wants_weights());
                let weight = self.weight.take();
                self.graph
                    .draft
                    .add_edge(ends, direction, weight.as_deref().or(default))?;
                self.graph.draft.times.end_lifetime()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes an attribute of edges, if it is the best so far for their weights.
    fn declare(&mut self, id: Option<Cow<str>>, title: &str) -> Element {
        if let Some(id) = &id {
            self.titles.insert(id.to_string(), title.into());
        }
        let is_best = |&rank: &usize| {
            self.weight_key
                .as_ref()
                .is_none_or(|(best, _)| rank < *best)
        };
        let Some((rank, id)) = self.options.weight_rank(title).filter(is_best).zip(id) else {
            return Element::Other;
        };
        (self.weight_key, self.default_weight) = (Some((rank, id.into_owned())), None);
        Element::WeightKey
    }

    fn is_weight_key(&self, id: Option<Cow<str>>) -> bool {
        self.weight_key
            .as_ref()
            .zip(id)
            .is_some_and(|((_, key), id)| *key == id)
    }

    fn add_lifetime(&mut self, tag: &BytesStart) -> Result<()> {
        let times = &mut self.graph.draft.times;
        match self.has_lifetimes && (times.is_wanted() || times.merged.is_none()) {
            true => times.add_lifetime(&attributes(tag, LIFETIME)?),
            false => Ok(()),
        }
    }

    /// Whether `tag` limits a node or a value in time, and times are wanted.
    fn is_limited(&self, tag: &BytesStart) -> Result<bool> {
        Ok(self.options.step.is_some() && attributes(tag, LIFETIME)?.iter().any(Option::is_some))
    }

    fn note_lifetime_of_node(&mut self) {
        let times = &mut self.graph.draft.times;
        if times.is_wanted() && times.remarks.is_empty() {
            times.remarks.push("the lifetimes of nodes ignored".into());
        }
    }

    fn start(&mut self, tag: &BytesStart) -> Result<Element> {
        let name = tag.local_name();
        let name: &str = name.as_ref();
        let missing = |what| GraphError::new(format!("this <{name}> has no {what}; add it"));
        let parent = match self.open.last() {
            Some(&parent) => parent,
            // XGMML has nothing around its graph.
            None if name == "graph" => Element::Root,
            None => return Ok(Element::Root),
        };
        Ok(match (parent, name) {
            (Element::Root, "key") => {
                let [id, domain, title] = attributes(tag, ["id", "for", "attr.name"])?;
                match (
                    domain.as_deref().unwrap_or("all"),
                    title.as_deref().unwrap_or_default().to_lowercase().as_str(),
                ) {
                    ("node" | "all", "name") => self.name_key = id.map(Cow::into_owned),
                    ("node" | "all", "label") => self.label_key = id.map(Cow::into_owned),
                    ("edge" | "all", title) => return Ok(self.declare(id, title)),
                    _ => {}
                }
                Element::Other
            }
            (Element::Container, "attributes")
                if attributes(tag, ["class"])? == [Some("edge".into())] =>
            {
                Element::EdgeKeys
            }
            (Element::EdgeKeys, "attribute") => {
                let [id, title] = attributes(tag, ["id", "title"])?;
                self.declare(id, &title.unwrap_or_default())
            }
            (Element::WeightKey, "default") => Element::DefaultWeight,
            (Element::Root | Element::Node(_), "graph") => {
                self.graphs += usize::from(parent == Element::Root);
                if self.graphs > 1 {
                    return Err(GraphError::new(
                        "a second graph starts here; save each in a file of its own",
                    ));
                }
                let defaults = attributes(tag, ["edgedefault", "defaultedgetype", "directed"])?;
                self.direction = direction(&defaults).unwrap_or(self.direction);
                Element::Container
            }
            (Element::Container | Element::Node(_), "nodes" | "edges") => Element::Container,
            (Element::Container, "node") => {
                let [id, label] = attributes(tag, ["id", "label"])?;
                let node = self.graph.add_node(&id.ok_or_else(|| missing("id"))?)?;
                label.map_or(Ok(()), |label| self.graph.set_label(node, &label))?;
                if self.is_limited(tag)? {
                    self.note_lifetime_of_node();
                }
                Element::Node(node)
            }
            (Element::Container, "edge") => {
                let names = [
                    "source",
                    "target",
                    "weight",
                    "directed",
                    "type",
                    "cy:directed",
                ];
                let [source, target, weight, kinds @ ..] = attributes(tag, names)?;
                let source = source.ok_or_else(|| missing("source"))?;
                let target = target.ok_or_else(|| missing("target"))?;
                let is_wanted = self.options.weight_rank("weight").is_some();
                self.weight = weight.filter(|_| is_wanted).map(Cow::into_owned);
                let direction = direction(&kinds).unwrap_or(self.direction);
                self.add_lifetime(tag)?;
                Element::Edge(self.graph.ends(&source, &target)?, direction)
            }
            (Element::Edge(..), "data") => {
                let [key] = attributes(tag, ["key"])?;
                let title = key.as_deref().and_then(|key| self.titles.get(key));
                if self.is_weight_key(key) {
                    Element::Weight
                } else if let Some(title) = title {
                    self.title.clone_from(title);
                    Element::Value
                } else {
                    Element::Other
                }
            }
            (Element::Edge(..), "spells" | "slices") => Element::Spells,
            (Element::Spells, "spell" | "slice") => {
                self.add_lifetime(tag)?;
                Element::Other
            }
            (Element::Node(_), "spells" | "slices") => {
                self.note_lifetime_of_node();
                Element::Other
            }
            (Element::Edge(..), "attvalues") => Element::EdgeValues,
            (Element::Edge(..) | Element::EdgeValues, "att" | "attvalue") => {
                let [title, key, value] = attributes(tag, ["name", "for", "value"])?;
                let declared = key.as_deref().and_then(|key| self.titles.get(key));
                let own = title.as_deref().or(declared.map(String::as_str));
                if let Some((title, value)) = own.zip(value.as_deref()) {
                    self.graph.draft.times.attribute(title, value)?;
                }
                let is_weight = own
                    .or(key.as_deref())
                    .and_then(|title| self.options.weight_rank(title));
                if is_weight.is_some()
                    && self.graph.draft.wants_weights()
                    && self.is_limited(tag)?
                {
                    return Err(GraphError::new(
                        "this weight changes in time, which is not read; give each interval an \
                         edge of its own, or read the graph without weights",
                    ));
                }
                let is_named =
                    title.is_some_and(|title| self.options.weight_rank(&title) == Some(0));
                if is_named || (self.weight.is_none() && self.is_weight_key(key)) {
                    self.weight = value.map(Cow::into_owned);
                }
                Element::Other
            }
            (Element::Container, "hyperedge") => {
                return Err(GraphError::new(
                    "a hyperedge is no edge of a graph; replace it by edges",
                ));
            }
            (Element::Node(node), "data") => {
                let [key] = attributes(tag, ["key"])?;
                let wanted = self.name_key.as_deref().or(self.label_key.as_deref());
                if wanted.is_some() && key.as_deref() == wanted {
                    Element::Label(node)
                } else {
                    Element::Within(node)
                }
            }
            (Element::Within(node), "NodeLabel") => Element::Label(node),
            (Element::Within(node), _) => Element::Within(node),
            _ => Element::Other,
        })
    }
}

/// The direction that any of the attributes' `values` states.
fn direction(values: &[Option<Cow<str>>]) -> Option<Direction> {
    values.iter().flatten().find_map(|value| match &**value {
        "directed" | "true" | "1" => Some(Direction::OneWay),
        "undirected" | "mutual" | "false" | "0" => Some(Direction::BothWays),
        _ => None,
    })
}

/// The values that `tag` has for `names`.
fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    // The parser's own check for repeated attributes would compare every pair of them.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(place) = names
            .iter()
            .position(|&name| name == attribute.key.into_inner())
        {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)?;
            if values[place].replace(value).is_some() {
                return Err(malformed(format!("{} stands twice in a tag", names[place])));
            }
        }
    }
    Ok(values)
}

fn malformed(error: impl ToString) -> GraphError {
    GraphError::new(format!(
        "the XML is malformed ({}); export it again",
        excerpt(&error.to_string())
    ))
}
