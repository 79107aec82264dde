"""MSH and .pos files, with Gmsh as the independent writer."""

import numpy as np
import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from hypothesis import given, settings
from hypothesis import strategies as st

QUICK = settings(derandomize=True, deadline=None, max_examples=150, database=None)
SKEW = np.array([[2, 0.5, 0], [-0.25, 1, 0], [0.125, 0.25, 3]])
MESH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
10 0 0 0
30 1 1 0
20 1 0 0
40 0 1 0
$EndNodes
$Elements
3
1 1 2 0 0 10 20
7 2 2 0 0 10 20 30
5 2 3 0 0 0 10 30 40
$EndElements
"""
MESH_4_0 = """$MeshFormat
4 0 8
$EndMeshFormat
$Nodes
1 4
9 2 1 4
10 0 0 0 .5 .5
30 1 1 0 .5 .5
20 1 0 0 .5 .5
40 0 1 0 .5 .5
$EndNodes
$Elements
1 2
9 2 2 2
7 10 20 30
5 10 30 40
$EndElements
"""
ROW = "ST(0,0,0,1,0,0,0,1,0){1,2,3,4,5,6};"
VIEW = f'View "az" {{\n{ROW}\nTIME{{0,1}};\n}};\n'


def section(kind, name, step, *rows, components=1, time=0):
    head = f'${kind}\n1\n"{name}"\n1\n{time}\n3\n{step}\n{components}\n{len(rows)}\n'
    return head + "".join(f"{row}\n" for row in rows) + f"$End{kind}\n"


def steps(kind, name, *rows, components=1):
    return "".join(section(kind, name, step, *rows, components=components) for step in (0, 1))


MSH = MESH + steps("NodeData", "a", "10 1", "20 2", "30 3", "40 4")


def polynomial(points):
    x, y, z = np.moveaxis(points, -1, 0)
    return x * y + 2 * z - x + 1j * (y**2 + 3 * x)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("gmsh") / "r"

    def read_text(text, field=None):
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_result(path, field)

    return read_text


@pytest.fixture
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError):
        pytest.skip("gmsh cannot be loaded here")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


def add_cells(gmsh, code):
    """Two skewed copies of a reference cell, with tags that have gaps. Returns the nodes' tags and places."""
    name, dimension, _, count, local, _ = gmsh.model.mesh.getElementProperties(code)
    local = local.reshape(count, dimension)
    points = ((local + 1) / 2 if name.startswith("Quad") else local) @ SKEW[:dimension]
    points, tags = np.vstack([points, points + 5]), np.arange(2 * count, 0, -1) * 3
    entity = gmsh.model.addDiscreteEntity(dimension)
    gmsh.model.mesh.addNodes(dimension, entity, tags, points.ravel())
    gmsh.model.mesh.addElementsByType(entity, code, [8, 4], tags)
    return tags, points


def add_view(gmsh, kind, tags, values):
    view = gmsh.view.add("az")
    for step, part in enumerate((values.real, values.imag)):
        gmsh.view.addModelData(view, step, "", kind, tags, part.reshape(len(tags), -1).tolist(), numComponents=1)
    return view


def assert_polynomial(result, cells=2):
    (block,), (field,) = result.blocks, result.fields["A"].on_blocks
    assert len(block.nodes) == cells
    origins, skew = result.points[block.nodes[:, :1]], SKEW[: block.reference.shape[1]]
    np.testing.assert_allclose(result.points[block.nodes], origins + block.reference @ skew, atol=1e-12)
    np.testing.assert_allclose(field.values[..., 0], polynomial(origins + field.reference @ skew), atol=1e-9)


@pytest.mark.parametrize("code", [2, 9, 21, 23, 25, 42, 46, 3, 16, 10, 36, 37, 38, 51, 4, 11, 29, 30, 31, 71, 75])
def test_nodes_sit_where_gmsh_has_them(gmsh, code, tmp_path):
    tags, points = add_cells(gmsh, code)
    gmsh.view.write(add_view(gmsh, "NodeData", tags, polynomial(points)), str(tmp_path / "r.msh"))
    assert_polynomial(read_result(tmp_path / "r.msh"))


