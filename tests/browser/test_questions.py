"""Questions and predictions, in JupyterLab and on a page with no kernel."""

import hashlib

import numpy as np
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

import robeda_nb as rb
from robeda_nb.course.classroom.typed import typed_number
from robeda_nb.course.questions.shown import question_html
from robeda_nb.widgets.assets import asset
from robeda_nb.widgets.saved import document
from tests.browser.answering import give
from tests.browser.harness import PHONE, command, ready
from tests.browser.test_for_everyone import SERIOUS
from tests.results import MARKUP, SMALL

PREDICTION = """
import robeda_nb as rb
view = rb.explore(rb.polish([[1, 2, 3], [4, 5, 6], [7, 8, 30]]))
rb.ask("How large?", 21, predict=True, solution="It stays put.", then=view, name="large")
"""
LATER = 'rb.ask("Why 21?", "Medians", choices=["Means", "Medians"], after="large")'
KINDS = [
    "import robeda_nb as rb\nrb.ask('Half of 5?', 2.5)",
    "rb.ask('Which?', 'b', choices=['a', 'b', 'c'], predict=True)",
    "rb.ask('Which ones?', ['a', 'c'], choices=['a', 'b', 'c'])",
    "rb.ask('Where?', [(2, 1)], table=[[1, 2], [30, 4]])",
]
SESSION = "jupyterapp.shell.currentWidget.sessionContext"


@pytest.fixture
def page_of(offline, tmp_path):
    def visit(*questions):
        body = "".join(question_html(asked._question) for asked in questions)
        (tmp_path / "asked.html").write_text(document("Questions", body), encoding="utf-8")
        page = offline(tmp_path / "asked.html")
        expect(page.locator(".rb-ask[data-state]")).to_have_count(len(questions))
        return page, page.locator(".rb-ask").all()

    return visit


def reply(question):
    return question.get_by_role("status")


def test_a_number_is_read_as_a_student_would_type_it(page_of):
    right = {
        -2.5: ["-2.5", "−2,5", " - 5/2 ", "-2 1/2", "-2.50", "-25e-1"],
        40085: ["40085", "40,085", "40 085", "+40,085.0"],
        1.25: ["1,250", "1.250", "5 / 4", "1,25%"],
    }
    wrong = {-2.5: ["2.5", "-21/2"], 40085: ["40.085", "40086"], 1.25: ["1 250", "125"]}
    _, questions = page_of(*(rb.ask(f"Type {answer}.", answer) for answer in right))
    for answer, question in zip(right, questions, strict=True):
        for text in ["", "two", "1/0", "3/", "1/2/3", "0x10", "1 2", "1,2,3", "--1"]:
            give(question, text)
            expect(reply(question)).to_contain_text("Type a number")
        expect(question.get_by_role("button")).to_have_text(["Check"])
        for text in wrong[answer]:
            give(question, text)
            expect(reply(question)).to_contain_text("Not yet")
        for text in right[answer]:
            give(question, text)
            expect(reply(question)).to_have_text("Right.")
            question.get_by_role("button", name="Clear", exact=True).click()


def test_each_usual_mistake_has_its_reply_and_the_solution_comes_after_a_try(page_of):
    _, (number, several, cells) = page_of(
        rb.ask("Median?", 11, wrong={16: "The mean."}, hint="Sort.", solution="7, 11, 30"),
        rb.ask("Odd?", [1, 3], choices=[1, 2, 3, 4], wrong={2: "Even.", 3: "Look at 3."}),
        rb.ask("Where?", [(1, 1)], table=SMALL, wrong={(3, 3): "Only 5."}),
    )
    expect(number.get_by_text("Show the solution")).to_be_hidden()
    for question, given, said in [
        (number, 16, "The mean."),
        (number, -11, "Check the sign."),
        (number, 3, "Sort."),
        (several, ["1"], "Look at 3."),
        (several, ["3", "4"], "You have one that does not belong."),
        (several, ["2"], "Even."),
        (cells, [], "One is missing, at least."),
        (cells, [(1, 1), (3, 3)], "Only 5."),
    ]:
        give(question, given)
        expect(reply(question)).to_have_text(f"Not yet. {said}")
    give(cells, [(3, 3)])
    expect(reply(cells)).to_have_text("Right.")
    expect(number).not_to_contain_text("7, 11, 30")
    number.get_by_text("Show the solution").click()
    expect(reply(number)).to_have_text("The answer: 11.7, 11, 30")


