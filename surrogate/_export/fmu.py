"""A model as a functional mock-up unit (FMI 2.0), with its C source and a library for this machine."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .description import Description, printable
from .program import Program
from .source_code import as_c, render

_NAME = "boilerlab_model"
_PLATFORMS = {"linux": "linux64/{}.so", "darwin": "darwin64/{}.dylib", "win32": "win64/{}.dll"}
_VALUES = "References which, size_t count, void *values"
_OTHERS = [
    *((name, "", "OK") for name in ("EnterInitializationMode", "ExitInitializationMode", "Terminate", "CancelStep")),
    *((name, "", "OK") for name in ("EnterEventMode", "EnterContinuousTimeMode")),
    ("SetDebugLogging", "int on, size_t count, const void *categories", "OK"),
    ("SetupExperiment", "int tolerant, double tolerance, double start, int stops, double stop", "OK"),
    ("DoStep", "double time, double step, int final", "OK"),
    ("SetTime", "double time", "OK"),
    *(
        (name, "double *values, size_t count", "OK")
        for name in ("SetContinuousStates", "GetContinuousStates", "GetDerivatives")
    ),
    *((name, "double *values, size_t count", "OK") for name in ("GetEventIndicators", "GetNominalsOfContinuousStates")),
    *(
        (name, _VALUES, "count ? FAILED : OK")
        for name in ("GetInteger", "GetString", "SetInteger", "SetBoolean", "SetString")
    ),
    *(
        (f"Get{kind}Status", "int kind, void *value", "DISCARD")
        for kind in ("", "Real", "Integer", "Boolean", "String")
    ),
    *((f"{verb}FMUstate", "void *state", "FAILED") for verb in ("Get", "Set", "Free")),
    ("SerializedFMUstateSize", "void *state, size_t *size", "FAILED"),
    ("SerializeFMUstate", "void *state, char *bytes, size_t size", "FAILED"),
    ("DeSerializeFMUstate", "const char *bytes, size_t size, void *state", "FAILED"),
    (
        "GetDirectionalDerivative",
        "References a, size_t m, References b, size_t n, const double *c, double *d",
        "FAILED",
    ),
    *(
        (name, "References which, size_t count, const int *orders, double *values", "FAILED")
        for name in ("SetRealInputDerivatives", "GetRealOutputDerivatives")
    ),
]


def write_fmu(program: Program, about: Description, path: Path) -> list[str]:
    """Returns a warning if there is no compiler, so that the unit holds only the source."""
    model = as_c(program, about)
    guid = f"{{{uuid.UUID(hashlib.sha256(model.encode()).hexdigest()[:32])}}}"
    source = model + render("fmu.c.jinja", about=about, guid=guid, others=_OTHERS)
    files = {"modelDescription.xml": _description(about, guid), "sources/model.c": source.encode()}
    compiler = next(filter(None, map(shutil.which, (os.environ.get("CC", "cc"), "gcc", "clang"))), None)
    warnings = []
    if compiler and sys.platform in _PLATFORMS:
        files[f"binaries/{_PLATFORMS[sys.platform].format(_NAME)}"] = _compiled(compiler, source)
    else:
        warnings.append("there is no C compiler, so the FMU holds only its source; `fmpy compile FILE` adds a library")
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return warnings


def _compiled(compiler: str, source: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="boilerlab-") as folder:
        Path(folder, "model.c").write_text(source, encoding="ascii")
        command = [compiler, "-std=c99", "-O1", "-shared", "-fPIC", "-o", "model.out", "model.c", "-lm"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise RuntimeError(f"{compiler} could not build the FMU: {done.stderr.strip()[-300:]}")
        return Path(folder, "model.out").read_bytes()


def _description(about: Description, guid: str) -> bytes:
    root = Element("fmiModelDescription", fmiVersion="2.0", modelName=_NAME, guid=guid, generationTool="boilerlab")
    root.attrib |= {
        "description": printable(" ".join(about.notes)),
        "variableNamingConvention": "flat",
        "numberOfEventIndicators": "0",
    }
    for kind, extra in (("ModelExchange", {}), ("CoSimulation", {"canHandleVariableCommunicationStepSize": "true"})):
        interface = SubElement(root, kind, extra, modelIdentifier=_NAME, canNotUseMemoryManagementFunctions="true")
        SubElement(SubElement(interface, "SourceFiles"), "File", name="model.c")
    used = [each.unit for each in about.inputs] + [each.unit for each in about.outputs]
    if units := sorted({printable(unit) for unit in used if unit}):
        SubElement(root, "UnitDefinitions").extend(Element("Unit", name=unit) for unit in units)
    variables = SubElement(root, "ModelVariables")

    def add(name: str, causality: str, text: str, unit: str, kind: str = "Real", **values: str) -> None:
        variable = SubElement(variables, "ScalarVariable", name=printable(name), valueReference=str(len(variables)))
        variable.attrib |= {"description": printable(text), "causality": causality}
        variable.attrib |= {"variability": "continuous" if kind == "Real" else "discrete"}
        SubElement(variable, kind, values | ({"unit": printable(unit)} if unit else {}))

    # The ranges are only described. As min and max they would stop a simulation, where in_range merely flags it.
    for each in about.inputs:
        levels = ", ".join(f"{at} for {level}" for at, level in enumerate(each.levels))
        add(
            each.name,
            "input",
            levels or f"Trained from {each.low:g} to {each.high:g}.",
            each.unit,
            start=repr(float(each.start)),
        )
    for answer in about.outputs:
        add(answer.name, "output", answer.sentence, answer.unit)
    add("in_range", "output", about.notes[0], "", "Boolean")
    structure = SubElement(root, "ModelStructure")
    for kind in ("Outputs", "InitialUnknowns"):
        SubElement(structure, kind).extend(
            Element("Unknown", index=str(at + 1)) for at in range(len(about.inputs), len(variables))
        )
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))
