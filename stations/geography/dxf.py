"""A DXF drawing's model space, seen from above."""

from collections.abc import Collection, Iterable
from io import BytesIO
from itertools import islice
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.path import make_path

from rsn.errors import InputError
from stations.geography.drawings import MAX_POINTS, Drawing

_CURVES = {
    "LINE",
    "LWPOLYLINE",
    "POLYLINE",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "3DFACE",
    "SOLID",
}
_DEEPEST_BLOCK = 16
# How far a curve's chords may stray from it, in the grid's unit
_SAG = 0.1
_FURTHEST = 1e8


def read_dxf(data: bytes, name: str, layers: Collection[str] = ()) -> Drawing:
    """The named layers, or else all that are switched on."""
    if data.startswith(b"AC10"):
        raise InputError(f"{name} is a DWG drawing. Save it as DXF.")
    drawing = Drawing(name)
    try:
        is_binary = data.startswith(b"AutoCAD Binary DXF")
        document = (
            Document.load(binary_tags_loader(data)) if is_binary else recover.read(BytesIO(data))[0]
        )
        _Reader(drawing, document, layers).read(document.modelspace(), "0", 0)
    except InputError:
        raise
    # A damaged drawing raises whatever its reader, or the geometry under that, met first.
    except Exception as error:
        raise InputError(f"{name} is neither GeoJSON nor a sound DXF drawing.") from error
    if layers and not drawing.shapes:
        known = ", ".join(sorted({one.dxf.layer for one in document.modelspace()})[:40])
        raise InputError(f"{name} has nothing on those layers. It has: {known}.")
    return drawing


class _Reader:
    def __init__(self, drawing: Drawing, document: Document, layers: Collection[str]) -> None:
        self.drawing, self.chosen = drawing, {one.lower() for one in layers}
        self.hidden = {
            one.dxf.name.lower() for one in document.layers if one.is_off() or one.is_frozen()
        }

    def read(self, entities: Iterable[Any], outer_layer: str, depth: int) -> None:
        if depth > _DEEPEST_BLOCK:
            raise InputError(f"{self.drawing.name} has blocks nested over {_DEEPEST_BLOCK} deep.")
        for entity in entities:
            layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            # What a block has on layer 0 takes the layer that the block is put on.
            layer = outer_layer if layer == "0" else layer
            # Whatever a block holds counts, drawn or not, since blocks multiply.
            self.drawing.count(1 if depth else 0)
            if entity.dxftype() == "INSERT":
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self.drawing.count(1)
                    self.read([*copy.virtual_entities(), *copy.attribs], layer, depth + 1)
            elif layer.lower() in self.chosen or not (self.chosen or layer.lower() in self.hidden):
                self._add(entity, layer)

    def _add(self, entity: Any, layer: str) -> None:
        kind = entity.dxftype()
        is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if kind in _CURVES and not is_mesh:
            label, points = layer, _flattened(make_path(entity))
        elif kind in ("TEXT", "ATTRIB"):
            label, points = entity.plain_text(), [entity.ocs().to_wcs(entity.dxf.insert)]
        elif kind == "MTEXT":
            label, points = entity.plain_text(), [entity.dxf.insert]
        elif kind == "POINT":
            label, points = layer, [entity.dxf.location]
        else:
            self.drawing.left_out["MESH" if is_mesh else kind[:30]] += 1
            return
        self.drawing.add(label, [(round(p.x, 3), round(p.y, 3)) for p in points])


def _flattened(path: Any) -> list[Any]:
    corners = path.control_vertices()
    if not all(abs(one.x) < _FURTHEST and abs(one.y) < _FURTHEST for one in corners):
        return corners  # Far from any mine, which placing it will say
    return list(islice(path.flattening(_SAG, segments=2), MAX_POINTS + 1))
