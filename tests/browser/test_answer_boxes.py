"""The site's answer boxes must say what `qlib.check` says."""

import pytest

from qlib.problems import book
from qlib.problems.judging import judge
from qlib.problems.variants import variant

pytestmark = pytest.mark.browser

SUBMIT_ALL = """trials => trials.map(([part, text]) => {
    const form = document.querySelector(`form[data-part="${part}"]`);
    form.elements.answer.value = text;
    form.requestSubmit();
    const output = form.querySelector("output").cloneNode(true);
    for (const sub of output.querySelectorAll("sub")) sub.prepend("_");
    return output.textContent.slice(2);
})"""


def values_to_try(key):
    if key.kind == "choice":
        return list(key.options)
    known = [key.answer, *(value for _, value in key.mistakes)]
    if key.kind == "list":
        return [*known, key.answer[:-1], [*key.answer[:-1], key.answer[-1] * 2 + 1]]
    near = [key.answer * factor for factor in (0.994, 0.996, 1.004, 1.006, -1)]
    return [*known, *near, float(f"{key.answer:.3g}"), key.answer + 0.5]


@pytest.mark.parametrize("stem", book.stems())
def test_every_box_agrees_with_python(page, site_url, stem):
    trials, expected = [], []
    for problem in book.chapter(stem).problems:
        for name, key in variant(problem).keys.items():
            for value in values_to_try(key) if key.kind != "function" else []:
                verdict = judge(key, value)
                trials.append([f"{problem.id}/{name}", str(value)])
                expected.append(f"{verdict.status.capitalize()}. {verdict.message}".strip())
    page.goto(f"{site_url.rstrip('/')}/exercises/{stem}.html")
    assert page.evaluate(SUBMIT_ALL, trials) == expected


def test_a_reader_types_an_answer_with_no_server(page, site):
    page.goto((site / "exercises" / "05-mg1.html").as_uri())
    form = page.locator('form[data-part="cake-decorator/max_rate"]')
    for typed, words in [
        ("", "Not attempted"),
        (" 71 / 20 ", "Right"),
        ("4", "service rate"),
        ("3,55", "no commas"),
        ("<b>3.55</b>", "Unreadable"),
        ("1/0", "Unreadable"),
    ]:
        form.locator("input").fill(typed)
        form.locator("input").press("Enter")
        assert words in form.locator("output").inner_text()

    choice = page.locator('form[data-part="runway-fuel/model"]')
    choice.get_by_label("B", exact=True).check()
    choice.get_by_role("button").click()
    assert "Right" in choice.locator("output").inner_text()

    page.locator('a[href$="#solution-cake-decorator"]').click()
    assert "cake decorator" in page.locator("#solution-cake-decorator").locator("..").inner_text()
