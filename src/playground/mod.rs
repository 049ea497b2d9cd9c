//! What the playground's workers run: orders in and news out, as JSON. `web/src/protocol.ts` has the
//! same types. The page and this code are built together, so none of it is a promise.

#[cfg(feature = "playground")]
mod bindings;
mod inspector;
mod prompt;
mod protocol;
mod shelf;

use self::prompt::Prompt;
use self::protocol::{News, Order, Past};
use self::shelf::Shelf;
use crate::api::is_unfinished;
use crate::base::{Layout, Text};
use crate::lsp::Server;
use crate::render;
use crate::session::{Course, Interpreter};

#[derive(Default)]
pub struct Engine {
    service: Option<Server>,
    prompt: Option<Prompt>,
}

type Tell<'a> = &'a mut dyn FnMut(News<'_>);

fn session() -> Interpreter {
    Interpreter::new(true, render::export)
}

/// For the browser to wrap and colour.
fn plain(text: &Text) -> String {
    render::plain_line(text, Layout::default())
}

impl Engine {
    pub fn obey(&mut self, order: Order, tell: Tell<'_>) {
        match order {
            Order::Run { files, columns, crashes } => {
                let (file, mut session) = (files.source(), session());
                let mut shelf = Shelf::new(files, &crashes, Some(columns), tell);
                session.run_watched(&file, &mut shelf);
                shelf.lines = None;
                session.mark(&mut shelf);
                shelf.finish();
            }
            Order::Enter { text, is_forced: false, .. } if is_unfinished(&text) => {
                tell(News::Unfinished)
            }
            Order::Enter { past, text, columns, .. } => {
                self.prompt(past, tell).enter(&text, columns, tell)
            }
            Order::Complete { past, before } => self.prompt(past, tell).complete(&before, tell),
            Order::Serve { messages, files } => {
                let messages = self.serve(&messages, &mut Shelf::new(files, &[], None, tell));
                tell(News::Served { messages });
            }
            Order::Derive { cue, columns } => {
                self.service.iter().filter_map(|it| cue.drawn(it, columns)).for_each(tell)
            }
            Order::Export { cue, format } => {
                let text = self.service.as_ref().and_then(|it| cue.exported(it, format));
                text.iter().for_each(|text| tell(News::Text { text }));
            }
            Order::Lessons => {
                let lessons = Course::built_in().into_iter().flat_map(|it| it.lessons).skip(1);
                tell(News::Lessons { titles: lessons.map(|it| it.title).collect() });
            }
        }
    }

    fn serve(&mut self, messages: &[String], shelf: &mut Shelf<'_>) -> Vec<String> {
        let service = self.service.get_or_insert_with(|| Server::new(session()));
        messages.iter().for_each(|it| service.receive(it));
        let mut sent = Vec::new();
        // The results have a worker of their own, so no long evaluation is ever begun here.
        while !service.has_caught_up()
            && let Some(messages) = service.work(shelf)
        {
            sent.extend(messages);
        }
        sent
    }

    /// The prompt as it is, if it is still the one that the page means.
    fn prompt(&mut self, past: Past, tell: Tell<'_>) -> &mut Prompt {
        self.prompt.take_if(|it| it.past != past);
        self.prompt.get_or_insert_with(|| Prompt::resume(past, tell))
    }
}
