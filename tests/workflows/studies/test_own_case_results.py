"""No wrong number from a user's case is called converged.

The case is a bar, 1 m by 0.2 m by 0.1 m, between 500 K and 300 K. Its steady temperature is linear.
"""

import os

import pytest

from boilerlab.workflows.core.options import SolveOptions
from boilerlab.workflows.core.result import Result
from boilerlab.workflows.studies.own_case import parse_case
from boilerlab.workflows.studies.own_case._dead_parameters import dead_parameter_warnings

BAR = {
    "system/blockMeshDict": """
        vertices ((0 0 0) (1 0 0) (1 .2 0) (0 .2 0) (0 0 .1) (1 0 .1) (1 .2 .1) (0 .2 .1));
        blocks (hex (0 1 2 3 4 5 6 7) (6 2 1) simpleGrading (3 1 1));
        boundary (hot { type patch; faces ((0 4 7 3)); } cold { type patch; faces ((1 2 6 5)); });
        defaultPatch { name sides; type wall; }""",
    "system/controlDict": "startFrom latestTime; endTime 4; deltaT 1; writeInterval 1; writePrecision 10;",
    "system/fvSchemes": """
        ddtSchemes { default steadyState; } gradSchemes { default Gauss linear; } divSchemes {}
        laplacianSchemes { default Gauss linear orthogonal; }""",
    "system/fvSolution": "solvers { T { solver PCG; preconditioner DIC; tolerance 1e-12; } } SIMPLE {}",
    "system/decomposeParDict": "numberOfSubdomains 2; method simple; coeffs { n (2 1 1); }",
    "constant/transportProperties": "DT 1;",
    "0/T": """
        celsius 27; kelvin #eval{ $celsius + 273 };
        dimensions [0 0 0 1 0 0 0]; internalField uniform 300;
        boundaryField {
            hot { type fixedValue; value uniform $kelvin; }
            cold { type fixedGradient; gradient uniform -200; }
            sides { type zeroGradient; }
        }""",
}
SOLVE = ["blockMesh", "laplacianFoam"]
TEMPERATURES = {
    "mean": {"field": "T"},
    "cold_end": {"field": "T", "patch": "cold"},
    "sides": {"field": "T", "patch": "sides", "statistic": "integral"},
}
EXACT = pytest.approx({"mean": 400, "cold_end": 300, "sides": 400 * 0.6})


def with_header(text, kind):
    return f"FoamFile {{ version 2.0; format ascii; class {kind}; object any; }}\n{text}\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.fixture
def bar(tmp_path):
    """Returns the bar as an own case, with some files replaced or added."""

    def make(outputs, command="true", files=None):
        kinds = {"0/T": "volScalarField"}
        plain = {name: with_header(text, kinds.get(name, "dictionary")) for name, text in BAR.items()}
        write(tmp_path / "bar", plain | (files or {}))
        parameters = {"celsius": {"file": "0/T", "entry": "celsius"}}
        table = {"folder": "bar", "command": command, "parameters": parameters, "outputs": outputs}
        return parse_case(table, tmp_path, recorded=False)

    return make


@pytest.fixture
def solve(bar, tmp_path):
    def run(outputs, command=SOLVE, files=None, openfoam=None):
        return bar(outputs, command, files).solve(
            {"celsius": 227}, tmp_path / "a copy", SolveOptions(openfoam=openfoam)
        )

    return run


@pytest.fixture
def judge(bar, tmp_path):
    """Judges a run that left the given files, without OpenFOAM. The last file gets the oldest date."""

    def run(output, left, files=None):
        case = bar({"y": output}, files=files)
        case.write({"celsius": 227}, tmp_path / "copy")
        write(tmp_path / "copy", {"exit_code.study": "0"} | left)
        for age, name in enumerate(left):
            os.utime(tmp_path / "copy" / name, (1e9 - age, 1e9 - age))
        return case.collect(tmp_path / "copy")

    return run


@pytest.mark.openfoam
@pytest.mark.parametrize("encoding", ["ascii", "binary"])
@pytest.mark.parametrize("handler", ["uncollated", "collated"])
def test_decomposed_results_give_the_exact_answer(solve, encoding, handler):
    split = f"decomposePar -time 3,4 -fileHandler {handler}"
    command = [
        f"echo 'writeFormat {encoding};' >> system/controlDict",
        *SOLVE,
        split,
        "rm -r 1 2 3 4 constant/polyMesh",
    ]
    result = solve(TEMPERATURES, command)
    assert (result.status, result.reason, result.warnings) == ("converged", "", [])
    assert result.outputs == EXACT


@pytest.mark.openfoam
def test_a_parallel_run_on_v2412_is_read_without_reconstruction(solve, v2412):
    command = ["blockMesh", "decomposePar", "mpirun -np 2 laplacianFoam -parallel -fileHandler collated"]
    result = solve(TEMPERATURES, command, openfoam=str(v2412))
    assert result.good, result.reason
    assert result.outputs == EXACT