@pytest.mark.parametrize("kind", ["NodeData", "ElementData", "ElementNodeData"])
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("code", [21, 10, 11])
def test_versions_and_kinds_of_data(gmsh, code, version, binary, kind, tmp_path):
    tags, points = add_cells(gmsh, code)
    values = polynomial(points.reshape(2, -1, 3).mean(axis=1) if kind == "ElementData" else points)
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.option.setNumber("PostProcessing.Binary", binary)
    gmsh.view.write(add_view(gmsh, kind, tags if kind == "NodeData" else [8, 4], values), str(tmp_path / "r.msh"))
    assert (tmp_path / "r.msh").read_bytes().startswith(f"$MeshFormat\n{version} {binary}".encode())
    assert_polynomial(read_result(tmp_path / "r.msh"))


@pytest.mark.parametrize("code", [2, 3, 4])
def test_parsed_views_by_gmsh(gmsh, code, tmp_path):
    tags, points = add_cells(gmsh, code)
    gmsh.view.write(add_view(gmsh, "NodeData", tags, polynomial(points)), str(tmp_path / "r.pos"))
    assert_polynomial(read_result(tmp_path / "r.pos"))


@pytest.mark.parametrize(("row", "code"), [("ST2", 9), ("SQ2", 10), ("SS2", 11)])
def test_second_order_rows(gmsh, read, row, code):
    points = np.split(add_cells(gmsh, code)[1], 2)[0]
    values = polynomial(points)
    lists = (",".join(map(str, numbers)) for numbers in (points.ravel(), [*values.real, *values.imag]))
    assert_polynomial(read('View "a" {{ {}({}){{{}}}; }};'.format(row, *lists)), 1)


def test_interpolation_scheme_in_a_view(read):
    scheme = "INTERPOLATION_SCHEME {{1,0},{0,2}} {{0,0,0},{2,1,0}}"
    result = read(f'View "a" {{ SQ(0,0,0,1,0,0,1,1,0,0,1,0){{1,2,3,4}}; {scheme}; }};')
    (field,) = result.fields["A"].on_blocks
    u, v = (2 * field.reference - 1).T
    assert (field.values[0, :, 0] == 1 + 3j + (2 + 4j) * 2 * u**2 * v).all() and len(u) == 9
    geometry = "{{1,0,0},{0,1,0},{0,0,1}} {{1,0},{0,1},{2,0}}"
    result = read(f'View "a" {{ ST(1,0,0,0,1,0,0,0.5,0){{1,2,3,4}}; {scheme} {geometry}; }};')
    u, v = result.blocks[0].reference.T
    assert (result.points[:, :2] == np.column_stack([u, v + u**2 / 2])).all() and len(u) == 6


@pytest.mark.parametrize("mesh", [MESH, MESH_4_0, MESH + "$Comments\nany\n$EndComments\n" + MESH])
def test_tags_in_any_order(read, mesh):
    result = read(MSH.replace(MESH, mesh))
    assert result.points[result.blocks[0].nodes[1]].tolist() == [[0, 0, 0], [1, 1, 0], [0, 1, 0]]
    assert result.fields["A"].on_blocks[0].values[..., 0].real.tolist() == [[1, 2, 3], [1, 3, 4]]


def test_cells_without_the_field_are_left_out(read):
    result = read(MESH + steps("ElementNodeData", "a", "1 2 0 0", "5 3 1 2 3"))
    assert len(result.blocks[0].nodes) == 1
    assert "1 of 2 cells are left out" in result.notes[0]


def test_a_field_on_fewer_cells_does_not_shrink_the_mesh(read):
    text = MSH + steps("ElementData", "j", "7 1") + steps("ElementData", "b", "5 1 2 0", "7 3 4 0", components=3)
    result = read(text)
    assert list(result.fields) == ["A", "B"] and "not used" in result.notes[0]
    assert result.fields["B"].on_blocks[0].values.real.tolist() == [[[3, 4, 0]], [[1, 2, 0]]]
    assert len(read(text, "j").blocks[0].nodes) == 1


