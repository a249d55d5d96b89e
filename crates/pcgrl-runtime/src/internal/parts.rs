//! A request's parts as text, which is how other languages give them.

use pcgrl_env::text::decode;

use crate::{Legend, Pins, Request};

const NAMES: &str = "size, guarantee, target, pin, negative, after, endless, redraws, random-shape, \
                     change-percentage, least-difference, unlike, raw or budget";

/// Sets the part that the flag with this `name` does. A failure leaves the request as it was.
pub fn set_part(
    request: &mut Request,
    name: &str,
    value: &str,
    legend: &Legend,
) -> Result<(), String> {
    // A file may start with a byte-order mark.
    let value = &decode(value.as_bytes()).map_err(|error| error.to_string())?[..];
    let level = || legend.parse(value).map_err(|error| error.to_string());
    let flag = || value.parse::<bool>().map_err(|_| "write true or false");
    let share = || value.parse().or(Err("write a share, as in 0.5"));
    match name {
        "size" => request.size = Some(value.parse()?),
        "guarantee" => {
            let known = serde_json::from_value(value.into());
            request.guarantee = Some(known.map_err(|error| error.to_string())?);
        }
        "target" => request.add_target(Request::read_target(value)?),
        "pin" => request.pins = Some(Pins::parse(value, legend).map_err(|it| it.to_string())?),
        "negative" => request.negatives.push(level()?),
        "after" => request.after = Some(level()?),
        "endless" => request.endless = flag()?,
        "redraws" => request.redraws = Some(value.parse().or(Err("write 0 to 255"))?),
        "random-shape" => request.random_shape = flag()?,
        "change-percentage" => request.change_percentage = Some(share()?),
        "least-difference" => request.least_difference = Some(share()?),
        "unlike" => request.unlike.push(level()?),
        "raw" => request.raw = flag()?,
        "budget" => request.budget = Some(value.parse().or(Err("write a whole number of steps"))?),
        _ => return Err(format!("there is no such part; use {NAMES}")),
    }
    Ok(())
}
