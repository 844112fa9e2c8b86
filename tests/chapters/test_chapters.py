"""What every chapter must do. A new notebook in notebooks/ is tested here without being listed."""

import ast
import json
import re

from book.site import runner
from desim.display.controls import Explorer, Slider
from desim.display.drawing import picture
from desim.display.explorer import MIME as EXPLORER
from desim.workbook.editions import stamp_for, stored_stamp
from desim.workbook.notebooks import chapters, clients, has_tag, read


def explorers(chapter):
    found = {i: result for i, result in chapter.results.items() if isinstance(result, Explorer)}
    assert found or not chapter.number, "every chapter but the primer has an explorer"
    return found


def test_the_stored_text_is_what_the_cells_give_today(chapter):
    for index, shown in chapter.shown.items():
        cell = chapter.cells[index]
        if "display(" not in cell.source:  # which prints here, and does not in a kernel
            stored = "".join(output.get("text", "") for output in cell.outputs)
            assert chapter.printed[index] == stored, cell.source
        for output in cell.outputs:
            if output.output_type == "execute_result" and "image/png" not in output.data:
                assert shown == output.data["text/plain"], cell.source


def test_outputs_are_stored_small_and_clean(chapter):
    code = [cell for cell in chapter.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert stored_stamp(notebook := read(chapter.path)) == stamp_for(notebook), (
        "use `desim execute`"
    )
    assert chapter.path.stat().st_size < 450_000
    for index, result in chapter.results.items():
        assert result is None or chapter.cells[index].outputs, f"cell {index} has lost its output"
    for cell in code:
        for output in cell.outputs:
            data = output.get("data", {})
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source
            assert "application/vnd.jupyter.widget-view+json" not in data, "use `desim execute`"
            assert not re.search(
                r" at 0x|^<Axes|^\[<matplotlib|^Text\(", data.get("text/plain", "")
            )
            if "image/png" in data:
                assert cell.metadata.get("alt"), f"this figure has no alt text:\n{cell.source}"


def test_it_checks_itself_with_a_visible_assert(lesson):
    code = [cell.source for cell in lesson.cells if cell.cell_type == "code"]
    assert any(isinstance(n, ast.Assert) for source in code for n in ast.walk(ast.parse(source)))


def test_links_to_other_chapters_lead_somewhere(chapter):
    prose = "\n".join(cell.source for cell in chapter.cells if cell.cell_type == "markdown")
    assert set(re.findall(r"\]\((\w+\.ipynb)", prose)) <= {p.name for p in chapters() + clients()}


def test_explorers_work_at_both_ends_of_every_control(chapter):
    for explorer in explorers(chapter).values():
        start = explorer.run()
        assert any(item["kind"] == "number" for item in start)
        ends = {
            name: [control.low, control.high] if isinstance(control, Slider) else control.options
            for name, control in explorer.controls.items()
        }
        for name, values in ends.items():
            results = [explorer.run(**{name: value}) for value in values]
            assert any(result != start for result in results), f"{name} changes nothing"
            for result in results:
                json.dumps(result, allow_nan=False)
                assert picture(result).startswith(b"\x89PNG")
        for end in (0, -1):
            assert explorer.run(**{name: values[end] for name, values in ends.items()})


def test_live_cells_alone_give_what_the_whole_notebook_gives(chapter):
    """The page runs only those cells, and no later cell may change what the sliders do."""
    for index, explorer in explorers(chapter).items():
        assert has_tag(chapter.cells[index], "live")
        stored = chapter.cells[index].outputs[-1].data[EXPLORER]
        assert stored["controls"] == explorer.describe()
        live = [cell.source for cell in chapter.cells[: index + 1] if has_tag(cell, "live")]
        assert runner.load("\n".join(live)).run() == explorer.run()


def test_a_prediction_is_followed_by_a_folded_answer(chapter):
    folded = [cell for cell in chapter.cells if has_tag(cell, "reveal")]
    assert folded or not chapter.number
    for cell in folded:
        if cell.cell_type == "code":
            assert cell.metadata.jupyter.outputs_hidden, cell.source
        else:
            assert cell.source.startswith("<details>") and cell.source.endswith("</details>")


def test_it_says_where_to_read_on(chapter):
    assert any("Further reading" in cell.source for cell in chapter.cells)


def test_its_models_pass_the_cross_checks_kept_out_of_the_lesson(chapter):
    """lessons/chNN.py holds functions test_*(names), which get the chapter's names."""
    for name, test in chapter.beside("lessons").items():
        if name.startswith("test_"):
            with chapter.restoring():
                test(chapter.names)
