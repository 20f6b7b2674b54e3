import subprocess
import sys

import pytest

from swirlbook.errors import InputError
from swirltools.runner.reproduce import claimed

KILLED = """
import os, pathlib, sys
from swirltools.runner.reproduce import claimed
with claimed(pathlib.Path(sys.argv[1]), "one"):
    pathlib.Path(sys.argv[1], "half").touch()
    os._exit(9)
"""


def test_only_the_same_run_may_go_on_in_the_folder_of_a_killed_one(tmp_path):
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path]).returncode == 9
    with pytest.raises(InputError, match="not an empty folder"), claimed(tmp_path, "another"):
        pass
    with claimed(tmp_path, "one"):
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["half"]
    with pytest.raises(InputError, match="not an empty folder"), claimed(tmp_path, "one"):
        pass
