//! What the user sees when training ends: samples, scores and the next command.

use std::path::Path;

use pcgrl_env::lode_runner::{self, Verdict};

use crate::error::Result;
use crate::files;
use crate::model::Model;
use crate::output::{print, shell_word};
use crate::run::{PICTURED, RunFolder};
use crate::scores::{self, Scores, Trial};

const ATTEMPTS: usize = 200;
const PRINTED: usize = 2;

pub(super) fn show(model: &Model, folder: &RunFolder) -> Result<()> {
    // A very short run is a trial, and scoring it should not take longer than training it.
    let affordable = model.config.steps / (model.size.width * model.size.height) as u64;
    let attempts = affordable.clamp(PICTURED as u64, ATTEMPTS as u64) as usize;
    let trial = Trial { attempts, seed: model.config.seed.unwrap_or_default(), collapsed: 0.0 };
    let [policy, plain, _] = scores::generators(model);
    let scores = [policy, plain].map(|each| Scores::of_model(model, each, trial));
    let samples = scores[0].samples();
    let picture = folder.draw(&samples)?;

    for level in samples.iter().take(PRINTED) {
        let verdict = Verdict::of(level);
        let caption = match verdict.flaw {
            None => format!("playable, with {} gold", verdict.gold),
            Some(flaw) => format!("not playable: {flaw}"),
        };
        print(format_args!("\nA raw sample, {caption}\n{}", lode_runner::legend().format(level)))?;
    }
    print(format_args!(
        "\nRaw attempts, with no backtracking or filter:\n{}",
        scores::table(&scores)
    ))?;
    print(format_args!(
        "\nThe first {} finished attempts are drawn in {}\n",
        samples.len(),
        picture.display()
    ))?;
    if attempts == ATTEMPTS && !samples.iter().any(|level| Verdict::of(level).playable()) {
        tracing::warn!(
            "None of those is playable. Train for longer, or if the examples' gold is reached only \
             by digging, add an example with gold in the open."
        );
    }
    print(format_args!(
        "Next, for levels that are all playable:\n  {} generate --checkpoint {} --count 20 --out {}\n",
        shell_word(Path::new(&std::env::args_os().next().unwrap_or("pcgrl".into()))),
        shell_word(&folder.path),
        shell_word(&files::unused_name(&folder.path, "levels")),
    ))
}
