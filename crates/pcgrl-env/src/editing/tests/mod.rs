//! The games against gym-pcgrl's own results, and the episode against its rules.

mod oracle;