@pytest.mark.openfoam
def test_a_processor_that_lacks_the_last_time_is_noticed(solve):
    result = solve(TEMPERATURES, [*SOLVE, "decomposePar -time 3,4", "rm -r 1 2 3 4 processor1/4"])
    assert result.status == "unreadable"
    assert "on every processor" in result.reason


@pytest.mark.openfoam
def test_a_moved_mesh_weighs_the_fields_of_its_time(solve):
    stretch = "cp -r constant/polyMesh old; transformPoints -scale '(2 1 1)'"
    move = "mkdir 3/polyMesh; mv constant/polyMesh/points 3/polyMesh; mv old/points constant/polyMesh"
    result = solve({"heat": {"field": "T", "statistic": "integral"}}, [*SOLVE, stretch, move])
    assert result.outputs == pytest.approx({"heat": 400 * 2 * 0.2 * 0.1})


@pytest.mark.openfoam
def test_tensors_and_slip_walls(solve):
    def field(kind, value):
        return with_header(
            f'internalField uniform {value}; boundaryField {{ "c.*" {{ type slip; }} }}', f"vol{kind}Field"
        )

    files = {"R": field("SymmTensor", "(1 2 0 0 0 4)"), "G": field("Tensor", "(0 3 0 0 0 0 4 0 0)")}
    files["U"] = field("Vector", "(9 3 4)")
    outputs = {
        "symmetric": {"field": "R"},
        "shear": {"field": "R", "component": "yx"},
        "full": {"field": "G", "statistic": "max"},
        "zx": {"field": "G", "component": "zx"},
        "sliding": {"field": "U", "patch": "cold"},
        "unknown": {"field": "U", "patch": "hot", "component": "x"},
    }
    result = solve(outputs, ["blockMesh", "mkdir 1 2", "cp R G U 1", "cp R G U 2"], files)
    assert result.outputs == pytest.approx({"symmetric": 5, "shear": 2, "full": 5, "zx": 4, "sliding": 5, "unknown": 9})
    assert result.warnings == ["U stores no values on hot, so those of the cells beside it stand in"]


@pytest.mark.openfoam
def test_openfoam_shows_that_an_included_file_overrides_the_value(solve):
    field = with_header(BAR["0/T"].replace("27;", '27; #include "../more"\n'), "volScalarField")
    result = solve(TEMPERATURES, files={"0/T": field, "more": "celsius 100;"})
    assert result.outputs["mean"] == pytest.approx(273)
    assert "OpenFOAM reads celsius in 0/T as 100" in result.warnings[0]
    runs = [Result({"y": x}, result.warnings, inputs={"celsius": x, "other": x}) for x in (1, 2, 3)]
    assert [warning.split(";")[0] for warning in dead_parameter_warnings(runs)] == ["celsius changes no output"]


@pytest.mark.openfoam
def test_a_value_that_openfoam_cannot_read_stops_the_run(solve, tmp_path):
    text = BAR["0/T"].replace("27;", '27; #include "../${celsius}.table"\n')
    result = solve(TEMPERATURES, files={"0/T": with_header(text, "volScalarField"), "27.table": ""})
    assert result.status == "crashed"
    assert "OpenFOAM cannot read 0/T with celsius = 227" in result.reason
    assert not (tmp_path / "a copy/log.study").exists()


def test_a_case_runs_with_a_stand_in_for_openfoam_org(solve, tmp_path):
    """Scripts take the place of its programs, so this shows only that such an installation is accepted and used."""
    home = tmp_path / "OpenFOAM-12"
    variables = f"WM_PROJECT_VERSION=12 WM_PROJECT_DIR={home} FOAM_APPBIN={home}/platforms/bin PATH=$FOAM_APPBIN:$PATH"
    programs = {"foamRun": "echo 'f = 12'", "decomposePar": "true"}
    write(home, {"etc/controlDict": "", "etc/bashrc": "".join(f"export {each}\n" for each in variables.split())})
    write(home / "platforms/bin", {name: f"#!/bin/sh\n{text}\n" for name, text in programs.items()})
    for name in programs:
        (home / "platforms/bin" / name).chmod(0o755)
    result = solve({"y": {"pattern": r"f = (\S+)"}}, "foamRun", openfoam=str(home))
    assert (result.reason, result.outputs) == ("", {"y": 12})


def test_a_parameter_is_dead_only_if_it_never_matters():
    runs = [Result({"y": a * b}, inputs={"a": a, "b": b, "c": c}) for a in (0, 1) for b in (0, 1) for c in (0, 1)]
    assert [warning.split(";")[0] for warning in dead_parameter_warnings(runs)] == ["c changes no output"]


def test_the_start_time_is_no_result(bar, tmp_path):
    case = bar({"y": {"field": "T"}}, files={"100/T": "", "system/controlDict": "startFrom startTime; startTime 100;"})
    case.write({"celsius": 1}, tmp_path / "copy")
    write(tmp_path / "copy", {"exit_code.study": "0"})
    assert "wrote no time at all" in case.collect(tmp_path / "copy").reason


