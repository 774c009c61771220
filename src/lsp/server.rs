//! Answers the client's messages, one at a time.

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{Sender, channel};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, CompletionResponse, CompletionTriggerKind, GotoDefinitionResponse,
    InitializeResult, OneOf, PositionEncodingKind, ServerCapabilities, ServerInfo,
    SignatureHelpOptions, TextDocumentPositionParams, TextDocumentSyncKind,
};
use serde_json::{Value, json};

use super::checks::{CheckEvent, Checks};
use super::diagnostics::Publisher;
use super::navigation::Cursor;
use super::positions::Encoding;
use super::workspace::Workspace;
use super::{completion, hover, signatures, transport, uris};
use crate::scene::Settings;
use crate::system::reporting_panics;

enum Event {
    Message(Result<Message, serde_json::Error>),
    Check(CheckEvent),
    ClientGone,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

type Answer = Result<Value, (ErrorCode, String)>;

struct Server {
    stage: Stage,
    workspace: Workspace,
    checks: Checks,
    takes_label_offsets: bool,
}

/// Serves until the client says `exit` or goes away. Returns whether it had asked to shut down.
pub fn serve(
    input: impl BufRead + Send + 'static,
    mut output: impl Write,
    settings: Settings,
) -> io::Result<bool> {
    let (events, inbox) = channel();
    let for_checks = events.clone();
    thread::Builder::new().spawn(move || read_all(input, &events))?;
    let mut server = Server {
        stage: Stage::Starting,
        workspace: Workspace::new(settings),
        checks: Checks::new(move |event| _ = for_checks.send(Event::Check(event))),
        takes_label_offsets: false,
    };
    let mut publisher = Publisher::default();
    for event in inbox {
        match event {
            Event::ClientGone => break,
            Event::Message(Ok(Message::Notification(it)))
                if it.method == notification::Exit::METHOD =>
            {
                break;
            }
            Event::Message(Ok(Message::Notification(it))) => server.take_note(it),
            Event::Message(Ok(Message::Request(request))) => {
                Message::from(server.respond(request)).write(&mut output)?;
                continue;
            }
            Event::Message(Ok(Message::Response(_))) => {}
            Event::Message(Err(error)) => refuse_unreadable(&error, &mut output)?,
            Event::Check(event) => server.checks.handle(event, &server.workspace),
        }
        for params in publisher.updates(&server.checks, &server.workspace) {
            let method = notification::PublishDiagnostics::METHOD.into();
            Message::from(Notification::new(method, params)).write(&mut output)?;
        }
    }
    Ok(server.stage == Stage::ShutDown)
}

fn read_all(mut input: impl BufRead, events: &Sender<Event>) {
    while let Some(message) = transport::read(&mut input) {
        events.send(Event::Message(message)).ok();
    }
    events.send(Event::ClientGone).ok();
}

/// This response has no id, which lsp-server cannot express.
fn refuse_unreadable(error: &serde_json::Error, output: &mut impl Write) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": error.to_string() });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

impl Server {
    fn respond(
        &mut self,
        Request {
            id,
            method,
            mut params,
        }: Request,
    ) -> Response {
        uris::mend_uri_in(&mut params);
        let answer = reporting_panics(|| self.answer(&method, params));
        match answer.unwrap_or_else(|panic| Err((ErrorCode::InternalError, panic))) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.stage, method) {
            (Stage::Starting, request::Initialize::METHOD) => Ok(self.initialize(&params)),
            (Stage::Starting, _) => Err((
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first".into(),
            )),
            (Stage::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server has shut down".into()))
            }
            (_, request::Initialize::METHOD) => Err((
                ErrorCode::InvalidRequest,
                "`initialize` has come before".into(),
            )),
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (_, request::HoverRequest::METHOD) => {
                self.at_cursor(params, |it| json!(hover::hover(it)))
            }
            (_, request::GotoDefinition::METHOD) => self.at_cursor(params, |it| {
                let found = Some(it.definition()).filter(|all| !all.is_empty());
                json!(found.map(GotoDefinitionResponse::Array))
            }),
            (_, request::SignatureHelpRequest::METHOD) => self.at_cursor(params, |it| {
                json!(signatures::signature_help(it, self.takes_label_offsets))
            }),
            (_, request::Completion::METHOD) => {
                let is_triggered = params["context"]["triggerKind"]
                    == json!(CompletionTriggerKind::TRIGGER_CHARACTER);
                self.at_cursor(params, |it| {
                    json!(CompletionResponse::List(
                        completion::complete(it, is_triggered).unwrap_or_default()
                    ))
                })
            }
            _ => Err((
                ErrorCode::MethodNotFound,
                format!("there is no method `{method}`"),
            )),
        }
    }

