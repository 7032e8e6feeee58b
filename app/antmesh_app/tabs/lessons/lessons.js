function lesson(model, { name, title, icon: symbol, idea, task }, index) {
  const start = button(model, "Start", "start", name, {
    className: "primary", ariaLabel: `Start: ${title}`, title: "Set up the live view for this lesson, and play.",
  })
  return element("article", {},
    element("header", {}, icon(symbol), element("h3", {}, `${index + 1}. ${title}`)),
    element("p", {}, idea),
    element("p", { className: "task" }, element("b", {}, "You will try. "), task),
    start)
}

export function render({ model }) {
  return element("div", { className: "lessons" }, ...model.content.lessons.map((each, index) => lesson(model, each, index)))
}
