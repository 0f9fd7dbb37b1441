"""Every CFD part gives the same answer on Debian's OpenFOAM v1912 and on conda-forge's v2412."""

import os
import subprocess
from functools import cache

import pytest
from two_builds import AGREEMENT, DESIGNS, PARTS, main_outputs, what_ran

from boilerlab.workflows import SolveOptions, export, post, solve


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    meshes = tmp_path_factory.mktemp("meshes")

    @cache
    def once(part, openfoam, processors=1):
        folder = tmp_path_factory.mktemp(part) / "два слова"
        options = SolveOptions(openfoam=openfoam, processors=processors, mesh_cache=meshes)
        result = solve(part, DESIGNS.get(part), folder, options)
        assert result.good, result.reason
        return result, folder

    return once


@pytest.mark.parametrize("part", PARTS)
def test_a_part_gives_the_same_main_outputs_on_both_builds(solved, v1912, v2412, part):
    (old, old_folder), (new, new_folder) = solved(part, v1912), solved(part, v2412)
    assert (what_ran(old_folder), what_ran(new_folder)) == (({"1912"}, 1), ({"2412"}, 1))
    assert main_outputs(new) == pytest.approx(main_outputs(old), rel=AGREEMENT)


@pytest.mark.parametrize("build", ["v1912", "v2412"])
def test_two_processors_give_the_same_as_one(solved, v1912, build, request):
    result, folder = solved("pipe", request.getfixturevalue(build), 2)
    assert what_ran(folder) == ({build[1:]}, 2)
    assert main_outputs(result) == pytest.approx(main_outputs(solved("pipe", v1912)[0]), rel=AGREEMENT)


def test_allrun_uses_the_named_build_over_mpi(solved, v1912, v2412, tmp_path):
    reference = solved("pipe", v1912)[0]
    case = export("pipe", DESIGNS["pipe"], tmp_path / "a case", SolveOptions(max_iterations=reference.iterations))
    bare = {"PATH": os.defpath, "HOME": str(tmp_path), "BOILERLAB_OPENFOAM": v2412}
    subprocess.run([case / "Allrun", "2"], env=bare, check=True, timeout=600)
    assert what_ran(case) == ({"2412"}, 2)
    assert main_outputs(post(case)) == pytest.approx(main_outputs(reference), rel=AGREEMENT)
