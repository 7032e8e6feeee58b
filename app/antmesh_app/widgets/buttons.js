export function render({ model, el }) {
  const made = model.content.buttons.map(({ title }, place) => {
    const each = button(model, element("span"), "press", place, { title })
    each.append(icon(""))
    return each
  })
  follow(model, ({ buttons }) => buttons.forEach(({ label, open = null }, place) => {
    const [text, arrow] = made[place].children
    setText(text, label)
    setText(arrow, open ? "expand_less" : "expand_more")
    arrow.hidden = open === null
    made[place].ariaExpanded = open
  }))
  return root(el, element("div", { className: "text-buttons" }, ...made))
}
