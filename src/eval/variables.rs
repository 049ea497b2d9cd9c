//! Where each variable is, while routines are being compiled one inside another.
//!
//! A closure copies only the variables that it uses, so it keeps nothing else alive.

use super::code::Atom;
use crate::system_f::{Level, Sort};

/// Once a closure has this many fields, it reaches further variables of outer routines through a link.
/// Otherwise `n` nested functions could copy `n²` variables.
const MOST_COPIED: usize = 32;

/// Where the innermost routine that has a variable finds it, and how deeply that one is nested.
#[derive(Clone, Copy)]
struct Location(usize, Atom);

struct Enclosure {
    /// The slot of its own closure.
    slot: u32,
    /// How many variables of each sort were bound outside it.
    outside: [usize; 2],
    /// Each variable that it copies, and where the routine around it has that.
    captured: Vec<(Sort, usize, Atom)>,
    /// The outermost routine whose closure it needs to reach.
    reach: usize,
}

#[derive(Default)]
pub struct Variables {
    /// By sort and level.
    locations: [Vec<Location>; 2],
    /// By level, whether a term variable may stand for a computation.
    delayed: Vec<bool>,
    enclosures: Vec<Enclosure>,
}

impl Variables {
    pub fn enter_routine(&mut self, slot: u32) {
        let (outside, reach) = (self.locations.each_ref().map(Vec::len), self.enclosures.len());
        self.enclosures.push(Enclosure { slot, outside, captured: Vec::new(), reach });
    }

    /// Gives the routine's captures.
    pub fn leave_routine(&mut self) -> Vec<Atom> {
        let Some(Enclosure { outside, captured, reach, .. }) = self.enclosures.pop() else {
            return Vec::new();
        };
        let depth = self.enclosures.len();
        self.locations.iter_mut().zip(outside).for_each(|(it, outside)| it.truncate(outside));
        for &(sort, level, atom) in &captured {
            self.locations[sort as usize][level] = Location(depth - 1, atom);
        }
        self.reach_out_to(reach);
        let link =
            if reach < depth { self.enclosures.last().map(|it| Atom::Slot(it.slot)) } else { None };
        captured.into_iter().map(|(.., atom)| atom).chain(link).collect()
    }

    fn reach_out_to(&mut self, depth: usize) {
        if let Some(enclosure) = self.enclosures.last_mut() {
            enclosure.reach = enclosure.reach.min(depth);
        }
    }

    pub fn bind(&mut self, sort: Sort, atom: Atom) {
        self.delayed.truncate(self.locations[Sort::Term as usize].len());
        if sort == Sort::Term {
            self.delayed.push(false);
        }
        self.locations[sort as usize].push(Location(self.enclosures.len() - 1, atom));
    }

    /// Marks the term variable that was just bound.
    pub fn delay(&mut self) {
        if let Some(is_delayed) = self.delayed.last_mut() {
            *is_delayed = true;
        }
    }

    pub fn is_delayed(&self, level: Level) -> bool {
        self.delayed[level.0]
    }

    pub fn unbind(&mut self, sort: Sort) {
        self.locations[sort as usize].pop();
    }

    /// Where the current routine finds a variable, which each routine on the way to it captures.
    pub fn find(&mut self, sort: Sort, level: usize) -> Atom {
        let here = self.enclosures.len() - 1;
        loop {
            let Location(depth, atom) = self.locations[sort as usize][level];
            if depth == here || matches!(atom, Atom::Constant(_)) {
                return atom;
            }
            let Enclosure { slot, captured, .. } = &mut self.enclosures[depth + 1];
            if let Atom::Captured { links: 0, field, .. } = atom
                && captured.len() >= MOST_COPIED
            {
                self.reach_out_to(depth);
                return Atom::Captured {
                    slot: self.enclosures[here].slot,
                    links: (here - depth) as u32,
                    field,
                };
            }
            let copy = Atom::Captured { slot: *slot, links: 0, field: captured.len() as u32 };
            captured.push((sort, level, atom));
            self.locations[sort as usize][level] = Location(depth + 1, copy);
        }
    }
}
