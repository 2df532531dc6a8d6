//! The ways to draw on this system, in the order in which they are tried.

use std::sync::{Mutex, PoisonError};

use wgpu::{Adapter, Backend, Backends, DeviceType};

/// DirectX 12 comes first because older Intel drivers for Windows crash on Vulkan.
const BACKENDS: &[Backend] = if cfg!(windows) {
    &[Backend::Dx12, Backend::Vulkan, Backend::Gl]
} else if cfg!(target_os = "macos") {
    &[Backend::Metal]
} else {
    &[Backend::Vulkan, Backend::Gl]
};

static PROVEN: Mutex<Option<Route>> = Mutex::new(None);

/// One back end, on either hardware or software. Only its own drivers are loaded, so a broken one elsewhere does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    backend: Backend,
    is_software: bool,
}

impl Route {
    /// Every back end on hardware, then every one in software. `WGPU_BACKEND` narrows the choice.
    pub fn all() -> Vec<Self> {
        let allowed = Backends::from_env().unwrap_or(Backends::all());
        let mut routes = Vec::new();
        for is_software in [false, true] {
            for &backend in BACKENDS.iter().filter(|&&backend| allowed.contains(backend.into())) {
                routes.push(Self { backend, is_software });
            }
        }
        let proven = *PROVEN.lock().unwrap_or_else(PoisonError::into_inner);
        routes.sort_by_key(|&route| Some(route) != proven);
        routes
    }

    /// Puts it first from now on, so that a second device does not try a driver that the first had to avoid.
    pub fn mark_as_proven(self) {
        *PROVEN.lock().unwrap_or_else(PoisonError::into_inner) = Some(self);
    }

    pub fn backends(self) -> Backends {
        self.backend.into()
    }

    /// The strongest adapter of this route that can draw on `surface`, or the most frugal under `WGPU_POWER_PREF=low`.
    pub fn choose(self, adapters: &[Adapter], surface: Option<&wgpu::Surface>) -> Option<Adapter> {
        let fits = |adapter: &&Adapter| {
            (adapter.get_info().device_type == DeviceType::Cpu) == self.is_software
                && surface.is_none_or(|surface| adapter.is_surface_supported(surface))
        };
        let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        let rank = |adapter: &&Adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu if !saves_power => 0,
            DeviceType::IntegratedGpu => 1,
            _ => 2,
        };
        adapters.iter().filter(fits).min_by_key(rank).cloned()
    }
}

impl std::fmt::Display for Route {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = match self.backend {
            Backend::Dx12 => "DirectX 12",
            Backend::Metal => "Metal",
            Backend::Gl => "OpenGL",
            _ => "Vulkan",
        };
        write!(formatter, "{name}{}", if self.is_software { " in software" } else { "" })
    }
}