def test_partitions_of_one_step_are_joined(read):
    result = read(MESH + steps("ElementData", "a", "5 1") + steps("ElementData", "a", "7 2"))
    assert result.fields["A"].on_blocks[0].values.ravel().tolist() == [2 + 2j, 1 + 1j]


def test_a_cell_in_two_physical_groups_counts_once(read):
    result = read(MSH.replace("1 1 2 0 0 10 20\n", "6 2 2 1 0 10 20 30\n"))
    assert len(result.blocks[0].nodes) == 2 and "counted once" in result.notes[0]


def test_views_and_their_extras(read):
    real = 'View "A_re" { /* a */ ST(0,0,0,1,0,0,0,1,0){1,2,3}; SL(0,0,0,1,0,0){7,7}; T2(1,2,0){"a;}"}; };\n'
    text = "// made by hand\n" + real + "View[0].Visible = 0;\n" + real.replace("_re", "_im").replace("1,2,3", "4,5,6")
    assert read(text).fields["A"].on_blocks[0].values.ravel().tolist() == [1 + 4j, 2 + 5j, 3 + 6j]


def test_each_view_has_its_own_cells(read):
    result = read(VIEW.replace(ROW, ROW + ROW.replace("(0", "(1")) + VIEW.replace("az", "loss"))
    assert (len(result.blocks[0].nodes), result.notes) == (2, ())


def test_steps_in_time_are_not_taken_for_parts(read):
    with pytest.raises(InputError, match="--field RE,IM"):
        read(VIEW.replace("{0,1};", "{0.1,0.2};"))
    assert read(VIEW.replace("{0,1};", "{0.1,0.2};"), "az").fields["A"].name == "az@0 + i az@1"


def scheme_view(scheme):
    return f'View "a" {{ ST(0,0,0,1,0,0,0,1,0){{1,2,3,4}}; INTERPOLATION_SCHEME {scheme}; }};'


