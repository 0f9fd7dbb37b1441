"""What boilerlab writes is read back by foamlib, an independent parser."""

import numpy as np
import pytest
from foamlib import FoamFieldFile, FoamFile
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from boilerlab.cases.dictionary import fixed, write_dictionary, write_field

WORDS = st.from_regex(r"w[A-Za-z_]{1,8}", fullmatch=True)
REALS = st.floats(-1e9, 1e9, allow_subnormal=False).map(lambda value: float(f"{value:.12g}"))
VALUES = WORDS | REALS | st.integers(-(2**31), 2**31 - 1) | st.booleans() | st.lists(WORDS, min_size=1, max_size=3)
ENTRIES = st.recursive(
    st.dictionaries(WORDS, VALUES, max_size=3),
    lambda inner: st.dictionaries(WORDS, inner | VALUES, max_size=3),
    max_leaves=4,
)


@given(ENTRIES)
def test_a_dictionary_reads_back(tmp_path_factory, entries):
    path = tmp_path_factory.getbasetemp() / "someDict"
    write_dictionary(path, {"// A comment": None, **entries})
    assert FoamFile(path).as_dict() == entries


@given(arrays(float, st.sampled_from([(1,), (3,), (7,), (1, 3), (3, 3)]), elements=REALS))
def test_a_field_reads_back(tmp_path_factory, values):
    vector = values.ndim == 2
    path, inlet = tmp_path_factory.getbasetemp() / ("U" if vector else "T"), (1.5, 0.0, 0.0) if vector else 300.5
    write_field(path, values, {"inlet": fixed(inlet), "wall": "zeroGradient"})
    field = FoamFieldFile(path)
    assert field.class_ == ("volVectorField" if vector else "volScalarField")
    np.testing.assert_array_equal(field.internal_field, values)
    assert field.boundary_field["inlet"].value == pytest.approx(inlet)
    assert field.boundary_field["wall"].type == "zeroGradient"


def test_every_fv_solution_caches_the_velocity_gradient_and_keeps_its_own_cache(tmp_path):
    write_dictionary(tmp_path / "air/fvSolution", {"SIMPLE": {}})
    write_dictionary(tmp_path / "fvSolution", {"cache": {"grad(p)": ""}})
    assert set(FoamFile(tmp_path / "air/fvSolution")["cache"]) == {"grad(U)"}
    assert set(FoamFile(tmp_path / "fvSolution")["cache"]) == {"grad(U)", "grad(p)"}
