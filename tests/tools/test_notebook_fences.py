"""Only a python fence becomes a cell that runs."""

import pytest

from tools import notebook


def cells(text):
    return [(cell.cell_type, cell.source) for cell in notebook.from_text(text).cells]


@pytest.mark.parametrize(
    "fence",
    [
        *(f"```{name}\nmake book\n```" for name in ["sh", "bash", "R", "sql", "text", ""]),
        "```sh\nmake book\n\n\n# a comment\nmake pdf\n```",
        "````markdown\n```python\nx = 2\n```\n````",
    ],
)
def test_other_fences_stay_in_the_prose(fence):
    prose = f"Type this.\n\n{fence}\n\nOr this.\n\n{fence}"
    text = f"{prose}\n\n## Next\n\n```python\nx = 1\n```\n"
    expected = [("markdown", prose), ("markdown", "## Next"), ("code", "x = 1")]
    assert cells(text) == expected
    assert cells(notebook.to_text(notebook.from_text(text))) == expected


@pytest.mark.parametrize("source", ["%%bash\nls", 'page = """\n```sh\nls\n```\n"""'])
def test_a_python_fence_is_a_code_cell_whatever_it_holds(source):
    text = f"````python\n{source}\n````\n"
    assert cells(text) == [("code", source)]
    assert cells(notebook.to_text(notebook.from_text(text))) == [("code", source)]
