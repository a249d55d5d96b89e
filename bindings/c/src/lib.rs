//! The C interface of `pcgrl-runtime`. Built for WebAssembly, it is the module of the npm package.
//!
//! The comments on its public items become those of `include/pcgrl.h`.

#![allow(
    clippy::missing_safety_doc,
    reason = "every function has the one contract that heads the header, from cbindgen.toml"
)]

mod check;
mod generator;
mod level;
mod pointers;
mod request;
mod status;
#[cfg(test)]
mod tests;
/// cbindgen:ignore
#[cfg(target_family = "wasm")]
mod wasm;
