import pytest
from playing import Chapter

from desim.workbook.notebooks import chapters, clients


@pytest.fixture(scope="session", params=chapters() + clients(), ids=lambda path: path.stem)
def chapter(request, tmp_path_factory):
    """Each chapter and client is run once, for all the tests in this folder."""
    return Chapter(request.param, tmp_path_factory.mktemp("chapter"))


@pytest.fixture
def lesson(chapter):
    """A numbered chapter. A client's notebook has a form of its own."""
    if chapter.number is None:
        pytest.skip("a client")
    return chapter
