//! The one table of commands, which parsing, help and completion all read.

use super::command::{Command, Question};
use crate::base::{Text, closest, code, text};
use crate::syntax::{Code, Diagnostic, Grammar, RawItem, Span, TokenKind, ast};
use crate::system_f::Context;

/// How a command is written and what it does.
pub struct Manual {
    pub command: Command,
    pub name: &'static str,
    pub argument: &'static str,
    /// Short enough for two columns.
    pub summary: &'static str,
    pub details: &'static str,
    pub example: &'static str,
}

macro_rules! commands {
    ($($command:expr, $name:literal $argument:literal, $summary:literal,
        $details:literal, $example:literal;)*) => {
        &[$(Manual {
            command: $command,
            name: $name,
            argument: $argument,
            summary: $summary,
            details: $details,
            example: $example,
        }),*]
    };
}

pub const COMMANDS: &[Manual] = commands! {
    Command::Ask(Question::Type), "type" "t", "synthesize a type",
        "Prints the type that the term synthesizes.",
        ":type pair z true";
    Command::Ask(Question::Check), "check" "t : T", "check against a type",
        "Says whether the term checks against the type.",
        ":check λx. x : ℕ → ℕ";
    Command::Ask(Question::Elab), "elab" "Q", "the System F term",
        "Prints the elaboration: the term with every annotation and type argument in place.",
        ":elab pair (λx. x) z : (ℕ → ℕ) × ℕ";
    Command::Ask(Question::Eval), "eval" "Q", "normal form; or just Q",
        "Prints the normal form and its type, and names it `it`. A query on its own does the same.",
        ":eval add 2 3";
    Command::Ask(Question::Reduce), "reduce" "Q", "each reduction step",
        "Reduces the elaboration in normal order, with each redex highlighted.",
        ":reduce id 1";
    Command::Ask(Question::Trace), "trace" "Q", "the derivation",
        "Shows the derivation as an outline, which stops where a rule fails. `+spec` uses the \
         specification's rules, and `+explicit` the textbook's, on the elaboration. `+brief` \
         leaves out the bookkeeping, and `+blank` the rule names and outputs. \
         `+tree` draws premises over a bar, and `+latex` prints a fragment to paste. \
         A place or `+error` narrows it, as for `:types`.",
        ":trace +brief +tree id z";
    Command::Ask(Question::Step), "step" "Q", "walk the derivation",
        "Shows one step for each key press, or every step when there is no terminal. `+spec`, \
         `+explicit`, `+brief`, `+blank`, a place and `+error` work as for `:trace`.",
        ":step pair (λx. x) z : (ℕ → ℕ) × ℕ";
    Command::Match, "match" "T := P", "prototype matching",
        "Matches a type with a prototype. The type may hold meta-variables, written `?X`. \
         `+tree` and `+latex` work as for `:trace`. For the term `match t with …`, see \
         `:help patterns`.",
        ":match ∀X. X → X := ? → ? → ℕ";
    Command::Subtype, "subtype" "S <: T", "derive a subtyping",
        "With subtyping on, derives that one type is below another, or shows where that fails. \
         Either way it gives their join and their meet. `+tree` and `+latex` work as for `:trace`.",
        ":set subtyping on\n:subtype {x : ℕ, y : 𝔹} <: {x : Top}";
    Command::Export, "export" "FILE", "write a derivation",
        "Writes a derivation as `.tex`, `.typ`, `.html`, `.json` or `.txt`: that of a query after \
         the file's name, or else the one last shown. Several queries, with `;` between them or \
         on indented lines, make a worksheet. `+slides` makes a beamer deck. `+spec`, \
         `+explicit`, `+brief` and `+blank` work as for `:trace`. \
         It treats an existing file as `:save` does.",
        ":export +slides +brief deck.tex id z";
    Command::Ask(Question::Types), "types" "Q", "every sub-expression",
        "Lists every sub-expression with its mode and type, also when the term has errors. \
         With `[FILE:]LINE:COL` for the query, it takes only the application or binding at that \
         place, and with `+error` the one that has the first error. That is cut to fit a screen, \
         unless you add `+full`.",
        ":types pair z (λx:𝔹. x)";
    Command::TypeAt, "type-at" "PLACE", "one at FILE:LINE:COL",
        "Describes the innermost sub-expression at a place. Paste the place from any error. \
         With one file loaded, LINE:COL will do.",
        ":type-at notes.slti:3:14";
    Command::Ask(Question::Why), "why" "Q", "what solved what",
        "Says where each type argument, and the annotation of each bare `λ`, came from, and which \
         arguments waited. A place or `+error` narrows it, as for `:types`.",
        ":why rapp z (λy. y) : ℕ";
    Command::Ask(Question::Annotations), "annotations" "Q", "which ones are needed",
        "Marks each `λ` annotation and type argument as needed or redundant, with the reason, \
         and with the strategies that would not need it. A place or `+error` narrows it, as for `:types`.",
        ":annotations right [𝔹] [ℕ] z";
    Command::Ask(Question::Erase), "erase" "Q", "the fewest annotations",
        "Prints the term with the fewest annotations that give the same elaboration.",
        ":erase id [ℕ → ℕ → ℕ] (λx:ℕ. λy:ℕ. x)";
    Command::Ask(Question::Fix), "fix" "Q", "add what is missing",
        "Makes a rejected term pass by adding `λ` annotations, type arguments and `Λ`s. It \
         mends whatever ML would type, and gives a definition its most general type. If there \
         are real type errors too, it says which they are, and offers the annotations for the rest.",
        ":fix cons z nil";
    Command::Apply, "apply" "", "write that to its file",
        "Writes the latest `:fix` or `:erase` into the file that its item is in, and reloads. \
         Only annotations, type arguments and `Λ`s change. It refuses if the file has changed \
         since. For a whole file, run `slti --fix FILE` or `slti --erase FILE`.",
        ":apply";
    Command::Report, "report" "[FILE]", "count the annotations",
        "Counts the fewest annotations that each strategy needs, by cause and for each \
         definition. With no file it takes the session's definitions, or if there are none the \
         prelude's. `prelude` and `church` name the two parts of that.",
        ":report church";
    Command::Ask(Question::Compare), "compare" "Q", "all five strategies",
        "Gives five verdicts. Under `spine`, the paper's strategy, an argument learns from the \
         type arguments solved so far. Under `colored` it learns the known parts of its domain \
         instead, under `combined` both, and under `local` neither. Under `relaxed` it may also \
         wait for a later argument, and a name such as `nil` gets its type arguments.",
        ":compare rapp z (λy. y)";
    Command::Ask(Question::Ml), "ml" "Q", "its type in ML",
        "Prints the principal type that Hindley–Milner inference gives the term, or says why it \
         has none. Every written type and `Λ` is set aside.",
        ":ml λf x. f (f x)";
    Command::Assert, "assert" "t = u", "state what must hold",
        "Passes if both sides have one type and one normal form, and otherwise shows both. \
         `:assert t` passes if `t` is `true`.",
        ":assert add 2 3 = 5";
    Command::Fail, "fail" "ITEM", "expect an error",
        "Runs an item that should fail, and prints its error. No error counts as failure, and \
         with `+CODE` so does any but one with that code. It declares nothing.",
        ":fail +needs-annotation :type λx. x";
    Command::Require, "require" "x ...", "how x is written",
        "Checks how a definition is written. `x annotates Q`: its body is the term of `Q` with \
         only annotations and `Λ`s added, and passes as `Q` asks. `x fewest N`: it has at most \
         `N` annotations, or with no `N` as few as `:erase` leaves. `x passes STRATEGY` and \
         `x fails STRATEGY`: that is its verdict there. After an `annotates`, the others \
         also set the signature aside.",
        ":require const fewest 0";
    Command::Exercise, "exercise" "N x : T", "ask for x, for N points",
        "In a sheet, asks for a definition. The `:assert`, `:fail` and `:require` checks \
         below it earn the points. \
         The answer may use recursion only if `+rec` comes first. \
         `slti SHEET FILE` shows what a file still lacks, and `slti --grade SHEET FILE…` marks \
         many. On its own, `:exercise` marks the session against the loaded sheet.",
        ":exercise 2 double : ℕ → ℕ";
    Command::Hidden, "hidden" "ITEM", "keep from students",
        "In a sheet, marks a declaration that no submission can use, or a check that counts but \
         is never shown. `slti --handout SHEET` prints the sheet without them, and \
         `--show-hidden` tells a lecturer why one failed. Elsewhere the item just runs.",
        ":hidden :assert add 7 7 = 14";
    Command::Info, "info" "NAME", "describe a name",
        "Shows how and where a name was declared, with its type and the comment above it.",
        ":info foldList";
    Command::Browse, "browse" "[TEXT]", "list the names",
        "Lists the names in scope, or those that contain the text.",
        ":browse fold";
    Command::Load, "load" "FILE", "run a file",
        "Runs a file. `:load church` brings in the prelude's Church encodings.",
        ":load church";
    Command::Reload, "reload" "", "load the files again",
        "Runs the loaded files again. What they no longer declare is forgotten; your own \
         declarations are kept, and checked against them.",
        ":reload";
    Command::Edit, "edit" "[FILE]", "edit, then reload",
        "Starts your editor (`$VISUAL`, else `$EDITOR`) where the last load went wrong, or on \
         the file last loaded, and reloads afterwards.",
        ":edit notes.slti";
    Command::Save, "save" "FILE", "write the declarations",
        "Writes every declaration made so far, hidden ones included, as a file that restores them. \
         A file that slti did not write is replaced only by `:save +force FILE`. Text that is \
         replaced stays in a backup, `FILE.~1~`.",
        ":save session.slti";
    Command::Reset, "reset" "", "start afresh",
        "Forgets every declaration and loaded file. The prelude and the settings stay.",
        ":reset";
    Command::Set, "set" "[NAME VALUE]", "show or change settings",
        "Lists the settings, or changes one: `inference`, `subtyping`, `budget` or `hints`. The \
         budget bounds the steps of one evaluation, most of which pass one argument to a function.",
        ":set inference combined";
    Command::Tutorial, "tutorial" "[N]", "short lessons",
        "Lists the lessons or opens one. `:tutorial next` moves on, and `:tutorial solution` \
         gives the exercise away. `:tutorial FILE.md` opens a lecturer's own lessons, and \
         `:tutorial builtin` returns to ours.",
        ":tutorial 1";
    Command::Solve, "solve" "t", "answer an exercise",
        "Has the checker judge your answer to the open lesson's exercise.",
        ":solve λf:ℕ → ℕ. λx:ℕ. f (f x)";
    Command::Help, "help" "[TOPIC]", "help on anything here",
        "Describes a command, a rule or a judgment. `:help rules` lists those, `:help glossary` \
         explains the words and symbols, and `:help syntax` sums up the language.",
        ":help ?Forall";
    Command::Quit, "quit" "", "leave; or Ctrl-D",
        "Ends the session.",
        ":quit";
};

