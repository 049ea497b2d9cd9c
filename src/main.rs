//! The `slti` command: flags, and what to run in which order.

mod repl;
mod transport;

use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clap::{ArgGroup, ColorChoice, Parser};
use slti::{Input, Revision, Session, Strategy, Stream};

use crate::repl::Terminal;

// Checking makes many small nodes, and this allocator takes a quarter off the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Spine-local type inference for System F, with every answer explained.
///
/// With no FILE or ITEM, slti opens a prompt, or runs standard input if that is not a terminal.
/// At the prompt, `:help` lists the commands and `:tutorial` teaches the rules.
#[derive(Parser)]
#[command(
    version,
    group = ArgGroup::new("revision")
        .requires("files")
        .conflicts_with_all(["items", "interactive"]),
    after_help = "slti exits with 1 when an item fails or --diff prints one, with 2 when a flag \
        is\nwrong or a FILE cannot be read, and otherwise with 0."
)]
struct Flags {
    /// Files to run, in order
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run ITEM once the files have run; may be given many times
    #[arg(short = 'e', value_name = "ITEM", allow_hyphen_values = true)]
    items: Vec<String>,
    /// Open the prompt after the files and items
    #[arg(short)]
    interactive: bool,
    /// Add the annotations that each FILE lacks, in place
    #[arg(long, group = "revision")]
    fix: bool,
    /// Leave the fewest annotations in each FILE, in place
    #[arg(long, group = "revision")]
    erase: bool,
    /// Write into each FILE all that inference supplies, in place
    #[arg(long, group = "revision")]
    annotate: bool,
    /// With one of those three, print a unified diff and write nothing
    #[arg(long, requires = "revision")]
    diff: bool,
    /// Mark each FILE or folder against the exercises in SHEET
    #[arg(long, value_name = "SHEET", requires = "files")]
    #[arg(conflicts_with_all = ["items", "interactive", "revision"])]
    grade: Option<PathBuf>,
    /// With --grade, print the marks as CSV
    #[arg(long, requires = "grade", conflicts_with = "json")]
    csv: bool,
    /// Say why a hidden check failed
    #[arg(long)]
    show_hidden: bool,
    /// Print SHEET without its hidden items and model answers
    #[arg(long, value_name = "SHEET")]
    #[arg(conflicts_with_all = ["files", "items", "interactive", "json", "lsp", "stdio"])]
    handout: Option<PathBuf>,
    /// Be a language server, on standard input and output
    #[arg(long, conflicts_with_all = ["files", "items", "interactive"])]
    lsp: bool,
    /// Some editors add this to the command of any language server.
    #[arg(long, hide = true, conflicts_with_all = ["files", "items", "interactive"])]
    stdio: bool,
    /// Start with nothing declared
    #[arg(long)]
    no_prelude: bool,
    /// Skip the init file, which only the prompt reads
    #[arg(long)]
    no_init: bool,
    /// Print each reply as one line of JSON
    #[arg(long)]
    json: bool,
    /// Print \ /\ forall -> * Nat Bool in place of symbols
    #[arg(long)]
    ascii: bool,
    /// When to use colour; `auto` honours NO_COLOR and CLICOLOR_FORCE
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// The strategy: local, colored, spine (the default), combined or relaxed
    #[arg(long, value_name = "NAME")]
    inference: Option<Strategy>,
    /// Start with subtyping on
    #[arg(long)]
    subtyping: bool,
}

impl Flags {
    fn preset(&self, session: &mut Session) {
        if let Some(strategy) = self.inference {
            session.set_strategy(strategy);
        }
        if self.subtyping {
            session.enable_subtyping();
        }
    }

    fn revision(&self) -> Option<Revision> {
        if self.fix {
            Some(Revision::Fix)
        } else if self.erase {
            Some(Revision::Erase)
        } else if self.annotate {
            Some(Revision::Annotate)
        } else {
            None
        }
    }
}

/// Passes that outgrow a stack each map and fault in their own. On one large stack they share pages.
const STACK_BYTES: usize = 64 << 20;

const FOR_EDITORS: &str = "`slti --lsp` is for editors, which start it themselves. It now waits for their \
    messages.\nCtrl-C leaves, and `slti` alone opens a prompt.";

