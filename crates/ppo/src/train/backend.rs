//! The burn backends, and moving numbers to and from them.

use burn_tensor::{Device, Int, Tensor, TensorData, Transaction};

use super::grain::Grain;
use crate::Error;

/// The burn backend that does the arithmetic. The default is on the CPU, and [`Gpu`](crate::Gpu)
/// gives the other kind.
#[derive(Clone, Debug)]
pub struct Backend {
    pub(crate) device: Device,
    pub(crate) grain: Grain,
}

impl Default for Backend {
    /// burn-flex, on the CPU.
    fn default() -> Self {
        Self { device: Device::flex(), grain: Grain::CPU }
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

/// A tensor's numbers on the host, row by row.
pub(crate) struct Numbers(TensorData);

impl Numbers {
    /// The values of a tensor that is on the host already, so that there is no device to wait for.
    pub(crate) fn of_cpu(tensor: &Tensor<2>) -> Self {
        Self(tensor.to_data())
    }
}

impl std::ops::Deref for Numbers {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        self.0.as_slice().expect("every float tensor here is f32")
    }
}

#[cfg(test)]
thread_local!(pub(crate) static READS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// Reads tensors in one round trip. Nothing else in this crate waits for a device.
pub(crate) fn read(tensors: impl IntoIterator<Item = Tensor<2>>) -> Result<Vec<Numbers>, Error> {
    #[cfg(test)]
    READS.set(READS.get() + 1);
    let read =
        tensors.into_iter().fold(Transaction::default(), Transaction::register).try_execute();
    Ok(read.map_err(|error| Error::Device(error.to_string()))?.into_iter().map(Numbers).collect())
}
