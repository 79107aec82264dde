"""How A, B, H and J are found among a file's arrays, with and without --field."""

import re

import pytest
from eddybench.cases.errors import InputError
from hypothesis import given, settings
from hypothesis import strategies as st


@pytest.fixture(scope="module")
def find(read):
    """The fields in columns of the given names, which hold 1, 2, 3, …; or 1+9j, 2+9j, … if they end in "*"."""

    def find_fields(names, request=None):
        header = ["x", "y"]
        row = ["0.5", "0.5"]
        for number, name in enumerate(names.split("|"), start=1):
            header.append(name.removesuffix("*"))
            row.append(f"{number}+9j" if name.endswith("*") else f"{number}")
        result = read("\t".join(header) + "\n" + "\t".join(row) + "\n", request)
        return {quantity: field.at_points[0].tolist() for quantity, field in result.fields.items()}

    return find_fields


@pytest.mark.parametrize(
    "names",
    [
        *("A_re|A_im", "ReA|ImA", "real_Az|imag_Az", "Az_real|Az_imag", "Az re|Az im", "AZ_RE|az_im", "reaz|imaz"),
        *("Re(A)|Im(A)", "Re{A_z} [Wb/m]|Im{A_z} [Wb/m]", "A (real)|A (imag)", "u.real|u.imaginary", "Ar|Ai"),
        *("real(mf.Az) (Wb/m) @ freq=50|imag(mf.Az) (Wb/m) @ freq=50", "Real part of A|Imaginary part of A"),
        *("magnetic vector potential re|magnetic vector potential im", "re|im", "gfu_re|gfu_im|area", "AzRe|AzIm"),
        *("A_re|A_im|H_re|H_im|loss", "A_re|A_im|A_exact_re|A_exact_im", "A_re|A_im|B_re"),
    ],
)
def test_spellings_of_the_parts(find, names):
    assert find(names) == {"A": [1 + 2j]}


@pytest.mark.parametrize(
    ("names", "field", "expected"),
    [
        ("A_im|A_re", None, {"A": [2 + 1j]}),
        ("Bx_re|By_re|Bx_im|By_im", None, {"B": [1 + 3j, 2 + 4j]}),
        ("ReBy|ImBy|ReBx|ImBx", None, {"B": [3 + 4j, 1 + 2j]}),
        ("B_re:0|B_re:1|B_re:2|B_im:0|B_im:1|B_im:2", None, {"B": [1 + 4j, 2 + 5j, 3 + 6j]}),
        ("B_re_x|B_im_x|B_re_y|B_im_y", None, {"B": [1 + 2j, 3 + 4j]}),
        ("flux density re 1|flux density re 2|flux density im 1|flux density im 2", None, {"B": [1 + 3j, 2 + 4j]}),
        ("mf.Az*|mf.Bx*|mf.By*|mf.Bz|mf.Jz*|mf.normB", None, {"A": [1 + 9j], "B": [2 + 9j, 3 + 9j, 4], "J": [5 + 9j]}),
        ("wx*|wy*", None, {"B": [1 + 9j, 2 + 9j]}),
        ("current density*", None, {"J": [1 + 9j]}),
        ("A*|Bx*|By*", "b", {"B": [2 + 9j, 3 + 9j]}),
        ("A*|u*", "u", {"A": [2 + 9j]}),
        ("A*|a*", "a", {"A": [2 + 9j]}),
        ("mf.Az*|mf2.Az*", "mf2.az", {"A": [2 + 9j]}),
        ("mf.Ax*|mf.Ay*|mf.Az*", "Az", {"A": [3 + 9j]}),
        ("A @ freq=50*|A @ freq=60*", "A@freq=60", {"A": [2 + 9j]}),
        ("A_re|A_im|u_re|u_im", "u_re", {"A": [3 + 4j]}),
        ("u1|u2", "A=u2,u1", {"A": [2 + 1j]}),
        ("u1|u2", "u1, u2", {"A": [1 + 2j]}),
        ("J_re|J_im", "J_re,J_im", {"J": [1 + 2j]}),
        ("Hx*|Hy*", "B=H", {"B": [1 + 9j, 2 + 9j]}),
        ("Hx*|Hy*", None, {"H": [1 + 9j, 2 + 9j]}),
        ("A*|Hx*|Hy*", "H", {"H": [2 + 9j, 3 + 9j]}),
        ("A*|wx*|wy*", "H=w", {"H": [2 + 9j, 3 + 9j]}),
        ("gfu*|Hx*|Hy*", None, {"A": [1 + 9j], "H": [2 + 9j, 3 + 9j]}),
        ("wx*|wy*|Hx*|Hy*", None, {"B": [1 + 9j, 2 + 9j], "H": [3 + 9j, 4 + 9j]}),
        ("A", "A,0", {"A": [1]}),
        ("Bx|By", "B,0", {"B": [1, 2]}),
    ],
)
def test_finding_fields(find, names, field, expected):
    assert find(names, field) == expected


