//! GraphML, GEXF and XGMML, which all hold `<node id>` and `<edge source target>` within a `<graph>`.
//!
//! Nested graphs are flattened. No entity but XML's own five is expanded, and nothing is ever fetched.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::errors::SyntaxError;
use quick_xml::events::{BytesStart, Event};

use super::declared::{Declared, flagged_direction, named_direction};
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
    /// One that may hold nodes and edges, with the direction of those edges that state none.
    Container(Direction),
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
    /// One whose text is a value of an edge, such as its weight or its time.
    Value,
    /// The declaration of an attribute of edges, and of its default.
    Key,
    Default,
    /// GEXF's declarations of what edges have.
    EdgeKeys,
    Other,
}

struct Document<'a> {
    options: &'a ReadOptions,
    format: Format,
    graph: Declared,
    open: Vec<Element>,
    graphs: usize,
    /// The GraphML keys of the attributes `name`, which igraph writes, and `label`.
    name_key: Option<String>,
    label_key: Option<String>,
    /// The `weight` in the tag of the open edge, where its attributes outrank that.
    weight: Option<String>,
    /// The title of each attribute of edges by its id, and that of the open value or key.
    titles: HashMap<String, String>,
    title: String,
    /// Whether edges have lifetimes of their own, which outrank attributes that the user does not name.
    has_lifetimes: bool,
    /// The text of the open label, value or default.
    text: String,
}