PATCHES = "# Time\tpatch\tintegral\n" + "".join(f"{time}\thot\t70\n{time}\tcold\t-64\n" for time in range(4))
VECTORS = "# Time\tareaAverage(U)\tmax(p)\n1\t(3 4 0)\t7\n2\t(3 4 0)\t7\n"
OLD, NEW = "# Time f\n1 1\n2 1\n", "# Time f\n101 5\n102 5\n"
STEPS = "\nExec   : /bin/pisoFoam\nTime = 1\nf = 2\nExecutionTime = 1 s\nTime = 2\nf = 2\nExecutionTime = 2 s\n"


@pytest.mark.parametrize(
    ("output", "left", "value"),
    [
        ({"file": "f/*/f.dat"}, {"f/0/f.dat": OLD, "f/20/f.dat": OLD, "f/100/f.dat": NEW}, 5),
        ({"file": "f/*/f.dat"}, {"f/0/f.dat": NEW, "f/102/f.dat": "# Time f\n"}, 5),
        ({"file": "f/*/f.dat"}, {"f/0/f.dat": OLD, "f/0/f_0.dat": NEW}, 5),
        ({"file": "log.*", "pattern": r"f = (\S+)"}, {"log.b": "Time = 9\nf = 1", "log.a": "Time = 10s\nf = 5"}, 5),
        ({"file": "t", "row": "cold"}, {"t": PATCHES}, -64),
        ({"file": "t", "patch": "hot", "column": "integral"}, {"t": PATCHES}, 70),
        ({"file": "t", "column": "max(p)"}, {"t": VECTORS}, 7),
        ({"file": "t", "column": "areaAverage(U)", "component": "y"}, {"t": VECTORS}, 4),
        ({"file": "t", "column": "areaAverage(U)", "component": "magnitude"}, {"t": VECTORS}, 5),
        ({"file": "t", "column": 3}, {"t": VECTORS}, 4),
        ({"file": "t", "column": "f_y"}, {"t": "# Time (f_x f_y f_z) (m_x m_y m_z)\n1 (1 2 3) (4 5 6)\n"}, 2),
        ({"file": "t", "column": "heat flux"}, {"t": '"time","heat flux",p\r\n1,8,2\r\n'}, 8),
        ({"pattern": r"f = (\S+)"}, {"log.study": STEPS + "End\n"}, 2),
    ],
)
def test_the_right_number_is_taken_from_tables_and_logs(judge, output, left, value):
    result = judge(output, left)
    assert (result.status, result.outputs) == ("converged", {"y": value})


@pytest.mark.parametrize(
    ("output", "left", "status", "reason"),
    [
        ({"file": "t", "scale": 1e-299}, {"t": "1 -1e+300\n2 -1e+300\n"}, "unreadable", "mark for no value"),
        ({"pattern": r"f = (\S+)"}, {"log.study": "f = -1.79769e+307"}, "unreadable", "mark for no value"),
        ({"file": "t"}, {"t": PATCHES}, "unreadable", 'choose one with row = "hot"'),
        ({"file": "t", "row": "warm"}, {"t": PATCHES}, "unreadable", "it has hot, cold"),
        ({"file": "t", "column": "areaAverage(U)"}, {"t": VECTORS}, "unreadable", "set `component`"),
        ({"file": "t"}, {"t": "1 5 5\n2 5"}, "unreadable", "cut short"),
        ({"file": "*/0/f.dat"}, {"a/0/f.dat": OLD, "b/0/f.dat": NEW}, "unreadable", "fits different files"),
        ({"file": "from_before"}, {}, "unreadable", "the run did not write it"),
        (
            {"file": "t"},
            {"t": NEW, "log.study": "--> FOAM FATAL ERROR:\nno\n From x\n" + "-\n" * 10**5},
            "crashed",
            "no;",
        ),
        ({"file": "t"}, {"t": NEW, "logs/mesh": "Segmentation fault\n"}, "crashed", "segmentation fault"),
        ({"file": "t"}, {"t": NEW, "log.study": STEPS + "\nExec   : checkMesh\nEnd\n"}, "crashed", "pisoFoam stopped"),
    ],
)
def test_a_doubtful_number_is_refused(judge, output, left, status, reason):
    result = judge(output, left, files={"from_before": NEW, "log_old": "--> FOAM FATAL ERROR:\nold\n"})
    assert result.status == status
    assert reason in result.reason


def test_a_missing_program_and_an_unread_restart_get_warnings(judge):
    left = {"f/0/f.dat": OLD, "f/100/f.dat": NEW, "log.study": "./Allrun: 3: setFeilds: not found\n"}
    missing, restart = judge({"file": "f/0/f.dat"}, left).warnings
    assert missing.startswith("setFeilds was not found")
    assert "a later time has that file too" in restart
