function lesson(model, { name, title, icon: symbol, idea, question, minutes }, index) {
  const start = button(model, "Start", "start", name, {
    className: "primary", ariaLabel: `Start: ${title}`, title: "Set up the live view for this lesson, and play.",
  })
  return element("article", {},
    element("header", {}, icon(symbol), element("h3", {}, `${index + 1}. ${title}`), element("small", {}, `${minutes} min`)),
    element("p", {}, idea),
    element("p", { className: "task" }, element("b", {}, "Predict. "), question),
    start)
}

export function render({ model }) {
  return element("div", { className: "lessons" }, ...model.content.lessons.map((each, index) => lesson(model, each, index)))
}
