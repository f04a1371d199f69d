//! JSON that lists its nodes and its edges as elements with ids.

use serde_json::value::RawValue;

use super::value::{Object, list, name};
use crate::error::{GraphError, Result, excerpt};
use crate::read::declared::{Declared, flagged_direction, named_direction};
use crate::read::draft::{Direction, Draft};
use crate::read::options::ReadOptions;

/// The keys of an edge's ends.
const ENDS: &[(&str, &str)] = &[
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("start", "end"),
    ("u", "v"),
    ("v", "w"),
    ("node1", "node2"),
];

/// The keys under which an edge may keep its attributes.
const NESTED: [&str; 3] = ["attributes", "metadata", "data"];

struct Link<'a> {
    ends: [&'a RawValue; 2],
    /// The third item of an edge that is a list.
    weight: Option<&'a RawValue>,
    direction: Option<Direction>,
    /// The object that holds its attributes, if it may have any.
    attributes: Option<&'a RawValue>,
}

struct Reader<'a> {
    graph: Declared,
    options: &'a ReadOptions,
    nodes: usize,
    has_numeric_ids: bool,
    /// Cytoscape wraps each element in `data`, and makes up its ids.
    is_cytoscape: bool,
}

/// The graph in `document`, or `None` if it has no list of edges. `outer` is the direction that
/// the objects around it state.
pub(super) fn read(
    document: &Object,
    outer: Direction,
    options: &ReadOptions,
) -> Result<Option<Draft>> {
    // graphology has a `type` among its options, and others keep the flag with the graph's data.
    let within = || {
        ["options", "graph", "data"]
            .iter()
            .find_map(|key| stated_direction(&document.object(key)?))
    };
    let direction = stated_direction(document).or_else(within).unwrap_or(outer);
    let edges = document.list("links").or_else(|| document.list("edges"));
    let adjacency = document.list("adjacency");
    if edges.is_none() && adjacency.is_none() {
        if let Some(elements) = document.list("elements") {
            return read_mixed(&elements, direction, options).map(Some);
        }
        if let Some([_, _, ..]) = document.list("graphs").as_deref() {
            return Err(GraphError::new(
                "this file has a second graph; save each in a file of its own",
            ));
        }
        let only = document
            .list("graphs")
            .and_then(|graphs| Object::of(graphs.first()?));
        let inner = ["elements", "graph", "network", "data"]
            .iter()
            .find_map(|key| document.object(key));
        return inner
            .or(only)
            .map_or(Ok(None), |inner| read(&inner, direction, options));
    }

    let mut reader = Reader::new(options);
    let nodes = document.get("nodes").or_else(|| document.get("vertices"));
    if let Some(by_id) = nodes.and_then(Object::of) {
        by_id
            .entries()
            .try_for_each(|(id, node)| reader.add_node(node, Some(id)))?;
    }
    for node in nodes.and_then(list).unwrap_or_default() {
        reader.add_node(node, None)?;
    }
    match edges {
        Some(edges) => reader.add_edges(&edges, direction)?,
        None => reader.add_adjacency(&adjacency.unwrap_or_default())?,
    }
    reader.finish().map(Some)
}

/// Cytoscape's one list of nodes and edges.
pub(super) fn read_mixed(
    elements: &[&RawValue],
    direction: Direction,
    options: &ReadOptions,
) -> Result<Draft> {
    let is_edge = |element: &&RawValue| {
        Object::of(element)
            .and_then(|element| element.object("data")?.get("source"))
            .is_some()
    };
    let (edges, nodes): (Vec<_>, Vec<_>) = elements.iter().copied().partition(is_edge);
    let mut reader = Reader::new(options);
    nodes
        .into_iter()
        .try_for_each(|node| reader.add_node(node, None))?;
    reader.add_edges(&edges, direction)?;
    reader.finish()
}

