//! What the page needs to know of some work before it has an answer: its faults and its controls.

use serde::Serialize;

use super::controls::Controls;
use super::doubts::{Doubt, doubts};
use super::marks::Problem;
use super::views::{VIEWS, view_of};
use super::work::Work;

#[derive(Serialize)]
pub struct Description {
    /// Why the model cannot be read, or cannot have these settings.
    pub error: Option<Problem>,
    pub warnings: Vec<Problem>,
    pub doubts: Vec<Doubt>,
    /// `None` unless the text is sound.
    pub controls: Option<Controls>,
}

pub fn describe(work: &Work) -> Description {
    let problem = |diagnostic: &_| Problem::new(diagnostic, &work.item.source());
    let written = match work.item.as_written() {
        Ok(written) => written,
        Err(fault) => {
            return Description {
                error: Some(problem(&fault)),
                warnings: Vec::new(),
                doubts: Vec::new(),
                controls: None,
            };
        }
    };
    let set = work.item.load();
    let model = set.as_ref().unwrap_or(&written);
    let mut controls = Controls::new(work, &written, model);
    controls.obstacles = VIEWS.iter().filter_map(|view| Some((view.id, (view.obstacle)(model)?))).collect();
    let view = view_of(work).ok().filter(|view| !controls.obstacles.contains_key(view.id));
    controls.fields = view.map(|view| (view.fields)(&controls)).unwrap_or_default();
    Description {
        error: set.as_ref().err().map(problem),
        warnings: model.warnings().iter().map(problem).collect(),
        doubts: if set.is_ok() { doubts(work, &written, &controls) } else { Vec::new() },
        controls: Some(controls),
    }
}