def test_answers_survive_a_reload_and_can_be_cleared(page_of):
    asked = [rb.ask(f"{n} + 1?", n + 1, name=f"sum {n}") for n in range(3)]
    page, questions = page_of(*asked)
    for question, given in zip(questions, [1, 2, 7], strict=True):
        give(question, given)
    page, questions = page_of(*asked[:2], rb.ask("Something else?", 3, name="sum 2"))
    expect(page.get_by_role("status")).to_have_text(["Right.", "Right.", ""])
    expect(questions[1].get_by_role("textbox")).to_have_value("2")

    questions[0].get_by_role("button", name="Clear", exact=True).click()
    expect(page.get_by_role("status")).to_have_text(["", "Right.", ""])
    give(questions[0], 1)
    questions[0].get_by_role("button", name="Clear all").click()
    questions[0].get_by_role("button", name="No, keep").click()
    expect(page.get_by_role("status")).to_have_text(["Right.", "Right.", ""])
    questions[0].get_by_role("button", name="Clear all").click()
    questions[0].get_by_role("button", name="Yes").click()
    expect(page.get_by_role("status")).to_have_text(["", "", ""])
    assert page.evaluate("localStorage.length") == 0


def test_a_wrong_guess_gets_its_own_reply_before_the_answer(page_of):
    _, (question,) = page_of(rb.ask("Guess", 40, predict=True, wrong={5: "That is for one."}))
    give(question, 5)
    expect(reply(question)).to_have_text("Not this time.That is for one.The answer: 40.")


def test_an_answer_stored_in_format_1_is_read(page_of):
    asked = rb.ask("2 + 2?", 4, name="sum")
    page, _ = page_of(asked)
    words = '["2 + 2?", "number", [], null, false]'
    version = hashlib.sha256(words.encode()).hexdigest()[:12]
    record = f'{{"version": "{version}", "tries": ["5", "4"], "wasShown": false}}'
    page.evaluate("record => localStorage.setItem('robeda-nb answer 1 sum', record)", record)
    _, (question,) = page_of(asked)
    expect(reply(question)).to_have_text("Right.")


def test_a_browser_that_refuses_storage_still_checks_and_says_so(page_of):
    page, (question,) = page_of(rb.ask("1 + 1?", 2))
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    give(question, 2)
    expect(reply(question)).to_contain_text("Right.This browser will not keep your answers")


def test_an_authors_text_stays_text(page_of):
    _, (question,) = page_of(rb.ask(MARKUP[0], MARKUP[3], choices=MARKUP, solution=MARKUP[0]))
    give(question, MARKUP[3])
    expect(question.locator("label")).to_have_text(MARKUP)
    expect(reply(question)).to_have_text(f"Right.{MARKUP[0]}")
    assert question.locator("img").count() == 0


def test_a_prediction_comes_before_its_answer_and_needs_no_kernel(lab):
    page = lab.run(PREDICTION, LATER, own_tab=True)
    view = ready(page.locator(".rb-view"))
    guess, later = page.locator(".rb-ask").first, page.locator(".rb-ask").last
    expect(later).to_contain_text("opens once")
    expect(view).to_be_hidden()
    assert "21" not in "".join(page.locator(".jp-OutputArea").all_inner_texts())
    command(page, "docmanager:save")
    name = page.evaluate(f"{SESSION}.path")
    assert "image/png" not in (lab.folder / name).read_text(encoding="utf-8")

    give(guess, 5)
    expect(reply(guess)).to_have_text("The answer: 21.It stays put.")
    expect(guess.get_by_role("textbox")).not_to_be_editable()
    expect(view).to_be_visible()
    guess.get_by_role("button", name="Clear", exact=True).click()
    expect(view).to_be_hidden()
    give(guess, 21)

    page.evaluate(f"{SESSION}.shutdown()")
    give(later, "Medians")
    expect(reply(later)).to_have_text("Right.")
    page.on("dialog", lambda leaving: leaving.accept())
    page.reload()
    expect(page.locator(".rb-ask [role=status]")).to_contain_text(["Well predicted.", "Right."])


