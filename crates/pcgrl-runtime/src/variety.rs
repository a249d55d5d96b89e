//! Keeping levels apart from each other.

use pcgrl_env::metrics::Outline;

use crate::error::Result;
use crate::{Error, Grid, Method, Request};

/// The least difference that a request asks for, and the levels so far.
#[derive(Clone, Debug)]
pub(crate) struct Variety {
    pub(crate) least: f64,
    kept: Vec<Outline>,
}

impl Variety {
    pub(crate) fn of(request: &Request, method: &Method) -> Result<Option<Self>> {
        let problem = match request.least_difference {
            None if request.unlike.is_empty() => return Ok(None),
            _ if request.raw => {
                "raw attempts are not filtered; leave it and `unlike` out, or `raw`".into()
            }
            Some(least) if !(0.0..=1.0).contains(&least) => format!("it is {least}; use 0 to 1"),
            least => {
                let kept = request.unlike.iter().map(|level| outline(level, method)).collect();
                return Ok(Some(Self { least: least.unwrap_or(0.0), kept }));
            }
        };
        Err(Error::Difference(problem))
    }

    /// Keeps a level if it differs enough, and says whether it did.
    pub(crate) fn admit(&mut self, level: &Grid, method: &Method) -> bool {
        let own = outline(level, method);
        let is_far = |difference: f64| difference > 0.0 && difference >= self.least;
        let differs = self.kept.iter().all(|other| is_far(own.difference(other)));
        self.kept.extend(differs.then_some(own));
        differs
    }
}

fn outline(level: &Grid, method: &Method) -> Outline {
    Outline::of(level, method.editor().map(|editor| editor.game()))
}
