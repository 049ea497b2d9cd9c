//! The `slti` command: flags, and what to run in which order.

mod repl;

use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ColorChoice, Parser};
use slti::{Input, Session, Strategy, Stream};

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
    after_help = "slti exits with 1 when an item fails, with 2 when a flag is wrong or a \
        FILE\ncannot be read, and otherwise with 0."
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
    /// The strategy: local, colored, spine (the default) or combined
    #[arg(long, value_name = "NAME")]
    inference: Option<Strategy>,
}

/// Passes that outgrow a stack each map and fault in their own. On one large stack they share pages.
const STACK_BYTES: usize = 64 << 20;

fn main() -> ExitCode {
    match stacker::grow(STACK_BYTES, || run(&Flags::parse())) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            let _ = writeln!(
                io::stderr(),
                "error: {}",
                format!("{error:#}").replace(char::is_control, "\u{fffd}")
            );
            ExitCode::from(2)
        }
    }
}

/// Says whether every item succeeded.
fn run(flags: &Flags) -> Result<bool> {
    let mut session = if flags.no_prelude { Session::without_prelude() } else { Session::new() };
    let reads_input = flags.interactive || flags.files.is_empty() && flags.items.is_empty();
    let prompts = reads_input && io::stdin().is_terminal();
    let mut terminal =
        Terminal::new(flags.json, flags.ascii, flags.color, session.interrupt_flag());
    if flags.json {
        session.allow_long_replies();
    }
    terminal.catch_signals(prompts).context("cannot catch Ctrl-C")?;
    if prompts && !flags.no_init {
        repl::run_init_file(&mut session, &mut terminal);
    }
    if let Some(strategy) = flags.inference {
        session.set_strategy(strategy);
    }

    let mut ok = true;
    for path in &flags.files {
        if terminal.is_wanted(&session) {
            ok &= session
                .load(path, &mut terminal)
                .with_context(|| format!("cannot read `{}`", path.display()))?;
        }
    }
    for (item, number) in flags.items.iter().zip(1..) {
        if terminal.is_wanted(&session) {
            ok &= session.run(Input::Script(&format!("<arg{number}>")), item, &mut terminal);
        }
    }
    if prompts {
        // Mistakes at a prompt are part of using it, so they do not set the exit status.
        repl::prompt(session, &mut terminal)?;
        return terminal.finish().map(|()| true);
    }
    if reads_input {
        ok &= run_pipe(&mut session, &mut terminal).context("cannot read standard input")?;
    }
    // The process is about to end, and freeing a large session first would only delay that.
    std::mem::forget(session);
    terminal.finish().map(|()| ok)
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
