export function render({ model }) {
  const choice = field(model, "select", "field", {
    className: "fields", ariaLabel: "Open a cell field", title: "Take the partition from one of the mesh's own fields.",
  })
  choice.addEventListener("change", () => setTimeout(() => (choice.value = "")))
  follow(model, ({ names = [] }) => {
    choice.disabled = !names.length
    choice.show("", [["", "Open a cell field"], ...names.map((name) => [name, name])])
  })
  return choice
}
