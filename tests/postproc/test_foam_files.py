import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from boilerlab.postproc.foam_files import read_field

FIELD = b"""/* a banner */
FoamFile { version 2.0; format binary; arch "LSB;label=32;scalar=64"; class volVectorField; object U; }
// * * //
dimensions [0 1 -1 0 0 0 0];
internalField   nonuniform List<vector> \n%d\n(%s)\n;
boundaryField
{
    inlet { type fixedValue; value uniform (1.5 0 -2e-3); }
    wall { type exprMixed; valueExpr "a;b}"; code #{ x; } #}; table { value uniform 7; } }
    outlet { type calculated; value nonuniform List<scalar> 2(%s); }
    back { type empty; value nonuniform 0(); }
}
"""
SYNTAX = np.frombuffer(b'});\n"//{' + b"/*;)(#{ ")
"""Numbers whose bytes are the file's own punctuation."""


def field(cells):
    return FIELD % (len(cells), cells.tobytes(), SYNTAX.tobytes())


@given(arrays(float, st.tuples(st.integers(1, 9), st.just(3)), elements=st.floats() | st.sampled_from(SYNTAX.tolist())))
def test_a_binary_field_reads_whatever_bytes_its_numbers_hold(tmp_path_factory, cells):
    path = tmp_path_factory.getbasetemp() / "U.gz"
    path.write_bytes(gzip.compress(field(cells)))
    found = read_field(path)
    np.testing.assert_array_equal(found["internalField"], cells)
    inlet, wall, outlet, back = found["boundaryField"].values()
    assert inlet["value"].tolist() == [1.5, 0, -0.002]
    assert wall["type"] == "exprMixed" and "value" not in wall
    assert outlet["value"].tolist() == SYNTAX.tolist()
    assert not len(back["value"])


def test_a_field_that_is_cut_short_anywhere_is_refused(tmp_path):
    whole = field(np.ones((2, 3)))
    for size in range(whole.index(b"dimensions"), len(whole) - 1):
        (tmp_path / "U").write_bytes(whole[:size])
        with pytest.raises(ValueError, match="U is cut short"):
            read_field(tmp_path / "U")
