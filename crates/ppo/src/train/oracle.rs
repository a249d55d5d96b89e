//! Test access to the values that sb3-contrib 2.4.0's MaskablePPO gave on inputs of our own.

use serde_json::Value;

/// The numbers under a JSON pointer, flattened, with true as 1 and without nulls.
pub(crate) fn numbers(pointer: &str) -> Vec<f32> {
    fn flatten(value: &Value) -> Vec<f32> {
        match value {
            Value::Array(items) => items.iter().flat_map(flatten).collect(),
            Value::Bool(flag) => vec![f32::from(*flag)],
            other => other.as_f64().map(|number| number as f32).into_iter().collect(),
        }
    }
    let all: Value = serde_json::from_str(include_str!("../../tests/maskable-ppo.json")).unwrap();
    flatten(all.pointer(pointer).unwrap())
}

/// The legal actions in each row of the reference batch.
pub(crate) fn batch() -> Vec<Vec<u32>> {
    let legal = |mask: &[f32]| (0..5).filter(|&action| mask[action as usize] > 0.0).collect();
    numbers("/batch/masks").chunks(5).map(legal).collect()
}

pub(crate) fn assert_close(found: &[f32], expected: &[f32], what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (at, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= 1e-5, "{what}[{at}]: {found} is not {expected}");
    }
}

pub(crate) fn to_host<const D: usize>(tensor: burn_tensor::Tensor<D>) -> Vec<f32> {
    tensor.try_into_vec_as().unwrap()
}
