//! Running files, and the parts of the prelude.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::commands::grammar_of;
use super::log::Event;
use super::paths::{self, FileName};
use super::writing::is_saved;
use super::{At, Host, Interpreter, Origin, Reply};
use crate::base::limits;
use crate::infer::Strategy;
use crate::syntax::{Code, Diagnostic, Items, Source, ast, decode};

/// The name under which `:load` finds the second part of the prelude.
pub const CHURCH: &str = "church";

/// The name and text of each of the two parts.
pub const BUILT_IN: [(&str, &str); 2] = [
    ("<prelude>", include_str!("../../prelude/base.slti")),
    ("<church>", include_str!("../../prelude/church.slti")),
];

/// How far the latest load has got. Files are named by their identities.
#[derive(Clone, Default)]
pub struct Loading {
    /// The files being run, outermost first.
    pub open: Vec<PathBuf>,
    /// The files run for the outermost one, each of which it loads only once.
    pub done: Vec<PathBuf>,
    /// The files that a reload takes as they were, without reading them again.
    pub pinned: Vec<Rc<Source>>,
    /// The file and line for `:edit`.
    pub first_error: Option<(PathBuf, usize)>,
    /// Whether some error came with a repair.
    pub has_repair: bool,
    /// The kinds of error that came up, for a `:fail` around the load.
    pub codes: Vec<Code>,
    /// The first limit that an item met with nobody to tell.
    pub unseen_limit: Option<Diagnostic>,
}

impl Loading {
    pub fn is_in_file(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn note_codes(&mut self, reply: &Reply) {
        for code in reply.diagnostics.iter().map(|it| it.code).filter(|_| !reply.ok) {
            self.codes.extend(Some(code).filter(|it| !self.codes.contains(it)));
        }
    }

    pub fn note(&mut self, reply: &Reply) {
        self.has_repair |= !reply.ok && reply.diagnostics.iter().any(|it| it.repair.is_some());
        if let (None, false, Some(path), Some(error)) =
            (&self.first_error, reply.ok, &reply.source.identity, reply.diagnostics.first())
        {
            self.first_error = Some((path.clone(), reply.source.position(error.span.start).line));
        }
    }

    pub fn read(&self, path: &Path, host: &mut dyn Host) -> io::Result<Rc<Source>> {
        let identity = host.identify(path);
        match self.pinned.iter().find(|it| it.identity.as_ref() == Some(&identity)) {
            Some(pinned) => Ok(pinned.clone()),
            None => Ok(source_of(path, identity, &paths::read(path, host)?)),
        }
    }
}

pub fn source_of(path: &Path, identity: PathBuf, bytes: &[u8]) -> Rc<Source> {
    let mut source = Source::new(&path.display().to_string(), &decode(bytes), 1);
    source.identity = Some(identity);
    source.is_too_large |= bytes.len() > limits::FILE_BYTES;
    Rc::new(source)
}

impl Interpreter {
    /// Runs a file that the host names, and says how many of its items failed.
    pub fn load(&mut self, path: &Path, host: &mut dyn Host) -> io::Result<usize> {
        let (path, source) =
            FileName::exactly(path).or_source().find(|path| self.loading.read(path, host));
        let source = source?;
        self.loading = Loading::default();
        Ok(self.run_file(path, &source, Origin::Script, host))
    }

    /// `origin` is that of the item which asked for the file.
    pub(super) fn run_file(
        &mut self,
        path: PathBuf,
        source: &Rc<Source>,
        origin: Origin,
        host: &mut dyn Host,
    ) -> usize {
        self.within_file(path, source, origin, |it| it.run(source, Origin::File, host))
    }

    /// Logs the load of a file whose items `run` runs.
    pub(super) fn within_file<T>(
        &mut self,
        path: PathBuf,
        source: &Rc<Source>,
        origin: Origin,
        run: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.log.append(At::start(source, origin), Event::Loaded(path));
        self.loading.open.push(source.identity.clone().unwrap_or_default());
        if is_saved(source) {
            self.log.enter_saved_file();
        }
        let result = run(self);
        if self.log.is_under_exercise(source) {
            self.log.append(At::start(source, Origin::File), Event::SheetEnded);
        }
        if is_saved(source) {
            self.log.leave_saved_file();
        }
        self.loading.done.extend(self.loading.open.pop());
        result
    }

    pub(super) fn load_prelude(&mut self) {
        let [(name, text), _] = BUILT_IN;
        self.declare_built_in(&Rc::new(Source::new(name, text, 1)), Origin::Prelude);
        self.log.end_prelude();
    }

    pub(super) fn load_church(&mut self, origin: Origin) -> usize {
        let [_, (name, text)] = BUILT_IN;
        let source = Rc::new(Source::new(name, text, 1));
        self.log.append(At::start(&source, origin), Event::LoadedChurch);
        self.declare_built_in(&source, Origin::File)
    }

    /// Always under the paper's strategy. Says how many items failed.
    fn declare_built_in(&mut self, source: &Rc<Source>, origin: Origin) -> usize {
        let mut failures = 0;
        for item in Items::new(&source.text, grammar_of) {
            let at = At { source, span: item.span, origin };
            let Ok(ast::Item::Declaration(declaration)) =
                item.parse(&source.text, grammar_of, self.log.names())
            else {
                failures += 1;
                continue;
            };
            let (reply, event) = self.declare_under(Strategy::Spine, at, declaration);
            failures += usize::from(!reply.ok);
            event.into_iter().for_each(|event| self.log.append(at, event));
        }
        failures
    }
}
