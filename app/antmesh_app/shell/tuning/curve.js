function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const name in attributes) made.setAttribute(name, attributes[name])
  made.append(...children)
  return made
}

const path = (points, height) => points.map((point) => `${point.x},${1 - point.heights[height]}`).join(" ")

// A point's column reaches halfway to its neighbours.
function column(model, point, at, points) {
  const [left, right] = [at - 1, at + 1].map((other) => ((points[other] ?? point).x + point.x) / 2)
  const mark = element("i", { className: point.failed ? "failed" : point.good ? "good" : "" })
  mark.style.cssText = `left: ${(100 * (point.x - left)) / (right - left)}%; bottom: ${100 * point.heights[1]}%`
  const made = element("span", { title: point.text, onclick: () => model.send_msg({ action: "choose", value: point.value }) }, mark)
  made.style.cssText = `left: ${100 * left}%; width: ${100 * (right - left)}%`
  return made
}

export function render({ model, el }) {
  const [caption, plot] = [element("span", { className: "finding" }), element("div", { className: "plot" })]
  const curve = element("div", { className: "curve", role: "img" }, caption, plot)
  follow(model, ({ name, caption: text, points, stale }) => {
    curve.ariaLabel = caption.title = name
    curve.classList.toggle("stale", Boolean(stale))
    caption.classList.toggle("clear", !stale && points.some((point) => point.good))
    setText(caption, text)
    plot.replaceChildren(
      shape("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" },
        shape("polygon", { points: `${path(points, 0)} ${path(points.toReversed(), 2)}` }),
        shape("polyline", { points: path(points, 1) })),
      ...points.map((point, at) => column(model, point, at, points)))
  })
  return root(el, curve)
}
