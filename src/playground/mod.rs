//! What the playground's workers run: orders in and news out, as JSON. `web/src/protocol.ts` has the
//! same types. The page and this code are built together, so none of it is a promise.

#[cfg(feature = "playground")]
mod bindings;
mod browser;
mod inspector;
mod live;
mod prompt;
mod protocol;

use self::browser::Browser;
use self::prompt::Prompt;
use self::protocol::{News, Order, Past, Tell, plain};
use crate::api::{is_unfinished, wiring};
use crate::homework;
use crate::lsp::Server;
use crate::system_f::Calculus;
use crate::tutorial::Course;

#[derive(Default)]
pub struct Engine {
    server: Option<Server>,
    prompt: Option<Prompt>,
}

impl Engine {
    pub fn obey(&mut self, order: Order, tell: Tell<'_>) {
        match order {
            Order::Run { files, columns, crashes } => {
                let mut session = live::session();
                let mut browser = Browser::new(files, &crashes, Some(columns), tell);
                live::run(&mut session, &mut browser);
                let is_on = session.settings().calculus == Calculus::FSub;
                browser.tell(News::Subtyping { is_on });
                live::tell_reads(&session, &mut browser);
                homework::mark(&mut session, &mut browser);
                browser.finish();
            }
            Order::Enter { text, is_forced: false, .. } if is_unfinished(&text) => {
                tell(News::Unfinished)
            }
            Order::Enter { past, text, columns, .. } => {
                self.prompt(past, tell).enter(&text, columns, tell)
            }
            Order::Complete { past, before } => self.prompt(past, tell).complete(&before, tell),
            Order::Serve { messages, files } => {
                let messages = self.serve(&messages, &mut Browser::new(files, &[], None, tell));
                tell(News::Served { messages });
            }
            Order::Derive { cue, columns } => {
                self.server.iter().filter_map(|it| cue.drawn(it, columns)).for_each(tell)
            }
            Order::Export { cue, format } => {
                let text = self.server.as_ref().and_then(|it| cue.exported(it, format));
                if let Some(text) = &text {
                    tell(News::Text { text });
                }
            }
            Order::SyntaxError { uri, position } => {
                if let Some((analysis, positions)) =
                    self.server.as_ref().and_then(|it| it.checked(&uri))
                    && let Some(error) = analysis.syntax_error_near(positions.offset(position))
                {
                    tell(News::Text { text: &plain(&error) });
                }
            }
            Order::Reads { files, crashes } => {
                live::find_reads(Browser::new(files, &crashes, None, tell))
            }
            Order::Lessons => {
                let lessons = Course::built_in().into_iter().flat_map(|it| it.lessons).skip(1);
                tell(News::Lessons { titles: lessons.map(|it| it.title).collect() });
            }
        }
    }

    fn serve(&mut self, messages: &[String], browser: &mut Browser<'_>) -> Vec<String> {
        let server = self.server.get_or_insert_with(|| Server::new(wiring::session(true)));
        for it in messages.iter() {
            server.receive(it);
        }
        let mut sent = Vec::new();
        // The results have a worker of their own, so no long evaluation is ever begun here.
        while !server.has_caught_up()
            && let Some(messages) = server.work(browser)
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