pub(super) fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Draft> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document {
        options,
        format,
        graph: Declared::new(options),
        open: Vec::new(),
        graphs: 0,
        name_key: None,
        label_key: None,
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
            Ok(event) => document.take(event, || line_at(text, reader.buffer_position() as usize)),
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
    fn take(&mut self, event: Event, line: impl Fn() -> usize) -> Result<()> {
        let wants_text = matches!(
            self.open.last(),
            Some(Element::Label(_) | Element::Value | Element::Default)
        );
        match event {
            Event::Start(_) if self.open.len() == MAX_DEPTH => return Err(too_deep()),
            Event::Start(tag) => {
                let element = self.start(&tag)?;
                self.open.push(element);
            }
            Event::End(_) => self.end(line)?,
            Event::Text(text) if wants_text => self.text += &text.xml10_content(),
            Event::CData(text) if wants_text => self.text += &text.xml10_content(),
            // No time or weight holds an entity, and an unknown one in another value does no harm.
            Event::GeneralRef(_)
                if matches!(self.open.last(), Some(Element::Value | Element::Default)) =>
            {
                self.text += "&"
            }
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

    fn end(&mut self, line: impl Fn() -> usize) -> Result<()> {
        let mut text = || std::mem::take(&mut self.text).trim().to_owned();
        let Declared { draft, edges, .. } = &mut self.graph;
        match self.open.pop() {
            Some(Element::Label(node)) => self.graph.set_label(node, &text())?,
            Some(Element::Value) => {
                let value = text();
                edges.offer(&self.title, &value);
                if self.options.weight_rank(&self.title).is_none() {
                    draft.times.attribute(&self.title, &value)?;
                }
            }
            Some(Element::Default) => edges.set_default(draft, &self.title, &text()),
            Some(Element::Edge(ends, direction)) => {
                if let Some(weight) = self.weight.take() {
                    edges.offer("weight", &weight);
                }
                edges.end_edge(draft, ends, direction, |fault| fault.at(line()))?;
                draft.times.end_lifetime()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes an attribute of edges. networkx declares one title twice if its values have two types.
    fn declare(&mut self, id: Option<Cow<str>>, title: Option<Cow<str>>) -> Element {
        let Some(id) = id else {
            return Element::Other;
        };
        // Gephi keeps this id for the weights, and translates their title.
        let is_reserved = self.format == Format::Gexf && id == "weight";
        let fits = |title: &Cow<str>| !is_reserved || self.options.weight_rank(title).is_some();
        self.title = title.filter(fits).as_deref().unwrap_or(&id).into();
        self.titles.insert(id.into(), self.title.clone());
        Element::Key
    }

    /// The direction of the innermost graph. That of GEXF is undirected unless it says otherwise.
    fn inherited_direction(&self) -> Direction {
        let stated = self.open.iter().rev().find_map(|element| match element {
            Element::Container(direction) => Some(*direction),
            _ => None,
        });
        stated.unwrap_or(match self.format {
            Format::Gexf => Direction::BothWays,
            _ => Direction::Unstated,
        })
    }

    fn container(&self, tag: &BytesStart) -> Result<Element> {
        let defaults = attributes(tag, ["edgedefault", "defaultedgetype", "directed"])?;
        let direction = direction(&defaults).unwrap_or_else(|| self.inherited_direction());
        Ok(Element::Container(direction))
    }

    /// Takes an `<attvalue>` of GEXF or an `<att>` of XGMML.
    fn add_value(&mut self, tag: &BytesStart) -> Result<()> {
        // Early versions of GEXF say `id` for `for`.
        let [name, key, id, value] = attributes(tag, ["name", "for", "id", "value"])?;
        let key = key.or(id);
        let declared = key.as_deref().and_then(|key| self.titles.get(key));
        let title = name.as_deref().or(declared.map(String::as_str));
        let Some((title, value)) = title.or(key.as_deref()).zip(value) else {
            return Ok(());
        };
        let Declared { draft, edges, .. } = &mut self.graph;
        draft.times.attribute(title, &value)?;
        let is_timed = self.options.weight_rank(title).is_some() && has_lifetime(tag)?;
        if is_timed && draft.wants_weights() && self.options.step.is_some() {
            return Err(GraphError::new(
                "this weight changes in time, which is not read; give each interval an edge of its \
                 own, or read the graph without weights",
            ));
        }
        edges.offer_in_time(title, &value, is_timed);
        Ok(())
    }

    fn add_lifetime(&mut self, tag: &BytesStart) -> Result<()> {
        let times = &mut self.graph.draft.times;
        match self.has_lifetimes && (times.is_wanted() || times.merged.is_none()) {
            true => times.add_lifetime(&attributes(tag, LIFETIME)?),
            false => Ok(()),
        }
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
                    ("edge" | "all", _) => return Ok(self.declare(id, title)),
                    _ => {}
                }
                Element::Other
            }
            (Element::Container(_), "attributes")
                if attributes(tag, ["class"])? == [Some("edge".into())] =>
            {
                Element::EdgeKeys
            }
            (Element::EdgeKeys, "attribute") => {
                let [id, title] = attributes(tag, ["id", "title"])?;
                self.declare(id, title)
            }
            (Element::Key, "default") => Element::Default,
            (Element::Root | Element::Node(_), "graph") => {
                self.graphs += usize::from(parent == Element::Root);
                if self.graphs > 1 {
                    return Err(GraphError::new(
                        "a second graph starts here; save each in a file of its own",
                    ));
                }
                self.container(tag)?
            }
            (Element::Container(_) | Element::Node(_), "nodes" | "edges") => self.container(tag)?,
            (Element::Container(_), "node") => {
                let [id, label] = attributes(tag, ["id", "label"])?;
                let node = self.graph.add_node(&id.ok_or_else(|| missing("id"))?)?;
                label.map_or(Ok(()), |label| self.graph.set_label(node, &label))?;
                if self.options.step.is_some() && has_lifetime(tag)? {
                    self.note_lifetime_of_node();
                }
                Element::Node(node)
            }
            (Element::Container(default), "edge") => {
                let names = [
                    "source",
                    "target",
                    "weight",
                    "type",
                    "directed",
                    "cy:directed",
                ];
                let [source, target, weight, kind, flags @ ..] = attributes(tag, names)?;
                let source = source.ok_or_else(|| missing("source"))?;
                let target = target.ok_or_else(|| missing("target"))?;
                match weight {
                    Some(weight) if self.format == Format::Gexf => {
                        self.graph.edges.offer("weight", &weight)
                    }
                    weight => self.weight = weight.map(Cow::into_owned),
                }
                let direction = direction(&flags)
                    .or_else(|| named_direction(&kind?))
                    .unwrap_or(default);
                self.add_lifetime(tag)?;
                Element::Edge(self.graph.ends(&source, &target)?, direction)
            }
            (Element::Edge(..), "data") => {
                let [Some(key)] = attributes(tag, ["key"])? else {
                    return Ok(Element::Other);
                };
                // Gephi and Cytoscape may leave a key undeclared, which is then its own title.
                self.title.clear();
                self.title += self.titles.get(&*key).map_or(&*key, String::as_str);
                Element::Value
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
                self.add_value(tag)?;
                Element::Other
            }
            (Element::Container(_), "hyperedge") => {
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
    values
        .iter()
        .flatten()
        .find_map(|value| flagged_direction(value))
}

/// Whether `tag` limits a node or a value in time.
fn has_lifetime(tag: &BytesStart) -> Result<bool> {
    Ok(attributes(tag, LIFETIME)?.iter().any(Option::is_some))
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
