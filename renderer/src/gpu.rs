//! The device, and what to say when it is missing or fails.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use crate::Route;

const WHAT_TO_INSTALL: &str = if cfg!(windows) {
    "Install the graphics driver from your computer's maker, or from Intel, AMD or NVIDIA"
} else if cfg!(target_os = "macos") {
    "Wythe needs a Mac with Metal"
} else {
    "Install your graphics driver, or a software one (on Debian and Ubuntu: mesa-vulkan-drivers)"
};

#[derive(Clone, Debug, thiserror::Error)]
pub enum GpuError {
    #[error("no graphics adapter was found ({0}). {WHAT_TO_INSTALL}")]
    NoAdapter(String),
    #[error("the graphics device failed: {0}")]
    Failed(String),
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    #[error("a picture of {} × {} pixels is larger than the {limit} a side that this adapter can draw", size[0], size[1])]
    TooLarge { size: [u32; 2], limit: u32 },
}

/// A device that records its first failure where wgpu would panic.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    adapter: Arc<wgpu::AdapterInfo>,
    fault: Arc<OnceLock<GpuError>>,
}

/// What to ask of an adapter: no more than OpenGL ES 3 has, but with its real texture size.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor {
        label: Some("wythe"),
        required_limits: wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits()),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    }
}

impl Gpu {
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => GpuError::OutOfMemory,
                other => GpuError::Failed(other.to_string()),
            });
        }));
        device.set_device_lost_callback(move |_, why| {
            // wgpu gives a device up when one of its own allocations fails, and says so only in these words.
            let is_exhausted = why.to_lowercase().contains("memory");
            on_loss.get_or_init(|| {
                if is_exhausted { GpuError::OutOfMemory } else { GpuError::Failed("it was lost or reset".into()) }
            });
        });
        let adapter = Arc::new(adapter.get_info());
        tracing::info!(name = adapter.name, backend = ?adapter.backend, driver = adapter.driver_info, "a device is ready");
        Self { device, queue, adapter, fault }
    }

    /// A device with no window, by the first [`Route`] that gives one.
    pub fn headless() -> Result<Self, GpuError> {
        let routes = Route::all();
        let tried: Vec<_> = routes.iter().map(Route::to_string).collect();
        let mut failure = GpuError::NoAdapter(format!("tried: {}", tried.join(", ")));
        for route in routes {
            let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
            let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends: route.backends(), ..descriptor });
            let adapters = pollster::block_on(instance.enumerate_adapters(route.backends()));
            let Some(adapter) = route.choose(&adapters, None) else { continue };
            match pollster::block_on(adapter.request_device(&device_descriptor(&adapter))) {
                Ok((device, queue)) => return Ok(Self::new(&adapter, device, queue)),
                Err(error) => {
                    tracing::warn!("{route} would not start: {error}");
                    failure = GpuError::Failed(error.to_string());
                }
            }
        }
        Err(failure)
    }

    pub fn description(&self) -> String {
        format!("{} ({:?})", self.adapter.name, self.adapter.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.device_type == wgpu::DeviceType::Cpu
    }

    /// The longest side of a texture, and so of a picture.
    pub fn max_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// The failure after which nothing drawn on this device can be trusted.
    pub fn fault(&self) -> Option<&GpuError> {
        // A loss is only reported from a poll.
        self.poll(wgpu::PollType::Poll);
        self.fault.get()
    }

    /// Blocks until all submitted work is done.
    pub fn finish(&self) -> Result<(), GpuError> {
        self.poll(wgpu::PollType::wait_indefinitely());
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    fn poll(&self, how: wgpu::PollType) {
        if self.fault.get().is_some() {
            return;
        }
        // wgpu panics when a poll finds the device lost.
        let cause = match catch_unwind(AssertUnwindSafe(|| self.device.poll(how))) {
            Ok(Ok(_)) => return,
            Ok(Err(error)) => error.to_string(),
            Err(_) => "it does not answer".into(),
        };
        self.fault.get_or_init(|| GpuError::Failed(cause));
    }

    /// OpenGL shifts depth to the range from -1 to 1 and back, which rounds away all that reversed depth gains.
    pub(crate) fn rounds_depth(&self) -> bool {
        self.adapter.backend == wgpu::Backend::Gl
    }

    /// Runs allocations whose failure the device can outlive.
    pub(crate) fn allocating<T>(&self, allocate: impl FnOnce() -> T) -> Result<T, GpuError> {
        // Filling a buffer that could not be made is a validation error as well.
        let invalid = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let exhausted = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let made = allocate();
        match (pollster::block_on(exhausted.pop()), pollster::block_on(invalid.pop())) {
            (Some(_), _) => Err(GpuError::OutOfMemory),
            (None, Some(error)) => Err(GpuError::Failed(error.to_string())),
            (None, None) => Ok(made),
        }
    }

    pub(crate) fn buffer(&self, usage: wgpu::BufferUsages, bytes: &[u8]) -> wgpu::Buffer {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes.len() as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    pub(crate) fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource]) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, it)| wgpu::BindGroupEntry { binding, resource: it.clone() }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}
