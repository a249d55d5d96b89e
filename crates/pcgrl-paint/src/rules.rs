//! The rules of a wave whose layouts can all be painted.
//!
//! A pattern is a swatch, with the window of a layout that it is at the top left of. Two may be neighbours if
//! their windows may and their swatches fit. So deciding a layout narrows the art, and art that cannot go on
//! narrows the layout.

use std::collections::BTreeMap;

use wfc_core::{
    Edge, Error, Grid, Paint, Pair, Patch, Patterns, Rules, Run, Skin, Symbol, Teacher, Validity,
};

use crate::painting::Painting;
use crate::{Map, Set, number};

/// The symbols of a square of a layout, in reading order. Those beyond its edges are none.
type Window = Vec<Option<Symbol>>;

/// A border between materials that never runs further than this in the examples, such as a doorway, never does.
const SHORT: usize = 3;

/// What a pattern knows of the layout.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Setting {
    window: Window,
    /// A number for its window with no entities.
    terrain: Skin,
    /// If that is of a short border, how many like it lie before it in a line: across, and then down.
    repeats: [Option<usize>; 2],
}

/// How often each pattern is seen, by its own symbol, its swatch and its setting.
type Counts = BTreeMap<(Symbol, usize, Setting), u32>;

impl Setting {
    /// Whether the `next` along an `axis` keeps count of a short border.
    fn leads_to(&self, next: &Self, axis: usize) -> bool {
        let before = self.repeats[axis].filter(|_| self.terrain == next.terrain);
        next.repeats[axis].is_none_or(|it| it == before.map_or(0, |before| before + 1))
    }
}

impl Painting {
    /// For some layouts, the settings of each place, of which there are several if it has entities near.
    fn settings(&self, layouts: &[Grid]) -> Vec<Vec<Vec<Setting>>> {
        let mut numbers = Map::default();
        let terrains = |layout: &Grid| {
            Grid::from_symbols(layout.width(), layout.height(), |x, y| {
                let window = self.windows(layout, (x, y)).pop().unwrap_or_default();
                let is_border = window.iter().flatten().any(|&it| Some(it) != window[0]);
                Symbol { tile: is_border.into(), skin: number(&mut numbers, window) as Skin }
            })
        };
        let (numbered, mut longest) =
            (layouts.iter().map(terrains).collect::<Vec<_>>(), Map::default());
        for run in numbered.iter().flat_map(Grid::runs) {
            let own = longest.entry((run.symbol, run.is_down)).or_insert(0);
            *own = run.length.max(*own);
        }
        let of = |(layout, terrains): (&Grid, &Grid)| {
            let (width, mut repeats) = (layout.width(), vec![[None; 2]; layout.tiles().len()]);
            let is_short =
                |run: &Run| run.symbol.tile == 1 && longest[&(run.symbol, run.is_down)] <= SHORT;
            for run in terrains.runs().filter(is_short) {
                for at in 0..run.length {
                    let (x, y) = run.place(at);
                    repeats[y * width + x][usize::from(run.is_down)] = Some(at);
                }
            }
            let settings = |(at, (Symbol { skin: terrain, .. }, repeats))| {
                let windows = self.windows(layout, (at % width, at / width)).into_iter();
                windows.map(|window| Setting { window, terrain, repeats }).collect()
            };
            terrains.symbols().zip(repeats).enumerate().map(settings).collect()
        };
        layouts.iter().zip(&numbered).map(of).collect()
    }

    /// The window at a place of a layout, with each choice of its entities left out. The last has none.
    fn windows(&self, layout: &Grid, (x, y): (usize, usize)) -> Vec<Window> {
        let size = self.reader.size;
        let (width, height) = (size.min(layout.width() - x), size.min(layout.height() - y));
        let padded = |cut: Grid| {
            let own = |(x, y)| (x < width && y < height).then(|| cut.symbol(x, y));
            (0..size * size).map(|at| own((at % size, at / size))).collect()
        };
        let thinned = self.reader.thinned(Patch { x, y, width, height }.cut(layout));
        thinned.into_iter().flatten().map(padded).collect()
    }

