"""Finding OpenFOAM, among made-up installations; and the probes, on the real ones."""

import os
import subprocess

import pytest

from boilerlab.cases import _conda
from boilerlab.cases._duct import SOLUTION, write_duct
from boilerlab.cases._faults import FAULTS, warnings_for_case
from boilerlab.cases._shell import FIND_OPENFOAM, GUARD_COMMANDS
from boilerlab.cases.dictionary import format_entries, header
from boilerlab.cases.installation import OpenFoamNotFound, find_openfoam
from boilerlab.cases.probes import function_object_failure, planar_radiation_ratio, velocity_error

COM = "Using: OpenFOAM-v2406 (2406) - visit www.openfoam.com"


def installation(folder, version, banner):
    programs = folder / "platforms/bin"
    programs.mkdir(parents=True)
    (folder / "etc").mkdir()
    (folder / "etc/controlDict").touch()
    settings = {"WM_PROJECT_VERSION": version, "WM_PROJECT_DIR": f'"{folder}"', "PATH": f'"{programs}:$PATH"'}
    (folder / "etc/bashrc").write_text("".join(f"export {name}={value}\n" for name, value in settings.items()))
    (programs / "rhoSimpleFoam").write_text(f"#!/bin/sh\necho '{banner}'\n")
    (programs / "rhoSimpleFoam").chmod(0o755)
    return folder


@pytest.fixture
def source(monkeypatch, tmp_path):
    monkeypatch.delenv("BOILERLAB_OPENFOAM", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))

    def as_if_sourced(folder, version):
        monkeypatch.setenv("WM_PROJECT_DIR", str(folder))
        monkeypatch.setenv("WM_PROJECT_VERSION", version)
        monkeypatch.setenv("PATH", f"{folder}/platforms/bin:{os.environ['PATH']}")

    return as_if_sourced


def test_named_by_its_folder_its_bashrc_or_the_environment(tmp_path, monkeypatch):
    folder = installation(tmp_path / "my foam", "v2406", COM)
    by_argument = [find_openfoam(folder), find_openfoam(folder / "etc/bashrc")]
    monkeypatch.setenv("BOILERLAB_OPENFOAM", str(folder))
    for found in (*by_argument, find_openfoam()):
        assert (found.version, found.origin, found.folder) == ("v2406", "named", str(folder))


def test_a_sourced_one_comes_before_the_package(tmp_path, source):
    source(installation(tmp_path, "v2406", COM), "v2406")
    assert (find_openfoam().version, find_openfoam().origin) == ("v2406", "sourced")


@pytest.mark.parametrize(("version", "banner"), [("11", "superseded by foamRun"), ("7.x", "see https://openfoam.org")])
def test_openfoam_org_is_told_apart_and_another_can_be_named_beside_it(tmp_path, source, version, banner):
    foundation = installation(tmp_path / "org", version, banner)
    with pytest.raises(ValueError, match=r"openfoam\.org's OpenFOAM.*Install openfoam\.com's"):
        find_openfoam(foundation)
    source(foundation, version)
    with pytest.raises(OpenFoamNotFound, match=r"openfoam\.org's OpenFOAM"):
        find_openfoam()
    named = find_openfoam(installation(tmp_path / "com", "v2406", COM))
    assert named.version == "v2406"
    assert str(foundation) not in named.environment["PATH"]


