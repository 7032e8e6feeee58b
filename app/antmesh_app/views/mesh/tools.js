export function render({ model }) {
  const tool = (symbol, action, ariaLabel, title) =>
    button(model, icon(symbol), action, null, { className: "bare", ariaLabel, title })
  const home = tool("center_focus_strong", "reset", "Opening view", "Go back to the opening view.")
  const whole = tool("zoom_out_map", "whole", "Whole mesh", "Zoom out to the whole mesh.")
  const hints = ["", "Scroll to zoom.", "Shift-drag to pan."].map((text) => element("span", {}, text))
  const depth = slider(model, "depth", {
    max: 98, ariaLabel: "Cutting plane", title: "Move the cutting plane into the mesh.",
  })
  const explode = slider(model, "explode", { max: 100, ariaLabel: "Explode", title: "Pull the parts apart." })
  const axes = ["x", "y", "z"].map((axis) => button(model, axis, "axis", axis, {
    className: "bare", ariaLabel: `Cut along ${axis}`, title: `Cut along ${axis}; click again for the other end.`,
  }))
  const plane = element("span", { className: "group" }, "Slice", element("span", {}, ...axes), depth)
  follow(model, (content) => {
    whole.hidden = !content.graded
    plane.hidden = !content.turns
    setText(hints[0], `${content.brush ? "Shift-drag" : "Drag"} to ${content.turns ? "turn" : "pan"}.`)
    hints[2].hidden = !content.turns || content.brush
    axes.forEach((choice) => (choice.ariaPressed = content.depth > 0 && choice.textContent === content.axis))
    depth.show(100 * content.depth)
    explode.show(100 * content.explode)
  })
  const room = element("span", { className: "room" }, ...hints)
  const apart = element("span", { className: "group" }, "Explode", explode)
  return element("div", { className: "tools" }, home, whole, room, plane, apart)
}
