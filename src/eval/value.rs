//! A value is one word: a tag in the top three bits, then a number, or an id and an address.

use crate::base::{Limit, limits};
use crate::system_f::{Level, Ty};

pub type Evaluated<T> = Result<T, Limit>;

/// Positions in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoutineId(pub u32);

#[derive(Clone, Copy)]
pub struct ConstructId(pub u32);

#[derive(Clone, Copy, PartialEq)]
pub struct Value(u64);

/// Where the fields of an object start in the heap.
pub type Address = u32;

#[derive(Clone, Copy)]
pub enum Decoded {
    Natural(u64),
    Type(Ty),
    /// A variable of the normal form being read back.
    Variable(Level),
    /// The fields are what the routine captures.
    Closure(RoutineId, Address),
    Built(ConstructId, Address),
    /// A function that needs more arguments yet, and its latest.
    Partial(Address),
    /// Something that cannot compute, and its latest argument.
    Stuck(Address),
    /// What the collector leaves in the first field of an object that it has copied.
    Moved(Address),
}

const TAG: u32 = 61;
const ID: u32 = 32;

impl Value {
    /// For a slot that nothing reads.
    pub const BLANK: Self = Self(0);

    #[inline]
    pub fn new(decoded: Decoded) -> Self {
        let word = |tag: u64, id: u32, low: u32| tag << TAG | u64::from(id) << ID | u64::from(low);
        Self(match decoded {
            Decoded::Natural(number) => number,
            Decoded::Type(ty) => word(1, 0, ty.0),
            Decoded::Variable(level) => word(2, 0, level.0 as u32),
            Decoded::Closure(routine, address) => word(3, routine.0, address),
            Decoded::Built(construct, address) => word(4, construct.0, address),
            Decoded::Partial(address) => word(5, 0, address),
            Decoded::Stuck(address) => word(6, 0, address),
            Decoded::Moved(address) => word(7, 0, address),
        })
    }

    #[inline]
    pub fn decode(self) -> Decoded {
        let (id, low) = ((self.0 >> ID) as u32 & ((1 << (TAG - ID)) - 1), self.address());
        match self.0 >> TAG {
            0 => Decoded::Natural(self.0),
            1 => Decoded::Type(Ty(low)),
            2 => Decoded::Variable(Level(low as usize)),
            3 => Decoded::Closure(RoutineId(id), low),
            4 => Decoded::Built(ConstructId(id), low),
            5 => Decoded::Partial(low),
            6 => Decoded::Stuck(low),
            _ => Decoded::Moved(low),
        }
    }

    /// `None` if it is too large for a numeral.
    #[inline(always)]
    pub fn natural(number: u64) -> Option<Self> {
        (number <= limits::NUMERAL).then_some(Self(number))
    }

    #[inline(always)]
    pub fn as_natural(self) -> Option<u64> {
        (self.0 >> TAG == 0).then_some(self.0)
    }

    /// The closure of a routine that captures nothing.
    pub fn closed(routine: RoutineId) -> Self {
        Self::new(Decoded::Closure(routine, 0))
    }

    /// The object of a construct that has no fields.
    pub fn bare(construct: ConstructId) -> Self {
        Self::new(Decoded::Built(construct, 0))
    }

    pub fn address(self) -> Address {
        self.0 as u32
    }

    /// The same object at another address.
    pub fn at(self, address: Address) -> Self {
        Self(self.0 >> ID << ID | u64::from(address))
    }
}
