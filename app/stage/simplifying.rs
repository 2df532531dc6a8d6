//! Gives a layer its lighter levels, in the background and after the load.

use wythe_renderer::{LayerId, Packer, Renderer, Simplified};

use crate::core::operation::{Operation, Outcome, Runner};

/// So that no frame is held up.
const CHUNKS_IN_A_FRAME: usize = 48;

#[derive(Default)]
pub(super) struct Simplifying {
    /// It knows what the layer holds.
    packer: Option<Packer>,
    job: Operation<(), Vec<Simplified>>,
    ready: Vec<Simplified>,
}

impl Simplifying {
    pub fn of(packer: Packer) -> Self {
        Self { packer: Some(packer), ..Self::default() }
    }

    pub fn is_under_way(&self) -> bool {
        self.job.is_running() || !self.ready.is_empty()
    }

    /// Starts the work, or hands some of its result to the renderer. An error says why the rest is given up.
    pub fn advance(&mut self, runner: &Runner, renderer: &mut Renderer, layer: LayerId) -> Result<(), String> {
        if let Some(packer) = self.packer.take() {
            self.job.start(runner, "simplifying the meshes", (), |progress| {
                Ok(packer.into_simplified().take_while(|_| !progress.is_cancelled()).collect())
            });
        }
        self.job.poll();
        match self.job.take_outcome() {
            Some(Outcome::Done(all)) => self.ready = all,
            Some(Outcome::Failed(cause)) => return Err(cause),
            Some(Outcome::Cancelled) | None => {}
        }
        for chunk in self.ready.split_off(self.ready.len().saturating_sub(CHUNKS_IN_A_FRAME)) {
            if let Err(error) = renderer.add_simplified(layer, chunk) {
                self.ready.clear();
                return Err(error.to_string());
            }
        }
        if !self.ready.is_empty() {
            runner.wake();
        }
        Ok(())
    }
}
