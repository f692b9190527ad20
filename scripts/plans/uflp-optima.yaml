# Target: auto finds every optimum in 5 s. Ten starts of drop-add-swap do so in Tseng and Wu (2009).
title: OR-Library's and Kratica's instances
problem: uflp
timeLimit: 5
threads: 2
instances:
  - orlib-uncap/cap[0-9]*.txt
  - orlib-uncap/cap[abc].txt
  - ufllib-m/M[O-T][1-5]
methods: [auto, drop-add-swap]
