//! Whether a bare name in a pattern is a variable or the constructor of that name.
//!
//! A *reading* says which. It is well formed if the arms then cover every value and each can be
//! reached. A name that its arm uses is a variable, and one that it does not use is the constructor,
//! unless only the other reading is well formed:
//!
//! ```text
//! some z → z | _ → 0                            used, so a variable
//! some true → 1 | _ → 0                         not used, so the constructor
//! triple x y z → x                              a variable, or `triple _ _ 1` would be missed
//! cons x nil → nil | cons x rest → … | nil → …  the constructor, or the second arm would be dead
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Span;
use crate::system_f::{Arm, Coverage, Name, Pattern, PatternKind, Reading, Types};

/// Past this many names in doubt, those that are spelled and used alike are decided together.
const MOST_APART: usize = 32;

/// Why a name is no constructor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Why {
    Used,
    Coverage,
}

pub struct Readings {
    pub patterns: Vec<Pattern>,
    pub coverage: Coverage,
    /// The names that could have been constructors, and are variables.
    pub namesakes: Vec<(Span, Name, Why)>,
}

/// Leaves, by their addresses.
type Leaves = FxHashSet<usize>;

/// Leaves that are decided together.
struct Doubt {
    leaves: Leaves,
    is_used: bool,
}

struct Search<'a> {
    types: &'a Types,
    patterns: &'a [Pattern],
    /// The best reading so far.
    variables: Leaves,
    coverage: Coverage,
}

/// `fitted` are the patterns of the `arms`, with each name that could be a constructor read as one.
/// Unless a variable `may_repeat`, a name that one pattern has twice is the constructor.
pub fn choose(types: &Types, arms: &[Arm], fitted: Vec<Pattern>, may_repeat: bool) -> Readings {
    let (open, doubts) = doubts(arms, &fitted);
    let used = doubts.iter().filter(|it| it.is_used).flat_map(|it| &it.leaves);
    let variables = used.copied().collect();
    let mut search = Search { types, patterns: &fitted, variables, coverage: Coverage::default() };
    search.coverage = search.cover(&search.variables);
    if !open.is_empty() && !search.coverage.is_exact() {
        search.improve(&doubts);
        let all = open.iter().map(|it| it.address()).collect();
        if may_repeat && !search.coverage.is_exact() {
            search.adopt(all, is_well_formed);
        }
    }
    let Search { variables, coverage, .. } = search;
    let mut namesakes = Vec::new();
    for part in open {
        if let Some(leaf) = part.as_leaf()
            && variables.contains(&part.address())
        {
            let why = if leaf.is_used { Why::Used } else { Why::Coverage };
            namesakes.push((part.span(), leaf.name.clone(), why));
        }
    }
    if namesakes.is_empty() {
        return Readings { patterns: fitted, coverage, namesakes };
    }
    let reread = |part: &Pattern| {
        let leaf = part.as_leaf()?;
        variables.contains(&part.address()).then(|| leaf.read_as(Reading::Variable))
    };
    let patterns = fitted.iter().map(|it| it.rewritten(&reread)).collect();
    Readings { patterns, coverage, namesakes }
}

/// The leaves that could be either, and those among them that their pattern has only once, in the
/// order in which to try them as variables: the used first, and then from the last.
fn doubts<'a>(arms: &[Arm], fitted: &'a [Pattern]) -> (Vec<&'a Pattern>, Vec<Doubt>) {
    let (mut open, mut single) = (Vec::new(), Vec::new());
    for (arm, pattern) in arms.iter().zip(fitted) {
        let (first, mut counts) = (open.len(), FxHashMap::<&Name, usize>::default());
        for (written, part) in arm.pattern.walk().zip(pattern.walk()) {
            if let (PatternKind::Leaf(written), Some(leaf)) = (written.kind(), part.as_leaf())
                && leaf.constructor().is_some()
                && matches!(written.reading, Reading::Open)
                && !leaf.is_marked
            {
                open.push(part);
                *counts.entry(&leaf.name).or_default() += 1;
            }
        }
        let leaves = open[first..].iter().filter_map(|it| Some((it.address(), it.as_leaf()?)));
        single.extend(leaves.filter(|(_, leaf)| counts[&leaf.name] == 1));
    }
    let (mut doubts, mut alike) = (Vec::new(), FxHashMap::default());
    for &(address, leaf) in single.iter().rev() {
        let mut position = doubts.len();
        if single.len() > MOST_APART {
            position = *alike.entry((&leaf.name, leaf.is_used)).or_insert(position.min(MOST_APART));
        }
        if position == doubts.len() {
            doubts.push(Doubt { leaves: Leaves::default(), is_used: leaf.is_used });
        }
        doubts[position].leaves.insert(address);
        doubts[position].is_used &= leaf.is_used;
    }
    doubts.sort_by_key(|it| !it.is_used);
    (open, doubts)
}

impl Search<'_> {
    fn cover(&self, variables: &Leaves) -> Coverage {
        Coverage::of(self.types, self.patterns, &|leaf| variables.contains(&leaf.address()))
    }

    fn adopt(&mut self, variables: Leaves, is_better: fn(&Coverage, &Coverage) -> bool) {
        let coverage = self.cover(&variables);
        if is_better(&coverage, &self.coverage) {
            (self.variables, self.coverage) = (variables, coverage);
        }
    }

    /// Starts from constructors everywhere. If one variable is not enough, it makes more for as long
    /// as they kill no arm. Then each name gets the reading that it prefers, if that is well formed.
    fn improve(&mut self, doubts: &[Doubt]) {
        let kills_none = |new: &Coverage, old: &Coverage| new.dead.len() <= old.dead.len();
        self.adopt(Leaves::default(), |_, _| true);
        for is_better in [is_well_formed, kills_none] {
            for doubt in doubts {
                if !self.coverage.is_exact() {
                    self.adopt(&self.variables | &doubt.leaves, is_better);
                }
            }
        }
        for doubt in doubts {
            if doubt.is_used == self.variables.is_disjoint(&doubt.leaves) {
                self.adopt(&self.variables ^ &doubt.leaves, is_well_formed);
            }
        }
    }
}

fn is_well_formed(new: &Coverage, _: &Coverage) -> bool {
    new.is_exact()
}