REFUSED = [
    (MSH.replace("2.2 0", "3.0 0"), "is not MSH 2, 4.0 or 4.1"),
    (MSH.replace("2.2 0", "2.2 1"), "byte order"),
    (MSH.replace("$Nodes\n4", "$Nodes\n4000000000000"), r"line 4, \$Nodes: holds fewer numbers"),
    (MSH.replace("$Nodes\n4", "$Nodes\n3"), "more numbers"),
    (MSH.replace("$Nodes\n4", "$Nodes\nfour"), "'four' in its header"),
    (MSH.replace("$Nodes\n4", "$Nodes\n4.5"), "not a whole number"),
    (MSH.replace("$Elements\n3", "$Elements\n4"), "fewer whole numbers"),
    (MSH.replace("30 1 1 0", "30 1 one 0"), "'one' is not a number"),
    (MSH.replace("30 1 1 0", "30 1 nan 0"), "a coordinate is NaN"),
    (MSH.replace("30 1 1 0", "30.5 1 1 0"), "30.5 stands where a whole number belongs"),
    (MSH.replace("30 1 1 0", "20 1 1 0"), "number 20 is given twice"),
    (MSH.replace("10 30 40", "10 30 41"), "node 41 is out of range"),
    (MSH.replace("40 4", "41 4"), "node 41 is out of range"),
    (MSH.replace("40 4", "40 inf"), "NaN or infinite"),
    (MSH.replace("7 2 2", "7 200 2"), "element type 200"),
    (MSH.replace("7 2 2", "7 2 -2"), "out of range"),
    (MSH.replace("7 2 2 0 0", "7 6 2 0 0 10 20 30"), "6-node wedge"),
    (MSH.replace("Nodes", "ParametricNodes"), "SaveParametric"),
    (MSH.replace("Nodes", "Other"), r"has no \$Nodes"),
    (MSH.replace("$EndElements", ""), r"no \$EndElements"),
    (MSH + "$NodeD", "starts no section"),
    (MSH + "$NodeData\n1\n$EndNodeData", "header ends early"),
    (MSH + section("NodeData", "b", 0, components=0), "count of components"),
    (MSH + section("NodeData", "a", 0, "10 9"), "two different values"),
    (MSH + "$InterpolationScheme\ns\n1 3 2 0 0\n$EndInterpolationScheme", "a matrix is 0 by 0"),
    (MESH, "no field"),
    (MESH_4_0.replace("9 2 1 4", "9 7 1 4"), "dimension 7"),
    (MESH + steps("ElementData", "a", "1 1"), "no cell or point with all its values"),
    (MESH + steps("ElementData", "a", "2 1"), "element 2 is out of range"),
    (MESH + steps("ElementNodeData", "a", "5 2 1 1"), "has 2 values"),
    (MESH + steps("ElementNodeData", "a", "5 0"), "has 0 values"),
    (MESH + steps("ElementNodeData", "a", "5 1 1", "7 3 1 1 1"), "different counts"),
    (MESH.partition("$Elements")[0] + steps("ElementData", "a", "1 1"), "has data for elements"),
    (VIEW + 'SystemCall "date";', "line 5: .* never run"),
    (VIEW.replace("{1,", "{1/3,"), "'1/3' is not a number"),
    (VIEW.replace("{1,", "{,"), "a number or a comma is missing"),
    (VIEW.replace("{1,", "{nan,"), "NaN or infinite"),
    (VIEW.replace("{1,", "{"), "do not fit 3 nodes"),
    (VIEW.replace(ROW, ROW + "\n" + ROW.replace("{1,", "{")), "line 3: 9 coordinates and 5 values"),
    (VIEW.replace(ROW, ROW + "SQ(0,0,0,1,0,0,1,1,0,0,1,0){1,2,3,4};"), "count of steps"),
    (VIEW.replace(ROW, ROW + f"SY({'0,' * 14}0){{1,2,3,4,5}};"), "5-node pyramid"),
    (VIEW.replace(ROW, ""), "hold no values"),
    (VIEW[:30], "cut short"),
    (scheme_view("{{1,0},{0}} {{0,0},{1,0}}"), "differ in length"),
    (scheme_view("{{1,0},{0,1}} {{0,0}}"), "does not fit"),
    (scheme_view("{{1,0},{0,1}} {{0,0},{0.5,0}}"), "no small whole number"),
    (scheme_view("{{1,0},{0,1}} {{0,0},{50,0}}"), "order above"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


NUMBERS = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=6, max_size=6)


@settings(QUICK, max_examples=30)
@given(NUMBERS)
def test_written_values_come_back(read, numbers):
    expected = [complex(*pair) for pair in zip(numbers[:3], numbers[3:], strict=True)]
    rows = ("7 3 " + " ".join(map(repr, part)) for part in (numbers[:3], numbers[3:]))
    msh = MESH + "".join(section("ElementNodeData", "a", step, row) for step, row in enumerate(rows))
    for text in (msh, VIEW.replace("1,2,3,4,5,6", ",".join(map(repr, numbers)))):
        assert read(text).fields["A"].on_blocks[0].values.ravel().tolist() == expected


@QUICK
@given(
    st.sampled_from([MSH, MSH.replace(MESH, MESH_4_0), VIEW, scheme_view("{{1,0},{0,1}} {{0,0},{2,0}}")]),
    st.integers(0, 500),
    st.integers(0, 4),
    st.sampled_from(["", "0", "-1", "1e99", " ", "\n", "nan", ",", "{", "$"]),
)
def test_a_damaged_file_is_read_or_refused(read, text, start, length, patch):
    start %= len(text)
    try:
        result = read(text[:start] + patch + text[start + length :])
    except InputError:
        return
    assert all(block.nodes.max() < len(result.points) for block in result.blocks)
