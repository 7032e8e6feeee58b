"""If this fails after an upgrade of Bokeh, mend widgets/bokeh_internals.js or keep the version bound."""

from bokeh.settings import settings


def test_a_document_still_keeps_its_new_models_where_we_clear_them():
    script = (settings.bokehjs_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
    assert "this._new_models=new Set" in script and "apply_json_patch(" in script
