//! A CIF file as it is written. Lines are counted through all the files of a model, so a line tells its file.

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub line: usize,
}

/// Of an automaton or an invariant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SupervisoryKind {
    Plant,
    Requirement,
    Supervisor,
}

pub(super) struct Formula<'a> {
    pub line: usize,
    pub shape: Shape<'a>,
}

pub(super) enum Shape<'a> {
    Number(i64),
    Truth(bool),
    Name(&'a str),
    /// A leading operator or a standard function.
    Call(&'a str, Vec<Formula<'a>>),
    /// Operators of one level, which group to the left.
    Chain {
        first: Box<Formula<'a>>,
        rest: Vec<Operation<'a>>,
    },
    If {
        branches: Vec<Branch<'a, Formula<'a>>>,
        otherwise: Box<Formula<'a>>,
    },
    Switch {
        subject: Box<Formula<'a>>,
        cases: Vec<SwitchCase<'a>>,
    },
    Set(Vec<Formula<'a>>),
    Tuple(Vec<Formula<'a>>),
}

/// An operator in a chain, and the operand on its right.
pub(super) struct Operation<'a> {
    pub sign: &'a str,
    pub operand: Formula<'a>,
}

/// Of an `if`. Its body is a value, or a list of updates.
pub(super) struct Branch<'a, Body> {
    pub conditions: Vec<Formula<'a>>,
    pub body: Body,
}

pub(super) struct SwitchCase<'a> {
    /// `None` for the `else`.
    pub key: Option<Formula<'a>>,
    pub value: Formula<'a>,
}

pub(super) enum Type<'a> {
    Bool,
    Int(Option<[Formula<'a>; 2]>),
    Named(Name<'a>),
}

/// Of a discrete variable.
pub(super) enum InitialValues<'a> {
    Default,
    Any,
    OneOf(Vec<Formula<'a>>),
}

pub(super) enum Update<'a> {
    Assign(Formula<'a>, Formula<'a>),
    /// An `else` has no conditions.
    If(Vec<Branch<'a, Vec<Update<'a>>>>),
}

pub(super) struct Edge<'a> {
    pub line: usize,
    pub events: Vec<Name<'a>>,
    pub guards: Vec<Formula<'a>>,
    pub updates: Vec<Update<'a>>,
    pub target: Option<Name<'a>>,
}

pub(super) struct Invariant<'a> {
    pub kind: SupervisoryKind,
    /// Empty for an invariant of states.
    pub events: Vec<Name<'a>>,
    /// It is written `condition disables events`, and not `events needs condition`.
    pub disables: bool,
    pub condition: Formula<'a>,
}

pub(super) struct Location<'a> {
    /// Empty for the only location of an automaton, if it has no name.
    pub name: Name<'a>,
    pub body: Vec<Item<'a>>,
}

/// A group or an automaton, or the definition of one.
pub(super) struct Component<'a> {
    pub name: Name<'a>,
    /// `None` for a group.
    pub kind: Option<SupervisoryKind>,
    pub body: Vec<Item<'a>>,
    /// Its length, which each instance adds to the size of the model.
    pub tokens: usize,
}

pub(super) struct Parameter<'a> {
    pub name: Name<'a>,
    /// It stands for an expression, and not for an event, a location or a component.
    pub is_value: bool,
}

pub(super) enum Item<'a> {
    Component(Component<'a>),
    Definition(Component<'a>, Vec<Parameter<'a>>),
    Instance {
        name: Name<'a>,
        definition: Name<'a>,
        arguments: Vec<Formula<'a>>,
    },
    Events {
        /// `None` if they are declared with plain `event`.
        is_controllable: Option<bool>,
        names: Vec<Name<'a>>,
    },
    Enumeration(Name<'a>, Vec<Name<'a>>),
    Type(Name<'a>, Type<'a>),
    /// Constants or algebraic variables.
    Values(Vec<(Name<'a>, Option<Formula<'a>>)>),
    Discrete(Type<'a>, Vec<(Name<'a>, InitialValues<'a>)>),
    Inputs(Type<'a>, Vec<Name<'a>>),
    Equations(Vec<(Name<'a>, Formula<'a>)>),
    Initial(Vec<Formula<'a>>),
    Marked(Vec<Formula<'a>>),
    Invariants(Vec<Invariant<'a>>),
    Alphabet(Vec<Name<'a>>),
    /// With no names, the whole alphabet.
    Monitor(Vec<Name<'a>>),
    Location(Location<'a>),
    Edge(Edge<'a>),
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub imports: Vec<Name<'a>>,
    pub body: Vec<Item<'a>>,
    pub tokens: usize,
    /// It has declarations for printing or for SVG images.
    pub has_output: bool,
}
