// What New model opens.

export const NEW_MODEL = `Model(
    name: "My model",
    params: {"chance": "10%", "seconds": 15},
    labels: {"chance": "Proc chance", "seconds": "Duration"},
    // Seconds between hits.
    tick: 1.5,
    buffs: [Buff(name: "buff", duration: "seconds")],
    procs: [Proc(name: "trinket", roll: Chance("chance"), on_proc: [Apply("buff")])],
)
`;
