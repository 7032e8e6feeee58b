export function render({ model, el }) {
  return root(el, element("div", { className: "holder" }, model.get_child("figure")))
}
