//! Where the network is trained.

use ppo::{Backend, Gpu, NoGpu};

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default)]
pub enum Device {
    #[default]
    Auto,
    Cpu,
    Gpu,
}

impl Device {
    /// Whether this build can use a GPU.
    pub const HAS_GPU: bool = cfg!(feature = "gpu");

    /// Its name in a flag.
    pub fn name(self) -> &'static str {
        ["auto", "cpu", "gpu"][self as usize]
    }

    /// Refuses a device that this machine does not have.
    pub fn check(self) -> Result<()> {
        if matches!(self, Self::Gpu) { Gpu::open().map(drop).map_err(explain) } else { Ok(()) }
    }

    pub fn open(self) -> Result<Backend> {
        let gpu = match self {
            Self::Auto => Gpu::open().inspect_err(note).ok().filter(|gpu| !gpu.software),
            Self::Cpu => None,
            Self::Gpu => Some(Gpu::open().map_err(explain)?),
        };
        let Some(gpu) = gpu else { return Ok(Backend::default()) };
        let kind =
            if gpu.software { "a software adapter, slower than --device cpu" } else { "a GPU" };
        tracing::info!("Training on {}, {kind}", gpu.name);
        Ok(gpu.backend)
    }
}

fn note(cause: &NoGpu) {
    if !matches!(cause, NoGpu::NotBuilt) {
        tracing::info!("Training on the CPU: {cause}");
    }
}

fn explain(cause: NoGpu) -> Error {
    let fix = match cause {
        NoGpu::NotBuilt => "build or install it again with `--features gpu`",
        _ => {
            "install your GPU's Vulkan, Metal or DirectX 12 driver, check any CUBECL_WGPU_ variables"
        }
    };
    Error::input("--device gpu", format!("{cause}; {fix}, or use --device cpu"))
}
