//! Homework: sheets of exercises, and the marks that answers earn.
//!
//! There is one marker. `grading` gives it files from the command line, and `self_check` gives it the
//! sheet and the answers that a session has met. It then takes three steps, shown here for
//!
//! ```text
//! :exercise 1 double : ℕ → ℕ                 def double (n : ℕ) = add n n
//! def four = double 2
//! :assert four = 4
//! ```
//!
//! 1. `sheet` runs the sheet. A *placeholder* is assumed for `double`, so `four` can be checked. The
//!    assertion is put off.
//! 2. `submission` runs the student's declarations after the sheet's, and carries out no command.
//! 3. `marking` goes through the sheet's entries again, with the student's `double` for the
//!    placeholder. `link` remakes `four` to use it, and the assertion is run. Nothing else of the
//!    student's is in scope there, so nothing else can change what a check means.
//!
//! What is for the lecturer alone is known in two ways: `hidden` has the declarations, which leave a
//! submission's scope, and `secrets` has the text, which leaves the `handout` and every excerpt.

mod allowance;
mod answers;
mod copies;
mod exercise;
mod folder;
mod grading;
mod handout;
mod hidden;
mod ignored;
mod link;
mod loads;
mod marking;
mod posing;
mod secrets;
mod self_check;
mod sheet;
mod submission;
mod systems;
mod totality;

pub use grading::grade;
pub use handout::handout;
pub use posing::exercise;
pub use self_check::mark;
