//! `slti --lsp`: the language server's messages on standard input and output, and its files on disk.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, TryRecvError};

use anyhow::{Context, Result};
use slti::{Host, LanguageServer, Layout, Reply, Session};

use crate::repl::files;

/// Says whether the client shut the server down before it left.
pub fn serve(session: Session, ascii: bool) -> Result<bool> {
    let (mut server, mut disk) = (LanguageServer::new(session), Disk { ascii });
    let (sender, messages) = mpsc::channel::<String>();
    let interrupt = server.interrupt_flag();
    let reader = {
        let interrupt = interrupt.clone();
        move || {
            let mut input = io::stdin().lock();
            while next_message(&mut input).is_some_and(|message| sender.send(message).is_ok()) {
                interrupt.store(true, Ordering::SeqCst);
            }
            drop(sender);
            interrupt.store(true, Ordering::SeqCst);
        }
    };
    std::thread::Builder::new().spawn(reader).context("cannot start to read")?;

    let mut output = io::BufWriter::new(io::stdout().lock());
    loop {
        // Cleared first, so that a message which comes after this look still interrupts.
        interrupt.store(false, Ordering::SeqCst);
        let has_left = loop {
            match messages.try_recv() {
                Ok(message) => server.receive(&message),
                Err(end) => break end == TryRecvError::Disconnected,
            }
        };
        let Some(outgoing) = server.work(&mut disk) else {
            let Ok(message) = messages.recv() else { return Ok(false) };
            server.receive(&message);
            continue;
        };
        let mut write = |it: &String| write!(output, "Content-Length: {}\r\n\r\n{it}", it.len());
        outgoing
            .iter()
            .try_for_each(&mut write)
            .and_then(|()| output.flush())
            .context("cannot write the output")?;
        if let Some(was_shut_down) = server.exited() {
            return Ok(was_shut_down);
        }
        if has_left && server.has_caught_up() {
            return Ok(false);
        }
    }
}

/// The text of the next message, however malformed. `lsp_server` finds where that ends, but it keeps
/// nothing of one that it cannot parse, and the error for that must carry its id.
fn next_message(input: &mut impl BufRead) -> Option<String> {
    let mut frame = Tee { input, bytes: Vec::new() };
    match lsp_server::Message::read(&mut frame) {
        Ok(None) => return None,
        Err(error) if error.kind() != ErrorKind::InvalidData => return None,
        Ok(Some(_)) | Err(_) => {}
    }
    let frame = String::from_utf8_lossy(&frame.bytes);
    Some(frame.split_once("\r\n\r\n").unwrap_or_default().1.to_owned())
}

/// Keeps a copy of what is read.
struct Tee<'a, R> {
    input: &'a mut R,
    bytes: Vec<u8>,
}

impl<R: BufRead> Read for Tee<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.bytes.extend(&buffer[..length]);
        Ok(length)
    }
}

/// Only headers are read in this way.
impl<R: BufRead> BufRead for Tee<'_, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        // `lsp_server` allocates whatever length a header states, so one of ten digits is refused.
        if self.bytes.windows(10).any(|it| it.iter().all(u8::is_ascii_digit)) {
            return Err(ErrorKind::InvalidData.into());
        }
        self.input.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.bytes.extend(self.input.fill_buf().iter().flat_map(|it| &it[..length]));
        self.input.consume(length);
    }
}

struct Disk {
    ascii: bool,
}

impl Host for Disk {
    fn reply(&mut self, _: Reply) {}

    fn open(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        // It might never end, or be the stream that the messages come on.
        if files::is_stream(path) {
            return Err(files::not_regular());
        }
        Ok(Box::new(File::open(files::expanded(path))?))
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        files::identity(path)
    }

    fn list(&mut self, folder: &Path) -> Vec<PathBuf> {
        files::list(folder)
    }

    fn is_folder(&mut self, path: &Path) -> bool {
        path.is_dir()
    }

    /// A read-only copy in the cache. One with another text, of another version or changed by hand,
    /// is left alone.
    fn built_in_file(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        const MOST_COPIES: usize = 100;
        let cache = dirs::cache_dir().ok_or(ErrorKind::NotFound)?.join("slti");
        for folder in (1..=MOST_COPIES).map(|number| cache.join(number.to_string())) {
            let path = folder.join(name);
            if !path.exists() {
                std::fs::create_dir_all(&folder)?;
                files::replace(&path, text.as_bytes(), None)?;
                let mut permissions = path.metadata()?.permissions();
                permissions.set_readonly(true);
                std::fs::set_permissions(&path, permissions)?;
            }
            if std::fs::read(&path).is_ok_and(|it| it == text.as_bytes()) {
                return Ok(path);
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    }

    fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        layout.ascii = self.ascii;
        layout
    }
}
