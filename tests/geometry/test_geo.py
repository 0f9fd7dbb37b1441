"""A user's .geo file: its constants, its refinement, the files that it reads, and what is said about its faults."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerlab.geometry._geo_files import read_geo
from boilerlab.geometry._geo_groups import Layout
from boilerlab.geometry._geo_shape import GeoShape
from boilerlab.geometry._geo_text import constants, refined, with_seen_values, without_commands
from boilerlab.geometry.modelling import MeshError, session

BOX = """\
DefineConstant[gap = 1, length = 4 * gap];
Point(1) = {0, 0, 0, 0.25}; Point(2) = {length, 0, 0, 0.25};
Point(3) = {length, gap, 0, 0.25}; Point(4) = {0, gap, 0, 0.25};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
"""
GROUPS = 'Physical Curve("in") = {4}; Physical Curve("out") = {2}; Physical Curve("walls") = {1, 3};\n'
GRADED = """\
Transfinite Curve{1, 3} = 9 // a comment; with a semicolon
   Using Progression 1.3;
Transfinite Line{2, 4} = 2 + 3 Using Bump 0.3; Transfinite Surface{1}; Recombine Surface{1};
"""
LAYOUT = Layout(kind="planar", inlet=("in",), outlet=("out",), cooled=("walls",))


def shape(folder, text, values=(), **layout):
    (folder / "part.geo").write_bytes(text if isinstance(text, bytes) else text.encode())
    return GeoShape(files=read_geo(folder / "part.geo"), layout=replace(LAYOUT, **layout), values=values)


def test_a_constant_is_set_and_those_calculated_from_it_follow(tmp_path):
    assert shape(tmp_path, BOX + GROUPS).defaults() == {"gap": 1, "length": 4}
    assert shape(tmp_path, BOX + GROUPS, (("gap", 0.5),)).mesh().areas.sum() == pytest.approx(1)


def test_the_default_is_the_value_before_the_script_converts_it(tmp_path):
    text = (
        'gap = DefineNumber[500, Name "Gap, mm"]; gap *= 1e-3; DefineConstant[label = "x"];\n' + BOX.partition("\n")[2]
    )
    text = text.replace("length", "2") + GROUPS
    assert shape(tmp_path, text).defaults() == {"gap": 500}
    assert shape(tmp_path, text, (("gap", 250.0),)).mesh().areas.sum() == pytest.approx(0.5)


def test_constants_are_told_from_comments_texts_and_lists():
    text = """// DefineConstant[old = 1];
    mm = 1e-3; DefineConstant[ a = {2 * mm, Min 0, Name "x; y, z]"}, names = {"a", Name "n"}, list() = {1, 2},
      b = 3, dead = 1 ];
    half = b / 2; DefineConstant(c = {Max(half, 1), ReadOnly 1}); dead = 4; If (a < 0) a = 0; EndIf"""
    found = {each.name: each for each in constants(text)}
    assert {name: each.follows for name, each in found.items()} == {"a": (), "b": (), "dead": (), "c": ("b",)}
    assert found["a"].attributes == {"Min": "0", "Name": "x; y, z]"}
    assert [name for name, each in found.items() if each.overwritten] == ["dead"]


PIECES = [*(BOX + GRADED).splitlines(keepends=True), "/*", "*/", "//", '"', "\n", "Mesh 2;", "Layers{\n3};", "x = 1;"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_every_edit_keeps_the_line_numbers_of_gmshs_errors(text):
    assert with_seen_values(refined(without_commands(text), 1.5)).count("\n") == text.count("\n")


def test_a_graded_mesh_keeps_its_points_when_its_cells_are_halved(tmp_path):
    part = shape(tmp_path, BOX + GRADED + GROUPS + 'Mesh 2; Save "part.msh"; Exit;')
    coarse, fine = part.mesh(), part.mesh(2)
    assert (coarse.cell_count, fine.cell_count, part.mesh(0.67).cell_count) == (32, 128, 15)
    assert np.linalg.norm(coarse.points[:, None] - fine.points, axis=2).min(axis=1).max() < 1e-5


def test_free_cells_and_wall_layers_are_refined_alike(tmp_path):
    layers = """Field[1] = BoundaryLayer; Field[1].CurvesList = {1}; Field[1].PointsList = {1, 2}; Field[1].Quads = 1;
    Field[1].Size = 0.01; Field[1].Ratio = 1.44; Field[1].Thickness = 0.2; BoundaryLayer Field = 1;"""
    part = shape(tmp_path, BOX + GROUPS + layers)
    coarse, fine = part.mesh(), part.mesh(2)
    assert fine.cell_count / coarse.cell_count == pytest.approx(4, rel=0.15)
    heights = [np.unique(mesh.points[:, 1].round(7))[1:3] for mesh in (coarse, fine)]
    assert heights[0] == pytest.approx([0.01, 0.0244])
    assert heights[1] == pytest.approx([0.01 / 2.2, 0.01], rel=1e-4)


def test_a_script_with_a_refinement_constant_refines_itself(tmp_path):
    own = "DefineConstant[refinement = 1];" + GRADED.replace("= 9", "= 8 * refinement + 1")
    assert shape(tmp_path, BOX + own + GROUPS).mesh(2).cell_count == 16 * 4


def test_extruded_layers_are_refined(tmp_path):
    solid = """v[] = Extrude {0, 0, 2} { Surface{1}; Layers{{2, 1}, {0.5, 1}}; Recombine; };
    Physical Surface("in") = {v[5]}; Physical Surface("out") = {v[3]};
    Physical Surface("walls") = {1, v[0], v[2], v[4]};"""
    mesh = shape(tmp_path, BOX + GRADED + solid, kind="3d").mesh(2)
    assert mesh.cell_count == 8 * 32 * 3
    assert np.unique(mesh.points[:, 2].round(9)) == pytest.approx([0, 0.25, 0.5, 0.75, 1, 1.5, 2])


def test_a_merged_step_file_is_meshed_from_memory_and_is_part_of_the_digest(tmp_path):
    (tmp_path / "cad").mkdir()
    (tmp_path / "work").mkdir()

    def write_step(length):
        with session() as gmsh:
            gmsh.model.occ.addBox(0, 0, 0, length, 10, 10)
            gmsh.model.occ.synchronize()
            gmsh.write(str(tmp_path / "cad/duct.step"))

    (tmp_path / "work/sizes.txt").write_text("Mesh.MeshSizeMax = 5;")
    text = """SetFactory("OpenCASCADE"); Merge "../cad/duct.step"; Include "sizes.txt";
    Physical Surface("in") = {1}; Physical Surface("out") = {2}; Physical Surface("walls") = {3:6};"""
    write_step(30)
    first = replace(shape(tmp_path / "work", text, kind="3d"), scale=1e-3)
    write_step(40)
    second = shape(tmp_path / "work", text, kind="3d")
    (tmp_path / "work/sizes.txt").write_text("Mesh.MeshSizeMax = 4;")
    assert len({first.files.digest, second.files.digest, read_geo(tmp_path / "work/part.geo").digest}) == 3
    (tmp_path / "cad/duct.step").unlink()
    assert first.mesh().connect()[0].cells[1].sum() == pytest.approx(3e-6)
    with pytest.raises(MeshError, match=r"duct\.step"):
        shape(tmp_path / "work", text, kind="3d").defaults()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_reads_as_any_editor_saves_it(tmp_path, encoding):
    text = ("// Канал\n" + BOX + GRADED + GROUPS.strip()).replace("\n", "\r\n")
    assert shape(tmp_path, text.encode(encoding)).mesh().cell_count == 32


def test_the_axis_needs_no_name_and_takes_no_condition(tmp_path):
    for walls in ("{3}", "{1, 3}"):
        mesh = shape(tmp_path, BOX + GROUPS.replace("{1, 3}", walls), kind="axisymmetric").mesh()
        assert mesh.patch_length("walls") == pytest.approx(4)
        assert math.isclose(mesh.points[:, 1].min(), 0)


def test_groups_get_names_that_openfoam_takes():
    layout = replace(LAYOUT, cooled=("tube wall", "tube-wall", "стенка", "7", "front"), symmetry=("symmetry",))
    names = [name for _, name in layout.patches.values()]
    assert names[:3] == ["inlet", "outlet", "tube_wall"]
    assert len(set(names) - {"front", "symmetry"}) == 8
    assert all(re.fullmatch(r"[a-z]\w*", name, re.ASCII) for name in names)


ISLAND = "SetFactory('OpenCASCADE'); Disk(9) = {9, 0, 0, 1}; Physical Curve('walls') += {5};"


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        (BOX + GROUPS.replace("{1, 3}", "{1}"), {}, r"has no name: Curve 3 between \(0, 1\) and \(4, 1\)"),
        (BOX + GROUPS.replace("{1, 3};", '{1}; Physical Curve("lid") = {3};'), {}, "'lid' has no condition"),
        (BOX + GROUPS, {"cooled": ("Wall",)}, "no Physical Curve 'Wall'; did you mean walls"),
        (BOX + GROUPS.replace("{1, 3}", "{1:4}"), {}, "Curve 2 .* is in both 'out' and 'walls'"),
        (BOX + "Line(5) = {1, 3};" + GROUPS.replace("{1, 3}", "{1, 3, 5}"), {}, "Curve 5 .* not on the boundary"),
        (BOX + GROUPS + ISLAND, {}, "in 2 pieces"),
        (BOX + GROUPS, {"kind": "3d"}, 'no Volume; write kind = "planar"'),
        (BOX + GROUPS + "Translate {0, -0.5, 0} { Surface{1}; }", {"kind": "axisymmetric"}, "y above 0"),
        (BOX + GROUPS + "Rotate {{1, 0, 0}, {0, 0, 0}, 1} { Surface{1}; }", {}, "must lie in the x-y plane"),
        (BOX + GRADED + "Point(9) = {0, 0, nothing};", {}, r"part\.geo', line 9.*nothing"),
        (BOX + GROUPS + "Mesh 2; RefineMesh;", {}, "has RefineMesh"),
        ("gap = 3;" + BOX + GROUPS, {}, "sets gap before its DefineConstant"),
    ],
)
def test_a_fault_is_named(tmp_path, text, layout, message):
    with pytest.raises(MeshError, match=message) as error:
        shape(tmp_path, text, (("gap", 1.0),), **layout).mesh()
    assert "boilerlab-" not in str(error.value)  # It names the user's file, and not the copy.
