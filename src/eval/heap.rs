//! The fields of all objects, in one vector. Allocating appends to it, and Cheney's algorithm copies
//! what is still reachable to another, so garbage costs nothing to free.

use std::cell::RefCell;

use super::code::Program;
use super::value::{Address, Decoded, Evaluated, Value};
use crate::system_f::Types;

/// The vector that a collection empties is kept for the next one, unless it has more cells than this.
const MOST_SPARE: usize = 1 << 22;
/// Nor is one with fewer. It is cheap to get again, and keeping it would raise a small run's peak.
const LEAST_SPARE: usize = 1 << 18;

#[derive(Default)]
pub struct Heap {
    pub cells: Vec<Value>,
    /// The vector that the last collection emptied. Fresh memory costs more than the copying does.
    spare: Vec<Value>,
    /// The latest closure whose links were followed, and those that they led to.
    chain: RefCell<Vec<Value>>,
}

impl Heap {
    #[inline]
    pub fn field(&self, object: Address, position: usize) -> Value {
        self.cells[object as usize + position]
    }

    #[inline]
    pub fn fields(&self, object: Address, count: usize) -> &[Value] {
        &self.cells[object as usize..][..count]
    }

    #[inline]
    pub fn pair(&self, object: Address) -> [Value; 2] {
        let fields = self.fields(object, 2);
        [fields[0], fields[1]]
    }

    /// A field of a constructor's value. A numeral above 0 has one.
    #[inline(always)]
    pub fn part(&self, value: Value, position: usize) -> Value {
        match value.decode() {
            Decoded::Natural(number) => Value::new(Decoded::Natural(number.saturating_sub(1))),
            _ => self.field(value.address(), position),
        }
    }

    /// The closure that is so many links out from `closure`.
    #[cold]
    pub fn linked(&self, program: &Program, closure: Value, links: usize) -> Value {
        let mut chain = self.chain.borrow_mut();
        if chain.first() != Some(&closure) {
            *chain = vec![closure];
        }
        while chain.len() <= links
            && let Decoded::Closure(routine, address) = chain[chain.len() - 1].decode()
        {
            chain.push(self.field(address, program[routine].captures.len() - 1));
        }
        chain[links]
    }

    /// Where the next object will be.
    #[inline]
    pub fn end(&self) -> Address {
        self.cells.len() as Address
    }

    #[inline]
    pub fn allocate<const N: usize>(&mut self, fields: [Value; N]) -> Address {
        let address = self.end();
        self.cells.extend(fields);
        address
    }

    /// Keeps only what `roots` reach, and tells them where that is now.
    pub fn collect<'a>(
        &mut self,
        types: &Types,
        program: &Program,
        roots: impl Iterator<Item = &'a mut Value>,
    ) -> Evaluated<()> {
        self.chain.take();
        // With room to grow until the next collection, since growing would take a third copy.
        let (needed, mut room) = (self.cells.len() * 9 / 4, std::mem::take(&mut self.spare));
        if room.capacity() < needed {
            let ahead = if self.cells.len() < LEAST_SPARE { 0 } else { MOST_SPARE.min(8 * needed) };
            room = Vec::with_capacity(needed.max(ahead));
        }
        let mut old = std::mem::replace(&mut self.cells, room);
        roots.for_each(|root| *root = self.copy(program, &mut old, *root));
        let mut scanned = 0;
        while let Some(&field) = self.cells.get(scanned) {
            if scanned % 4096 == 0 {
                types.meter.check()?;
            }
            self.cells[scanned] = self.copy(program, &mut old, field);
            scanned += 1;
        }
        if (LEAST_SPARE..=MOST_SPARE).contains(&old.len()) {
            old.clear();
            self.spare = old;
        }
        Ok(())
    }

    #[inline(always)]
    fn copy(&mut self, program: &Program, old: &mut [Value], value: Value) -> Value {
        let size = match value.decode() {
            Decoded::Closure(routine, _) => program[routine].captures.len(),
            Decoded::Built(construct, _) => program[construct].fields,
            Decoded::Partial(_) | Decoded::Stuck(_) => 2,
            Decoded::Natural(_) | Decoded::Type(_) | Decoded::Variable(_) | Decoded::Moved(_) => 0,
        };
        if size == 0 {
            return value;
        }
        let (address, fields) = (self.end(), &mut old[value.address() as usize..][..size]);
        if let Decoded::Moved(address) = fields[0].decode() {
            return value.at(address);
        }
        // An object has too few fields to repay a call of `memmove`.
        fields.iter().for_each(|&field| self.cells.push(field));
        fields[0] = Value::new(Decoded::Moved(address));
        value.at(address)
    }
}
