//! Horn clauses and negations during a replay. A tree has few, so they are simply looked at again.

use super::Cause;
use super::solver::{
    Basis, Claim, Done, Halt, Instance, MentionId, Position, Premise, Premises, Site, Solver,
    Trigger,
};
use crate::explain::definitions::is_implied;
use crate::logic::{Atom, Clause, Description, Place};
use crate::types::TypeId;

#[derive(Clone, Copy)]
pub struct Waiting {
    pub instance: usize,
    pub clause: usize,
    pub is_spent: bool,
}

impl Solver<'_, '_> {
    /// Forward chaining to the least model.
    pub fn saturate(&mut self) -> Done {
        loop {
            self.expand()?;
            let steps = self.steps.len();
            for index in 0..self.waiting.len() {
                if !self.waiting[index].is_spent {
                    self.fire_if_due(index)?;
                }
            }
            if self.steps.len() == steps && self.expansions.is_empty() {
                return Ok(());
            }
            self.check_size()?;
        }
    }

    fn fire_if_due(&mut self, index: usize) -> Done {
        let Waiting { instance, clause, .. } = self.waiting[index];
        let description = self.instances[instance].description.clone();
        let clause = &description.clauses[clause];
        if !clause.guards.iter().chain(&clause.conditions).all(|&atom| self.holds(instance, atom)) {
            return Ok(());
        }
        self.waiting[index].is_spent = true;
        let premises = self.premises(index, &description, clause, None);
        if clause.conclusions.is_empty() {
            return Err(Halt::Conflict(Cause::Denied, premises));
        }
        let frame = self.subframe(self.instances[instance].frame, Trigger::Implication, premises);
        clause.conclusions.iter().try_for_each(|fact| self.assert(instance, fact, frame))
    }

    /// The clause itself, and why each of its conditions but `except` holds.
    fn premises(
        &mut self,
        index: usize,
        description: &Description,
        clause: &Clause,
        except: Option<Atom>,
    ) -> Premises {
        let instance = self.waiting[index].instance;
        let claim = Claim::Clause(index, self.definitions.kind_of(description, clause));
        let step = self.step(claim, clause.span, self.instances[instance].frame);
        let mut premises = Premises::from_iter([Premise::Step(step)]);
        for &atom in clause.guards.iter().chain(&clause.conditions) {
            if Some(atom) == except || is_implied(description, clause, atom) {
                continue;
            }
            let found = atom
                .places()
                .map(|place| self.look_up(instance, place, &mut |why| premises.push(why)));
            let [Some(first), Some(second)] = found else { continue };
            match atom {
                Atom::Has(_) => premises.push(Premise::Step(self.nodes[first as usize].step)),
                Atom::Is(_, ty) => self.add_typing(first, ty, &mut premises),
                Atom::Same(..) if self.find(first) == self.find(second) => {
                    premises.push(Premise::Equal(first, second))
                }
                Atom::Same(..) => {
                    for node in [first, second] {
                        self.add_typing(node, self.class(node).ty(), &mut premises);
                    }
                }
            }
        }
        premises
    }

    pub fn add_typing(&self, node: MentionId, ty: TypeId, premises: &mut Premises) {
        let (anchor, why) = self.why_typed(node, ty);
        premises.extend(why.into_iter().chain([Premise::Equal(node, anchor)]));
    }

    fn holds(&mut self, instance: usize, atom: Atom) -> bool {
        let types = &self.definitions.grammar.signature.types;
        let [first, second] = atom.places();
        let Some(node) = self.look_up(instance, first, &mut drop) else { return false };
        let own = self.class(node).ty();
        match atom {
            Atom::Has(_) => true,
            Atom::Is(_, ty) => types.subsumes(ty, own),
            Atom::Same(..) => self.look_up(instance, second, &mut drop).is_some_and(|other| {
                self.find(node) == self.find(other)
                    || (types.is_value(own) && own == self.class(other).ty())
            }),
        }
    }

