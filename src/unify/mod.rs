//! The unifier.
//!
//! Graphs go in through [`Unifier::load`]. A result comes out through [`Copier::copy`], and a
//! failure as a [`Clash`]. [`Subsumer`] compares finished graphs, for packing.
//!
//! Graphs are never written to. Each operand is copied, bytes as they are, onto a heap that belongs
//! to one worker. Tomabechi's (1991) forward pointers and complement arcs are written there, and a
//! trail of old values undoes them. One graph loaded twice is two sets of nodes, so nothing can
//! share nodes with itself by accident.
//!
//! When a call succeeds, every type constraint and clause that it set off has been applied. After a
//! failure the heap is half changed, and must be rolled back or cleared.

mod clauses;
mod copy;
mod cycles;
mod elide;
mod gather;
mod heap;
mod marks;
mod merge;
mod propagate;
mod restricted;
mod subsume;
mod survivors;
mod tolerate;
mod unfill;

pub use clauses::OpenClause;
pub use copy::{Copier, Restrictor};
pub use elide::without_elided_cells;
pub use heap::{Checkpoint, Unifier};
pub use propagate::Truth;
pub use restricted::RestrictedConstraints;
pub use subsume::{Subsumer, distinct_alternatives};
pub use tolerate::{Concession, common_supertype};

use crate::base::Span;
use crate::structure::Node;
use crate::types::TypeId;

/// A unification failed; [`Unifier::clashes`] says why. Roll back or clear before going on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failed;

pub type Outcome = Result<(), Failed>;

/// Why a unification failed, in terms of nodes on the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// Two nodes have no type in common.
    Types { left: Node, right: Node },
    /// A node cannot take the type that a description or a clause asks of it.
    Narrowing { node: Node, ty: TypeId },
    /// A feature exists where it is inhibited.
    Inhibited { inhibited: Node, existing: Node },
    /// Everything that a negation denies has come true.
    Negation { origin: Span },
    /// Clauses and type constraints keep building structure.
    Overflow,
    /// While compiling: a type's constraint is needed first.
    Uncompiled,
}
