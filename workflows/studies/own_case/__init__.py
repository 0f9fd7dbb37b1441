"""A user's own OpenFOAM case as a part."""

from .declaration import SETTLE as SETTLE
from .declaration import OwnCase as OwnCase
from .declaration import Setting as Setting
from .declaration import parse_case as parse_case