def program(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def test_openfoam_org_is_accepted_for_a_users_own_case(tmp_path, source):
    folder = installation(tmp_path / "org", "12", "")
    (folder / "platforms/bin/rhoSimpleFoam").rename(folder / "platforms/bin/foamRun")
    named = find_openfoam(folder, foundation=True)
    assert (named.version, named.program("foamRun")) == ("org-12", str(folder / "platforms/bin/foamRun"))
    assert not named.has("rhoSimpleFoam")
    source(folder, "12")
    assert find_openfoam(foundation=True).origin == "sourced"


def test_the_installed_one_serves_the_parts_while_openfoam_org_stays_sourced(tmp_path, source):
    source(installation(tmp_path / "org", "12", "superseded by foamRun"), "12")
    ours = installation(_conda.default_folder(), "v2406", COM)
    program(ours / _conda.ACTIVATION, "export WM_PROJECT_DIR=$CONDA_PREFIX")
    program(ours / "bin/rhoSimpleFoam", f"echo '{COM.replace('2406', '2412')}'")
    assert (find_openfoam().version, find_openfoam(foundation=True).version) == ("v2412", "org-12")


def test_no_program_comes_from_another_openfoam_on_the_path(tmp_path, source, monkeypatch):
    other, chosen = installation(tmp_path / "other", "v2406", COM), installation(tmp_path / "chosen", "v2406", COM)
    program(other / "platforms/bin/snappyHexMesh")
    program(tmp_path / "mine/myFoam")
    monkeypatch.setenv("PATH", f"{other}/platforms/bin:{tmp_path}/mine:{os.environ['PATH']}")
    found = find_openfoam(chosen)
    assert not found.has("snappyHexMesh")
    assert found.program("myFoam") == str(tmp_path / "mine/myFoam")
    (chosen / "platforms/bin/rhoSimpleFoam").unlink()
    with pytest.raises(OpenFoamNotFound, match="missing or does not start"):
        find_openfoam(chosen / "etc/bashrc")


def test_installing_leaves_a_users_folder_alone_and_no_half_installation(tmp_path, monkeypatch):
    for name in ("MAMBA_EXE", "CONDA_EXE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    with pytest.raises(RuntimeError, match="micromamba, mamba or conda is needed"):
        _conda.install(tmp_path / "new")
    program(tmp_path / "bin/conda", '/bin/mkdir -p "$4/bin"; exit 3')
    with pytest.raises(ValueError, match="already holds something else"):
        _conda.install(tmp_path / "bin")
    with pytest.raises(RuntimeError, match=r"conda could not install .*exit code 3"):
        _conda.install(tmp_path / "new")
    assert [path.name for path in tmp_path.rglob("*")] == ["bin", "conda"]


def test_a_solver_that_does_not_start_is_quoted(tmp_path):
    with pytest.raises(OpenFoamNotFound, match=r"does not start\. cannot open libmpi"):
        find_openfoam(installation(tmp_path, "v2406", "cannot open libmpi"))


@pytest.mark.openfoam
def test_the_probes_find_the_faults_that_debians_builds_are_known_to_have(tmp_path):
    openfoam = find_openfoam()
    assert velocity_error(openfoam, tmp_path / "straight", angle=0) < 1e-8
    if openfoam.origin != "packaged":
        pytest.skip("the faults of this build are not known")
    build = subprocess.check_output(["dpkg-query", "-W", "-f", "${Version} ${Architecture}", "openfoam"], text=True)
    known = {"1912.200626-1+b1 amd64": (True, False), "1912.200626-3+b1 amd64": (False, True)}
    if build not in known:
        pytest.skip("the faults of this build are not known")
    wrong_velocity = velocity_error(openfoam, tmp_path / "turned") > 1e-4
    assert (wrong_velocity, "sha1" in function_object_failure(openfoam, tmp_path / "objects")) == known[build]


def test_conda_forges_build_runs_its_own_programs_named_or_activated(v1912, v2412, source, monkeypatch):
    named = find_openfoam(v2412)
    for name, value in named.environment.items():
        monkeypatch.setenv(name, value)
    for found in (named, find_openfoam()):
        assert found.version == "v2412"
        assert [found.program(name) for name in ("simpleFoam", "mpirun")] == [
            f"{v2412}/bin/simpleFoam",
            f"{v2412}/bin/mpirun",
        ]
    debian = find_openfoam(v1912)
    assert (debian.version, debian.program("simpleFoam")) == ("v1912", "/usr/bin/simpleFoam")
    assert v2412 not in debian.program("mpirun")


def test_each_build_has_the_faults_that_it_is_known_for(v1912, v2412, tmp_path):
    old, new = find_openfoam(v1912), find_openfoam(v2412)
    assert [name for name, fault in FAULTS.items() if fault.probe(new, tmp_path / name)] == ["viscous_stress"]
    assert not FAULTS["viscous_stress"].probe(old, tmp_path / "viscous")
    assert planar_radiation_ratio(old, tmp_path / "half") == pytest.approx(0.5, rel=1e-3)  # 2π of the 4π steradians


def test_a_users_case_is_warned_only_of_a_fault_that_spoils_it(v1912, v2412, tmp_path):
    old, new = find_openfoam(v1912), find_openfoam(v2412)
    write_duct(tmp_path)
    assert warnings_for_case(new, tmp_path) == []
    uncached = header("fvSolution") + format_entries(SOLUTION) + "// cache { grad(U); }"
    (tmp_path / "system/fvSolution").write_text(uncached)
    (warning,) = warnings_for_case(new, tmp_path)
    assert "add `cache { grad(U); }`" in warning
    assert warnings_for_case(old, tmp_path) == []


def test_a_users_commands_get_mpi_and_none_of_debians_programs(v1912, v2412, tmp_path):
    def shell(commands):
        environment = {"PATH": os.defpath, "HOME": str(tmp_path), "BOILERLAB_OPENFOAM": v2412}
        script = FIND_OPENFOAM + GUARD_COMMANDS + commands
        return subprocess.run(["sh", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)

    write_duct(tmp_path)
    halves = {"numberOfSubdomains": 2, "method": "simple", "coeffs": {"n": (2, 1, 1)}}
    (tmp_path / "system/decomposeParDict").write_text(header("decomposeParDict") + format_entries(halves))
    done = shell("decomposePar && mpirun -np 2 simpleFoam -parallel")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "processor1/1/U").exists()
    assert "2412" in done.stdout and "1912" not in done.stdout
    assert os.path.exists("/usr/bin/boxTurb")
    assert "boxTurb is not a program of" in shell("boxTurb").stderr
    assert not list(tmp_path.glob(".programs*"))