    fn count_patterns(&self) -> Counts {
        let mirrored =
            self.layouts().iter().flat_map(|it| self.reader.variants(it.clone()).skip(1));
        let mut upright =
            self.settings(&self.layouts().iter().cloned().chain(mirrored).collect::<Vec<_>>());
        let (mirrored, mut counts) = (upright.split_off(self.layouts().len()), Counts::new());
        for (settings, swatch) in
            upright.into_iter().flatten().zip(self.swatches().iter().flat_map(Grid::skins))
        {
            for setting in settings {
                let own = setting.window[0].unwrap_or_default();
                *counts.entry((own, usize::from(*swatch) - 1, setting)).or_default() += 1;
            }
        }
        let mut shown: Set<_> = counts.keys().map(|it| it.2.clone()).collect();
        // Art cannot be mirrored. So a window that only a mirror shows gets each swatch that could go on into it.
        let worn: Set<_> = counts.keys().map(|&(own, swatch, _)| (own, swatch)).collect();
        let leads = |edge: Edge| -> Set<_> {
            let all = 0..self.materials.len();
            let pairs = all.clone().flat_map(|own| all.clone().map(move |other| (own, other)));
            let fitting = pairs.filter(|&(own, other)| self.fits.allow(own, edge, other));
            fitting.map(|(own, other)| (own, self.materials[other])).collect()
        };
        let size = self.reader.size;
        let next = [(1, Edge::Right), (size, Edge::Bottom)].map(|(at, edge)| (at, leads(edge)));
        for setting in mirrored.into_iter().flatten().flatten() {
            let window = &setting.window;
            if window.contains(&None) || !shown.insert(setting.clone()) {
                continue;
            }
            let material = |at: usize| window.get(at).copied().flatten().map(|it| it.skin);
            let goes_on = |swatch: usize| {
                let leads = |(at, leads): &(usize, Set<_>)| {
                    material(*at).is_none_or(|it| leads.contains(&(swatch, it)))
                };
                next.iter().all(leads)
            };
            let fitting =
                worn.iter().filter(|&&(own, swatch)| Some(own) == window[0] && goes_on(swatch));
            counts.extend(fitting.map(|&(own, swatch)| ((own, swatch, setting.clone()), 1)));
        }
        counts
    }

    /// Its rules. The `teacher` has learnt its layouts, and says which of their windows may be neighbours.
    pub fn rules(&self, teacher: &Teacher) -> Result<Rules, Error> {
        let (counts, size) = (self.count_patterns(), self.reader.size);
        let painted = |(&(own, swatch, _), &count): (&(Symbol, usize, Setting), _)| {
            let skin = self.swatches.all[swatch].ground.skin;
            (own, Paint { swatch: swatch as u16 + 1, skin }, count)
        };
        let patterns = Patterns::painted(&counts.iter().map(painted).collect::<Vec<_>>())?;
        let taught = |window: &Window| {
            let whole: Vec<_> = window.iter().copied().collect::<Option<_>>()?;
            teacher
                .patterns()
                .find_window(&Grid::from_symbols(size, size, |x, y| whole[y * size + x]))
        };
        let all: Vec<_> = counts
            .keys()
            .map(|(_, swatch, setting)| (*swatch, setting, taught(&setting.window)))
            .collect();
        let mut pairs = Vec::new();
        for (edge, vertical) in [(Edge::Right, false), (Edge::Bottom, true)] {
            let without = |window: &Window, line: usize| -> Window {
                let is_kept = |at: &usize| line != if vertical { at / size } else { at % size };
                (0..size * size).filter(is_kept).map(|at| window[at]).collect()
            };
            let mut by_overlap = Map::<Window, Vec<usize>>::default();
            for (at, (_, setting, _)) in all.iter().enumerate() {
                by_overlap.entry(without(&setting.window, size - 1)).or_default().push(at);
            }
            for (first, &(own, setting, ours)) in all.iter().enumerate() {
                for &second in by_overlap.get(&without(&setting.window, 0)).into_iter().flatten() {
                    let (other, next, theirs) = all[second];
                    let is_valid =
                        |(first, second)| teacher.allows(Pair { first, second, vertical });
                    if self.fits.allow(own, edge, other)
                        && setting.leads_to(next, vertical.into())
                        && ours.zip(theirs).is_none_or(is_valid)
                    {
                        pairs.push(Pair { first, second, vertical });
                    }
                }
            }
        }
        Ok(Rules::with_validity(patterns, &Validity::only(pairs)))
    }
}
