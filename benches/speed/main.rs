//! `cargo bench`: whole-process time and memory, as ratios to peers and to a tenth of the size.
//! `docs/performance.md` gives the method. It needs GNU `time` and `timeout`.

mod editing;
mod homework;
mod workloads;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use self::editing::Typist;
use self::workloads::{Language, Workload};

const SLTI: &str = env!("CARGO_BIN_EXE_slti");
const GUARD: [&str; 4] = ["timeout", "-k", "5", "120"];
const WEIGHED: [&str; 5] = ["time", "-f", "%M", "-o", "memory"];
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

fn run(folder: &Path, words: &[&str], expected_status: i32) -> Result<Duration> {
    let start = Instant::now();
    let status = Command::new(words[0])
        .args(&words[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(if expected_status == 0 { Stdio::inherit() } else { Stdio::null() })
        .status();
    ensure!(
        status.with_context(|| format!("cannot run {}", words[0]))?.code() == Some(expected_status),
        "{words:?} failed"
    );
    Ok(start.elapsed())
}

/// One side of a comparison.
struct Job {
    words: Vec<String>,
    /// A file's name and text, written before every run, since the run may change it.
    input: Option<(String, String)>,
    /// 1 for a file that is meant to have errors.
    status: i32,
}

impl Job {
    fn new(command: &[&str]) -> Self {
        Self {
            words: command.iter().map(|&word| word.to_owned()).collect(),
            input: None,
            status: 0,
        }
    }

    fn on(command: &[&str], workload: Workload, size: usize, language: Language) -> Self {
        let file = match language {
            Language::Slti => format!("work{size}.slti"),
            Language::Ocaml => "work.ml".to_owned(),
            Language::Haskell => "Work.hs".to_owned(),
        };
        let job = Self::new(&[command, &[&file]].concat());
        Self { input: Some((file, workload.program(size, language))), ..job }
    }

    fn run_after(&self, folder: &Path, prefix: &[&str]) -> Result<Duration> {
        self.input.iter().try_for_each(|(file, text)| std::fs::write(folder.join(file), text))?;
        run(
            folder,
            &prefix
                .iter()
                .copied()
                .chain(self.words.iter().map(String::as_str))
                .collect::<Vec<&str>>(),
            self.status,
        )
    }

    /// A peer runs under a guard, and is not charged for it.
    fn time(&self, folder: &Path) -> Result<Duration> {
        if self.words[0] == SLTI {
            return self.run_after(folder, &[]);
        }
        Ok(self
            .run_after(folder, &GUARD)?
            .saturating_sub(Self::new(&["true"]).run_after(folder, &GUARD)?))
    }

    fn kilobytes(&self, folder: &Path) -> Result<f64> {
        self.run_after(folder, &[&GUARD[..], &WEIGHED].concat())?;
        peak_kilobytes(folder)
    }
}

fn peak_kilobytes(folder: &Path) -> Result<f64> {
    // After a failure, `time` first writes a line about that.
    let report = std::fs::read_to_string(folder.join("memory"))?;
    Ok(report.lines().last().unwrap_or_default().parse()?)
}

/// Peak memory and median time. The jobs take turns, so a change in the machine's speed hits both.
fn measure(folder: &Path, jobs: [Job; 2]) -> Result<[Cost; 2]> {
    const LEAST_ROUNDS: usize = 11;
    // A few milliseconds are easily disturbed, so short jobs get more rounds.
    const LEAST_TIME: Duration = Duration::from_secs(4);
    let kilobytes = [jobs[0].kilobytes(folder)?, jobs[1].kilobytes(folder)?];
    let (mut times, start) = ([Vec::new(), Vec::new()], Instant::now());
    while times[0].len() < LEAST_ROUNDS || start.elapsed() < LEAST_TIME {
        for (job, times) in jobs.iter().zip(&mut times) {
            times.push(job.time(folder)?);
        }
    }
    times.iter_mut().for_each(|times| times.sort());
    let middle = times[0].len() / 2;
    Ok([0, 1].map(|side| Cost { time: times[side][middle], kilobytes: kilobytes[side] }))
}

/// The mean cost of `count` edits to the first or last line of `batch`'s file, and the time of `batch`, which
/// has a turn after every fifth. A median would hide the edits at which the server starts over.
fn measure_edits(
    folder: &Path,
    batch: &Job,
    count: u32,
    is_at_end: bool,
) -> Result<(Cost, Duration)> {
    let text = format!("\n{}\n", batch.input.as_ref().context("no file")?.1);
    let line = if is_at_end { text.lines().count() - 1 } else { 0 };
    let mut server = Command::new(WEIGHED[0]);
    let mut typist =
        Typist::open(server.args(&WEIGHED[1..]).args([SLTI, "--lsp"]).current_dir(folder), &text)?;
    let (mut editing, mut running) = (Duration::ZERO, Duration::ZERO);
    for _ in 0..count / 5 {
        editing += (0..5).map(|_| typist.edit(line)).sum::<Result<Duration>>()?;
        running += batch.time(folder)?;
    }
    typist.close()?;
    Ok((Cost { time: editing / count, kilobytes: peak_kilobytes(folder)? }, running / (count / 5)))
}

/// Prints a row that compares two costs, against the greatest ratios allowed.
fn row(
    work: &str,
    other: &str,
    [ours, theirs]: [Cost; 2],
    most_time: f64,
    most_memory: Option<f64>,
) {
    let (time, memory) =
        (ours.time.div_duration_f64(theirs.time), ours.kilobytes / theirs.kilobytes);
    let judged = |ratio: f64, most: f64| {
        format!("{ratio:.3} ({} {most:.2})", if ratio <= most { "≤" } else { "MISSES" })
    };
    let memory = most_memory.map_or_else(|| format!("{memory:.3}"), |most| judged(memory, most));
    println!("| {work} | {ours} | {other} | {theirs} | {} | {memory} |", judged(time, most_time));
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let is_installed = |program: &str| {
        let found = Job::new(&[program, "--version"]).run_after(folder, &GUARD).is_ok();
        if !found {
            eprintln!("{program} is not installed, so its rows are left out");
        }
        found
    };
    let ours = |workload: Workload, size: usize| Job::on(&[SLTI], workload, size, Language::Slti);
    let name = |workload: Workload, size: usize| format!("{workload:?} {size}").to_lowercase();
    println!(
        "| Work | slti | Compared with | Which took | Time ratio | Memory ratio |\n|---|---|---|---|---|---|"
    );

    if is_installed("ocaml") {
        std::fs::write(folder.join("empty.ml"), "")?;
        let costs = measure(
            folder,
            [Job::new(&[SLTI, "-e", ":type id z"]), Job::new(&["ocaml", "empty.ml"])],
        )?;
        row("start, `:type id z`", "`ocaml`, empty file", costs, 0.17, None);
    }
    for (workload, size, peer, language, most_time, most_memory) in [
        (Workload::Definitions, 10_000, OCAML_TYPING, Language::Ocaml, 0.07, Some(1.0 / 3.0)),
        (Workload::Nested, 10_000, OCAML_TYPING, Language::Ocaml, 0.07, None),
        (Workload::Spine, 1_000, &["ghc", "-fno-code"], Language::Haskell, 1.0 / 20.0, None),
        (Workload::Church, 20, &["ghc", "-e", "main"], Language::Haskell, 1.0, None),
        (Workload::Church, 20, &["ocaml"], Language::Ocaml, 1.5, None),
        (Workload::Sort, 2_000, &["ocaml"], Language::Ocaml, 3.0, None),
        (Workload::Fibonacci, 32, &["ocaml"], Language::Ocaml, 2.0, None),
        (Workload::Tree, 262_143, &["ocaml"], Language::Ocaml, 2.0, None),
    ] {
        if is_installed(peer[0]) {
            let costs =
                measure(folder, [ours(workload, size), Job::on(peer, workload, size, language)])?;
            row(
                &name(workload, size),
                &format!("`{}`", peer[..peer.len().min(3)].join(" ")),
                costs,
                most_time,
                most_memory,
            );
        }
    }
    let with_subtyping = |workload: Workload, size: usize| {
        Job::on(&[SLTI, "--subtyping"], workload, size, Language::Slti)
    };
    for workload in [Workload::Definitions, Workload::Nested] {
        let costs = measure(folder, [with_subtyping(workload, 10_000), ours(workload, 10_000)])?;
        row(
            &format!("`--subtyping` {}", name(workload, 10_000)),
            "subtyping off",
            costs,
            1.5,
            None,
        );
    }
    let costs = measure(folder, [4_000, 400].map(|size| with_subtyping(Workload::Doubling, size)))?;
    row("`--subtyping` doubling 4000", "a tenth the size", costs, 15.0, Some(15.0));
    for (workload, size) in [
        (Workload::Joins, 4_000),
        (Workload::Width, 10_000),
        (Workload::Chain, 10_000),
        (Workload::Bounds, 10_000),
        (Workload::Definitions, 100_000),
        (Workload::Spine, 100_000),
        (Workload::Wide, 10_000),
        (Workload::Waiting, 10_000),
        (Workload::Nested, 10_000),
        (Workload::Doubling, 4_000),
        (Workload::Fields, 100_000),
        (Workload::Arms, 100_000),
        (Workload::Patterns, 10_000),
        (Workload::Deep, 1_000_000),
        (Workload::Records, 25_000),
        (Workload::Reverse, 200_000),
    ] {
        let costs = measure(folder, [ours(workload, size), ours(workload, size / 10)])?;
        row(&name(workload, size), "a tenth the size", costs, 15.0, Some(15.0));
    }
    for (workload, size) in [
        (Workload::Holes, 20_000),
        (Workload::Aliases, 20_000),
        (Workload::Exercises, 20_000),
        (Workload::Mistakes, 1_000),
    ] {
        let jobs = [size, size / 10].map(|size| Job { status: 1, ..ours(workload, size) });
        row(&name(workload, size), "a tenth the size", measure(folder, jobs)?, 15.0, Some(15.0));
    }
    for (workload, size) in [(Workload::Swaps, 10_000_000), (Workload::Loop, 100_000_000)] {
        let costs = measure(folder, [size, size / 10].map(|size| ours(workload, size)))?;
        row(&name(workload, size), "a tenth the size", costs, 15.0, Some(1.1));
    }
    let reloads = |count: usize| {
        let items = ":reload\n".repeat(count);
        Job::on(&[SLTI, "-e", &items], Workload::Definitions, 4_000, Language::Slti)
    };
    let costs = measure(folder, [reloads(100), reloads(3)])?;
    row("definitions 4000, 100 reloads", "3 reloads", costs, 50.0, Some(1.5));

    let batch = ours(Workload::Definitions, 4_000);
    for (place, is_at_end, most_time) in [("first", false, 1.5), ("last", true, 0.5)] {
        let work = format!("`--lsp` definitions 4000, each of 1,000 edits to the {place} line");
        let (few, _) = measure_edits(folder, &batch, 100, is_at_end)?;
        let (many, run) = measure_edits(folder, &batch, 1_000, is_at_end)?;
        let other = Cost { time: run, kilobytes: few.kilobytes };
        row(
            &work,
            "a run of the file; for memory, a tenth as many",
            [many, other],
            most_time,
            Some(1.1),
        );
    }

    let fix = |size: usize| Job::on(&[SLTI, "--fix"], Workload::Unannotated, size, Language::Slti);
    if is_installed(OCAML_TYPING[0]) {
        let peer = Job::on(OCAML_TYPING, Workload::Unannotated, 10_000, Language::Ocaml);
        let costs = measure(folder, [fix(10_000), peer])?;
        row("`--fix` unannotated 10000", "`ocamlc -stop-after typing`", costs, 1.0, None);
    }
    let costs = measure(folder, [fix(100_000), fix(10_000)])?;
    row("`--fix` unannotated 100000", "a tenth the size", costs, 15.0, Some(15.0));
    let costs = measure(folder, [":report", ":type id z"].map(|it| Job::new(&[SLTI, "-e", it])))?;
    row("start, `:report`", "start, `:type id z`", costs, 5.0, None);

    std::fs::write(folder.join("sheet.slti"), homework::sheet())?;
    let files: Vec<String> = (0..200).map(|student| format!("student{student}.slti")).collect();
    for (student, file) in files.iter().enumerate() {
        std::fs::write(folder.join(file), homework::submission(student))?;
    }
    let grade = |count: usize| {
        let files = files[..count].iter().map(String::as_str);
        Job::new(&[SLTI, "--grade", "sheet.slti"].into_iter().chain(files).collect::<Vec<&str>>())
    };
    let costs = measure(folder, [grade(200), grade(20)])?;
    row("`--grade` 200 submissions", "a tenth as many", costs, 15.0, Some(1.5));
    Ok(())
}
