// All that we use of Bokeh beyond its public interface. `pyproject.toml` bounds its version for this.

// Bokeh takes the models that the server has just sent for its own, and sends them back whole with their
// first event. That fails for components, so the first click in a new tab would be lost.
function keepServerModelsKnown(page) {
  const apply = page.apply_json_patch.bind(page)
  page.apply_json_patch = (...patch) => {
    apply(...patch)
    page._new_models?.clear()
  }
}
