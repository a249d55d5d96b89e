//! What a call of the check means: a pass, a rejection and its places, or a failure.

use pcgrl_game::{Finding, Place, Size};
use pcgrl_project::{Error, Result};

use super::process::{End, MAX_MEGABYTES, Ran};

/// A crash or a missing program ends Python, Node.js, Java, Lua and `cmd` with the status 1 too. Each says
/// so in these words.
const CRASHES: [&str; 10] = [
    "Traceback (most recent call last)",
    "SyntaxError: ",
    "IndentationError: ",
    "\nNode.js v",
    "Exception in thread ",
    "stack traceback:",
    "No module named ",
    "Unable to access jarfile",
    "Could not find or load main class",
    "is not recognized as an internal or external command",
];
/// A failed assertion is how a test rejects a level.
const ASSERTION: &str = "AssertionError";

pub(super) fn read(ran: &Ran, size: Size) -> Result<Finding> {
    let told = |problem: &str| format!("{problem}. It {}", ran.shown());
    let has_crashed =
        CRASHES.iter().any(|it| ran.errors.contains(it)) && !ran.errors.contains(ASSERTION);
    Err(Error::Failed(told(&match ran.end {
        End::Stopped => return Ok(false.into()),
        End::Late(limit) => format!(
            "it had not ended after {} s; mend it, or raise --check-timeout",
            limit.as_secs_f64()
        ),
        End::Flooded => {
            format!("it printed over {MAX_MEGABYTES} MB for one level; have it print less")
        }
        End::Exited(status) => match status.code() {
            Some(0) => return Ok(true.into()),
            Some(1) if has_crashed => "it crashed; mend it".into(),
            Some(1) => return rejection(&ran.output, size).map_err(|it| Error::Failed(told(&it))),
            Some(126 | 127) => {
                let problem = "it could not be started; check its path, and name any program that must run it";
                return Err(Error::Input(told(problem)));
            }
            _ => format!(
                "it failed ({status}); have it exit with 0 to pass a level, and with 1 to reject it"
            ),
        },
    })))
}

/// A place may be a little outside the level, as where a player fell out of it.
fn rejection(output: &str, size: Size) -> Result<Finding, String> {
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let pair = |line: &str| line.split_once(',').and_then(|(x, y)| number(x).zip(number(y)));
    let place = |(x, y): (f64, f64)| -> Result<Place, _> {
        let is_near = x.abs() <= 2.0 * size.width as f64 && y.abs() <= 2.0 * size.height as f64;
        let fix = "print a column and a row in tiles, from 0,0 at the top left";
        is_near
            .then_some((x as usize, y as usize))
            .ok_or_else(|| format!("{x},{y} is far outside the {size} level; {fix}"))
    };
    let mut found = Finding::from(false);
    found.flaws = output.lines().filter_map(pair).map(place).collect::<Result<_, _>>()?;
    Ok(found)
}
