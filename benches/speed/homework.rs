//! A sheet of ten exercises, and a class's answers to it.

const EXERCISES: usize = 10;

pub fn sheet() -> String {
    let exercise = |number: usize| {
        let name = format!("scale{number}");
        format!(
            ":exercise 1 {name} : CNat → CNat\n\
             :assert toNat ({name} czero) = 0\n\
             :assert toNat ({name} (fromNat 3)) = 24\n\
             :fail +mismatch {name} true\n"
        )
    };
    ":load church\n".to_owned() + &(0..EXERCISES).map(exercise).collect::<String>()
}

/// 100 lines. Of the ten answers, one has a syntax error, one a type error and one a wrong value.
pub fn submission(student: usize) -> String {
    let answer = |number: usize| {
        let body = match (number + student) % EXERCISES {
            0 => "(step8 n",
            1 => "step8 true",
            2 => "step7 n",
            _ => "step8 n",
        };
        let step = |it: usize| {
            format!("def step{it} (n : CNat) : CNat = ΛX. λs x. n s (step{} n s x)\n", it - 1)
        };
        format!(
            "def step0 (_ : CNat) : CNat = czero\n{}def scale{number} (n : CNat) : CNat = {body}\n",
            (1..=8).map(step).collect::<String>()
        )
    };
    (0..EXERCISES).map(answer).collect()
}
