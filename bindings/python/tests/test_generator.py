import csv
import itertools
import json
import pickle
import threading

import numpy as np
import pytest

import pcgrl


def written(folder):
    return [path.read_text() for path in sorted(folder.glob("*.txt"))]


@pytest.mark.parametrize(
    "config, steps, flags, request_",
    [
        ("auto", 1, [], {}),
        (
            "auto",
            1,
            ["--size", "20x14", "--target", "gold=3..5"],
            {"size": (20, 14), "targets": {"gold": (3, 5)}},
        ),
        ("auto", 1, ["--raw"], {"raw": True}),
        ("platformer", 1, ["--redraws", 0], {"redraws": 0}),
        ("platformer", 1, ["--max-run", "==3"], {"max_runs": {"=": 3}}),
        ("sokoban", 400_000, ["--least-difference", 0.4], {"least_difference": 0.4}),
    ],
)
def test_levels_are_the_commands(run, trained, tmp_path, config, steps, flags, request_):
    folder, file = trained(config, steps), tmp_path / "it.pcgrl"
    out = ["--count", 3, "--seed", 7, "--out", tmp_path]
    run("pcgrl", "generate", "--checkpoint", folder, *out, *flags)
    run("pcgrl", "export", folder, "--out", file)
    loaded = [pcgrl.Generator.load(it) for it in (folder, file)]
    for generator in [*loaded, pcgrl.Generator.from_bytes(file.read_bytes())]:
        levels = generator.generate_many(3, seed=7, **request_)
        assert [str(level) for level in levels] == written(tmp_path) != []
        rows = np.array(list(generator.legend))[levels[0].tiles]
        assert ["".join(row) for row in rows] == levels[0].text.splitlines()


def test_a_level_has_its_solution_and_can_be_sent_to_another_process(trained):
    generator = pcgrl.Generator.load(trained("dungeon"))
    level = generator.generate(seed=7)
    (x, y), steps = level.start, {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
    for move in level.solution:
        x, y = x + steps[move][0], y + steps[move][1]
        assert generator.legend[level.tiles[y, x]] != "#"
    assert len(level.solution) > 5 and level.tiles.shape[::-1] == generator.size
    assert pickle.loads(pickle.dumps(level)) == level == generator.generate_many(2, 7)[0]


def test_a_level_says_what_was_proved_of_it(trained):
    generator = pcgrl.Generator.load(trained("auto"))
    level = generator.generate(1)
    assert level.guarantee == "beatable" and pcgrl.check(level, guards=True).beatable
    assert generator.generate(1, guarantee="solvable").guarantee == "solvable"


def test_a_level_of_total_recall_with_no_way_out_is_false():
    assert pcgrl.check("S  \nS&$\n###\n", "total-recall")
    assert not pcgrl.check("   \n &$\n###\n", "total-recall")


def test_a_check_runs_on_the_callers_thread_and_has_its_places_repaired(trained):
    generator, threads = pcgrl.Generator.load(trained("auto")), []

    def left(level):
        threads.append(threading.get_ident())
        return np.argwhere(level.tiles[:, :10] == generator.legend.index("G"))[:, ::-1]

    levels = generator.generate_many(6, 1, check=left)
    assert 6 < len(threads) < 60 and set(threads) == {threading.get_ident()}
    assert len(levels) == 6 and not any(len(left(level)) for level in levels)
    assert generator.generate(1, check=lambda level: level.start[0] < 5).start[0] < 5
    with pytest.raises(ZeroDivisionError):
        generator.generate_many(6, 1, check=lambda _: 1 / 0)
    with pytest.raises(TypeError, match="the check returned None"):
        generator.generate(1, check=lambda _: None)
    with pytest.raises(ValueError, match="your own check alone"):
        generator.generate(1, guarantee="checked")


def test_pins_are_kept(trained):
    generator = pcgrl.Generator.load(trained("auto"))
    top = generator.generate(1).text.splitlines()[:4]
    level = generator.generate(2, pins="\n".join(top + ["?" * len(top[0])] * 18))
    assert level.text.splitlines()[:4] == top


def test_levels_keep_a_least_difference_from_each_other_and_from_earlier_ones(trained):
    generator = pcgrl.Generator.load(trained("sokoban", 400_000))

    def least(levels):
        return min(pcgrl.difference(*two, "sokoban") for two in itertools.combinations(levels, 2))

    earlier = generator.generate_many(4, 1, least_difference=0.45)
    later = generator.generate_many(2, 1, least_difference=0.45, unlike=earlier)
    assert least(generator.generate_many(6, 1)) < 0.45 <= least(earlier + later)
    assert pcgrl.check(later[0], "sokoban").moves == later[0].solution


def test_plain_wfc_takes_any_characters():
    example = "~~~~~~~~\n~oo~~~~~\n~oo~~oo~\n~~~~~oo~\n~~~~~~~~\n"
    generator = pcgrl.Generator.from_examples(example, pattern_size=2)
    level = generator.generate(3, size=(20, 9))
    assert set(level.text) == set("~o\n") and level.tiles.shape == (9, 20)
    assert (generator.game, level.solution) == (None, None)


def test_a_designers_map_gives_its_layers(run, levels, tmp_path):
    grove, game = levels / "grove/grove.tmx", tmp_path / "grove.toml"
    run("pcgrl", "init", grove, "--out", game)
    run(
        "pcgrl",
        "train",
        "--examples",
        grove,
        "--game",
        game,
        "--steps",
        1,
        "--out",
        tmp_path / "run",
    )
    level = pcgrl.Generator.load(tmp_path / "run").generate(1)
    assert level.layers and all(it.shape == level.tiles.shape for it in level.layers.values())
    assert any(it.any() for it in level.layers.values())


@pytest.mark.parametrize("text", ["M.G\nBBB\n", ".G.\nM..\nBBB\n", "M...\nbbbb\nbGb#\nBBBB\n"])
def test_a_verdict_is_the_commands(run, tmp_path, text):
    (path := tmp_path / "level.txt").write_text(text)
    theirs = json.loads(run("pcgrl", "check", path, "--dig", "--json", check=False))
    ours = pcgrl.check(text, dig=True)
    assert ours == pcgrl.check(path, dig=True) and bool(ours) == theirs["playable"]
    assert all(getattr(ours, key) == value for key, value in theirs.items() if key != "file")


def test_edited_games_are_checked_too():
    assert pcgrl.check("A.+\n..g\n", "zelda") and not pcgrl.check("A.+\n.ww\n.wg\n", "zelda")
    assert not pcgrl.check("A+g\n", "dungeon")
    assert "regions is 2" in pcgrl.check(".#.\n.#.\n", "binary").reason
    assert pcgrl.statistics("..\n#.\n", "binary") == {"regions": 1, "path-length": 2, "solid": 1}


def test_measures_are_the_commands(run, trained, levels, tmp_path):
    example, made = levels / "terraces.txt", tmp_path / "made"
    run("pcgrl", "generate", "--checkpoint", trained("auto"), "--seed", 1, "--out", made)
    run("pcgrl", "eval", "--levels", made, "--examples", example, "--out", tmp_path)
    [theirs] = csv.DictReader((tmp_path / "summary.csv").read_text().splitlines())
    ours = pcgrl.measure(made, example, "lode-runner")
    assert 0 < ours.pop("nearest") < 1 and len(ours) == 11
    assert ours == pytest.approx({name: float(theirs[name]) for name in ours})