def test_every_kind_by_keyboard_alone_in_the_dark(lab):
    page = lab.run(*KINDS, dark=True)
    questions = page.locator(".rb-ask[data-state]")
    expect(questions).to_have_count(4)
    page.evaluate(AXE_SCRIPT)
    keys = [
        ["2", ",", "5", "Enter"],
        ["ArrowDown", "Enter"],
        ["Space", "Tab", "Tab", "Space", "Enter"],
        ["ArrowDown", "Space", "Tab", "Enter"],
    ]
    for question, presses in zip(questions.all(), keys, strict=True):
        assert question.evaluate(SERIOUS) == []
        question.locator("input, td[tabindex]").first.focus()
        for key in presses:
            page.keyboard.press(key)
        expect(question).to_have_attribute("data-state", "right")
        assert question.evaluate(SERIOUS) == []


def test_every_kind_by_touch_on_a_phone(lab):
    page = lab.run(*KINDS, **PHONE)
    questions = page.locator(".rb-ask[data-state]")
    expect(questions).to_have_count(4)
    page.evaluate(AXE_SCRIPT)
    for target in questions.locator("button:visible, label, [data-pick]").all():
        box = target.bounding_box()
        assert box["height"] >= 39 and box["x"] + box["width"] <= 375
    number, choice, several, cells = questions.all()
    number.get_by_role("textbox").fill("3")
    choice.locator("label").nth(1).tap()
    several.locator("label").first.tap()
    cells.get_by_text("30").tap()
    for question, state in zip(questions.all(), ["wrong", "right"] * 2, strict=True):
        question.locator(".rb-ask-commit").tap()
        expect(question).to_have_attribute("data-state", state)
        assert question.evaluate(SERIOUS) == []


def test_python_reads_a_typed_number_as_the_browser_does(offline, tmp_path):
    generator = np.random.default_rng(0)
    pieces = [*"0125.,/ -+e%−–", "250", "000", "\u00a0", "٣", "\n", "x", "1e999"]
    texts = ["".join(generator.choice(pieces, generator.integers(7))) for _ in range(20_000)]
    cases = [(text, float(generator.choice([1.25, 1250]))) for text in texts]
    (tmp_path / "blank.html").write_text("")
    source = asset("numbers.js").replace("export ", "")
    read = f"cases => {{ {source}; return cases.map(each => typedNumber(...each)); }}"
    in_browser = offline(tmp_path / "blank.html").evaluate(read, cases)
    assert np.isfinite(in_browser).sum() > 2000
    np.testing.assert_array_equal([typed_number(*case) for case in cases], in_browser)


def test_answers_and_live_picks_are_handed_in_from_jupyter(lab, tmp_path):
    start = 'import robeda_nb as rb\nrb.ask("start-median")'
    page = lab.run(start, "rb.outlier_game(seed=1)", "rb.hand_in()")
    give(page.locator(".rb-ask").first, 11)
    game = ready(page.locator(".rb-view"))
    game.locator('td[data-pick="0,1"]').click()
    ready(game).get_by_role("button", name="Reveal").click()
    expect(page.locator("[data-hand-in]")).to_contain_text("1 answer and 1 round")
    page.get_by_label("Your name").press_sequentially("Ada b. Dd")  # none is taken as a shortcut
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    download.value.save_as(tmp_path / "work.json")
    row = rb.marks(tmp_path).students.loc["Ada b. Dd"]
    assert row[["start-median", "hits", "misses", "false alarms"]].tolist() == [1, 1, 1, 0]
