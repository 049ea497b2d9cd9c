//! The fields of all objects, in one vector. Allocating appends to it, and Cheney's algorithm copies
//! what is still reachable to another, so garbage costs nothing to free.

use super::Evaluated;
use super::code::Program;
use super::value::{Address, Decoded, Value};
use crate::system_f::Types;

#[derive(Default)]
pub struct Heap {
    pub cells: Vec<Value>,
    /// While collecting, the cells being copied from.
    old: Vec<Value>,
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
        std::mem::swap(&mut self.cells, &mut self.old);
        self.cells.clear();
        roots.for_each(|root| *root = self.copy(program, *root));
        let mut scanned = 0;
        while let Some(&field) = self.cells.get(scanned) {
            if scanned % 4096 == 0 {
                types.meter.check()?;
            }
            self.cells[scanned] = self.copy(program, field);
            scanned += 1;
        }
        Ok(())
    }

    #[inline]
    fn copy(&mut self, program: &Program, value: Value) -> Value {
        let size = match value.decode() {
            Decoded::Closure(routine, _) => program[routine].captures.len(),
            Decoded::Built(construct, _) => program[construct].fields,
            Decoded::Partial(_) | Decoded::Stuck(_) => 2,
            Decoded::Natural(_) | Decoded::Type(_) | Decoded::Variable(_) | Decoded::Moved(_) => 0,
        };
        if size == 0 {
            return value;
        }
        let (address, fields) = (self.end(), &mut self.old[value.address() as usize..][..size]);
        if let Decoded::Moved(address) = fields[0].decode() {
            return value.at(address);
        }
        self.cells.extend_from_slice(fields);
        fields[0] = Value::new(Decoded::Moved(address));
        value.at(address)
    }
}
