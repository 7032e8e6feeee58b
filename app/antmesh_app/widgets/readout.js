const FIGURES = {
  cut: "The weight of the edges that join different parts: lower is better.",
  imbalance: "How far the fullest part is above its share.",
  level: "Which graph of the multilevel stack is being worked on; level 1 is the mesh itself.",
  phase: "What the method is doing.",
  message: "",
}

export function render({ model, el }) {
  const values = {}
  const boxes = Object.entries(FIGURES).map(([name, title]) => {
    values[name] = element("span", { className: "value" })
    values[name].dataset.figure = name
    const label = title ? element("span", { className: "name" }, name) : null
    return element("div", { className: name, title }, label, values[name])
  })
  follow(model, (content) => {
    for (const name in values) setText(values[name], content[name] ?? "–")
    values.imbalance.classList.toggle("over", Boolean(content.over))
    values.message.title = content.message ?? ""
  })
  return root(el, element("div", { className: "readout" }, ...boxes))
}
