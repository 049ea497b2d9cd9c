//! Reading and running files, and the parts of the prelude.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::paths::{self, FileName};
use super::{Event, Host, Item, Loading, Origin, Policy, Session, Stepper};
use crate::base::{Limit, limits};
use crate::reply::Reply;
use crate::syntax::{Diagnostic, Source, Span, decode};

/// The name under which `:load` finds the second part of the prelude.
pub const CHURCH: &str = "church";

/// The name and text of each of the two parts.
pub const BUILT_IN: [(&str, &str); 2] = [
    ("<prelude>", include_str!("../../prelude/base.slti")),
    ("<church>", include_str!("../../prelude/church.slti")),
];

/// A file as it was read, with the path that found it.
pub type Found = (PathBuf, Rc<Source>);

pub fn source_of(path: &Path, identity: PathBuf, bytes: &[u8]) -> Rc<Source> {
    let mut source = Source::new(&path.display().to_string(), &decode(bytes), 1);
    source.identity = Some(identity);
    source.is_too_large |= bytes.len() > limits::FILE_BYTES;
    Rc::new(source)
}

impl Session {
    pub fn read(&self, path: &Path, host: &mut dyn Host) -> io::Result<Rc<Source>> {
        let identity = host.identify(path);
        match self.loading.pinned.iter().find(|it| it.identity.as_ref() == Some(&identity)) {
            Some(pinned) => Ok(pinned.clone()),
            None => Ok(source_of(path, identity, &paths::read(path, host)?)),
        }
    }

    /// The file that the host names, as on the command line.
    pub fn find(&self, path: &Path, host: &mut dyn Host) -> io::Result<Found> {
        let (path, source) = FileName::exactly(path).or_source().find(|path| self.read(path, host));
        Ok((path, source?))
    }

    /// The file that `item` names at `span`.
    pub fn read_named(
        &self,
        item: Item<'_>,
        span: Span,
        name: &FileName,
        host: &mut dyn Host,
    ) -> Result<Found, Box<Reply>> {
        let (path, source) = name.find(|path| self.read(path, host));
        let source = source.map_err(|error| item.file_error(span, "read", &path, &error))?;
        Ok((path, source))
    }

    /// As [`Self::read_named`], but refusing a load that would be circular or too deep.
    pub fn loadable(
        &self,
        item: Item<'_>,
        span: Span,
        name: &FileName,
        host: &mut dyn Host,
    ) -> Result<Found, Box<Reply>> {
        let (path, source) = self.read_named(item, span, name, host)?;
        match self.load_limit(&source) {
            Some(limit) => Err(item.error(Diagnostic::limit(limit, span)).into()),
            None => Ok((path, source)),
        }
    }

    /// The limit that running `source` here would pass.
    pub fn load_limit(&self, source: &Source) -> Option<Limit> {
        let open = self.log.open_files();
        if open.iter().any(|it| it.is_same_file(source)) {
            return Some(Limit::LoadCycle);
        }
        (open.len() >= limits::LOAD_DEPTH).then_some(Limit::LoadDepth)
    }

    /// Runs a file that the host names, and says how many of its items failed.
    pub fn load(&mut self, path: &Path, host: &mut dyn Host) -> io::Result<usize> {
        let (path, source) = self.find(path, host)?;
        self.loading = Loading::default();
        Ok(self.run_file(path, &source, Origin::Script, host))
    }

    /// `asker` is the origin of the item that asked for the file.
    pub fn run_file(
        &mut self,
        path: PathBuf,
        source: &Rc<Source>,
        asker: Origin,
        host: &mut dyn Host,
    ) -> usize {
        let stepper = Stepper::enter(self, path, source, asker);
        self.run(stepper, host)
    }

    pub(super) fn load_prelude(&mut self) {
        let [(name, text), _] = BUILT_IN;
        self.run_built_in(&Rc::new(Source::new(name, text, 1)), Origin::Prelude);
        self.log.end_prelude();
    }

    pub fn load_church(&mut self, asker: Origin) -> usize {
        let [_, (name, text)] = BUILT_IN;
        let source = Rc::new(Source::new(name, text, 1));
        self.log.append(Item::start(&source, asker), Event::LoadedChurch);
        self.run_built_in(&source, Origin::File)
    }

    fn run_built_in(&mut self, source: &Rc<Source>, origin: Origin) -> usize {
        self.under(Policy::BUILT_IN, |it| it.run(Stepper::over(source, origin), &mut Vec::new()))
    }
}