/// These keep their meaning however many commands share their letter.
const SHORTHANDS: [(&str, &str); 12] = [
    ("a", "annotations"),
    ("t", "type"),
    ("c", "check"),
    ("e", "elab"),
    ("ex", "export"),
    ("h", "help"),
    ("l", "load"),
    ("m", "match"),
    ("r", "reload"),
    ("i", "info"),
    ("q", "quit"),
    ("?", "help"),
];

/// The command with this name or unambiguous prefix, or else those it is a prefix of.
pub fn find(typed: &str) -> Result<&'static Manual, Vec<&'static Manual>> {
    let name = SHORTHANDS.iter().find(|(short, _)| *short == typed).map_or(typed, |(_, name)| name);
    if let Some(entry) = COMMANDS.iter().find(|entry| entry.name == name) {
        return Ok(entry);
    }
    let candidates: Vec<&Manual> =
        COMMANDS.iter().filter(|entry| entry.name.starts_with(name)).collect();
    if let [entry] = candidates[..] { Ok(entry) } else { Err(candidates) }
}

pub fn grammar_of(typed: &str) -> Grammar {
    find(typed).map_or(Grammar::Words, |entry| entry.command.grammar())
}

/// The command that an item is, without parsing its argument.
pub fn of_item(item: &RawItem, text: &str) -> Option<Command> {
    if !item.is_command() {
        return None;
    }
    Some(find(item.tokens.get(1)?.span.of(text)).ok()?.command)
}

