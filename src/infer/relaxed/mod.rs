//! The two rules that the strategy `relaxed` adds to `combined`. Neither is in the paper.
//!
//! Each applies only where `combined` fails. No meta-variable leaves its spine, and no argument is
//! typed twice.
//!
//! | File | Rules | Lets this pass |
//! |---|---|---|
//! | `inst` | `Inst` | `cons z nil` |
//! | `waiting` | `?Wait`, `?Resume` | `map (λx. suc x) xs` |

mod inst;
mod waiting;

pub(super) use inst::asks_for_instance;
pub(super) use waiting::lacked_domain;
