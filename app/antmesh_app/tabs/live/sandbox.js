const TOOLS = [
  ["drag", "Move spot", "Drag the hot spot to another place."],
  ["paint", "Paint", "Brush on load that stays."],
  ["erase", "Erase", "Brush painted load away."],
  ["scramble", "Scramble", "Give a region to parts at random, and watch it heal."],
  ["look", "Look", "Drag the view, and click a part to isolate it."],
]
const LABELS = { spot_speed: "Spot speed", spot_strength: "Strength" }

export function render({ model, el }) {
  const tools = choices(model, "tool", "Tool", TOOLS)
  const sliders = Object.entries(LABELS).map(([name, ariaLabel]) => {
    const { max, title } = model.content.sliders[name]
    const input = slider(model, name, { min: 0, max, step: max / 16, ariaLabel, title })
    const figure = element("b")
    const show = ({ value }) => {
      input.show(value)
      setText(figure, value ? `${value}` : name === "spot_speed" ? "still" : "off")
    }
    return { name, show, label: labelled(ariaLabel, input, figure) }
  })
  follow(model, (content) => {
    tools.show(content.tool)
    sliders.forEach(({ name, show }) => show(content.sliders[name]))
  })
  const spot = element("div", {}, ...sliders.map(({ label }) => label))
  return root(el, element("div", { className: "halves" }, spot, element("div", {}, tools)))
}