/// The direction that a graph or an edge states for itself.
fn stated_direction(object: &Object) -> Option<Direction> {
    let word = |key| {
        let value = object
            .get(key)
            .filter(|value| !value.get().starts_with(['{', '[']));
        name(value?).ok()
    };
    let is_undirected = word("undirected").is_some_and(|flag| flag == "true");
    (is_undirected.then_some(Direction::BothWays))
        .or_else(|| flagged_direction(&word("directed")?))
        .or_else(|| named_direction(&word("type")?))
}

/// The source and the target of `edge`.
pub(super) fn ends<'a>(edge: &Object<'a>) -> Option<[&'a RawValue; 2]> {
    ENDS.iter()
        .find_map(|(a, b)| Some([edge.get(a)?, edge.get(b)?]))
}

fn expected(what: &str, found: &RawValue) -> GraphError {
    GraphError::new(format!(
        "expected {what}, found {}; mend it",
        excerpt(found.get())
    ))
}

impl<'a> Reader<'a> {
    fn new(options: &'a ReadOptions) -> Self {
        Self {
            graph: Declared::new(options),
            options,
            nodes: 0,
            has_numeric_ids: false,
            is_cytoscape: false,
        }
    }

    fn add_node(&mut self, node: &RawValue, key: Option<&str>) -> Result<()> {
        let (id, label) = match Object::of(node) {
            None => (Some(node), None),
            Some(mut node) => {
                if let Some(data) = node.object("data").filter(|_| node.get("id").is_none()) {
                    (node, self.is_cytoscape) = (data, true);
                }
                let label = |node: &Object<'_>| {
                    node.get("name")
                        .or_else(|| node.get("label"))
                        .map(ToOwned::to_owned)
                };
                let label = label(&node).or_else(|| label(&node.object("attributes")?));
                (node.get("id").or_else(|| node.get("key")), label)
            }
        };
        self.has_numeric_ids |= id.is_some_and(|id| !id.get().starts_with('"'));
        let id = match (key, id.or(label.as_deref())) {
            (Some(key), _) => key.into(),
            (None, Some(id)) => name(id)?,
            (None, None) => self.nodes.to_string().into(),
        };
        let place = self.graph.add_node(&id)?;
        self.nodes += 1;
        label
            .as_deref()
            .map_or(Ok(()), |label| self.graph.set_label(place, &name(label)?))
    }

    fn link<'v>(&self, edge: &'v RawValue) -> Option<Link<'v>> {
        let mut attributes = edge;
        let Some(mut edge) = Object::of(edge) else {
            let items = list(edge)?;
            // A multigraph of networkx puts an edge's key before its attributes.
            let attributes = items
                .iter()
                .skip(2)
                .take(2)
                .find(|item| item.get().starts_with('{'));
            let has_fourth = items.get(3).is_some_and(|item| item.get().starts_with('{'));
            let is_weight = |third: &&&RawValue| {
                !third.get().starts_with('{') && (!has_fourth || third.get().contains('.'))
            };
            let third = items.get(2).filter(is_weight);
            return Some(Link {
                ends: *items.first_chunk()?,
                weight: third.copied(),
                direction: attributes.and_then(|edge| stated_direction(&Object::of(edge)?)),
                attributes: attributes.copied(),
            });
        };
        if ends(&edge).is_none() {
            attributes = edge.get("data")?;
            edge = Object::of(attributes)?;
        }
        // After a layout, D3 has put the nodes themselves in the place of their ids.
        let id = |end: &'v RawValue| {
            Object::of(end)
                .and_then(|node| node.get("id"))
                .unwrap_or(end)
        };
        let nested = || {
            NESTED
                .iter()
                .find_map(|key| stated_direction(&edge.object(key)?))
        };
        Some(Link {
            ends: ends(&edge)?.map(id),
            weight: None,
            direction: stated_direction(&edge).or_else(nested),
            attributes: Some(attributes).filter(|_| edge.entries().count() > 2),
        })
    }

    /// Hands over the attributes of an edge, all but its `ends`, since any may be its weight or time.
    fn add_attributes(&mut self, edge: Option<&RawValue>, ends: &[&RawValue]) -> Result<()> {
        let edge = edge.and_then(Object::of);
        if let Some(edge) = &edge {
            edge.offer(&mut self.graph.edges, ends)?;
            for nested in NESTED.iter().filter_map(|key| edge.object(key)) {
                nested.offer(&mut self.graph.edges, &[])?;
            }
        }
        let times = &mut self.graph.draft.times;
        let is_open = times.is_wanted() || times.merged.is_none();
        if let Some(edge) = edge.filter(|_| is_open) {
            let nested = NESTED.iter().find_map(|key| edge.object(key));
            for (title, value) in edge
                .entries()
                .chain(nested.iter().flat_map(Object::entries))
            {
                if !ends.iter().any(|&end| std::ptr::eq(end, value)) {
                    times.attribute(title, &name(value).unwrap_or_default())?;
                }
            }
        }
        times.end_edge();
        Ok(())
    }

    fn add_edges(&mut self, edges: &[&RawValue], direction: Direction) -> Result<()> {
        let link = |&edge| {
            self.link(edge)
                .ok_or_else(|| expected(r#"an edge such as {"source": "a", "target": "b"}"#, edge))
        };
        let links = edges.iter().map(link).collect::<Result<Vec<_>>>()?;

        // D3 and older networkx give an end as the node's place in the list.
        let ends = || links.iter().flat_map(|link| link.ends);
        let nodes = self.nodes;
        let place = |end: &RawValue| {
            end.get()
                .parse()
                .ok()
                .filter(|&place: &u32| (place as usize) < nodes)
        };
        let is_id = |end| name(end).is_ok_and(|id| self.graph.ids().find(&id).is_some());
        let may_be_ids = self.has_numeric_ids || self.is_cytoscape;
        let by_place = ends().all(|end| place(end).is_some()) && !(may_be_ids && ends().all(is_id));
        for link in &links {
            let [source, target] = link.ends;
            let (source_id, target_id) = (name(source)?, name(target)?);
            let ends = match place(source).zip(place(target)).filter(|_| by_place) {
                Some(ends) => ends,
                None => self.graph.ends(&source_id, &target_id)?,
            };
            self.add_attributes(link.attributes, &link.ends)?;
            let Declared { draft, edges, .. } = &mut self.graph;
            if let Some(weight) = link.weight {
                edges.offer_untitled(&name(weight)?);
            }
            edges.end_edge(draft, ends, link.direction.unwrap_or(direction), |error| {
                error.within(&format!(
                    "from {} to {}",
                    excerpt(&source_id),
                    excerpt(&target_id)
                ))
            })?;
        }
        if by_place && !links.is_empty() {
            self.graph
                .draft
                .remarks
                .push("links name nodes by their place in the list".into());
        }
        Ok(())
    }

    /// networkx's `adjacency`: for each node in turn, the list of its neighbours.
    fn add_adjacency(&mut self, rows: &[&RawValue]) -> Result<()> {
        if rows.len() != self.nodes {
            return Err(GraphError::new(
                "`adjacency` needs a list for each of the `nodes`; mend it",
            ));
        }
        self.graph.draft.lists_both_ways = true;
        for (node, row) in (0..).zip(rows) {
            for neighbour in list(row).ok_or_else(|| expected("a list of neighbours", row))? {
                let id = Object::of(neighbour).and_then(|edge| edge.get("id"));
                let id =
                    id.ok_or_else(|| expected(r#"a neighbour such as {"id": "a"}"#, neighbour))?;
                self.add_attributes(Some(neighbour), &[id])?;
                let id = name(id)?;
                let ends = (node, self.graph.node(&id)?);
                let Declared { draft, edges, .. } = &mut self.graph;
                edges.end_edge(draft, ends, Direction::Unstated, |error| {
                    error.within(&format!("an edge to {}", excerpt(&id)))
                })?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Draft> {
        if self.nodes == 0 {
            self.graph.declare_all();
        }
        self.graph.finish(self.options.labels, self.is_cytoscape)
    }
}
