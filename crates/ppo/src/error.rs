//! What can stop a run.

/// Why a trainer or a policy could not be made, or an update failed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A setting cannot work.
    #[error("{key} is {found}; {fix}")]
    Setting {
        /// The setting, as `ppo.NAME` or `network.NAME`.
        key: &'static str,
        /// Its value.
        found: String,
        /// What would work.
        fix: String,
    },
    /// No network fits an environment's spaces, or they are not those of the policy.
    #[error("the environment's spaces cannot be used: {0}")]
    Spaces(&'static str),
    /// A checkpoint was made with another network, environment or number of environments.
    #[error("the checkpoint does not fit its settings: {0}")]
    Mismatch(&'static str),
    /// A loss or a gradient stopped being a number. The weights are those from before the update.
    #[error(
        "a loss or gradient stopped being a finite number after step {0}; \
         train again with a lower learning rate or smaller rewards"
    )]
    NotFinite(u64),
    /// The GPU failed, for the reason that burn gave. The weights are those from before the update.
    #[error("the device failed: {0}")]
    Device(String),
}

impl Error {
    /// Refuses the setting `key`, whose value is `found`, unless it is `valid`.
    pub(crate) fn unless(
        valid: bool,
        key: &'static str,
        found: impl ToString,
        fix: impl ToString,
    ) -> Result<(), Self> {
        if valid {
            Ok(())
        } else {
            Err(Self::Setting { key, found: found.to_string(), fix: fix.to_string() })
        }
    }
}