    /// The node at a place, if it exists. `note` is given the equations that the way there takes.
    pub fn look_up(
        &mut self,
        instance: usize,
        place: Place,
        note: &mut impl FnMut(Premise),
    ) -> Option<MentionId> {
        let Instance { description, sites, .. } = &self.instances[instance];
        if let Site::At(node) = self.sites[sites + place.index()] {
            return Some(node);
        }
        let (parent, feature) = description.places[place.index()]?;
        let mut parent = self.look_up(instance, parent, note)?;
        if !self.is_expanded(parent) {
            self.expansions.push(parent);
        }
        for _ in 0..=self.inheritances.len() {
            if let Some(child) = self.class(parent).arc(feature) {
                if let Position::Arc(holder, _) = self.nodes[child as usize].position {
                    note(Premise::Equal(parent, holder));
                }
                return Some(child);
            }
            parent = self.inheritor(parent, feature)?;
        }
        None
    }

    /// Gives a node the complement when one test on it is all that is left of a negation. This
    /// comes last, because a negation that comes true whole makes the plainer explanation.
    pub fn deny_last_conditions(&mut self) -> Done {
        loop {
            let steps = self.steps.len();
            for index in 0..self.waiting.len() {
                if !self.waiting[index].is_spent {
                    self.deny_if_due(index)?;
                }
            }
            if self.steps.len() == steps {
                return Ok(());
            }
            self.saturate()?;
        }
    }

    fn deny_if_due(&mut self, index: usize) -> Done {
        let Waiting { instance, clause, .. } = self.waiting[index];
        let description = self.instances[instance].description.clone();
        let clause = &description.clauses[clause];
        if !clause.conclusions.is_empty()
            || !clause.guards.iter().all(|&atom| self.holds(instance, atom))
        {
            return Ok(());
        }
        let mut unmet = clause.conditions.iter().filter(|&&atom| !self.holds(instance, atom));
        let (Some(&last), None) = (unmet.next(), unmet.next()) else { return Ok(()) };
        let mut way = Premises::new();
        let Some((node, rest)) = self.denial(instance, last, &mut way) else { return Ok(()) };
        if self.definitions.grammar.signature.types.subsumes(rest, self.class(node).ty()) {
            return Ok(());
        }
        let mut premises = self.premises(index, &description, clause, Some(last));
        premises.extend(way);
        let frame = self.subframe(self.instances[instance].frame, Trigger::Restatement, premises);
        self.narrow(node, rest, Basis::Derived, clause.span, frame)
    }

    /// The node, and the type for it, that make an atom false for good.
    fn denial(
        &mut self,
        instance: usize,
        atom: Atom,
        way: &mut Premises,
    ) -> Option<(MentionId, TypeId)> {
        let signature = &self.definitions.grammar.signature;
        let types = &signature.types;
        let mut note = |premise| way.push(premise);
        match atom {
            Atom::Has(place) => {
                let (parent, feature) = self.instances[instance].description.places[place.index()]?;
                Some((
                    self.look_up(instance, parent, &mut note)?,
                    signature.dispensable_in(feature)?,
                ))
            }
            Atom::Is(place, ty) => {
                let node = self.look_up(instance, place, &mut note)?;
                types.meet(ty, self.class(node).ty())?;
                Some((node, types.complement(ty)?))
            }
            Atom::Same(left, right) => {
                let left = self.look_up(instance, left, &mut note)?;
                let right = self.look_up(instance, right, &mut note)?;
                let is_value =
                    |&(node, _): &(MentionId, MentionId)| types.is_value(self.class(node).ty());
                let (value, other) = [(left, right), (right, left)].into_iter().find(is_value)?;
                self.add_typing(value, self.class(value).ty(), way);
                Some((other, types.complement(self.class(value).ty())?))
            }
        }
    }
}
