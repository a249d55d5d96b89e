//! A request's parts as text, which is how other languages give them.

use pcgrl_game::text;

use crate::{Legend, Pins, Request};

const NAMES: &str = "size, guarantee, target, max-run, pin, negative, after, endless, redraws, random-shape, \
                     change-percentage, least-difference, unlike, raw or budget";

impl Request {
    /// Sets the part that the flag with this `name` does. A failure leaves the request as it was.
    pub fn set(&mut self, name: &str, value: &str, legend: &Legend) -> Result<(), String> {
        let value = &text::tidy(value)[..];
        let level = || legend.parse(value).map_err(|error| error.to_string());
        let flag = || value.parse::<bool>().map_err(|_| "write true or false");
        let share = || value.parse().or(Err("write a share, as in 0.5"));
        match name {
            "size" => self.size = Some(value.parse()?),
            "guarantee" => {
                let known = serde_json::from_value(value.into());
                self.guarantee = Some(known.map_err(|error| error.to_string())?);
            }
            "target" => self.add_target(Self::read_target(value)?),
            "max-run" => self.max_runs.push(Self::read_max_run(value)?),
            "pin" => self.pins = Some(Pins::parse(value, legend).map_err(|it| it.to_string())?),
            "negative" => self.negatives.push(level()?),
            "after" => self.after = Some(level()?),
            "endless" => self.endless = flag()?,
            "redraws" => self.redraws = Some(value.parse().or(Err("write 0 to 255"))?),
            "random-shape" => self.random_shape = flag()?,
            "change-percentage" => self.change_percentage = Some(share()?),
            "least-difference" => self.least_difference = Some(share()?),
            "unlike" => self.unlike.push(level()?),
            "raw" => self.raw = flag()?,
            "budget" => self.budget = Some(value.parse().or(Err("write a whole number of steps"))?),
            _ => return Err(format!("there is no such part; use {NAMES}")),
        }
        Ok(())
    }
}
