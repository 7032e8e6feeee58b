export function render({ model, el }) {
  const input = slider(model, "seek", { min: 0, max: 1, step: 0.002, value: 0, ariaLabel: "Timeline" })
  const where = element("span", { className: "where" })
  follow(model, (content) => {
    input.show(content.position ?? 0)
    input.style.setProperty("--reached", `${100 * (content.reached ?? 0)}%`)
    setText(where, content.text ?? "")
  })
  const title = "Drag back through the run; Play replays it from there."
  return root(el, element("label", { className: "scrubber", title }, "Timeline", input, where))
}
