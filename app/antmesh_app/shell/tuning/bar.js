export function render({ model, el }) {
  const measure = field(model, "select", "measure", {
    ariaLabel: "Measure of the curves",
    title: "What the curves show: the median of many seeds in the band of their middle half, with dots on the best values and crosses on failures.",
  })
  const legend = labelled(element("i", { className: "sample" }), measure)
  legend.className = "key"
  const [cost, racing, outcome, offer] = ["p", "p", "p", "b"].map((tag) => element(tag))
  const agree = button(model, "Run them", "agree", true, { title: "Make these runs in the background." })
  const refuse = button(model, "Stop", "agree", false, { title: "Make no more of these runs." })
  const waiting = element("div", { className: "line" }, cost, agree, refuse)
  const find = button(model, "Find good settings", "find", null, {
    className: "find", title: "Race other settings for a lower cut at no more work, and check the winner on fresh seeds.",
  })
  const race = element("div", { className: "line" }, racing, button(model, "Stop", "close", null, { title: "End the race." }))
  const take = button(model, "Use these settings", "take", null, { className: "primary", title: "Move the sliders there." })
  const result = element("div", { className: "outcome", role: "status" }, offer, outcome, take, closer(model))
  const published = button(model, "As published", "restore", true, {
    title: "Set every parameter as close to the method's paper as the paper allows.",
  })
  const presets = element("div", { className: "presets" },
    button(model, "Restore defaults", "restore", false, { title: "Put every parameter of the method back to its default." }),
    published)
  follow(model, (content) => {
    measure.show(content.measure, content.measures)
    setText(cost, content.cost)
    setText(racing, content.racing || "")
    setText(outcome, content.outcome)
    setText(offer, content.offer)
    waiting.hidden = !content.cost
    agree.hidden = content.asked
    refuse.hidden = !content.asked
    race.hidden = !content.racing
    result.hidden = !content.outcome
    find.hidden = !content.raceable
    find.disabled = !(race.hidden && result.hidden)
    take.hidden = offer.hidden = !content.offer
    published.hidden = !content.published
  })
  return root(el, element("div", { className: "tuning" }, element("div", { className: "line" }, legend, find), waiting, race, result, presets))
}
