"""A user's own gmsh ``.geo`` file as a part: the ``[geometry]`` table of a study file."""
