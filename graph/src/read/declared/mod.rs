//! Graphs whose nodes are declared by id, with labels beside them: GML, GraphML, GEXF, JSON and Pajek.

mod weights;

pub(super) use self::weights::Attributed;
use super::draft::{Direction, Draft};
use super::options::ReadOptions;
use crate::cells::value::amount;
use crate::error::{GraphError, Result, excerpt};
use crate::memory;
use crate::names::{NameTable, Names};

/// The direction that a flag such as `directed` states.
pub(super) fn flagged_direction(word: &str) -> Option<Direction> {
    let flag = amount(word.trim()).map(|flag| Direction::of(flag != 0.0));
    flag.or_else(|| named_direction(word))
}

/// The direction that a kind of edge states. Other kinds, such as `friend` or `1`, state none.
pub(super) fn named_direction(word: &str) -> Option<Direction> {
    let is = |kind: &str| kind.eq_ignore_ascii_case(word.trim());
    (is("directed") || is("undirected") || is("mutual")).then(|| Direction::of(is("directed")))
}

/// The labels of those nodes that have one.
#[derive(Default)]
pub(super) struct Labels {
    text: Names,
    /// For each node, the place of its label in `text`.
    places: Vec<Option<u32>>,
}

impl Labels {
    pub fn set(&mut self, node: u32, label: &str) -> Result<()> {
        memory::lengthen(&mut self.places, node as usize + 1, None)?;
        self.places[node as usize] = Some(self.text.len() as u32);
        self.text.push(label)
    }

    fn get(&self, node: usize) -> Option<&str> {
        let place = (*self.places.get(node)?)?;
        Some(self.text.get(place as usize)).filter(|label| !label.trim().is_empty())
    }
}

/// Nodes and edges, which may come in any order.
#[derive(Default)]
pub(super) struct Declared {
    pub draft: Draft,
    pub edges: Attributed,
    ids: NameTable,
    is_declared: Vec<bool>,
    labels: Labels,
}

impl Declared {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            draft: Draft::new(options),
            edges: Attributed::new(options),
            ..Self::default()
        }
    }

    pub fn add_node(&mut self, id: &str) -> Result<u32> {
        let node = self.ids.node(id)?;
        memory::lengthen(&mut self.is_declared, self.ids.names().len(), false)?;
        if std::mem::replace(&mut self.is_declared[node as usize], true) {
            return Err(GraphError::new(format!(
                "two nodes have the id {}; give each its own",
                excerpt(id)
            )));
        }
        Ok(node)
    }

    pub fn set_label(&mut self, node: u32, label: &str) -> Result<()> {
        self.labels.set(node, label)
    }

    /// The node that an edge names, which may be declared later.
    pub fn node(&mut self, id: &str) -> Result<u32> {
        self.ids.node(id)
    }

    pub fn ends(&mut self, source: &str, target: &str) -> Result<(u32, u32)> {
        Ok((self.node(source)?, self.node(target)?))
    }

    /// For a file that has no list of nodes.
    pub fn declare_all(&mut self) {
        self.is_declared = vec![true; self.ids.names().len()];
    }

    pub fn ids(&self) -> &NameTable {
        &self.ids
    }

    /// Names the nodes by their labels if the user asks so or, when the user does not say, if the format does.
    pub fn finish(
        mut self,
        user_wants_labels: Option<bool>,
        format_wants_labels: bool,
    ) -> Result<Draft> {
        memory::lengthen(&mut self.is_declared, self.ids.names().len(), false)?;
        if let Some(node) = self.is_declared.iter().position(|declared| !declared) {
            let id = excerpt(self.ids.names().get(node));
            return Err(GraphError::new(format!(
                "an edge names the node {id}, which is not declared; add the node"
            )));
        }
        self.edges.finish(&mut self.draft)?;
        self.draft.names = self.ids.into_names();
        relabel(
            self.draft,
            &self.labels,
            user_wants_labels,
            format_wants_labels,
        )
    }
}

/// Puts labels in the place of the draft's names, as in [`Declared::finish`]. A node with no label keeps its id.
pub(super) fn relabel(
    mut draft: Draft,
    labels: &Labels,
    user: Option<bool>,
    format: bool,
) -> Result<Draft> {
    let label = |node: usize| labels.get(node);
    if (0..labels.places.len())
        .all(|node| label(node).is_none_or(|label| label == draft.names.get(node)))
    {
        return Ok(draft);
    }
    if !user.unwrap_or(format) {
        draft
            .remarks
            .push("nodes named by id, and not by their labels".into());
        return Ok(draft);
    }
    // Any error below is then about a label.
    memory::check(4 * labels.text.bytes() + 64 * draft.names.len())?;
    let mut table = NameTable::default();
    let outcome = draft.names.iter().enumerate().try_for_each(|(node, id)| {
        let name = label(node).unwrap_or(id);
        match table.node(name) {
            Ok(place) if place as usize == node => Ok(()),
            Ok(_) => Err(format!("two are labelled {}", excerpt(name))),
            Err(_) => Err(format!("the label {} cannot be a name", excerpt(name))),
        }
    });
    match outcome {
        Ok(()) => {
            draft.names = table.into_names();
            draft.remarks.push("nodes named by label".into());
        }
        Err(why) if user.is_some() => {
            return Err(GraphError::new(format!("of the nodes, {why}")).advise("names", "id", ""));
        }
        Err(why) => draft
            .remarks
            .push(format!("nodes named by id, since {why}")),
    }
    Ok(draft)
}
