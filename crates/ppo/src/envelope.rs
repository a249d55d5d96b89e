//! The header of a stored file, which pcgrl's generator files share.
//!
//! It is 8 bytes that name the format, and then the version and the CRC-32 of the body, as
//! little-endian `u32`s.

pub(crate) const CHECKPOINT: Envelope = Envelope { magic: *b"PPO-CKPT", version: 1 };

/// Why bytes are not a checkpoint that can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckpointError {
    /// They do not start as a checkpoint does.
    #[error("this is not a checkpoint")]
    Foreign,
    /// They are in this later format.
    #[error("the checkpoint has format version {0}, and this build reads up to {most}", most = CHECKPOINT.version)]
    Newer(u32),
    /// They were cut short or changed.
    #[error("the checkpoint is damaged: it was cut short or changed")]
    Damaged,
}

/// A format, and its newest version.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    /// The bytes that its files start with.
    pub magic: [u8; 8],
    /// The version that is written.
    pub version: u32,
}

impl Envelope {
    /// The file that holds `body`.
    pub fn seal(self, body: &[u8]) -> Vec<u8> {
        let checksum = crc32fast::hash(body);
        [&self.magic[..], &self.version.to_le_bytes(), &checksum.to_le_bytes(), body].concat()
    }

    /// The version and the body of a file, if that is whole.
    pub fn open(self, bytes: &[u8]) -> Result<(u32, &[u8]), CheckpointError> {
        use CheckpointError::{Damaged, Foreign, Newer};

        let unmarked = if self.magic.starts_with(bytes) { Damaged } else { Foreign };
        let rest = bytes.strip_prefix(&self.magic).ok_or(unmarked)?;
        let (&version, rest) = rest.split_first_chunk().ok_or(Damaged)?;
        let (&checksum, body) = rest.split_first_chunk().ok_or(Damaged)?;
        match [version, checksum].map(u32::from_le_bytes) {
            [version, _] if version > self.version => Err(Newer(version)),
            [version @ (1..), checksum] if checksum == crc32fast::hash(body) => Ok((version, body)),
            _ => Err(Damaged),
        }
    }
}