    /// Only two capabilities matter, so one that lsp-types cannot read does no harm.
    fn initialize(&mut self, params: &Value) -> Value {
        let offered = &params["capabilities"];
        let encodings: Result<Vec<PositionEncodingKind>, _> =
            serde_json::from_value(offered["general"]["positionEncodings"].clone());
        let signature = &offered["textDocument"]["signatureHelp"]["signatureInformation"];
        self.takes_label_offsets = signature["parameterInformation"]["labelOffsetSupport"] == true;
        self.workspace.encoding = Encoding::agree(&encodings.unwrap_or_default());
        self.stage = Stage::Serving;
        let triggers = |all: &str| Some(all.chars().map(String::from).collect());
        json!(InitializeResult {
            capabilities: ServerCapabilities {
                position_encoding: Some(self.workspace.encoding.kind()),
                text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
                hover_provider: Some(true.into()),
                definition_provider: Some(OneOf::Left(true)),
                completion_provider: Some(CompletionOptions {
                    trigger_characters: triggers(".:\""),
                    ..Default::default()
                }),
                signature_help_provider: Some(SignatureHelpOptions {
                    trigger_characters: triggers("(,"),
                    ..Default::default()
                }),
                ..Default::default()
            },
            server_info: Some(ServerInfo {
                name: "fbmtui".into(),
                version: Some(env!("CARGO_PKG_VERSION").into())
            }),
        })
    }

    /// A request about a file that is not open gets no result.
    fn at_cursor(&self, params: Value, answer: impl FnOnce(&Cursor) -> Value) -> Answer {
        let place: TextDocumentPositionParams = serde_json::from_value(params)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        let workspace = &self.workspace;
        let Some(file) = workspace.file_at(&place.text_document.uri) else {
            return Ok(Value::Null);
        };
        let id = file.identity();
        let importers = self
            .checks
            .all()
            .iter()
            .filter(|(_, check)| check.imports(&id));
        Ok(answer(&Cursor {
            workspace,
            file,
            outline: file.outline(),
            offset: workspace.encoding.offset(&file.text, place.position),
            importers: importers
                .filter_map(|(other, _)| workspace.open_file(other).cloned())
                .collect(),
        }))
    }

    /// A notification cannot be answered, so one that is unknown or malformed is ignored.
    fn take_note(&mut self, Notification { method, mut params }: Notification) {
        use notification::{DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument};
        uris::mend_uri_in(&mut params);
        let workspace = &mut self.workspace;
        let changed =
            match method.as_str() {
                _ if self.stage != Stage::Serving => None,
                DidOpenTextDocument::METHOD => params_of::<DidOpenTextDocument>(params)
                    .map(|it| workspace.open(it.text_document)),
                DidChangeTextDocument::METHOD => params_of::<DidChangeTextDocument>(params)
                    .and_then(|it| {
                        workspace.change(
                            &it.text_document.uri,
                            it.text_document.version,
                            it.content_changes,
                        )
                    }),
                DidCloseTextDocument::METHOD => params_of::<DidCloseTextDocument>(params)
                    .and_then(|it| workspace.close(&it.text_document.uri)),
                _ => None,
            };
        if let Some(id) = changed {
            self.checks.note_change(&id, &self.workspace);
        }
    }
}

fn params_of<N: notification::Notification>(params: Value) -> Option<N::Params> {
    serde_json::from_value(params).ok()
}
