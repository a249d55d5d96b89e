//! Where the network is trained.

use pcgrl_project::{Error, Result};
use ppo::{Backend, Gpu, NoGpu};

/// Where Slurm names a job's GPUs, and where wgpu is told which to use.
const VISIBLE: &str = "CUDA_VISIBLE_DEVICES";
const CHOSEN: &str = "CUBECL_WGPU_DEFAULT_DEVICE";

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
        let visible = std::env::var(VISIBLE).ok();
        let allotted = Allotted::read(visible.as_deref());
        let gpu = match self {
            Self::Auto if Self::HAS_GPU && allotted == Allotted::NoGpu => {
                tracing::info!("Training on the CPU: {VISIBLE} names no GPU");
                None
            }
            Self::Auto => Gpu::open().inspect_err(note).ok().filter(|gpu| !gpu.software),
            Self::Cpu => None,
            Self::Gpu => Some(Gpu::open().map_err(explain)?),
        };
        let Some(gpu) = gpu else { return Ok(Backend::default()) };
        let kind =
            if gpu.software { "a software adapter, slower than --device cpu" } else { "a GPU" };
        tracing::info!("Training on {}, {kind}", gpu.name);
        if let (Allotted::Later(number), None) = (allotted, std::env::var_os(CHOSEN)) {
            tracing::warn!(
                "{VISIBLE} names GPU {number}, and this may be another's; set {CHOSEN} to DiscreteGpu({number})"
            );
        }
        Ok(gpu.backend)
    }
}

/// What a scheduler lets this process use.
#[derive(Debug, PartialEq, Eq)]
enum Allotted {
    NoGpu,
    /// Any GPU, the first, or one that has no number.
    Usual,
    Later(usize),
}

impl Allotted {
    fn read(visible: Option<&str>) -> Self {
        match visible.and_then(|list| list.split(',').next()).map(str::trim) {
            Some("" | "-1" | "NoDevFiles") => Self::NoGpu,
            first => match first.and_then(|first| first.parse().ok()) {
                Some(number @ 1..) => Self::Later(number),
                _ => Self::Usual,
            },
        }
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

#[cfg(test)]
mod tests {
    use super::Allotted::{self, Later, NoGpu, Usual};

    #[test]
    fn the_gpu_that_a_scheduler_allots_is_read() {
        let lists =
            [None, Some("0,1"), Some("GPU-8a2f"), Some("2,3"), Some(""), Some("NoDevFiles")];
        assert_eq!(lists.map(Allotted::read), [Usual, Usual, Usual, Later(2), NoGpu, NoGpu]);
    }
}
