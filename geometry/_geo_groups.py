"""Finding the gas and its boundaries among a gmsh model's physical groups, and saying what is wrong with them."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._quality import place
from .modelling import MeshError

KINDS = ("planar", "axisymmetric", "3d")
ROLES = ("inlet", "outlet", "cooled", "insulated", "symmetry")
_ENTITY = ("Point", "Curve", "Surface", "Volume")
_RESERVED = {"inlet", "outlet", "back", "front", "gas", "empty", "wedge", "symmetry", "symmetryPlane", "processor"}
_RESERVED |= {"wall", "patch", "cyclic", "type", "value", "include", "default"}


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Which physical groups of a model play which role."""

    kind: str
    inlet: tuple[str, ...]
    outlet: tuple[str, ...]
    cooled: tuple[str, ...] = ()
    insulated: tuple[str, ...] = ()
    symmetry: tuple[str, ...] = ()
    fluid: tuple[str, ...] = ()
    """The groups that the gas fills. By default it fills all of them or, if there is none, the whole model."""

    @property
    def dimension(self) -> int:
        return 3 if self.kind == "3d" else 2

    @property
    def patches(self) -> dict[str, tuple[str, str]]:
        """For each group, its role and the name of its patch, which is a word that OpenFOAM takes."""
        found: dict[str, tuple[str, str]] = {}
        for role in ROLES:
            for group in getattr(self, role):
                name = role if role in ("inlet", "outlet") else re.sub(r"\W+", "_", group, flags=re.ASCII).strip("_")
                while role not in ("inlet", "outlet") and (
                    not name[:1].isalpha() or name in _RESERVED or any(name == used for _, used in found.values())
                ):
                    name = f"{role}_{name or len(found) - 1}"
                found[group] = (role, name)
        return found


def find_parts(gmsh: Any, layout: Layout) -> tuple[dict[str, list[int]], list[int]]:
    """The entities of each patch, and those of the gas. Raises `MeshError` unless each boundary has one condition."""
    dimension, model = layout.dimension, gmsh.model
    gas = _gas(model, layout)
    entity, groups = _ENTITY[dimension - 1], _groups(model, dimension - 1)
    sides = [abs(tag) for each in gas for _, tag in model.getBoundary([(dimension, each)], False, False)]
    boundary = {tag for tag in sides if sides.count(tag) == 1}
    axis = _axis(model, boundary, layout)

    patches: dict[str, list[int]] = {}
    taken: dict[int, str] = {}
    for group, (role, patch) in layout.patches.items():
        for tag in _members(groups, group, role, entity):
            if tag in axis or (tag not in sides and len(model.getAdjacencies(dimension - 1, tag)[0])):
                continue  # The axis needs no condition, and a side of a solid alone does not touch the gas.
            if tag not in boundary:
                raise MeshError(
                    f"{role}: {_describe(model, dimension, tag)} of the group {group!r} is not on the boundary of the "
                    "gas; cut the body out of the gas, and give a thin plate its thickness"
                )
            if taken.setdefault(tag, group) != group:
                where = _describe(model, dimension, tag)
                raise MeshError(f"{where} is in both {taken[tag]!r} and {group!r}; take it out of one of the groups")
            patches.setdefault(patch, []).append(tag)
        if group not in taken.values() and role != "symmetry":
            raise MeshError(f"{role}: the group {group!r} holds no {entity} on the boundary of the gas; correct it")

    left = sorted(boundary - axis - set(taken))
    for group, members in groups.items():
        if set(left) & set(members):
            raise MeshError(f"the group {group!r} has no condition; list it under cooled, insulated or symmetry")
    if left:
        shown = "; ".join(_describe(model, dimension, tag) for tag in left[:4])
        more = f"; and {len(left) - 4} more" if len(left) > 4 else ""
        note = " The axis of an axisymmetric model must be the x axis." if layout.kind == "axisymmetric" else ""
        raise MeshError(
            f"part of the boundary has no name: {shown}{more}. Put it in a Physical {entity}, and list that under "
            f"cooled, insulated or symmetry. If it lies inside the gas, join the two sides with Coherence.{note}"
        )
    return patches, gas


def _groups(model: Any, dimension: int) -> dict[str, list[int]]:
    """By name or, where a group has none, by number."""
    groups: dict[str, list[int]] = {}
    for _, tag in model.getPhysicalGroups(dimension):
        members = [abs(int(each)) for each in model.getEntitiesForPhysicalGroup(dimension, tag)]
        groups.setdefault(model.getPhysicalName(dimension, tag).strip() or str(tag), []).extend(members)
    return groups


def _members(groups: dict[str, list[int]], group: str, role: str, entity: str) -> list[int]:
    if group in groups:
        return sorted(set(groups[group]))
    by_case = {name.casefold(): name for name in groups}
    near = difflib.get_close_matches(group.casefold(), by_case, n=1)
    remedy = f"use one of {', '.join(groups)}" if groups else f'add Physical {entity}("{group}") = {{...}}; to the file'
    raise MeshError(
        f"{role}: there is no Physical {entity} {group!r}; " + (f"did you mean {by_case[near[0]]}?" if near else remedy)
    )


def _gas(model: Any, layout: Layout) -> list[int]:
    dimension = layout.dimension
    if dimension == 2 and model.getEntities(3):
        raise MeshError(f'kind: the model has volumes, so it is not {layout.kind}; write kind = "3d"')
    if not model.getEntities(dimension):
        flat = dimension == 3 and model.getEntities(2)
        remedy = 'write kind = "planar" or "axisymmetric"' if flat else "draw the space that the gas fills"
        raise MeshError(f"kind: the model has no {_ENTITY[dimension]}; {remedy}")
    groups = {name: members for name, members in _groups(model, dimension).items() if members}
    if not layout.fluid and len(groups) > 1:
        raise MeshError(
            f"fluid: the model has several Physical {_ENTITY[dimension]}s, and solids are not solved; "
            f"list those that the gas fills, from {', '.join(groups)}"
        )
    chosen = {tag for group in layout.fluid or groups for tag in _members(groups, group, "fluid", _ENTITY[dimension])}
    return sorted(chosen) or [tag for _, tag in model.getEntities(dimension)]


def _axis(model: Any, boundary: set[int], layout: Layout) -> set[int]:
    """The curves on the axis of an axisymmetric model. Any flat model must lie in the x-y plane."""
    if layout.dimension == 3:
        return set()
    points = {tag: _along(model, tag) for tag in boundary}
    everywhere = np.concatenate(list(points.values()))
    tolerance = 1e-7 * np.ptp(everywhere, axis=0).max()
    if np.ptp(everywhere[:, 2]) > tolerance:
        raise MeshError(f"kind: a {layout.kind} model must lie in the x-y plane; turn it into that plane")
    if layout.kind == "planar":
        return set()
    if everywhere[:, 1].min() < -tolerance:
        raise MeshError("kind: an axisymmetric model turns about the x axis; draw only the half with y above 0")
    return {tag for tag, along in points.items() if along[:, 1].max() <= tolerance}


def _along(model: Any, curve: int) -> np.ndarray:
    """Points on a curve. OpenCASCADE's bounding boxes are too loose to tell what lies on the axis."""
    low, high = model.getParametrizationBounds(1, curve)
    return np.reshape(model.getValue(1, curve, np.linspace(low[0], high[0], 9)), (-1, 3))


def _describe(model: Any, dimension: int, tag: int) -> str:
    box = np.reshape(model.getBoundingBox(dimension - 1, tag), (2, 3))[:, :dimension]
    return f"{_ENTITY[dimension - 1]} {tag} between {place(box[0])} and {place(box[1])}"
