"""Answer a question as a student would."""

from playwright.sync_api import expect

from robeda_nb.course.questions import bank


def give(question, answer):
    """`answer` is text to type, or the labels of choices, or the names of cells."""
    expect(question.locator(".rb-ask-commit")).to_be_visible()
    if question.locator(".rb-ask-number").count():
        question.get_by_role("textbox").fill(str(answer))
    elif question.get_by_role("grid").count():
        for row, column in answer:
            question.locator(f'td[aria-label*=" {row}, "][aria-label*=" {column}: "]').click()
    else:
        for text in [answer] if isinstance(answer, str) else answer:
            question.get_by_label(text, exact=True).check()
    question.locator(".rb-ask-commit").click()


def give_the_right_answer(page, name):
    entry = bank.entries()[name]
    question = page.locator(".rb-ask").filter(has_text=entry["question"])
    give(question, entry["answer"])
    return question
