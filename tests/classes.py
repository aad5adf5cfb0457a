"""Files such as a class would hand in."""

import json

import numpy as np

import robeda_nb as rb
from robeda_nb.course.classroom.keys import keys_of


def answer(name, *tries, **changes):
    version = rb.ask(name)._question.version
    return {name: {"version": version, "tries": list(tries), "wasShown": False, **changes}}


def played(number, *picks, seed=1):
    """A round of the lesson's game, with cells counted from 1."""
    game = rb.outlier_game(seed).result
    for _ in range(number - 1):
        game = game.revealed([]).next(game.planting)
    return game.record | {"picks": list(picks)}


def hand_in(path, name, answers, rounds=(), **changes):
    work = {"format": "robeda-nb hand-in", "version": 1, "name": name, "saved": path.name}
    path.parent.mkdir(parents=True, exist_ok=True)
    work |= {"answers": answers, "rounds": list(rounds), **changes}
    path.write_text(json.dumps(work), encoding="utf-8")


def whole_class(folder, students, seed=0):
    """Each answers every question of the course, often wrongly at first, and plays five rounds."""
    generator, keys = np.random.default_rng(seed), keys_of(None).values()
    rounds = [played(number) for number in range(1, 6)]
    for student in range(students):
        answers = {}
        for key in keys:
            right = key.parts["answer"]
            if key.options:
                tries = [[int(generator.integers(len(key.options)))], list(right)]
            else:
                tries = [f"{right * generator.uniform(0.5, 1.5):.1f}", str(right)]
            tries = tries[generator.integers(2) :][: 1 if key.is_prediction else 2]
            answers[key.identity[0]] = {"version": key.identity[1], "tries": tries}
        cells = generator.integers(1, 6, (5, 2, 2)).tolist()
        own = [each | {"picks": picks} for each, picks in zip(rounds, cells, strict=True)]
        hand_in(folder / f"{student}.json", f"Student {student}", answers, own)
    return folder
