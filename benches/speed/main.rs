//! `cargo bench`: whole-process time and memory, as ratios to peers and to a tenth of the size.
//! `docs/performance.md` gives the method. It needs GNU `time` and `timeout`.

mod workloads;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use self::workloads::{Language, Workload};

const SLTI: &str = env!("CARGO_BIN_EXE_slti");
const OCAML_TYPING: &[&str] = &["ocamlc", "-stop-after", "typing", "-c"];

#[derive(Clone, Copy)]
struct Cost {
    time: Duration,
    kilobytes: f64,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "{:.1} ms, {:.0} MB",
            self.time.as_secs_f64() * 1e3,
            self.kilobytes / 1024.0
        )
    }
}

fn run(folder: &Path, words: &[&str]) -> Result<Duration> {
    let start = Instant::now();
    let status = Command::new(words[0])
        .args(&words[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .status();
    ensure!(
        status.with_context(|| format!("cannot run {}", words[0]))?.success(),
        "{words:?} failed"
    );
    Ok(start.elapsed())
}

/// The median time of several runs, and the peak memory of one more.
fn measure(folder: &Path, command: &[&str]) -> Result<Cost> {
    const GUARD: [&str; 4] = ["timeout", "-k", "5", "120"];
    let median = |words: &[&str], runs: usize| -> Result<Duration> {
        let mut times = (0..runs).map(|_| run(folder, words)).collect::<Result<Vec<Duration>>>()?;
        times.sort();
        Ok(times[runs / 2])
    };
    run(folder, &[&GUARD[..], &["time", "-f", "%M", "-o", "memory"], command].concat())?;
    let kilobytes = std::fs::read_to_string(folder.join("memory"))?.trim().parse()?;
    if command[0] == SLTI {
        return Ok(Cost { time: median(command, 15)?, kilobytes });
    }
    // A peer is not charged for the guard it runs under.
    let guard = median(&[&GUARD[..], &["true"]].concat(), 15)?;
    Ok(Cost { time: median(&[&GUARD[..], command].concat(), 5)?.saturating_sub(guard), kilobytes })
}

fn measure_program(
    folder: &Path,
    command: &[&str],
    workload: Workload,
    size: usize,
    language: Language,
) -> Result<Cost> {
    let file = match language {
        Language::Slti => "work.slti",
        Language::Ocaml => "work.ml",
        Language::Haskell => "Work.hs",
    };
    std::fs::write(folder.join(file), workload.program(size, language))?;
    measure(folder, &[command, &[file]].concat())
}

/// Prints a row that compares `ours` with `other`, against the greatest ratios allowed.
fn row(work: &str, ours: Cost, other: (&str, Cost), most_time: f64, most_memory: Option<f64>) {
    let (time, memory) =
        (ours.time.div_duration_f64(other.1.time), ours.kilobytes / other.1.kilobytes);
    let judged = |ratio: f64, most: f64| {
        format!("{ratio:.3} ({} {most:.3})", if ratio <= most { "≤" } else { "MISSES" })
    };
    let memory = most_memory.map_or_else(|| format!("{memory:.3}"), |most| judged(memory, most));
    println!(
        "| {work} | {ours} | {} | {} | {} | {memory} |",
        other.0,
        other.1,
        judged(time, most_time)
    );
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let is_installed =
        |program: &str| run(folder, &["timeout", "-k", "5", "20", program, "--version"]).is_ok();
    println!(
        "| Work | slti | Compared with | Which took | Time ratio | Memory ratio |\n|---|---|---|---|---|---|"
    );

    if is_installed("ocaml") {
        std::fs::write(folder.join("empty.ml"), "")?;
        let (ours, theirs) = (
            measure(folder, &[SLTI, "-e", ":type id z"])?,
            measure(folder, &["ocaml", "empty.ml"])?,
        );
        row("start, `:type id z`", ours, ("`ocaml`, empty file", theirs), 1.0 / 4.0, None);
    }
    for (workload, size, peer, language, most_time, most_memory) in [
        (Workload::Definitions, 10_000, OCAML_TYPING, Language::Ocaml, 1.0 / 10.0, Some(1.0 / 3.0)),
        (Workload::Nested, 10_000, OCAML_TYPING, Language::Ocaml, 1.0 / 10.0, None),
        (Workload::Spine, 1_000, &["ghc", "-fno-code"], Language::Haskell, 1.0 / 20.0, None),
        (Workload::Church, 20, &["ghc", "-e", "main"], Language::Haskell, 1.0, None),
    ] {
        let work = format!("{workload:?} {size}").to_lowercase();
        let ours = measure_program(folder, &[SLTI], workload, size, Language::Slti)?;
        if !is_installed(peer[0]) {
            println!("| {work} | {ours} | `{}` is not installed | | | |", peer[0]);
            continue;
        }
        let theirs = measure_program(folder, peer, workload, size, language)?;
        row(
            &work,
            ours,
            (&format!("`{}`", peer[..peer.len().min(3)].join(" ")), theirs),
            most_time,
            most_memory,
        );
    }
    for (workload, size) in [
        (Workload::Definitions, 100_000),
        (Workload::Spine, 100_000),
        (Workload::Wide, 10_000),
        (Workload::Nested, 10_000),
        (Workload::Doubling, 4_000),
    ] {
        let cost = |size: usize| measure_program(folder, &[SLTI], workload, size, Language::Slti);
        row(
            &format!("{workload:?} {size}").to_lowercase(),
            cost(size)?,
            ("a tenth the size", cost(size / 10)?),
            15.0,
            Some(15.0),
        );
    }
    Ok(())
}
