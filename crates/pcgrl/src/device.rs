//! `--device`

use clap::ValueEnum;
use ppo::{Backend, Gpu, NoGpu};

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Device {
    /// A hardware GPU if this build and machine have one, or else the CPU
    Auto,
    /// The CPU
    Cpu,
    /// A GPU, or a software adapter; needs a build with `--features gpu`
    Gpu,
}

impl Device {
    /// Refuses a device that this machine does not have.
    pub(crate) fn check(self) -> Result<()> {
        if matches!(self, Self::Gpu) { Gpu::open().map(drop).map_err(explain) } else { Ok(()) }
    }

    pub(crate) fn open(self) -> Result<Backend> {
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