/// Finds a written command, and checks its options and that it has no argument it cannot use.
pub fn understand(written: &ast::Command, text: &str) -> Result<Command, Box<Diagnostic>> {
    let typed = written.name.of(text);
    let entry = find(typed).map_err(|candidates| {
        let spelled = |name: &str| code(format!(":{name}"));
        let error = |message: Text| Diagnostic::new(Code::UnknownCommand, written.name, message);
        if !candidates.is_empty() {
            let names = Text::join(candidates.iter().map(|entry| spelled(entry.name)), ", ");
            return error(text![spelled(typed), " is ambiguous"])
                .help(text!["it could be ", names]);
        }
        error(text!["there is no command ", spelled(typed)]).help(
            match closest(typed, COMMANDS.iter().map(|it| it.name)) {
                Some(name) => text!["did you mean ", spelled(name), "?"],
                None => text!["`:help` lists the commands"],
            },
        )
    })?;
    check_options(entry.command, &written.options, text)?;
    if let (ast::CommandArgument::Words(extra), "") = (&written.argument, entry.argument) {
        let message = text![code(format!(":{}", entry.name)), " takes no argument"];
        return Err(Box::new(Diagnostic::new(Code::Usage, *extra, message)));
    }
    Ok(entry.command)
}

/// The error for an item that failed, if it reads as a command that lacks its colon.
pub fn without_colon(item: &RawItem, text: &str, declared: &Context) -> Option<Diagnostic> {
    let [word, next, ..] = item.tokens[..] else { return None };
    let name = word.span.of(text);
    let is_meant = matches!(name, "assert" | "exercise" | "load")
        && !matches!(next.kind, TokenKind::Equals | TokenKind::Colon)
        && declared.visible_term(name).is_none();
    let error = || Diagnostic::new(Code::Syntax, word.span, "a command starts with a colon");
    is_meant.then(|| error().help(text!["write ", code(format!(":{name}"))]))
}