@pytest.mark.parametrize(
    ("names", "field", "message"),
    [
        ("A_re|loss", None, "holds 'A_re', 'loss'; name the two parts with --field RE,IM"),
        ("A*|u*", None, "could be A: 'A', 'u'; choose with --field"),
        ("A @ freq=50*|A @ freq=60*", None, "--field 'A@freq=60'"),
        ("one*|two*", None, "--field A=NAME"),
        ("A_1*|A_2*", None, "--field A=NAME"),
        ("Ex*|Ey*", None, "no complex field is plainly A, B, H or J"),
        ("magnetic field x*|magnetic field y*", None, "no complex field is plainly"),
        ("h*", None, "no complex field is plainly"),
        ("Hx*|Hy*|field strength x*|field strength y*", None, "more than one field could be H"),
        ("A*", "H=A", "cannot be H"),
        ("Ez*", None, "no complex field is plainly"),
        ("normB*", None, "no complex field is plainly"),
        ("Bx*", None, "no complex field is plainly"),
        ("Br*|Bphi*", None, "no complex field is plainly"),
        ("Bx_re|Bx_im|By_re|By_im|Bz_re", None, "no complex field is plainly"),
        ("A*", "C", "no such field; the file holds 'A'"),
        ("A", "A", "no imaginary part"),
        ("A*", "B=A", "cannot be B"),
        ("Ez*", "Ez", "none of A, B, H and J"),
        ("u1|u2", "u1,u1", "two real arrays"),
        ("mf.Az*|mf2.Az*", "Az", "fits 'mf.Az', 'mf2.Az'"),
    ],
)
def test_fields_that_are_not_plain(find, names, field, message):
    with pytest.raises(InputError, match="result: .*" + re.escape(message)):
        find(names, field)


@pytest.mark.parametrize(
    "pattern",
    [
        *("H{x}", "h_{x}", "H_{n}", "H{n}", "H_field:{n}", "mf.H{x} (A/m)", "Magnetic field intensity {x}"),
        *("magnetic field strength {n}", "field_strength_{x}", "magnetic field H {x}"),
    ],
)
def test_names_of_the_field_strength(find, pattern):
    names = ["A", pattern.format(x="x", n=1), pattern.format(x="y", n=2)]
    assert find("*|".join(names) + "*") == {"A": [1 + 9j], "H": [2 + 9j, 3 + 9j]}


@pytest.mark.parametrize("name", ["magnetic field", "electric field strength", "Hs", "H_exact", "Hc", "intensity"])
def test_names_that_are_not_the_field_strength(find, name):
    assert find(f"A*|{name}_x*|{name}_y*") == {"A": [1 + 9j]}


WORDS = st.sampled_from(
    ["H", "A", "B", "x", "y", "z", "re", "Im", "r", "i", "_", " ", "(", ")", "@", "0", "1", ".", ","]
)
NAMES = st.lists(WORDS, min_size=1, max_size=4).map("".join)


@settings(max_examples=60)
@given(st.lists(NAMES, min_size=1, max_size=5), st.none() | NAMES)
def test_any_names_give_fields_or_a_refusal(find, names, field):
    try:
        fields = find("|".join(names), field)
    except InputError:
        return
    assert fields
    assert all(1 <= len(values) <= 3 for values in fields.values())
