"""The lessons. tests/app/tabs/test_lessons.py runs each, and checks what its text claims."""

from antmesh_app.session import pace
from antmesh_app.session.settings import Settings
from antmesh_app.tabs.lessons.lesson import Lesson

LESSONS = {
    "dual graph": Lesson(
        title="From mesh to dual graph",
        icon="hub",
        idea="A partitioner never sees triangles. It sees a graph, with a vertex for each element and an "
        "edge wherever two share a side. Each edge that is cut is a message between two processors.",
        watch="Each triangle has a dot, linked to its neighbours. The cut counts the links that cross from "
        "one colour to the other.",
        task="Ask for four parts: more processors, and a larger cut.",
        button="Four parts",
        sample="teaching",
        settings=Settings(k=2),
        speed=pace.NORMAL + 1,
        shows_graph=True,
        configured={"k": 4},
    ),
    "alpha and beta": Lesson(
        title="What alpha and beta do",
        icon="alt_route",
        idea="An ant goes forward, left or right with a probability in proportion to τ^α · η^β. τ is its "
        "colony's trail, which is experience; η is how promising the cell looks now.",
        watch="Ants find their rivals' food and bring it home. Click one to see the odds of its three moves.",
        task="Set alpha and beta to 0: the three moves become equally likely, and less food comes home.",
        button="Both to 0",
        sample="plate",
        settings=Settings(),
        tuned={"alpha": 0, "beta": 0},
    ),
    "evaporation": Lesson(
        title="Evaporation and stagnation",
        icon="air",
        idea="Trails are a colony's memory, and evaporation is how it forgets. The borders keep moving, "
        "so yesterday's road may lead nowhere.",
        watch="A trail appears where food is carried home, and fades when the ants stop using it.",
        task="Set evaporation to 0: nothing fades, and old trails pile up over the habitat.",
        button="No evaporation",
        sample="plate",
        settings=Settings(params={"evaporation": 0.5}),
        tuned={"evaporation": 0},
    ),
    "multilevel": Lesson(
        title="Why multilevel wins",
        icon="layers",
        idea="Moving one element at a time can smooth a border, but not move it far. On a coarsened graph "
        "one move carries a whole cluster, so the large shapes are settled first.",
        watch="The parts form from large clusters. At each finer level the clusters shrink and the cut is "
        "polished. Note the final cut.",
        task="Switch the levels off: the same ants end with a higher cut.",
        button="One level only",
        sample="plate",
        settings=Settings(),
        speed=pace.NORMAL + 1,
        tuned={"multilevel": False},
    ),
    "balance": Lesson(
        title="Balance against cut",
        icon="balance",
        idea="A solver waits for its fullest processor, so parts should be equal. But the narrow places of "
        "a mesh are seldom where equal parts would need them.",
        watch="With no imbalance allowed, the bars of the part sizes end level. Note the final cut.",
        task="Allow 30%: the cut falls, and the parts end unequal.",
        button="Allow 30%",
        sample="plate",
        settings=Settings(imbalance=0.0),
        speed=pace.NORMAL + 2,
        configured={"imbalance": 0.3},
    ),
    "jolts": Lesson(
        title="ABMGP's territories and jolts",
        icon="bolt",
        idea="Animats live on the graph itself, and win fights where their own colony surrounds them. When "
        "the cut stops changing, a jolt swaps vertices at random to shake the borders loose.",
        watch="Confetti grows into territories. Then each jolt flashes red, the cut jumps, and the animats "
        "win it back.",
        task="Set the jolt rate to 0: the jumps stop.",
        button="No jolts",
        sample="gear",
        settings=Settings(method="abmgp", k=2, params={"multilevel": False, "rounds": 2}),
        tuned={"jolt_rate": 0},
    ),
}