pub fn check_options(
    command: Command,
    options: &[Span],
    text: &str,
) -> Result<(), Box<Diagnostic>> {
    let (known, spelled) = (command.options(), |option: &str| code(format!("+{option}")));
    let place = |option: &str| options.iter().copied().find(|it| it.of(text) == option);
    let unknown = options.iter().copied().find(|it| !known.contains(&it.of(text)));
    let error = |span: Span, message: Text| Diagnostic::new(Code::Usage, span, message);
    Err(Box::new(match (command, unknown, options) {
        (Command::Fail, Some(span), _) => {
            let help = match closest(span.of(text), known.iter().copied()) {
                Some(similar) => text!["did you mean ", spelled(similar), "?"],
                None => text!["an error shows its code, as in `error[mismatch]`"],
            };
            error(span, text!["no error has the code ", code(span.of(text))]).help(help)
        }
        (Command::Fail, _, &[_, second, ..]) => error(second, text!["`:fail` takes one code"]),
        (_, Some(span), _) => {
            let name = manual(command).map(|it| code(format!(":{}", it.name)));
            let all = Text::join(known.iter().map(|it| spelled(it)), ", ");
            error(span, text![name, " has no option ", spelled(span.of(text))])
                .help((!known.is_empty()).then(|| text!["it takes ", all]))
        }
        _ if let Some(span) = place("tree").and(place("latex")) => {
            error(span, text!["`+tree` and `+latex` cannot be combined"])
        }
        _ if let Some(span) = place("spec").and(place("explicit")) => {
            error(span, text!["`+spec` and `+explicit` cannot be combined"])
        }
        _ => return Ok(()),
    }))
}

fn manual(command: Command) -> Option<&'static Manual> {
    COMMANDS.iter().find(|entry| entry.command == command)
}

/// The error for a command that lacks its argument or has a malformed one.
pub fn usage(command: Command, span: Span) -> Diagnostic {
    let entry = manual(command);
    let message = entry.map(|it| {
        let form = format!(":{} {}", it.name, it.argument);
        text![code(format!(":{}", it.name)), " is used as ", code(form)]
    });
    // The earlier lines of an example only prepare for the last.
    let example = entry.and_then(|it| it.example.lines().last());
    Diagnostic::new(Code::Usage, span, message)
        .help(example.map(|it| text!["for example, ", code(it)]))
}
