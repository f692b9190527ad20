# The papers' mean gaps: on fl1400 hybrid 0.032% and alcma 0.02%; on pcb3038 hybrid 0.026% and alcma 0.004%.
title: The papers' methods on TSPLIB's points
problem: p-median
timeLimit: 120
threads: 1
instances:
  - { files: tsplib/fl1400.tsp, options: { p: [50, 150, 400] } }
  - { files: tsplib/pcb3038.tsp, options: { p: [100, 400, 800] } }
methods: [hybrid, alcma]
