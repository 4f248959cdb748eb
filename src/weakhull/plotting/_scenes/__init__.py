"""A scene is the one description of what to draw. Still pictures and pages are both made from it."""

from pkgutil import resolve_name

from weakhull.plotting._scenes._scene import Scene
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model

# By the kind of model. Each is imported on first use, since a hull's picture needs no scikit-learn.
_BUILDERS = {
    "hull": "_hull:of_hull",
    "hulls": "_groups:of_groups",
    "classifier": "_classifiers:of_rules",
    "vertex-classifier": "_classifiers:of_vertices",
}


def scene_of(model: Model, view: View, lead: str = "") -> Scene:
    scene: Scene = resolve_name(f"{__name__}.{_BUILDERS[model.kind]}")(model, view)
    scene.title = lead + scene.title
    scene.caution = model.caution
    return scene
