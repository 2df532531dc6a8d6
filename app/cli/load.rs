//! Opening and meshing, for the subcommands.

use std::path::{Path, PathBuf};

use anyhow::Result;
use wythe_ifc::query::Query;
use wythe_ifc::shapes::{Shape, all_shapes};
use wythe_ifc::{Bodies, CommonFrame, Diagnostic, Encoding, Model, NodeId};

use super::terminal::report;

#[derive(Clone, Copy)]
pub struct Loader {
    pub encoding: Option<Encoding>,
}

/// A subcommand ends with the process, which frees a large model faster than dropping it would.
#[derive(Clone, Copy)]
pub struct Loaded {
    pub model: &'static Model,
    /// In the order of their nodes.
    pub shapes: &'static [Shape],
    meshing: &'static [Diagnostic],
}

impl Loader {
    /// With no shapes.
    pub fn open(self, path: &Path) -> Result<Loaded> {
        Ok(Loaded { model: Box::leak(Box::new(Model::open_as(path, self.encoding)?)), shapes: &[], meshing: &[] })
    }

    /// Opens and meshes, and reports what went wrong.
    pub fn load(self, path: &Path) -> Result<Loaded> {
        self.open(path).map(Loaded::meshed).inspect(Loaded::report)
    }

    pub fn load_all(self, paths: &[PathBuf]) -> Result<Vec<Loaded>> {
        paths.iter().map(|path| self.load(path)).collect()
    }
}

impl Loaded {
    pub fn meshed(self) -> Self {
        let (shapes, meshing) = all_shapes(self.model);
        Self { shapes: shapes.leak(), meshing: meshing.leak(), ..self }
    }

    /// The gravest first.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = self.model.diagnostics();
        all.extend_from_slice(self.meshing);
        all.sort_by_key(|diagnostic| diagnostic.severity);
        all
    }

    pub fn report(&self) {
        report(self.model.path().display(), &self.diagnostics());
    }

    /// Every node, where there is no query.
    pub fn find(&self, query: Option<&Query>) -> Vec<NodeId> {
        query.map_or_else(|| self.model.tree().nodes().collect(), |query| query.find(self.model))
    }

    pub fn bodies(&self) -> Bodies<'static> {
        Bodies::new(self.model, self.shapes)
    }
}

/// The models' bodies, placed among each other as the window places them.
pub fn aligned(models: &[Loaded]) -> Vec<Bodies<'static>> {
    let mut frame = CommonFrame::default();
    let place = |loaded: &Loaded| {
        let (scene_from_world, warning) = frame.place(loaded.model.georeference().as_ref());
        let mut bodies = loaded.bodies();
        bodies.scene_from_world = scene_from_world;
        report(loaded.model.path().display(), warning.as_slice());
        bodies
    };
    models.iter().map(place).collect()
}
