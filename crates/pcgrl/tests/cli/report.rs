//! `report`

use std::fs;

use crate::scratch::{LEVEL, Scratch};
use crate::sweep::{SWEEP, with_grid};

#[test]
fn a_single_runs_report_has_every_figure_and_the_scores_of_eval_and_needs_no_other_file() {
    let scratch = Scratch::with_run();
    scratch.ok("report run");
    let page = scratch.read("run/report.html");
    let figures: Vec<_> = fs::read_dir(scratch.path("run/figures")).unwrap().collect();
    assert_eq!(figures.len(), 9);
    for figure in figures {
        assert!(page.contains(&fs::read_to_string(figure.unwrap().path()).unwrap()));
    }
    assert!((7..=12).all(|number| page.contains(&format!("Figure {number}. "))));
    // An example, and six attempts by each of two generators.
    let pictures = page.matches("src=\"data:image/png;base64,").count();
    assert_eq!(pictures + page.matches("no level").count(), 13);
    assert_eq!(page.matches("src=").count(), pictures);
    assert_eq!(page.matches("href=").count(), page.matches("href=\"#").count());

    scratch.ok("eval --checkpoint run --count 100 --seed 1 --out scores");
    for (row, name) in scratch.csv("scores/summary.csv").iter().zip(["Policy", "Plain WFC"]) {
        let percent = 100.0 * row["playable"].parse::<f64>().unwrap();
        assert!(page.contains(&format!("{name}</td><td>{percent:.1}</td>")), "{name}");
    }
    scratch.refuses("report scores", "scores: there is no run or sweep here");
}

#[test]
fn names_stay_text_in_the_page_the_figures_and_the_table() {
    let level = if cfg!(windows) { "=1+1.txt" } else { "=1+1<script>.txt" };
    let scratch = with_grid(&format!(
        "name = [{{ name = '<script>' }}, {{ name = '=1+1', examples = ['{level}'] }}, \
                 {{ name = '../../up' }}]"
    ));
    scratch.write(&format!("study/{level}"), LEVEL);
    scratch.ok(&format!("{SWEEP} --out out"));
    for file in ["report.html", "figures/07-playable.svg", "figures/learning-return.svg"] {
        let text = scratch.read(&format!("out/{file}"));
        assert!(!text.contains("<script") && text.contains("&lt;script&gt;"), "{file}");
    }
    let rows = scratch.csv("out/results.csv");
    assert_eq!([&rows[0]["experiment"], &rows[6]["experiment"]], ["<script>", "'=1+1"]);
    assert!(rows[6]["examples"].starts_with("'=1+1"));
    assert!(rows.iter().flat_map(|row| row.values()).all(|cell| !cell.starts_with('=')));
    assert_eq!(rows[0]["reward.doomed"], "-0.4");
    assert_eq!(fs::read_dir(scratch.path("out/runs")).unwrap().count(), 3);
}

#[test]
fn a_sweeps_page_does_not_say_where_its_folder_is() {
    let scratch = with_grid("");
    scratch.ok(&format!("{SWEEP} --out private/out"));
    let page = scratch.read("private/out/report.html");
    assert!(page.contains("examples = [&quot;examples/own.txt&quot;]"));
    fs::rename(scratch.path("private"), scratch.path("moved")).unwrap();
    scratch.ok("report moved/out");
    assert!(scratch.read("moved/out/report.html") == page);
}
