//! Blockouts.
/// x
pub struct Blockout;
/// x
pub struct Painted;
