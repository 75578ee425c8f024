//! The starting states of a set of states, and the states that follow them.

use super::region::Region;
use super::sets::{Events, RelationOf, SetEncoding, StateSet};
use crate::engine::GivenUp;
use crate::error::Result;
use std::rc::Rc;

impl<E: SetEncoding> Region<E> {
    /// The states in which the condition of the start first holds, on the runs from these.
    pub fn starting_after(&self, sources: &E::Set) -> Result<E::Set> {
        let forward = self.encoding.forward(Events::All)?;
        first_holding(&*self.encoding, sources, &forward, &self.safe)
    }

    pub fn starting(&self) -> Result<Rc<E::Set>> {
        self.starting.get((), || self.starting_after(&self.encoding.initial().and(&self.states)?))
    }

    /// The starting states, and those that they lead to.
    pub fn started(&self) -> Result<Rc<E::Set>> {
        self.started.get((), || {
            if self.encoding.model().start.is_none() {
                return Ok(self.states.clone());
            }
            self.starting()?.closure(&*self.encoding.forward(Events::All)?, &self.safe)
        })
    }
}

/// The states in which the condition of the start first holds, on the runs from `sources` through `within`.
pub(super) fn first_holding<E: SetEncoding>(
    encoding: &E,
    sources: &E::Set,
    forward: &RelationOf<E>,
    within: &E::Set,
) -> Result<E::Set> {
    let holding = within.and(&encoding.satisfying(&encoding.model().start)?)?;
    let not_holding = within.minus(&holding)?;
    let before_start = sources.and(&not_holding)?.closure(forward, &not_holding)?;
    before_start.image(forward, &holding)?.or(&sources.and(&holding)?)
}

/// `None` if there are no such states.
pub(super) fn as_given_up<E: SetEncoding>(encoding: &E, states: &E::Set) -> Result<Option<GivenUp>> {
    let Some(example) = states.first() else { return Ok(None) };
    Ok(Some(GivenUp { count: states.count()?.into(), example: encoding.situation(&example) }))
}
