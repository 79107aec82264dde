"""MSH files as text, to be changed by the tests."""

# The triangles 7 and 5, and a line. The tags have gaps and are out of order.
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


def section(kind, name, step, *rows, components=1, time=0):
    """The text of one data section."""
    head = f'${kind}\n1\n"{name}"\n1\n{time}\n3\n{step}\n{components}\n{len(rows)}\n'
    return head + "".join(f"{row}\n" for row in rows) + f"$End{kind}\n"


def steps(kind, name, *rows, components=1):
    """Two steps with the same rows, which are read as the real and the imaginary part."""
    return "".join(section(kind, name, step, *rows, components=components) for step in (0, 1))


MSH = MESH + steps("NodeData", "a", "10 1", "20 2", "30 3", "40 4")
