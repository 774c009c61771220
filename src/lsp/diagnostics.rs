//! Decides which errors and warnings each file shows, and tells the client when that changes.
//!
//! A problem in an imported file is shown there, and at the import too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsParams, Range,
};

use super::checks::{Check, Checks};
use super::workspace::{File, Workspace};
use crate::document::identity;
use crate::scene::{Diagnostic, Severity};
use crate::text::offset_of;

#[derive(Default)]
pub struct Publisher {
    /// What the client has last been told, by the files' identities.
    sent: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Publisher {
    /// Returns what the client must be told. It hears of each version of a file, changed or not.
    pub fn updates(
        &mut self,
        checks: &Checks,
        workspace: &Workspace,
    ) -> Vec<PublishDiagnosticsParams> {
        let mut wanted = collect(checks, workspace);
        let ids: BTreeSet<PathBuf> = wanted.keys().chain(self.sent.keys()).cloned().collect();
        let mut updates = Vec::new();
        for id in ids {
            let is_due = |(own, check): (&PathBuf, &Check)| {
                check.is_running() && (*own == id || check.imports(&id))
            };
            if checks.all().iter().any(is_due) {
                continue;
            }
            match (wanted.remove(&id), self.sent.remove(&id)) {
                (Some(new), old) => {
                    updates.extend((old.as_ref() != Some(&new)).then(|| new.clone()));
                    self.sent.insert(id, new);
                }
                (None, old) => updates
                    .extend(old.map(|it| PublishDiagnosticsParams::new(it.uri, Vec::new(), None))),
            }
        }
        updates
    }
}

fn collect(checks: &Checks, workspace: &Workspace) -> BTreeMap<PathBuf, PublishDiagnosticsParams> {
    let mut all = BTreeMap::new();
    let mut add = |file: &File, diagnostic: Option<lsp_types::Diagnostic>| {
        let empty = || PublishDiagnosticsParams::new(file.uri.clone(), Vec::new(), file.version);
        let list = &mut all.entry(file.identity()).or_insert_with(empty).diagnostics;
        list.extend(diagnostic.filter(|it| !list.contains(it)));
    };
    for (id, check) in checks.all() {
        let Some(file) = workspace.open_file(id) else {
            continue;
        };
        add(file, None);
        // A file may work only together with the one that imports it, whose run then speaks for it.
        let is_part =
            (checks.all().iter()).any(|(other, it)| it.imports(id) && !check.imports(other));
        let counts = |it: &&Diagnostic| !is_part || it.severity == Severity::Warning;
        for diagnostic in check.diagnostics.iter().filter(counts) {
            if diagnostic.file == file.path.display().to_string() {
                add(file, Some(convert(diagnostic, file, workspace)));
                continue;
            }
            let mut at_import = lsp_types::Diagnostic {
                range: import_of(Path::new(&diagnostic.file), file, workspace),
                message: with_hint(diagnostic.headline(), diagnostic),
                ..convert(diagnostic, file, workspace)
            };
            if let Some(other) = workspace.file(Path::new(&diagnostic.file)) {
                let there = convert(diagnostic, &other, workspace);
                at_import.related_information = Some(vec![DiagnosticRelatedInformation {
                    location: Location::new(other.uri.clone(), there.range),
                    message: diagnostic.summary(),
                }]);
                add(&other, Some(there));
            }
            add(file, Some(at_import));
        }
    }
    all
}

/// Returns the import of `path` in `file`. If others import it, any import may lead there.
fn import_of(path: &Path, file: &File, workspace: &Workspace) -> Range {
    let (imports, id) = (file.outline().imports, identity(path));
    let direct = imports
        .iter()
        .find(|it| identity(&workspace.locate(file, it)) == id);
    let span = direct
        .or(imports.first())
        .map_or(0..0, |it| it.file.clone());
    workspace.encoding.range(&file.text, span)
}

fn convert(diagnostic: &Diagnostic, file: &File, workspace: &Workspace) -> lsp_types::Diagnostic {
    let span = diagnostic.location.as_ref().map_or(0..0, |location| {
        let ends = [location.range.start, location.range.end];
        let [start, end] = ends.map(|it| offset_of(&file.text, (it.line - 1, it.column - 1)));
        start..end
    });
    lsp_types::Diagnostic {
        range: workspace.encoding.range(&file.text, span),
        severity: Some(match diagnostic.severity {
            Severity::Error if diagnostic.is_fine_in_library => DiagnosticSeverity::HINT,
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        source: Some("fbmtui".into()),
        message: with_hint(diagnostic.summary(), diagnostic),
        ..lsp_types::Diagnostic::default()
    }
}

fn with_hint(message: String, diagnostic: &Diagnostic) -> String {
    Vec::from_iter([message].into_iter().chain(diagnostic.hint_line())).join("\n")
}
