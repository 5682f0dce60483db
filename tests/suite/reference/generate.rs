//! Random hierarchies and descriptions, each from a seed.

use super::lattice::{Declaration, FeatureUse, Lattice};
use super::model::Model;
use super::parser::{CATEGORIES, HEAD_FEATURES};
use super::syntax::{Atom, Clause, Formula, Horn, Path, Type};

/// The seeds for a test. `SCALE=100` runs a hundred times as many, and `SEED=7` runs one.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    number("SEED").map_or(0..count * number("SCALE").unwrap_or(1), |seed| seed..seed + 1)
}

/// What a node is expected to hold. Features lead down this list, so constraints are finite; only
/// `OBJ` and `ANY` lead back up, and no constraint goes through them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    Sign,
    Part,
    Head,
    Sort,
    Value,
    Any,
}

pub struct Generator {
    state: u64,
    types: Vec<(Family, String)>,
    /// Each with the family that has it, and that of its value.
    pub(super) features: Vec<(Family, String, Family)>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { state: seed, types: Vec::new(), features: Vec::new() }
    }

    /// SplitMix64.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub(super) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn shuffle<T>(&mut self, list: &mut [T]) {
        (1..list.len()).for_each(|at| list.swap(at, self.below(at + 1)));
    }

    pub(super) fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        make: impl Fn(&mut Self) -> T,
    ) -> Vec<T> {
        (0..least + self.below(most - least + 1)).map(|_| make(self)).collect()
    }

    /// Makes later descriptions use three features and two values that no grammar declares.
    pub fn use_free_names(&mut self) {
        self.types = ["a", "b"].map(|name| (Family::Any, name.into())).into();
        self.features = ["F", "G", "H"].map(|name| (Family::Sign, name.into(), Family::Any)).into();
    }

    /// A hierarchy, whose constraints may be inconsistent. Later descriptions use it.
    pub fn lattice(&mut self) -> Lattice {
        (self.types, self.features) = Default::default();
        let plain = |name: &str, parent: &str, is_value| Declaration {
            name: name.into(),
            parents: Vec::from_iter((!parent.is_empty()).then(|| parent.into())),
            is_value,
            ..Declaration::default()
        };
        let mut all = vec![plain("top", "", false), plain("*lists*", "top", false)];
        let enums: [(&str, &[&str]); 3] = [
            ("string", &["\"s\"", "\"t\"", "*other strings*"]),
            ("value", &["a", "b", "c"][..2 + self.below(2)]),
            ("category", &CATEGORIES),
        ];
        for (name, values) in enums {
            all.push(plain(name, "top", false));
            all.extend(values.iter().map(|value| plain(value, name, !value.starts_with('*'))));
        }
        self.types.extend(["\"s\"", "\"t\"", "string"].map(|name| (Family::Any, name.into())));
        self.types.extend(["a", "b"].map(|name| (Family::Value, name.into())));

        let required = |name: &str, value: &str| FeatureUse {
            name: name.into(),
            value: value.into(),
            is_optional: false,
        };
        all.extend(self.family(Family::Sort, "sort", 6));
        let features = HEAD_FEATURES.map(|name| required(name, "value")).into();
        all.push(Declaration { features, ..plain("head", "top", false) });
        self.features.extend(HEAD_FEATURES.map(|it| (Family::Head, it.into(), Family::Value)));

        let mut parts = self.family(Family::Part, "part", 4);
        self.furnish(&mut parts, Family::Part, &[("V", Family::Value), ("S", Family::Sort)]);
        let mut signs = self.family(Family::Sign, "sign", 3);
        signs[0].features = vec![required("CAT", "category"), required("HEAD", "head")];
        self.features.push((Family::Sign, "HEAD".into(), Family::Head));
        let features = [("F", Family::Part), ("G", Family::Part), ("W", Family::Value)];
        self.furnish(&mut signs, Family::Sign, &features);
        for (name, value, family) in [("OBJ", "sign0", Family::Sign), ("ANY", "top", Family::Any)] {
            signs[0].features.push(FeatureUse { is_optional: true, ..required(name, value) });
            self.features.push((Family::Sign, name.into(), family));
        }
        Lattice::new([all, parts, signs].concat())
    }

    fn family(&mut self, family: Family, stem: &str, most: usize) -> Vec<Declaration> {
        let mut all: Vec<Declaration> = Vec::new();
        for number in 0..=self.below(most + 1) {
            let parent = |it: &mut Self| format!("{stem}{}", it.below(number));
            let parents = if number == 0 { vec!["top".into()] } else { self.several(1, 3, parent) };
            self.types.push((family, format!("{stem}{number}")));
            all.push(Declaration {
                name: format!("{stem}{number}"),
                parents,
                ..Default::default()
            });
        }
        all
    }

    /// Gives a family's types their features and constraints.
    fn furnish(&mut self, types: &mut [Declaration], family: Family, features: &[(&str, Family)]) {
        for &(name, value) in features {
            let owner = if self.one_in(3) { self.below(types.len()) } else { 0 };
            let general = match value {
                Family::Value => "value",
                Family::Sort => "sort0",
                _ => "part0",
            };
            let is_optional = self.one_in(3);
            let feature = FeatureUse { name: name.into(), value: general.into(), is_optional };
            types[owner].features.push(feature.clone());
            if owner == 0 && types.len() > 1 && self.one_in(3) {
                let (subtype, value) = (1 + self.below(types.len() - 1), self.type_name(value));
                types[subtype].features.push(FeatureUse { value, is_optional: false, ..feature });
            }
            self.features.push((family, name.into(), value));
        }
        for ty in types {
            if self.one_in(3) {
                ty.constraint.clauses.push(self.clause(family, 0));
            }
        }
    }

    fn type_name(&mut self, family: Family) -> String {
        let fits = |it: &&(Family, String)| family == Family::Any || it.0 == family;
        let names: Vec<String> = self.types.iter().filter(fits).map(|it| it.1.clone()).collect();
        if names.is_empty() { "head".into() } else { self.pick(&names) }
    }

    pub(super) fn path(&mut self, mut family: Family, root: usize) -> (Path, Family) {
        let mut path = Vec::new();
        while path.len() < 3
            && (path.is_empty() || family == Family::Head || self.below(5) < 3 - path.len())
        {
            let fits = |it: &&(Family, String, Family)| family == Family::Any || it.0 == family;
            let features: Vec<_> = self.features.iter().filter(fits).cloned().collect();
            if features.is_empty() {
                break;
            }
            let (_, name, value) = self.pick(&features);
            path.push(name);
            family = value;
        }
        (Path(root, path), family)
    }

    /// Most often between two values of one family.
    pub(super) fn equation(&mut self, family: Family, roots: [usize; 2]) -> Atom {
        let (left, wanted) = self.path(family, roots[0]);
        let others: Vec<_> = (0..8).map(|_| self.path(family, roots[1])).collect();
        let fitting = others.iter().find(|(path, it)| *it == wanted && *path != left);
        Atom::Same(left, fitting.unwrap_or(&others[0]).0.clone())
    }

    pub(super) fn atom(&mut self, family: Family, root: usize) -> Atom {
        let (path, value) = self.path(family, root);
        let [first, second] = [(); 2].map(|()| self.type_name(value));
        match self.below(10) {
            0 | 1 => self.equation(family, [root; 2]),
            2 => Atom::Has(path),
            3 => Atom::Is(path, Type::Not(first)),
            4 => Atom::Is(path, Type::Either(first, second)),
            _ => Atom::Is(path, Type::Named(first)),
        }
    }

    pub(super) fn clause(&mut self, family: Family, root: usize) -> Clause {
        let atoms = |it: &mut Self| it.several(1, 2, |it| it.atom(family, root));
        let mut clause = Clause::negation(atoms(self));
        match self.below(5) {
            0 | 1 => clause.conclusions = atoms(self),
            2 => clause.guards = vec![self.atom(family, root)],
            _ => {}
        }
        // A test or a conclusion about the node's own type.
        if self.types.iter().any(|it| it.0 == family)
            && !clause.conclusions.is_empty()
            && self.one_in(5)
        {
            let own = Atom::Is(Path(root, Vec::new()), Type::Named(self.type_name(family)));
            if self.one_in(2) { clause.conditions.push(own) } else { clause.conclusions.push(own) }
        }
        clause
    }

    /// A description of a sign, with up to `size` facts and as many clauses.
    pub fn horn(&mut self, root: usize, size: usize) -> Horn {
        let mut horn = Horn {
            facts: self.several(0, size, |it| it.atom(Family::Sign, root)),
            clauses: self.several(0, size, |it| it.clause(Family::Sign, root)),
        };
        if self.one_in(4) {
            let equation = self.equation(Family::Sign, [root; 2]);
            horn.facts.extend(equation.paths().into_iter().cloned().map(Atom::Has));
            horn.clauses.push(Clause::negation(vec![equation]));
        }
        horn
    }

    /// Any Boolean combination, mostly of these atoms so that its parts bear on one another.
    pub fn formula(&mut self, atoms: &[Atom], depth: usize) -> Formula {
        let part = |it: &mut Self| it.formula(atoms, depth - 1);
        match if depth == 0 { 0 } else { self.below(6) } {
            0 | 1 => Formula::Atom(self.pick(atoms)),
            2 => Formula::Not(part(self).into()),
            3 => Formula::And(self.several(2, 2, part)),
            4 => Formula::Or(self.several(2, 2, part)),
            _ => Formula::Implies(part(self).into(), part(self).into()),
        }
    }

    pub fn atoms(&mut self, count: usize) -> Vec<Atom> {
        self.several(count, count, |it| it.atom(Family::Sign, 0))
    }

    /// The first hierarchy whose types can all be satisfied.
    pub fn consistent_lattice(&mut self) -> Lattice {
        std::iter::repeat_with(|| self.lattice()).find(is_consistent).unwrap()
    }
}

/// A type's constraint must hold of something, and must not turn the type into one of its subtypes.
pub fn is_consistent(lattice: &Lattice) -> bool {
    lattice.completed.iter().all(|&ty| {
        let model = Model::new(lattice, 1).with_leaves(0, ty);
        let left = model.and_then(|model| model.live_nodes().next()).map(|(_, leaves)| leaves);
        let is_inside = |left, other| other != ty && other & ty == other && left & other == left;
        left.is_some_and(|left| !lattice.completed.iter().any(|&other| is_inside(left, other)))
    })
}
