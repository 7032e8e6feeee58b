const FIGURES = {
  cut: "The weight of the edges that join different parts: lower is better.",
  imbalance: "How far the fullest part is above its share.",
  phase: "What the method is doing, and on which graph of the multilevel stack; level 1 is the mesh itself.",
  message: "",
}

// A figure, and a line of its recent values from 0 to their highest.
function gauge([name, title]) {
  const [text, value] = [element("span"), element("span", { className: "value" })]
  text.dataset.figure = name
  value.innerHTML = '<svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true"><path/></svg>'
  value.prepend(text)
  const box = element("div", { className: "gauge", title }, element("span", { className: "name" }, name), value)
  box.show = ([, , figure, trend]) => {
    const top = Math.max(...trend) || 1
    const points = trend.map((each, at) => `${at / (trend.length - 1)},${1 - each / top}`)
    setText(text, figure)
    value.querySelector("path").setAttribute("d", trend.length > 1 ? `M${points.join("L")}` : "")
  }
  return box
}

export function render({ model, el }) {
  const values = {}
  const level = element("span")
  level.dataset.figure = "level"
  const boxes = Object.entries(FIGURES).map(([name, title]) => {
    values[name] = element("span", { className: "value" })
    values[name].dataset.figure = name
    const label = title ? element("span", { className: "name" }, name === "phase" ? level : name) : null
    return element("div", { className: name, title }, label, values[name])
  })
  const readout = element("div", { className: "readout" }, ...boxes)
  let [gauges, named] = [[], ""]
  follow(model, (content) => {
    for (const name in values) setText(values[name], content[name] ?? "–")
    setText(level, content.level ?? "phase")
    values.imbalance.classList.toggle("over", Boolean(content.over))
    values.message.title = content.message ?? ""
    const readings = content.gauges ?? []
    if (named !== readings.map(([name]) => name).join()) {
      named = readings.map(([name]) => name).join()
      readout.replaceChildren(...boxes, ...(gauges = readings.map(gauge)))
    }
    gauges.forEach((each, at) => each.show(readings[at]))
  })
  return root(el, readout)
}
