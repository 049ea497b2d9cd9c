//! All that a session holds.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::notebook::Notebook;
use super::{Event, Host, Item, Log, Origin, Performed, Policy, Setting, Settings, textless};
use crate::base::Layout;
use crate::explain::Explainer;
use crate::explain::derivation::{Derivation, Extent};
use crate::reply::Format;
use crate::syntax::{Code, Diagnostic, Source, ast};

#[derive(Clone)]
pub struct Session {
    pub log: Log,
    pub policy: Policy,
    pub loading: Loading,
    /// If there is one, what each name means is noted in it.
    pub notebook: Option<Rc<Notebook>>,
    /// How many steps an evaluation may take, whatever its budget.
    pub most_steps: u64,
    /// Set by `:quit`, which stops every stepper. Whoever began the run clears it.
    pub is_quitting: bool,
    pub has_prelude: bool,
    /// Whether marks say why a hidden check failed, which is for the lecturer alone.
    pub shows_hidden: bool,
    /// The settings that came from outside the session, as by `--inference`.
    pub presets: Settings,
    /// How long a derivation or table may be in a reply.
    pub extent: Extent,
    pub interrupt: Arc<AtomicBool>,
    pub extensions: &'static Extensions,
}

/// What the layers above add to a session. Any file may use their commands, so a session has to be
/// able to call them, though it imports none.
pub struct Extensions {
    pub apply: Handler,
    pub report: Handler,
    pub exercise: Handler,
    pub tutorial: Handler,
    pub solve: Handler,
    pub export: fn(&[Derivation], Format, Layout) -> String,
}

type Handler = fn(&mut Session, Item<'_>, &ast::Command, &mut dyn Host) -> Performed;

/// What a load is told, and what it learns, that is not in the log.
#[derive(Clone, Default)]
pub struct Loading {
    /// Texts that stand in for the files on disk.
    pub pinned: Vec<Rc<Source>>,
    /// The file and line for `:edit`.
    pub first_error: Option<(PathBuf, usize)>,
    /// Whether `--fix` would mend some item.
    pub has_repair: bool,
    /// The failed declarations whose uses have had their note.
    pub awaited: FxHashSet<String>,
    /// The kinds of error that came up, for a `:fail` around the load.
    pub codes: Vec<Code>,
    /// The first limit that an item met in a reply that was not shown.
    pub unseen_limit: Option<Diagnostic>,
}

impl Session {
    pub fn new(has_prelude: bool, extensions: &'static Extensions) -> Self {
        Self::empty(has_prelude, extensions, Arc::default()).started()
    }

    /// One like this, as it was before its first item.
    pub fn afresh(&self) -> Self {
        self.unstarted().started()
    }

    /// One like this, as it was before its prelude.
    pub fn unstarted(&self) -> Self {
        let empty = Self::empty(self.has_prelude, self.extensions, self.interrupt.clone());
        Self {
            presets: self.presets,
            extent: self.extent,
            shows_hidden: self.shows_hidden,
            ..empty
        }
    }

    pub fn started(mut self) -> Self {
        if self.has_prelude {
            self.load_prelude();
        }
        self
    }

    fn empty(
        has_prelude: bool,
        extensions: &'static Extensions,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        Self {
            log: Log::new(&interrupt),
            policy: Policy::USER,
            loading: Loading::default(),
            notebook: None,
            most_steps: u64::MAX,
            is_quitting: false,
            has_prelude,
            shows_hidden: false,
            presets: Settings::default(),
            extent: Extent::SCREEN,
            interrupt,
            extensions,
        }
    }

    /// A copy of the session as it was before the entry with this number.
    pub fn up_to(&self, number: usize) -> Self {
        Self {
            log: self.log.up_to(number),
            loading: Loading::default(),
            notebook: None,
            interrupt: self.interrupt.clone(),
            ..*self
        }
    }

    pub fn settings(&self) -> Settings {
        self.log.settings()
    }

    /// Changes a setting as `:set` at the prompt does.
    pub fn set(&mut self, setting: Setting) {
        self.log.append(Item::start(&textless(""), Origin::Script), Event::Set(setting));
    }

    pub fn set_all(&mut self, settings: Settings) {
        for setting in settings.each() {
            self.set(setting);
        }
    }

    pub fn explainer(&self) -> Explainer<'_> {
        let strategy = self.policy.strategy.unwrap_or(self.settings().strategy);
        Explainer { types: self.log.types(), context: self.log.context(), strategy }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn should_stop(&self) -> bool {
        self.is_quitting || self.is_interrupted()
    }

    pub fn under<T>(&mut self, policy: Policy, work: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::replace(&mut self.policy, policy);
        let result = work(self);
        self.policy = usual;
        result
    }

    /// Runs `work` on a copy of the session, of which only a wish to quit is kept.
    pub fn hypothetically<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut copy = self.clone();
        let result = work(&mut copy);
        self.is_quitting = copy.is_quitting;
        result
    }
}
