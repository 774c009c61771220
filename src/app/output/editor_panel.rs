//! Describes the editor's panel, which both drawing it and scrolling it need.

use super::hints;
use crate::app::state::AppState;
use crate::ui::editor::EditorPanel;
use crate::ui::marks;
use crate::ui::messages::Report;

pub fn editor_panel<'a>(state: &'a AppState, report: Report<'a>) -> EditorPanel<'a> {
    let (editor, origin) = (state.file.editor(), state.file.origin());
    let own_warnings = report.warnings.iter().filter(|it| it.file == origin.name());
    let warning_lines = own_warnings.filter_map(|warning| Some(warning.start()?.line - 1));
    // In a performance, the picture has no caption to give this.
    let range =
        (state.rendered.as_ref()).and_then(|frame| frame.range.filter(|_| state.is_performing));
    EditorPanel {
        name: origin.short_name(),
        is_unsaved: state.file.is_unsaved(),
        variable: state.variable().map(|variable| match range {
            Some(range) => format!("{}: {}", variable.name, marks::describe(range)),
            None => variable.name.clone(),
        }),
        text: editor.text(),
        highlighter: editor.language().highlight,
        top: editor.top(),
        cursor: editor.buffer().cursor(),
        selection: editor.buffer().selection(),
        matches: (editor.search()).map_or_else(Vec::new, |search| search.matches(editor.text())),
        error: state.error_offset(),
        warning_lines: warning_lines.collect(),
        footer: editor.footer(),
        hints: hints::for_editor(state),
        report,
    }
}
