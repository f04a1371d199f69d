//! What a model says of its chances.

use super::compiled::Model;
use super::doubt::{Carrying, Doubt};
use super::rule::Rule;
use crate::control::Error;

impl Model<'_> {
    /// Whether nothing is left to chance, so that there is one world.
    pub fn is_sure(&self) -> bool {
        self.doubt().is_none()
    }

    /// The share of the worlds in which the goal must be met. A budget asks for none.
    pub fn confidence(&self) -> f64 {
        self.doubt.confidence
    }

    /// Something that is left to chance, in the words of an error.
    pub(super) fn doubt(&self) -> Option<String> {
        if let Some(rule) = self.rules.iter().find(|rule| rule.has_law()) {
            Some(format!("the law in the rule {rule}"))
        } else if !self.all_arcs_carry() {
            Some("`transmission`".into())
        } else if !self.has_sure_sources() {
            Some("`outbreak`".into())
        } else {
            (!self.all_comply()).then(|| "`compliance`".into())
        }
    }

    /// Refuses an uncertain question, in the name of a `method` that has one world.
    pub(crate) fn refuse_doubt(&self, method: &str) -> Result<(), Error> {
        match self.doubt() {
            Some(doubt) => Err(Error::Refused(format!(
                "{method} cannot serve {doubt}, but search can"
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn all_arcs_carry(&self) -> bool {
        matches!(self.doubt.carrying, Carrying::Same(1.0))
    }

    pub(crate) fn all_comply(&self) -> bool {
        self.doubt.compliance.is(1.0)
    }

    /// The chance that the input of `node` at this place carries influence.
    #[inline]
    pub(crate) fn transmission(&self, node: usize, place: usize) -> f64 {
        match &self.doubt.carrying {
            Carrying::Same(chance) => *chance,
            Carrying::InverseDegree => 1.0 / self.influence.inputs(node).len() as f64,
            Carrying::Each(chances) => chances[node][place],
        }
    }

    /// The chance that `node` starts at +1 if it is in the set.
    #[inline]
    pub(crate) fn compliance(&self, node: usize) -> f64 {
        self.doubt.compliance.get(node)
    }

    /// The sure question in which all arcs carry and all nodes comply, and each rule is `settled`.
    pub(crate) fn made_sure(&self, settled: impl Fn(Rule) -> Rule) -> Self {
        Self {
            rules: self.rules.iter().copied().map(settled).collect(),
            doubt: Doubt::default(),
            ..self.clone()
        }
    }
}
