//! The envelopes of JSON-RPC.

use lsp_types::json_rpc::Error;
use lsp_types::{ErrorCodes, LspErrorCodes, LspNotificationMethod, LspRequestMethod};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// A request, or without an id a notification.
pub struct Call {
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

/// Why a message had no effect.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the message is not JSON: {0}")]
    NotJson(serde_json::Error),
    #[error("{0}")]
    InvalidRequest(&'static str),
    #[error("slti has no method `{0}`")]
    NoSuchMethod(String),
    #[error("the parameters are wrong: {0}")]
    InvalidParams(String),
    #[error("the first request must be `initialize`")]
    NotInitialized,
    #[error("the request was cancelled")]
    Cancelled,
    #[error("the document has changed since")]
    Outdated,
    /// In words for the user.
    #[error("{0}")]
    Declined(String),
    #[error("slti failed here, by a bug of its own: {0}")]
    Internal(String),
}

impl Refusal {
    fn code(&self) -> ErrorCodes {
        let of_protocol = |code: LspErrorCodes| ErrorCodes::Custom(code.into());
        match self {
            Self::NotJson(_) => ErrorCodes::ParseError,
            Self::InvalidRequest(_) => ErrorCodes::InvalidRequest,
            Self::NoSuchMethod(_) => ErrorCodes::MethodNotFound,
            Self::InvalidParams(_) => ErrorCodes::InvalidParams,
            Self::NotInitialized => ErrorCodes::ServerNotInitialized,
            Self::Cancelled => of_protocol(LspErrorCodes::RequestCancelled),
            Self::Outdated => of_protocol(LspErrorCodes::ContentModified),
            Self::Declined(_) => of_protocol(LspErrorCodes::RequestFailed),
            Self::Internal(_) => ErrorCodes::InternalError,
        }
    }
}

impl Call {
    /// The document that it is about.
    pub fn uri(&self) -> Option<&str> {
        self.params["textDocument"]["uri"].as_str()
    }

    /// `None` for a response, since none changes what the server does. A refusal has the id to answer.
    pub fn parse(message: &str) -> Result<Option<Self>, (Value, Refusal)> {
        let invalid = |id: Option<Value>, why: &'static str| {
            Err((id.unwrap_or_default(), Refusal::InvalidRequest(why)))
        };
        let parsed = serde_json::from_str(message)
            .or_else(|_| serde_json::from_str(&without_lone_surrogates(message)));
        let Value::Object(mut fields) = parsed.map_err(|it| (Value::Null, Refusal::NotJson(it)))?
        else {
            return invalid(None, "a message must be one object");
        };
        match (fields.swap_remove("id"), fields.swap_remove("method")) {
            (_, None) if fields.contains_key("result") || fields.contains_key("error") => Ok(None),
            (Some(id), _) if !id.is_number() && !id.is_string() => {
                invalid(None, "an id must be a number or a string")
            }
            (id, Some(Value::String(method))) => Ok(Some(Self {
                id,
                method,
                params: fields.swap_remove("params").unwrap_or_default(),
            })),
            (id, _) => invalid(id, "the message names no method"),
        }
    }
}

/// An editor's text can hold half of a UTF-16 pair, and Rust's cannot. Losing the edit would put every
/// later position out, so the half becomes U+FFFD, which is as wide.
fn without_lone_surrogates(mut rest: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut out = String::new();
    while let Some((before, escape)) = rest.find('\\').map(|it| rest.split_at(it)) {
        let (kept, length) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&escape[..12], 12),
            (Some(0xd800..0xe000), _) => ("\u{fffd}", 6),
            _ if escape.starts_with("\\\\") => (&escape[..2], 2),
            _ => (&escape[..1], 1),
        };
        out.extend([before, kept]);
        rest = &escape[length..];
    }
    out + rest
}

pub fn read<T: DeserializeOwned>(params: &Value) -> Result<T, Refusal> {
    T::deserialize(params).map_err(|error| Refusal::InvalidParams(error.to_string()))
}

/// Every type of the protocol has a JSON form.
pub fn json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

#[derive(Default)]
pub struct Outbox {
    messages: Vec<String>,
    requests: u32,
}

impl Outbox {
    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.messages)
    }

    pub fn respond(&mut self, id: &Value, result: Result<Value, Refusal>) {
        let mut message = json!({ "jsonrpc": "2.0", "id": id });
        match result {
            Ok(result) => message["result"] = result,
            Err(it) => {
                message["error"] =
                    json(&Error { code: it.code(), message: it.to_string(), data: None })
            }
        }
        self.messages.push(message.to_string());
    }

    pub fn notify(&mut self, method: LspNotificationMethod<'_>, params: &impl Serialize) {
        self.send(json!({ "jsonrpc": "2.0", "method": method.as_str() }), json(params));
    }

    pub fn request(&mut self, method: LspRequestMethod<'_>, params: &impl Serialize) {
        self.requests = self.requests % i32::MAX.unsigned_abs() + 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.requests, "method": method.as_str() }),
            json(params),
        );
    }

    fn send(&mut self, mut message: Value, params: Value) {
        if !params.is_null() {
            message["params"] = params;
        }
        self.messages.push(message.to_string());
    }
}
