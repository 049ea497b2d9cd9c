//! What JavaScript calls, and what it must supply.

use std::cell::RefCell;

use wasm_bindgen::prelude::wasm_bindgen;

use super::Engine;
use super::protocol::News;

#[wasm_bindgen(js_namespace = playground)]
extern "C" {
    /// Only the word on a declaration `can_wait` for more to send with it.
    fn tell(news: &str, can_wait: bool);

    /// The page needs this only after a crash, so the worker holds on to it.
    fn begin(item: u32);

    /// A panic ends in a trap, which carries no message of its own.
    fn confess(cause: &str);
}

thread_local!(static ENGINE: RefCell<Engine> = RefCell::default());

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| {
        confess(panic.payload_as_str().unwrap_or("no cause given"))
    }));
}

#[wasm_bindgen]
pub fn obey(order: &str) -> Result<(), String> {
    let order = serde_json::from_str(order).map_err(|error| error.to_string())?;
    ENGINE.with_borrow_mut(|engine| {
        engine.obey(order, &mut |news| match news {
            News::Began { item } => begin(item),
            _ => {
                let can_wait = matches!(news, News::Reply { is_declaration: true, .. });
                if let Ok(json) = serde_json::to_string(&news) {
                    tell(&json, can_wait);
                }
            }
        });
    });
    Ok(())
}

/// The text of a file in any of the encodings that slti reads.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    crate::syntax::decode(bytes).to_string()
}
