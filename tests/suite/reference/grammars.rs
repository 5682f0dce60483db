//! Random grammars.

use super::generate::{Family, Generator};
use super::lattice::Lattice;
use super::parser::{CATEGORIES, Daughter, Rule};
use super::syntax::{Atom, Clause, Horn, Path, Type};

pub const WORDS: [&str; 2] = ["p", "q"];

impl Generator {
    /// Words, gaps and rules, each of which can be satisfied.
    pub fn rules(&mut self, lattice: &Lattice) -> Vec<Rule> {
        self.consistent_rules(lattice, 11, Self::rule)
    }

    fn consistent_rules(
        &mut self,
        lattice: &Lattice,
        count: usize,
        draft: impl Fn(&mut Self, usize) -> Rule,
    ) -> Vec<Rule> {
        let mut rules = Vec::new();
        for number in 0..count {
            let mut drafts = std::iter::repeat_with(|| draft(self, number)).take(20);
            rules.extend(drafts.find(|rule| !rule.alternatives(lattice).is_empty()));
        }
        rules
    }

    fn rule(&mut self, number: usize) -> Rule {
        let daughter = |it: &mut Self| match it.below(8) {
            0 => Daughter::Literal(it.pick(&WORDS)),
            1 => Daughter::Category(0),
            _ => Daughter::Category(1 + it.below(2)),
        };
        let (is_word, mut category) = (number < 4, 1 + self.below(2));
        let daughters = match number {
            0..4 => vec![Daughter::Literal(WORDS[number % 2])],
            4 => Vec::new(),
            5 => self.several(1, 3, daughter),
            _ => self.several(2, 2, daughter),
        };
        match Vec::from_iter(daughters.iter().filter(|&&it| it != Daughter::Category(0)))[..] {
            [] if daughters.is_empty() => category = 0,
            [] | [Daughter::Category(2)] => return self.rule(number),
            [Daughter::Category(_)] => category = 2,
            _ => {}
        }
        let signs = signs(category, &daughters);
        let mut common = Horn::default();
        for &(root, category) in &signs {
            common.facts.push(category_fact((root, category)));
            common = common.and(&self.horn(root, if is_word { 2 } else { 1 }));
        }
        let roots: Vec<usize> = signs.iter().map(|&(root, _)| root).collect();
        for _ in 0..2 * (roots.len() - 1) {
            let (here, there) = (self.pick(&roots), self.pick(&roots));
            let equation = self.equation(Family::Sign, [here, there]);
            common.facts.push(Atom::Has(equation.paths()[1].clone()));
            let other = vec![self.atom(Family::Sign, here)];
            let clause =
                |conditions, conclusions| Clause { guards: Vec::new(), conditions, conclusions };
            match self.below(8) {
                0 => common.clauses.push(Clause::negation(vec![equation])),
                1 => common.clauses.push(clause(other, vec![equation])),
                2 => common.clauses.push(clause(vec![equation], other)),
                _ => common.facts.push(equation),
            }
        }
        let head = (roots.len() > 1 && self.one_in(2)).then(|| self.pick(&roots[1..]));
        let at = self.pick(&roots);
        let choice = self.one_in(4).then(|| (at, [self.horn(at, 1), self.horn(at, 1)]));
        let name = format!("{}{number}", if is_word { "w" } else { "r" });
        Rule { name, is_word, category, daughters, head, common, choice }
    }

    /// Keeps later descriptions to a few paths, so that their clauses set one another off.
    pub fn use_few_features(&mut self) {
        let kept = self.pick(&["W HEAD P Q R", "W F G V", "F G V S", "W ANY F V"]);
        self.features.retain(|(_, name, _)| kept.split(' ').any(|it| it == name));
    }

    /// A grammar for `p q`. Each `p` has many clauses, and only a few of its values get past one
    /// rule, to meet those of each `q` in another.
    pub fn relay(&mut self, lattice: &Lattice) -> Vec<Rule> {
        let passed = self.several(2, 3, |it| it.path(Family::Sign, 0).0.1);
        let link = |a: usize, b: usize| {
            let same =
                |path: &Vec<String>| Atom::Same(Path(a, path.clone()), Path(b, path.clone()));
            Horn { facts: passed.iter().map(same).collect(), clauses: Vec::new() }
        };
        let draft = |it: &mut Self, number: usize| {
            let (category, daughters, mut common) = match number {
                0 => (1, vec![Daughter::Category(0)], link(0, 1)),
                1 => (2, vec![Daughter::Category(1), Daughter::Category(2)], link(1, 2)),
                2..6 => {
                    let clauses = it.several(3, 7, |it| it.clause(Family::Sign, 0));
                    (0, vec![Daughter::Literal("p")], Horn { clauses, ..it.horn(0, 1) })
                }
                _ => {
                    (2, vec![Daughter::Literal("q")], Horn { facts: it.atoms(3), clauses: vec![] })
                }
            };
            common.facts.extend(signs(category, &daughters).into_iter().map(category_fact));
            let (name, is_word) = (format!("r{number}"), number > 1);
            Rule { name, is_word, category, daughters, head: None, common, choice: None }
        };
        self.consistent_rules(lattice, 14, draft)
    }

    /// Some features for a packing restrictor. Without the category, rules would feed themselves.
    pub fn restrictor(&mut self) -> String {
        let features = self.features.clone();
        self.several(1, 3, |it| it.pick(&features).1).join(" ")
    }
}

/// The root and the category of a mother, and of each daughter that is no literal.
fn signs(mother: usize, daughters: &[Daughter]) -> Vec<(usize, usize)> {
    let daughters = daughters.iter().zip(1..).filter_map(|(daughter, root)| match *daughter {
        Daughter::Category(category) => Some((root, category)),
        Daughter::Literal(_) => None,
    });
    [(0, mother)].into_iter().chain(daughters).collect()
}

fn category_fact((root, category): (usize, usize)) -> Atom {
    Atom::Is(Path(root, vec!["CAT".into()]), Type::Named(CATEGORIES[category].into()))
}
