//! Finding a GPU, through burn-wgpu.

use crate::Backend;

/// Why there is no GPU to train on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoGpu {
    /// The crate was built without its `gpu` feature.
    #[error("this build has no GPU support")]
    NotBuilt,
    /// No adapter could be opened, for the reason that wgpu gave.
    #[error("no GPU adapter could be opened ({0})")]
    NoAdapter(String),
}

/// An open graphics adapter.
#[derive(Clone, Debug)]
pub struct Gpu {
    /// The backend that runs on it.
    pub backend: Backend,
    /// What its driver calls it.
    pub name: String,
    /// Whether it is a program that runs on the CPU, and so slower than the CPU's own backend.
    pub software: bool,
}

impl Gpu {
    /// The machine's most powerful adapter. It is opened once, and every call gives that result.
    #[cfg(feature = "gpu")]
    pub fn open() -> Result<Self, NoGpu> {
        use std::sync::LazyLock;

        use burn_tensor::Device;
        use burn_tensor::wgpu::WgpuInitError;
        use burn_tensor::wgpu::wgpu::DeviceType;

        static OPENED: LazyLock<Result<Gpu, NoGpu>> = LazyLock::new(|| {
            let opened = Device::wgpu_options().init_with_setup();
            let (device, setup) = opened.map_err(|error| match error {
                WgpuInitError::AdapterUnavailable { message, .. } => NoGpu::NoAdapter(message),
                other => NoGpu::NoAdapter(other.to_string()),
            })?;
            let adapter = setup.adapter.get_info();
            Ok(Gpu {
                backend: Backend { device, grain: crate::train::grain::Grain::GPU },
                name: adapter.name,
                software: adapter.device_type == DeviceType::Cpu,
            })
        });
        OPENED.clone()
    }

    /// Always fails: this build lacks the `gpu` feature.
    #[cfg(not(feature = "gpu"))]
    pub fn open() -> Result<Self, NoGpu> {
        Err(NoGpu::NotBuilt)
    }
}
