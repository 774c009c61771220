//! A client of `fbmtui lsp`, which shares no code with it.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use super::Sandbox;

const TIMEOUT: Duration = Duration::from_secs(60);

pub struct Client {
    pub sandbox: Sandbox,
    pub server: Child,
    inbox: Receiver<Value>,
    /// These came while a response was awaited.
    pub notifications: Vec<Value>,
    /// This numbers both the requests and the files' versions.
    count: i64,
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| output.read_line(&mut header).ok().map(drop))?;
    let mut body = vec![
        0;
        header
            .strip_prefix("Content-Length: ")?
            .trim()
            .parse()
            .ok()?
    ];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    /// The server has not been initialised yet.
    pub fn spawn(flags: &str) -> Self {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&format!("mkdir lib; exec fbmtui lsp {flags}"));
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self {
            sandbox,
            server,
            inbox,
            notifications: Vec::new(),
            count: 0,
        }
    }

    pub fn start(flags: &str, capabilities: Value) -> Self {
        let mut client = Self::spawn(flags);
        client.request("initialize", json!({ "capabilities": capabilities }));
        client.notify("initialized", json!({}));
        client
    }

    pub fn new() -> Self {
        Self::start("", json!({}))
    }

    pub fn uri(&self, name: &str) -> String {
        format!(
            "file://{}/{name}",
            self.sandbox.path("").canonicalize().unwrap().display()
        )
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&[header.as_bytes(), body].concat())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(
            json!({ "jsonrpc": "2.0", "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
    }

    #[track_caller]
    pub fn receive(&mut self) -> Value {
        self.inbox
            .recv_timeout(TIMEOUT)
            .expect("the server has said nothing")
    }

    /// Returns the whole response.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.count, "method": method, "params": params });
        self.send_bytes(request.to_string().as_bytes());
        loop {
            match self.receive() {
                response if response["id"] == self.count => return response,
                other => self.notifications.push(other),
            }
        }
    }

    /// Opens a file with a text, whatever is on disk.
    pub fn open(&mut self, name: &str, text: &str) {
        self.count += 1;
        let item =
            json!({ "uri": self.uri(name), "languageId": "", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Returns the new version.
    pub fn change(&mut self, name: &str, text: &str) -> i64 {
        self.count += 1;
        let file = json!({ "uri": self.uri(name), "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": [{ "text": text }] }),
        );
        self.count
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, (line, column): (usize, usize)) -> Value {
        let place = json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": column } });
        let response = self.request(&format!("textDocument/{method}"), place);
        assert_eq!(response["error"], Value::Null);
        response["result"].clone()
    }

    /// Opens a text in which `§` marks the cursor, and asks about that place.
    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.open(name, &marked.replace('§', ""));
        let lines: Vec<&str> = marked[..marked.find('§').unwrap()].split('\n').collect();
        self.ask_at(
            method,
            name,
            (
                lines.len() - 1,
                lines[lines.len() - 1].encode_utf16().count(),
            ),
        )
    }

    /// Waits for a publication for this file that passes the test, and returns its diagnostics.
    #[track_caller]
    pub fn published(&mut self, name: &str, passes: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            let is_it = |it: &Value| it["params"]["uri"] == uri && passes(&it["params"]);
            if let Some(index) = self.notifications.iter().position(is_it) {
                let found = self.notifications[index]["params"]["diagnostics"]
                    .as_array()
                    .unwrap()
                    .clone();
                let earlier = self
                    .notifications
                    .drain(..=index)
                    .filter(|it| it["params"]["uri"] != uri)
                    .collect();
                self.notifications = [earlier, std::mem::take(&mut self.notifications)].concat();
                return found;
            }
            let next = self.receive();
            self.notifications.push(next);
        }
    }

    /// Returns the next diagnostics that are published for a file.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.published(name, |_| true)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}
