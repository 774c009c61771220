//! Describes the picture that the state calls for.

use crate::app::renderer::{Quality, RenderRequest, SceneSelection};
use crate::app::state::AppState;
use crate::engine::PictureState;
use crate::field::Inputs;
use crate::ui;

/// Returns `None` until there is a scene.
pub fn render_request(state: &AppState, samples: Option<usize>) -> Option<RenderRequest> {
    let (layout, viewport, resolution) = (state.layout(), &state.viewport, state.resolution);
    let size = state.pixels_in(layout.picture);
    let max_area = resolution.moving.filter(|_| state.is_moving());
    Some(RenderRequest {
        selection: SceneSelection {
            scene: state.scene()?.clone(),
            variable: state.variable().map(|variable| variable.name.clone()),
            plot: viewport.plot(),
        },
        inputs: Inputs::new(
            viewport.time(),
            state.aspect(),
            state.height(),
            state.pointer(),
        ),
        view: viewport.view(),
        quality: Quality {
            size: max_area.map_or(size, |area| size.within(area)),
            // Real pixels get one sample each, as they do from `fbmtui render`.
            samples: samples.unwrap_or(if resolution.cell.is_some() { 1 } else { 2 }),
        },
        scan_line: viewport.scan_line(),
        plot_samples: ui::plot::sample_count(&layout),
        picture_state: PictureState {
            size: state.pixels_in(layout.main()),
            view: viewport.view(),
            pointer: state.pointer(),
        },
        timeline: viewport.timeline(),
        restore: state.runner.restore(),
        is_preview: state.browser().is_some_and(|it| it.scene().is_some()),
        is_moving: state.is_moving(),
    })
}
