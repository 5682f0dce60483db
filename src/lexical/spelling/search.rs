//! Finds the chains of spelling rules behind a word.
//!
//! Homophonous affixes make very many chains through very few spellings. So the search first peels
//! affixes off the word, visiting each spelling once, and then follows chains only outwards from
//! real stems, along links that are known to reach the word.

use std::collections::VecDeque;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Analysis, Speller, Step};

const MAX_LINKS: usize = 500_000;
const MAX_ANALYSES: usize = 100_000;
/// How many partial chains may be followed.
const MAX_VISITS: usize = 5_000_000;

/// The number of the spelling that is being analysed.
const WORD: usize = 0;

/// `None` if a limit is reached.
pub fn analyse(
    speller: &Speller,
    form: String,
    is_stem: &dyn Fn(&str) -> bool,
    can_feed: &dyn Fn(usize, usize) -> bool,
) -> Option<Vec<Analysis>> {
    let mut graph = Graph {
        speller,
        can_feed,
        spellings: IndexSet::from_iter([form]),
        places: vec![Place::default()],
        links: Vec::new(),
    };
    graph.peel()?;
    let mut analyses = Vec::new();
    let mut visits = 0;
    for (stem, spelling) in graph.spellings.iter().enumerate() {
        if (stem == WORD || !graph.places[stem].onward.is_empty()) && is_stem(spelling) {
            graph.list_chains(stem, &mut analyses, &mut visits)?;
        }
    }
    Some(analyses)
}

/// `rule` turns the spelling `inner` into `outer`.
#[derive(Clone, Copy)]
struct Link {
    rule: usize,
    inner: usize,
    outer: usize,
    /// The length of the shortest chain that starts with this link and makes the word.
    distance: Option<usize>,
}

/// The links at one spelling.
#[derive(Clone, Default)]
struct Place {
    /// Those that make it, once they have been looked for.
    makers: Option<Range<usize>>,
    /// Those that lead from it towards the word.
    onward: Vec<usize>,
}

struct Graph<'a> {
    speller: &'a Speller,
    can_feed: &'a dyn Fn(usize, usize) -> bool,
    spellings: IndexSet<String, FxBuildHasher>,
    places: Vec<Place>,
    links: Vec<Link>,
}

impl Graph<'_> {
    fn peel(&mut self) -> Option<()> {
        let mut pending = VecDeque::from([(WORD, None, 0)]);
        while let Some((spelling, next_rule, distance)) = pending.pop_front()
            && distance < self.speller.max_steps
        {
            for index in self.makers(spelling)? {
                let link = &mut self.links[index];
                if link.distance.is_none()
                    && next_rule.is_none_or(|next| (self.can_feed)(link.rule, next))
                {
                    link.distance = Some(distance + 1);
                    self.places[link.inner].onward.push(index);
                    pending.push_back((link.inner, Some(link.rule), distance + 1));
                }
            }
        }
        Some(())
    }

    fn makers(&mut self, outer: usize) -> Option<Range<usize>> {
        if self.places[outer].makers.is_none() {
            let first = self.links.len();
            for (rule, inner) in self.speller.undo(&self.spellings[outer]) {
                let (inner, _) = self.spellings.insert_full(inner);
                self.links.push(Link { rule, inner, outer, distance: None });
            }
            self.places.resize(self.spellings.len(), Place::default());
            self.places[outer].makers = Some(first..self.links.len());
        }
        self.places[outer].makers.clone().filter(|_| self.links.len() <= MAX_LINKS)
    }

    fn list_chains(
        &self,
        stem: usize,
        found: &mut Vec<Analysis>,
        visits: &mut usize,
    ) -> Option<()> {
        // The same rules through other spellings would give the same derivation.
        let mut listed: FxHashSet<Vec<usize>> = FxHashSet::default();
        let mut chain: Vec<Link> = Vec::new();
        let mut choices = vec![self.places[stem].onward.iter()];
        if stem == WORD {
            found.push(self.analysis(stem, &chain));
        }
        while let Some(untried) = choices.last_mut() {
            let Some(link) = untried.map(|&it| self.links[it]).find(|it| self.extends(&chain, it))
            else {
                choices.pop();
                chain.pop();
                continue;
            };
            chain.push(link);
            choices.push(self.places[link.outer].onward.iter());
            if link.outer == WORD && listed.insert(chain.iter().map(|link| link.rule).collect()) {
                found.push(self.analysis(stem, &chain));
            }
            *visits += 1;
            if *visits > MAX_VISITS || found.len() > MAX_ANALYSES {
                return None;
            }
        }
        Some(())
    }

    fn extends(&self, chain: &[Link], link: &Link) -> bool {
        // A rule may come back only to change the spelling, or it could do so for ever.
        let idles = link.inner == link.outer && chain.iter().any(|it| it.rule == link.rule);
        link.distance.is_some_and(|distance| chain.len() + distance <= self.speller.max_steps)
            && !idles
            && chain.last().is_none_or(|last| (self.can_feed)(last.rule, link.rule))
    }

    fn analysis(&self, stem: usize, chain: &[Link]) -> Analysis {
        let step = |link: &Link| Step {
            rule: link.rule,
            is_prefix: self.speller.is_prefix(link.rule),
            spelling: self.spellings[link.outer].clone(),
        };
        Analysis { stem: self.spellings[stem].clone(), steps: chain.iter().map(step).collect() }
    }
}
