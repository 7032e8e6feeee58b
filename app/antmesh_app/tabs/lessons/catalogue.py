"""The course, in order. tests/app/tabs/test_lessons.py checks what each lesson claims, over many seeds."""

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
        question="Four processors instead of two: does the cut fall, stay or rise?",
        button="Four parts",
        answer="It rises. Each processor has less to do, but there is more to tell.",
        minutes=3,
        sample="teaching",
        settings=Settings(k=2),
        speed=pace.NORMAL + 1,
        shows_graph=True,
        configured={"k": 4},
    ),
    "halos": Lesson(
        title="Halos and communication",
        icon="sync_alt",
        idea="Before each step of a solver, a processor needs copies of the elements just beyond its "
        "border: its halo. The volume counts those copies, and so what is really sent.",
        watch="The halos line every border. Note the volume, on the right, and divide it by the four parts.",
        question="With 16 parts, each has a quarter of the elements. Is its halo a quarter as large too?",
        button="16 parts",
        answer="No, it stays well over half as large. Work shrinks faster than halos do, so with enough "
        "processors the talking takes over.",
        settings=Settings(method="multilevel", k=4),
        speed=pace.NORMAL + 3,
        shows_halos=True,
        configured={"k": 16},
    ),
    "balance": Lesson(
        title="Balance against cut",
        icon="balance",
        idea="A solver waits for its fullest processor, so parts should be equal. But the narrow places of "
        "a mesh are seldom where equal parts would need them.",
        watch="With no imbalance allowed, the bars of the part sizes end level. Note the final cut.",
        question="If a part may be 30% over its share, what happens to the cut?",
        button="Allow 30%",
        answer="It falls, and the parts end unequal: the borders move to the narrow places.",
        minutes=3,
        settings=Settings(imbalance=0.0),
        speed=pace.NORMAL + 2,
        configured={"imbalance": 0.3},
    ),
    "multilevel": Lesson(
        title="Why multilevel wins",
        icon="layers",
        idea="Moving one element at a time can smooth a border, but not move it far. On a coarsened graph "
        "one move carries a whole cluster, so the large shapes are settled first.",
        watch="The parts form from large clusters. At each finer level the clusters shrink and the cut is "
        "polished. Note the final cut.",
        question="The same ants work on the mesh alone, with no coarse levels. Is their cut better or worse?",
        button="One level only",
        answer="Nearly always worse: they polish whatever shapes they happened to gather.",
        speed=pace.NORMAL + 1,
        tuned={"multilevel": False},
    ),
    "luck": Lesson(
        title="An effect, or luck?",
        icon="casino",
        idea="The ants roll dice, so one run is one draw. A setting is better only if it wins over many "
        "seeds, which is what the curve above each slider shows.",
        watch="The band behind the cut holds other seeds with these same settings. Note where this run ends.",
        question="Alpha 1.5 once cut 3% less than alpha 1. Is it better? First see what the seed alone does.",
        button="Another seed",
        answer="You cannot tell. Seeds alone end over 10% apart, and either alpha beats the other on some.",
        minutes=5,
        speed=pace.NORMAL + 3,
        reseeds=True,
    ),
    "alpha and beta": Lesson(
        title="What alpha and beta do",
        icon="alt_route",
        idea="An ant goes forward, left or right with odds τ^α · η^β. τ is its colony's trail, which is "
        "experience; η is how promising the cell looks now. Under a moving load, slow colonies fall behind.",
        watch="Ants run along roads to the borders, and the parts keep up with the hot spot. Click an ant to "
        "see the odds of its three moves.",
        question="With alpha and beta at 0, all three moves are equally likely. Can the colonies keep up?",
        button="Both to 0",
        answer="No. Less than half the food comes home, and the parts fall far out of balance. Put them "
        "back, and the colonies recover.",
        minutes=5,
        settings=Settings(sandbox=True),
        tuned={"alpha": 0, "beta": 0},
    ),
    "evaporation": Lesson(
        title="Why colonies must forget",
        icon="air",
        idea="Trails are a colony's memory, and evaporation is how it forgets. While the load moves, so do "
        "the borders, and an old road leads to where a border was.",
        watch="A road appears where food is carried home, and fades when the ants stop using it.",
        question="Without evaporation the colonies forget nothing. Do they work better or worse?",
        button="No evaporation",
        answer="Worse. Old roads pile up and mislead, less food comes home, and the imbalance climbs. Put it "
        "back, and they clear.",
        minutes=5,
        settings=Settings(sandbox=True),
        tuned={"evaporation": 0},
    ),
    "jolts": Lesson(
        title="ABMGP's territories and jolts",
        icon="bolt",
        idea="Animats live on the graph itself, and win fights where their own colony surrounds them. When "
        "the cut stops changing, a jolt swaps vertices at random to shake the borders loose.",
        watch="Confetti grows into territories. Then each jolt flashes red, the cut jumps, and the animats "
        "win it back.",
        question="Without jolts, do the animats' own fights make the cut jump like that?",
        button="No jolts",
        answer="No: the borders only tremble where they are.",
        sample="gear",
        settings=Settings(method="abmgp", k=2, params={"multilevel": False, "rounds": 2}),
        tuned={"jolt_rate": 0},
    ),
    "memetic": Lesson(
        title="What good partitions share",
        icon="join_inner",
        idea="The memetic method keeps a population. An offspring inherits its parents' backbone, the "
        "elements that all of them group alike, and a tabu search settles the rest.",
        watch="The backbone is in full colour, and what the two parents disagree on is pale.",
        question="With eight parents instead of two, is the backbone larger or smaller?",
        button="Eight parents",
        answer="Smaller, since every parent must agree. More is left for the search to decide.",
        sample="gear",
        settings=Settings(method="memetic", params={"parents": 2, "tournament": 1}),
        tuned={"parents": 8},
    ),
    "generational": Lesson(
        title="Subdomains as genes",
        icon="family_restroom",
        idea="In the generational method a child takes whole parts from two parents. A mutation cuts a few "
        "neighbouring parts again, under noisy edge costs, and is kept unless it is worse.",
        watch="The red region is being cut again. The gauge shows how many such mutations are kept.",
        question="With five times the noise, mutations are bolder. Are more of them kept, or fewer?",
        button="More noise",
        answer="Fewer. Most changes to a good partition are for the worse, and bold ones more so.",
        sample="gear",
        settings=Settings(method="generational"),
        tuned={"noise": 2},
    ),
    "fusion-fission": Lesson(
        title="Splitting and merging parts",
        icon="call_merge",
        idea="Fusion-Fission splits every part into fragments, and fuses these into a new number of parts. "
        "So one run visits the numbers round the one that was asked for.",
        watch="Fragments form and fuse. The chart below keeps the best cut for each number of parts.",
        question="If the number of parts may stray much further, do we get a clearly better cut into six?",
        button="Stray further",
        answer="No. We get cuts for more numbers of parts, rising with the number, but six is visited less.",
        sample="teaching",
        settings=Settings(method="fusion-fission", params={"iterations": 30}),
        tuned={"spread": 12},
    ),
}