fn main() -> ExitCode {
    // Windows leaves wildcards to the program, which is what `wild` is for.
    match stacker::grow(STACK_BYTES, || run(&Flags::parse_from(wild::args_os()))) {
        Ok(status) => status,
        Err(error) => {
            let message = format!("{error:#}").replace(char::is_control, "\u{fffd}");
            let _ = writeln!(io::stderr(), "error: {message}");
            ExitCode::from(2)
        }
    }
}

fn status(ok: bool) -> ExitCode {
    if ok { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run(flags: &Flags) -> Result<ExitCode> {
    let mut session = if flags.no_prelude { Session::without_prelude() } else { Session::new() };
    if flags.lsp || flags.stdio {
        flags.preset(&mut session);
        if io::stdin().is_terminal() {
            let _ = writeln!(io::stderr(), "{FOR_EDITORS}");
        }
        return transport::serve(session, flags.ascii).map(status);
    }
    let has_work = !flags.files.is_empty() || !flags.items.is_empty() || flags.handout.is_some();
    let reads_input = flags.interactive || !has_work;
    let prompts = reads_input && io::stdin().is_terminal();
    let mut terminal =
        Terminal::new(flags.json, flags.ascii, flags.color, session.interrupt_flag());
    if flags.json {
        session.allow_long_replies();
    }
    if flags.show_hidden {
        session.show_hidden_checks();
    }
    // A file that is being written must be finished first.
    terminal.catch_signals(prompts || flags.revision().is_some()).context("cannot catch Ctrl-C")?;
    if prompts && !flags.no_init {
        repl::run_init_file(&mut session, &mut terminal);
    }
    flags.preset(&mut session);

    if let Some(revision) = flags.revision() {
        const INTERRUPTED: u8 = 130;
        terminal.diffs = flags.diff.then_some(0);
        let ok = session.revise(revision, &flags.files, &mut terminal)?;
        terminal.finish()?;
        let has_diff = terminal.diffs.is_some_and(|count| count > 0);
        let is_interrupted = session.interrupt_flag().load(Ordering::Relaxed);
        return Ok(if is_interrupted && !has_diff {
            INTERRUPTED.into()
        } else {
            status(ok && !has_diff)
        });
    }
    if let Some(sheet) = &flags.handout {
        let handout = session.handout(sheet, &mut terminal)?;
        if let Some(bytes) = &handout {
            terminal.print_exactly(bytes);
        }
        return terminal.finish().map(|()| status(handout.is_some()));
    }
    if let Some(sheet) = &flags.grade {
        terminal.csv = flags.csv;
        let ok = session.grade(sheet, &flags.files, &mut terminal)?;
        return terminal.finish().map(|()| status(ok));
    }
    let mut ok = true;
    for path in &flags.files {
        if terminal.is_wanted(&session) {
            ok &= session
                .load(path, &mut terminal)
                .with_context(|| format!("cannot read `{}`", path.display()))?;
        }
    }
    // Only now, since the answers may be in a later file than the sheet.
    ok &= session.mark(&mut terminal);
    for (item, number) in flags.items.iter().zip(1..) {
        if terminal.is_wanted(&session) {
            ok &= session.run(Input::Script(&format!("<arg{number}>")), item, &mut terminal);
        }
    }
    if prompts {
        // Mistakes at a prompt are part of using it, so they do not set the exit status.
        repl::prompt(session, &mut terminal)?;
        return terminal.finish().map(|()| ExitCode::SUCCESS);
    }
    if reads_input {
        ok &= run_pipe(&mut session, &mut terminal).context("cannot read standard input")?;
    }
    // The process is about to end, and freeing a large session first would only delay that.
    std::mem::forget(session);
    terminal.finish().map(|()| status(ok))
}

fn run_pipe(session: &mut Session, terminal: &mut Terminal) -> io::Result<bool> {
    let (mut stream, mut buffer, mut ok) = (Stream::default(), vec![0; 64 << 10], true);
    while terminal.is_wanted(session) {
        match io::stdin().read(&mut buffer) {
            Ok(0) => return Ok(session.run(Input::Pipe, &stream.finish(), terminal) && ok),
            Ok(length) => ok &= session.run(Input::Pipe, &stream.push(&buffer[..length]), terminal),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(ok)
}
