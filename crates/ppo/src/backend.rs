//! The burn backends, and moving numbers to and from them.

use burn::tensor::{Device, Int, Tensor, TensorData};

/// The burn backend that does the arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// burn-flex: the default, unless the `ndarray` feature is on.
    #[cfg_attr(not(feature = "ndarray"), default)]
    Flex,
    /// burn-ndarray.
    #[cfg(feature = "ndarray")]
    #[default]
    NdArray,
}

impl Backend {
    pub(crate) fn device(self) -> Device {
        match self {
            Self::Flex => Device::flex(),
            #[cfg(feature = "ndarray")]
            #[allow(deprecated, reason = "it is kept to compare with flex")]
            Self::NdArray => Device::ndarray(),
        }
    }
}

pub(crate) fn matrix(values: Vec<f32>, rows: usize, device: &Device) -> Tensor<2> {
    let columns = values.len() / rows;
    Tensor::from_data(TensorData::new(values, [rows, columns]), device)
}

pub(crate) fn indices<const D: usize>(
    values: Vec<i32>,
    shape: [usize; D],
    device: &Device,
) -> Tensor<D, Int> {
    Tensor::from_data(TensorData::new(values, shape), device)
}

pub(crate) fn to_host<const D: usize>(tensor: Tensor<D>) -> Vec<f32> {
    tensor.try_into_vec_as().expect("a CPU tensor can always be read")
}
