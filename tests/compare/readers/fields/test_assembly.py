"""Which cells and fields are kept, and what is noted of the others."""

from written_files.msh_text import MESH, MSH, steps


def test_cells_without_the_field_are_left_out(read):
    result = read(MESH + steps("ElementNodeData", "a", "1 2 0 0", "5 3 1 2 3"))
    assert len(result.blocks[0].nodes) == 1
    assert "1 of 2 cells are left out" in result.notes[0]


def test_a_field_on_fewer_cells_does_not_shrink_the_mesh(read):
    text = MSH + steps("ElementData", "j", "7 1") + steps("ElementData", "b", "5 1 2 0", "7 3 4 0", components=3)
    result = read(text)
    assert list(result.fields) == ["A", "B"]
    assert "not used" in result.notes[0]
    assert result.fields["B"].on_blocks[0].values.real.tolist() == [[[3, 4, 0]], [[1, 2, 0]]]
    assert len(read(text, "j").blocks[0].nodes) == 1


def test_a_cell_in_two_physical_groups_counts_once(read):
    result = read(MSH.replace("1 1 2 0 0 10 20\n", "6 2 2 1 0 10 20 30\n"))
    assert len(result.blocks[0].nodes) == 2
    assert "counted once" in result.notes[0]
